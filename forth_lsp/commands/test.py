"""`forth-lsp test`."""

import re
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from forth_lsp.cli import CannotRun
from forth_lsp.commands.coverage import write_coverage
from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text
from forth_lsp.workspace import Folder
from runtime.covered import Covered
from runtime.jobs import TestResult
from runtime.styles import has_braces, has_checks
from runtime.testing import run_tests

_MAY_OPEN_TEST = re.compile(r"(?is)(?<!\S)(t\{\s|<?\{\s.{0,2000}?\s->\s)")
_DEFAULT_SECONDS = 120.0
_Runner = Callable[[Folder, str, Sequence[str]], list[TestResult]]


class _Load(NamedTuple):
    start: str
    """The file whose plan is followed."""
    paths: list[str]


def main(arguments: Namespace) -> int:
    covered = None if arguments.coverage is None else Covered()

    def built_in(folder: Folder, start: str, paths: Sequence[str]) -> list[TestResult]:
        seconds = _DEFAULT_SECONDS if arguments.timeout is None else arguments.timeout or None
        return run_tests(folder.job(start), paths, seconds, covered)

    if arguments.on is not None and covered is not None:
        raise CannotRun("--coverage needs the built-in Forth, and so cannot go with --on")
    system = arguments.compare if arguments.on is None else arguments.on
    other = None
    if system is not None:
        from forth_lsp.commands.test_on import OtherSystem  # A plain run does not wait for the link.

        other = OtherSystem(arguments, system)
    loads = _loads(inputs := Inputs(arguments))
    results = _results(inputs, loads, other.run if other else built_in)
    if arguments.compare is None:
        differs = False
        rows = [machine.test_row(result.path, result) for result in results]
        _write(arguments, rows, [line for result in results for line in _lines(result)], _total(results))
    else:
        differs = _compare(arguments, results, _results(inputs, loads, built_in))
    if covered is not None:
        write_coverage(covered, arguments.coverage, inputs, arguments.format == "text")
    if arguments.require_tests and not results and arguments.format != "text":
        print("forth-lsp: no tests were found", file=sys.stderr)
    failed = differs or any(result.status != "passed" for result in results)
    return max(
        inputs.status(failed or (arguments.require_tests and not results)), other.status if other else 0
    )


def _results(inputs: Inputs, loads: list[_Load], run: _Runner) -> list[TestResult]:
    """Each with its path as it is shown."""
    results: list[TestResult] = []
    for start, paths in loads:
        found = run(inputs.workspace.folder_of(start), start, paths)
        # A fault in a file that several others load is told once.
        results += [one for one in found if one.source or one not in results]
    return [result._replace(path=inputs.shown(result.path)) for result in results]


def _total(results: Sequence[TestResult]) -> str:
    counts = Counter(result.status for result in results)
    total = f"{counts['passed']} passed, {counts['failed']} failed"
    total += f", {counts['error']} ended in an error" if counts["error"] else ""
    return total if results else "no tests were found"


def _write(arguments: Namespace, rows: list[machine.Row], lines: list[text.Line], total: str) -> None:
    if arguments.format == "text":
        text.write([*lines, [(total, "bold")]])
    else:
        machine.write((machine.as_json if arguments.format == "json" else machine.as_junit)(rows))


def _compare(arguments: Namespace, results: list[TestResult], ours: list[TestResult]) -> bool:
    """Writes its results, with the built-in Forth's where they differ. Tells whether any do."""
    from forth_lsp.commands.test_on import paired

    pairs, rows, lines = paired(results, ours), list[machine.Row](), list[text.Line]()
    for pair in pairs:
        result = pair.result
        row = machine.test_row(result.path, result) | {"differs": pair.differs}
        if pair.differs:
            told = [
                f"built-in: {_told(pair.ours, result)}",
                f"{arguments.compare}: {_told(pair.theirs, result)}",
            ]
            row["built_in"] = machine.test_row(result.path, pair.ours) if pair.ours else None
            row |= {"status": "failed", "message": "; ".join(told)} if arguments.format == "junit" else {}
            lines += [*_heading(result, "differs", ""), *([(f"  {one}", "")] for one in told)]
        else:
            lines += _lines(result)
        rows.append(row)
    count = sum(pair.differs for pair in pairs)
    verdict = f"differs in {count}" if count else "agrees"
    total = _total(results) + f" on {arguments.compare}; the built-in Forth {verdict}" * bool(pairs)
    _write(arguments, rows, lines, total)
    return count > 0


def _told(result: TestResult | None, either: TestResult) -> str:
    if not result:
        return "not reached" if either.source else "loads"
    printed = " ".join(result.output.split())
    told = f"{result.status}: {result.message}" if result.message else result.status
    return f"{told}, and prints {text.clipped(printed)[0]}" if printed and result.status == "passed" else told


def _has_tests(folder: Folder, path: str) -> bool:
    return _has_braces(folder, path) or has_checks(folder.read(path) or "", folder.settings.checks)


def _has_braces(folder: Folder, path: str) -> bool:
    text = folder.read(path) or ""
    return has_braces(text) or bool(_MAY_OPEN_TEST.search(text) and folder.project.analyze(path).tests)


def _loads(inputs: Inputs) -> list[_Load]:
    """The files with tests. Those that one loader loads run together; the others are kept apart."""
    folder_of, groups = inputs.workspace.folder_of, dict[tuple[str, ...], list[str]]()
    paths = [path for path in inputs if _has_tests(folder_of(path), path)]
    for path in paths:
        groups.setdefault((folder_of(path).root, *folder_of(path).project.load_plan(path)), []).append(path)
    loads = [_Load(group[0], group) for group in groups.values()]
    if any(_has_braces(folder_of(path), path) for path in paths):
        return loads
    # A loader that has no tests of its own stands for the files that it loads.
    taken = set(inputs.paths)
    for loader in inputs.paths:
        folder = folder_of(loader)
        loaded = folder.project.planner.order((loader,)).files.keys() - taken
        if found := [path for path in folder.files() if path in loaded and _has_tests(folder, path)]:
            loads.append(_Load(loader, found))
            taken.update(found)
    return loads


def _heading(result: TestResult, status: str, message: str) -> list[text.Line]:
    place = f"{result.path}:{result.line}:{result.column}: "
    lines = [[(place, "bold"), (status, "bold red"), (message and f": {message}", "")]]
    if result.source:
        lines.append([(f"  {result.line} | ", "blue"), (text.clipped(result.source)[0], "")])
    return lines


def _lines(result: TestResult) -> list[text.Line]:
    if result.status == "passed":
        return []
    lines = _heading(result, result.status, result.message)
    if result.status == "failed":
        lines += [[(f"  expected: {result.expected}", "")], [(f"  actual:   {result.actual}", "")]]
    return lines
