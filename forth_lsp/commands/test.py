"""`forth-lsp test`."""

import sys
from argparse import Namespace
from collections import Counter

from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text
from forth_lsp.workspace import Folder
from runtime.jobs import TestResult
from runtime.styles import seems_to_have_tests
from runtime.testing import run_tests


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    results: list[TestResult] = []
    for paths in _loads(inputs):
        folder = inputs.workspace.folder_of(paths[0])
        job = folder.job(paths[0])._replace(checks=folder.settings.checks)
        # A fault in a file that several others load is told once.
        results += [
            one
            for one in run_tests(job, paths, arguments.timeout or None)
            if one.source or one not in results
        ]
    rows = [machine.test_row(inputs.shown(result.path), result) for result in results]
    if arguments.format == "text":
        counts = Counter(result.status for result in results)
        total = f"{counts['passed']} passed, {counts['failed']} failed"
        total += f", {counts['error']} ended in an error" if counts["error"] else ""
        lines = [line for result in results for line in _lines(inputs.shown(result.path), result)]
        text.write([*lines, [(total if results else "no tests were found", "bold")]])
    else:
        sys.stdout.write((machine.as_json if arguments.format == "json" else machine.as_junit)(rows))
    if arguments.require_tests and not results and arguments.format != "text":
        print("forth-lsp: no tests were found", file=sys.stderr)
    failed = any(result.status != "passed" for result in results)
    return inputs.status(failed or (arguments.require_tests and not results))


def _has_tests(folder: Folder, path: str) -> bool:
    text = folder.read(path) or ""
    if seems_to_have_tests(text, folder.settings.checks):
        return True
    return "{" in text and bool(folder.project.analyze(path).tests)


def _loads(inputs: Inputs) -> list[list[str]]:
    """The files with tests. Those that one loader loads run together; the others are kept apart."""
    workspace, loads = inputs.workspace, dict[tuple[str, ...], list[str]]()
    paths = [path for path in inputs if _has_tests(workspace.folder_of(path), path)]
    for path in paths or _loaded_by(inputs):
        folder = workspace.folder_of(path)
        loads.setdefault((folder.root, *folder.project.load_plan(path)), []).append(path)
    return list(loads.values())


def _loaded_by(inputs: Inputs) -> list[str]:
    """A loader that has no tests of its own stands for the files that it loads."""
    found = []
    for loader in inputs.paths:
        folder = inputs.workspace.folder_of(loader)
        loaded = (path for path in folder.files() if folder.project.load_plan(path)[-1] == loader)
        found += [path for path in loaded if _has_tests(folder, path)]
    return found


def _lines(path: str, result: TestResult) -> list[text.Line]:
    if result.status == "passed":
        return []
    place = f"{path}:{result.line}:{result.column}: "
    lines = [[(place, "bold"), (result.status, "bold red"), (f": {result.message}", "")]]
    if result.source:
        lines.append([(f"  {result.line} | ", "blue"), (text.clipped(result.source)[0], "")])
    if result.status == "failed":
        lines += [[(f"  expected: {result.expected}", "")], [(f"  actual:   {result.actual}", "")]]
    return lines
