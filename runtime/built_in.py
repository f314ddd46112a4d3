"""Makes a built-in word when it is first asked for, which keeps the start quick."""

from functools import cache, partial
from types import MethodType

from analyzer.language.flow.graph import Exit
from analyzer.language.words.dialects import DEFAULT_DIALECT, DIALECTS
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import Row, rows
from runtime.compiler.definition import Definition
from runtime.dialects import PHRASES_OF
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import INLINES, NATIVES, PHRASES
from runtime.words import EXITS, Inline, Word

_RUN_A_TOKEN = ("execute", "perform")


def can_run(name: str) -> bool:
    return name in INLINES or name in NATIVES or name in PHRASES or name in EXITS


@cache
def _numbers(dialect: str) -> dict[str, int]:
    return {name: number for number, name in enumerate(rows(dialect))}


class BuiltIns:
    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.rows = rows(forth.target.dialect)
        self._seen: dict[str, Word] = {}
        self._own: dict[str, Word] = {}

    def find(self, name: str) -> Word | None:
        """The word of the dialect."""
        if not (word := self._seen.get(name)) and (row := self.rows.get(name)):
            self._seen[name] = word = self._of_dialect(row)
        return word

    def _of_dialect(self, row: Row) -> Word:
        """Another system may give one of our names to a different word."""
        if row.table in DIALECTS[DEFAULT_DIALECT].tables:
            return self.own(row.name) if can_run(row.name) else self._missing(row)
        phrase = PHRASES_OF.get(row.table, {}).get(row.name)
        if phrase is None:
            return self._missing(row)
        if phrase in rows(DEFAULT_DIALECT) and self.own(phrase).immediate:
            return self.own(phrase)
        word = self._new(row)
        self._define(word, phrase)
        word.run = MethodType(self.forth.compiler.run_first, word)
        return word

    def _new(self, row: Row, own: bool = False) -> Word:
        """The runtime's own word, or the one that the dialect has under that name."""
        number = _numbers(DEFAULT_DIALECT if own else self.forth.target.dialect)[row.name] * 2 + own
        word = self.forth.dictionary.new_built_in(row.name, partial(_unsupported, row.name), number)
        word.immediate, word.compile_only = row.has("immediate"), row.has("compile-only")
        return word

    def _missing(self, row: Row) -> Word:
        word = self._new(row)
        word.kind, word.missing = "missing", True
        return word

    def own(self, name: str) -> Word:
        """The word as the runtime has it, whether or not the dialect does."""
        if name in self._own:
            return self._own[name]
        forth, row = self.forth, rows(DEFAULT_DIALECT)[name]
        self._own[name] = word = self._new(row, own=True)
        word.leaves_caller, word.shares_returns = name in _RUN_A_TOKEN, name in ("n>r", "nr>", "rp@", "rp!")
        if name in PHRASES:
            self._define(word, PHRASES[name])
        elif name in INLINES:
            word.inline = Inline(*INLINES[name], row.notation)
        elif name in NATIVES:
            # Unlike a partial, a method takes no C stack, so recursion through `execute` can go deep.
            word.run = MethodType(NATIVES[name].action, forth)
        if word.graph or word.inline:
            word.run = MethodType(forth.compiler.run_first, word)
        effect = effect_of(row.notation, forth.target.float_cells)
        fixed = word.inline or (name in NATIVES and NATIVES[name].fixed and not word.immediate)
        if fixed and effect and effect.outcomes:
            word.counts = effect.counts
        return word

    def _define(self, word: Word, phrase: str) -> None:
        forth, outer = self.forth, self.forth.definition
        forth.definition = definition = Definition(word, len(forth.cells))
        try:
            for name in phrase.split():
                if name not in rows(DEFAULT_DIALECT):
                    definition.emit("literal", int(name))
                elif (part := self.own(name)).immediate:
                    part.run()
                else:
                    forth.interpreter.compile(part)
        finally:
            forth.definition = outer
        definition.graph.blocks[-1].exit = Exit.RETURN
        word.graph = definition.graph


def _unsupported(name: str) -> None:
    if name in EXITS:
        raise Throw(-14, f"`{name}` works only inside a definition")
    raise Throw(-21, f"`{name}` is known to the checker, but this Forth cannot run it")
