"""`forth-lsp test`."""

import sys
from argparse import Namespace
from collections import Counter

from forth_lsp.commands.inputs import Inputs
from forth_lsp.files import shown
from forth_lsp.formats import machine, text
from runtime.evaluation import run_tests
from runtime.jobs import TestResult


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    results: list[TestResult] = []
    for path in inputs:
        if inputs.workspace.analyze(path).tests:
            results += run_tests(inputs.workspace.folder_of(path).job(path))
    rows = [machine.test_row(shown(result.path), result) for result in results]
    if arguments.format == "text":
        counts = Counter(result.status for result in results)
        total = f"{counts['passed']} passed, {counts['failed']} failed"
        total += f", {counts['error']} ended in an error" if counts["error"] else ""
        lines = [line for result in results for line in _lines(result)]
        text.write([*lines, [(total if results else "no tests were found", "bold")]])
    else:
        sys.stdout.write((machine.as_json if arguments.format == "json" else machine.as_junit)(rows))
    return inputs.status(any(result.status != "passed" for result in results))


def _lines(result: TestResult) -> list[text.Line]:
    if result.status == "passed":
        return []
    place = f"{shown(result.path)}:{result.line}:{result.column}: "
    lines = [[(place, "bold"), (result.status, "bold red"), (f": {result.message}", "")]]
    lines.append([(f"  {result.line} | ", "blue"), (text.clipped(result.source)[0], "")])
    if result.status == "failed":
        lines += [[(f"  expected: {result.expected}", "")], [(f"  actual:   {result.actual}", "")]]
    return lines
