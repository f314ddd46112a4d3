"""The tester for StrongForth. The two sides of a test must agree in the size and the value of each item."""

from collections.abc import Callable, Sequence

from analyzer.strongforth.types import CELLS, Type, ancestor
from runtime.interpreter import Interpreter
from runtime.strongforth.display import shown
from runtime.tester import Items, Tester


class TypedTester(Tester):
    def __init__(self, interpreter: Interpreter) -> None:
        super().__init__(interpreter)
        self.actual_types: Sequence[Type] = ()
        self.restore_types: Callable[[], None] = lambda: None

    def _take(self, types: Sequence[Type]) -> Items:
        counts = [CELLS[ancestor(item)] for item in types]
        cells = self.forth.take(sum(counts))
        return Items(cells, [self.forth.pop_float() for count in counts if not count][::-1])

    def end_code(self, types: Sequence[Type]) -> None:
        self.actual, self.actual_types = self._take(types), types

    def end_results(self, types: Sequence[Type]) -> None:
        wanted, got = self._take(types), self.actual
        if got is None:
            self.end("error", "this test has no `->`")
            return
        same = [*map(ancestor, types)] == [*map(ancestor, self.actual_types)] and wanted.cells == got.cells
        passed = same and all(map(self._agree, wanted.floats, got.floats))
        expected, actual = shown(types, *wanted), shown(self.actual_types, *got)
        message = "" if passed else f"expected {expected or 'nothing'}, got {actual or 'nothing'}"
        self.end("passed" if passed else "failed", message, expected, actual)

    def fail(self, message: str) -> None:
        super().fail(message)
        self.restore_types()
