"""Makes the word that an overload runs as, when it is first needed."""

from functools import partial

from analyzer.language.flow.graph import Exit
from analyzer.strongforth.signatures import Signature
from analyzer.strongforth.types import CELLS, Type, ancestor
from analyzer.strongforth.words import Overload
from runtime.compiler.definition import Definition
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.strongforth import float_text  # noqa: F401
from runtime.strongforth.helpers import inline_word, new_helper
from runtime.words import Inline, Word


class Library:
    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.words: dict[Overload, Word] = {}
        self._helpers: dict[str, Word | None] = {}
        self.control: list[int] = []
        """The items of open control words. They are kept off the data stack, which `[` lets a program use."""

    def word_of(self, overload: Overload) -> Word:
        if overload not in self.words:
            self.words[overload] = self._built_in(overload)
        return self.words[overload]

    def _built_in(self, overload: Overload) -> Word:
        forth, row = self.forth, overload.row
        assert row is not None
        if overload.not_run:
            return forth.dictionary.new_word(row.name, "primitive", partial(refuse, overload))
        if row.model == "shuffle":
            assert overload.signature is not None
            return inline_word(forth, row.name, Inline("", (), _shuffle(overload.signature)))
        word = forth.dictionary.new_word(row.name, "primitive", lambda: forth.compiler.run_first(word))
        outer, control, self.control = forth.definition, self.control, []
        forth.definition = definition = Definition(word, 0)
        try:
            self.compile(row.model)
        finally:
            forth.definition, self.control = outer, control
        definition.graph.blocks[-1].exit = Exit.RETURN
        word.graph = definition.graph
        return word

    def _part(self, name: str) -> Word:
        if name not in self._helpers:
            self._helpers[name] = new_helper(self.forth, name)
        return self._helpers[name] or self.forth.builtin(name)

    def run(self, phrase: str) -> None:
        for name in phrase.split():
            self._part(name).run()

    def compile(self, phrase: str) -> None:
        """Standard Forth, with decimal numbers and the helpers."""
        forth = self.forth
        for name in phrase.split():
            if name.removeprefix("-").isdecimal():
                forth.interpreter.compile_literal(int(name))
            elif (word := self._part(name)).immediate:
                self._run_control(word)
            else:
                forth.interpreter.compile(word)

    def _run_control(self, word: Word) -> None:
        cells = self.forth.cells
        held, cells[:] = cells[:], self.control
        try:
            word.run()
        finally:
            self.control, cells[:] = cells[:], held


def refuse(overload: Overload) -> None:
    raise Throw(-21, f"{overload.not_run}, which cannot be run here")


def _shuffle(signature: Signature) -> str:
    """Its effect on the real stacks, in the notation of the standard tables."""

    def names(place: int, item: Type) -> str:
        return " ".join(f"x{place}{cell}" for cell in range(CELLS[ancestor(item)])) or f"r{place}"

    inputs = [names(place, item) for place, item in enumerate(signature.declared()[0], 1)]
    outputs = [inputs[place - 1] for (place,) in signature.outputs if isinstance(place, int)]
    return " ".join([*inputs, "--", *outputs])
