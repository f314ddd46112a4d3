"""Takes the place of the standard text interpreter, whose input and compiler it keeps."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from analyzer.language.effect import Slot
from analyzer.strongforth.overloading import Stack, attempt
from analyzer.strongforth.signatures import Name
from runtime.errors import Quit
from runtime.forth import Forth
from runtime.interpreter import Interpreter, TypedView
from runtime.strongforth.display import shown
from runtime.strongforth.runner import Runner
from runtime.strongforth.tester import TypedTester
from runtime.words import Word


class StrongInterpreter(Interpreter):
    def __init__(self, forth: Forth) -> None:
        super().__init__(forth)
        forth.tester = tester = TypedTester(self)
        self.runner = Runner(forth, tester)
        tester.restore_types = self._abandon_test
        forth.find = self._chosen

    def interpret_word(self, name: str) -> None:
        try:
            self.runner.interpret(Name(name))
        except Quit:
            # It has left a word half way, whose types are not known.
            self.recover()
            raise
        finally:
            self.runner.sync_state()

    def recover(self) -> None:
        super().recover()
        self.runner.start_afresh()

    def _abandon_test(self) -> None:
        self.runner.top, self.runner.test = self.runner.test or Stack(), None

    def _chosen(self, name: str) -> Word | None:
        """The program's own word that this name would run here."""
        choice = self.runner.choose(self.runner.overloads(name))
        return self.runner.library.words.get(choice.word) if choice and not choice.word.native else None

    def shown(self, slots: Sequence[Slot] = ()) -> str:
        return shown(self.runner.top.items, self.forth.cells, self.forth.floats)

    def typed_view(self) -> TypedView:
        return partial(shown, tuple(self.runner.stack.items))

    @contextmanager
    def typed_as(self, view: TypedView | None) -> Iterator[None]:
        runner = self.runner
        before = runner.top, runner.draft, runner.compiling
        items = view.args[0] if isinstance(view, partial) else runner.top.items
        runner.top, runner.draft, runner.compiling = Stack(items), None, False
        try:
            yield
        finally:
            runner.top, runner.draft, runner.compiling = before

    def typed_names(self) -> list[str]:
        return [word.name for word in self.runner.every_word()]

    def prepared(self, word: Word) -> Callable[[], object]:
        runner = self.runner
        overload = runner.overload_of[word]
        assert overload.signature is not None
        choice = attempt(overload, runner.top)
        if choice is None:
            runner.top = Stack(overload.signature.declared()[0])
            choice = attempt(overload, runner.top)
        assert choice is not None
        chosen = choice
        return lambda: runner.perform(chosen)
