"""The built-in tester: `T{ code -> results }T`."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from analyzer.language.words.table import table
from runtime import ieee, memory
from runtime.display import stacks
from runtime.errors import Throw
from runtime.interpreter import Interpreter
from runtime.jobs import TestResult

T = TypeVar("T")
CLOSERS = [row.name for row in table("tester") if row.has("role:}t")]
_TOLERANCE = 1e-12


class Items(NamedTuple):
    cells: list[int]
    floats: list[float]


class _Open(NamedTuple):
    result: TestResult
    below: Items
    closer: str


class Tester:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self.forth = forth = interpreter.forth
        self.heading = ""
        self.test: _Open | None = None
        self.actual: Items | None = None
        self.report: Callable[[TestResult], None] = self._print
        self.on_open: Callable[[], None] = lambda: None
        self.failures = 0
        forth.memory.store_float(memory.REL_NEAR, _TOLERANCE)

    def _print(self, result: TestResult) -> None:
        if result.status == "passed":
            return
        forth = self.forth
        if handler := forth.fetch(memory.ERROR_XT):
            forth.push_text(f"{result.message}: ")
            forth.word_of(handler).run()
        else:
            forth.say(f"\n{result.path}:{result.line}: test {result.status}: {result.message}\n")

    def place(self) -> TestResult:
        """A result for the word that is being interpreted, not yet judged."""
        file = self.interpreter.file
        column, source = (
            len(file.text[: file.column].decode("utf-8", "replace")),
            file.text.decode("utf-8", "replace"),
        )
        return TestResult(file.path, file.line + 1, column + 1, source, self.heading, "", "", "", "")

    def open(self, closer: str = "}t", place: TestResult | None = None) -> None:
        if self.test:
            self.fail("this test has no `}T`")
        self.test = _Open(place or self.place(), Items(self.forth.cells[:], self.forth.floats[:]), closer)
        self.actual = None
        self.on_open()

    def _results(self, test: _Open) -> Items:
        """Takes what has been left since the test opened, and any item from before it that has changed."""
        return Items(_new(self.forth.cells, test.below.cells), _new(self.forth.floats, test.below.floats))

    def _opened(self, name: str) -> _Open:
        if self.test is None:
            raise Throw(-22, f"`{name}` has no `T{{` before it")
        return self.test

    def arrow(self) -> None:
        self.actual = self._results(self._opened("->"))

    def close(self, closer: str = "}t") -> None:
        test = self._opened("}T")
        if self.actual is None:
            self.fail("this test has no `->`")
            return
        kinds = closer.partition("}")[0]
        wanted, got = self._as(kinds, self._results(test)), self._as(kinds, self.actual)
        same = wanted.cells == got.cells and len(wanted.floats) == len(got.floats)
        expected, actual = stacks(self.forth, *wanted), stacks(self.forth, *got)
        message = f"expected {expected or 'nothing'}, got {actual or 'nothing'}"
        if same and all(map(self._agree, wanted.floats, got.floats)):
            fits = not kinds or (len(got.cells), len(got.floats)) == (kinds.count("x"), kinds.count("r"))
            message = "" if fits else f"the results are not of the kinds that `{closer}` names"
        self.end("failed" if message else "passed", message, expected, actual)

    def _as(self, kinds: str, items: Items) -> Items:
        """On a unified stack, only the letters of a closer such as `rx}t` tell which cells are floats."""
        width = self.forth.target.float_cells
        if not width or len(items.cells) != kinds.count("x") + width * kinds.count("r"):
            return items
        sorted_out, place = Items([], []), 0
        for kind in kinds:
            if kind == "r":
                sorted_out.floats.append(self.forth.float_of(items.cells[place : place + width]))
            else:
                sorted_out.cells.append(items.cells[place])
            place += width if kind == "r" else 1
        return sorted_out

    def _setting(self, name: str) -> int:
        """From the file's own tester, where that has it."""
        (self.forth.find(name) or self.forth.builtin(name)).run()
        return self.forth.pop()

    def _agree(self, a: float, b: float) -> bool:
        # Codewars' tester keeps the word that tells floats apart in this variable.
        if self.forth.find("^f<>"):
            differ = self.forth.word_of(self.forth.fetch(self._setting("^f<>")))
            self.forth.push_float(a)
            self.forth.push_float(b)
            differ.run()
            return not self.forth.pop()
        if ieee.near(a, b, 0) or (math.isnan(a) and math.isnan(b)):
            return True
        if self._setting("exact?"):
            return False
        relative, absolute = (
            self.forth.memory.fetch_float(self._setting(name)) for name in ("rel-near", "abs-near")
        )
        return a == b or ieee.near(a, b, -relative) or ieee.near(a, b, absolute)

    def end(self, status: str, message: str, expected: str = "", actual: str = "") -> None:
        test, self.test = self._opened("}T"), None
        if status != "passed":
            self.failures += 1
            self.forth.store(memory.ERRORS, self.forth.fetch(memory.ERRORS) + 1)
        self.report(test.result._replace(status=status, expected=expected, actual=actual, message=message))

    def fail(self, message: str) -> None:
        """Ends the open test as an error, and puts the stacks back as they were before it."""
        self.forth.cells[:], self.forth.floats[:] = self._opened("}T").below
        self.end("error", message)

    def testing(self) -> None:
        interpreter = self.interpreter
        self.heading = interpreter.text(interpreter.parse_line()).strip()


def _new(stack: list[T], before: list[T]) -> list[T]:
    pairs = enumerate(zip(stack, before, strict=False))
    same = next((n for n, (a, b) in pairs if a != b and a == a), min(len(stack), len(before)))
    items = stack[same:]
    del stack[same:], before[same:]
    return items
