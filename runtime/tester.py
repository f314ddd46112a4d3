"""The built-in tester: `T{ code -> results }T`."""

import math
from collections.abc import Callable
from typing import NamedTuple

from analyzer.words.table import table
from runtime.display import stacks
from runtime.errors import Throw
from runtime.jobs import TestResult
from runtime.machine import Forth
from runtime.words import native

_TOLERANCE = 1e-12
"""Floats agree if they differ by less than this share of their size."""


class _Open(NamedTuple):
    result: TestResult
    cells: list[int]
    floats: list[float]
    closer: str


class Tester:
    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.heading = ""
        self.test: _Open | None = None
        self.actual: tuple[list[int], list[float]] | None = None
        self.report: Callable[[TestResult], None] = self._print
        self.failures = 0

    def _print(self, result: TestResult) -> None:
        if result.status != "passed":
            self.failures += 1
            self.forth.say(f"\n{result.path}:{result.line}: test {result.status}: {result.message}\n")

    def open(self, closer: str = "}t") -> None:
        if self.test:
            self.fail("this test has no `}T`")
        forth, file = self.forth, self.forth.interpreter.file
        line = file.lines[file.line] if file.lines else b""
        column, source = len(line[: file.column].decode("utf-8", "replace")), line.decode("utf-8", "replace")
        result = TestResult(file.path, file.line + 1, column + 1, source, self.heading, "", "", "", "")
        self.test, self.actual = _Open(result, forth.cells[:], forth.floats[:], closer), None

    def _results(self, test: _Open) -> tuple[list[int], list[float]]:
        """Takes what has been left since the test opened."""
        forth = self.forth
        cells, floats = forth.cells[len(test.cells) :], forth.floats[len(test.floats) :]
        del forth.cells[len(test.cells) :], forth.floats[len(test.floats) :]
        return cells, floats

    def _opened(self, name: str) -> _Open:
        if self.test is None:
            raise Throw(-22, f"`{name}` has no `T{{` before it")
        return self.test

    def arrow(self) -> None:
        self.actual = self._results(self._opened("->"))

    def close(self) -> None:
        test = self._opened("}T")
        if self.actual is None:
            self.fail("this test has no `->`")
            return
        wanted, got = self._results(test), self.actual
        passed = wanted[0] == got[0] and len(wanted[1]) == len(got[1]) and all(map(_agree, wanted[1], got[1]))
        expected, actual = stacks(self.forth, *wanted), stacks(self.forth, *got)
        message = "" if passed else f"expected {expected or 'nothing'}, got {actual or 'nothing'}"
        self.test = None
        status = "passed" if passed else "failed"
        self.report(test.result._replace(status=status, expected=expected, actual=actual, message=message))

    def fail(self, message: str) -> None:
        """Ends the open test as an error, and puts the stacks back as they were before it."""
        test, self.test = self._opened("}T"), None
        self.forth.cells[:], self.forth.floats[:] = test.cells, test.floats
        self.report(test.result._replace(status="error", message=message))

    def testing(self) -> None:
        interpreter = self.forth.interpreter
        self.heading = interpreter.text(interpreter.parse(10)).strip()


def _agree(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_TOLERANCE) or (math.isnan(a) and math.isnan(b))


CLOSERS = [row.name for row in table("tester") if row.has("role:}t")]
native("t{", fixed=False)(lambda forth: forth.tester.open())
native("->")(lambda forth: forth.tester.arrow())
native(" ".join(CLOSERS))(lambda forth: forth.tester.close())
native("testing")(lambda forth: forth.tester.testing())
