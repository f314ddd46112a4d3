"""The words that a program takes from files that it does not include."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Protocol

from analyzer.index.scanner import Declaration
from analyzer.inference import readings
from analyzer.inference.routine import Colon
from analyzer.language.syntax.comments import read_comments
from analyzer.language.words.dialects import WORD_SETS, Target
from analyzer.language.words.notation import CHILD_EFFECTS, effect_of
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid
from analyzer.programs.dependencies import Needs
from analyzer.reader.polyfills import number_prefix

Exports = Mapping[str, Mapping[Wid, Word]]


class Planned(Protocol):
    """The answers follow from the plan alone. A supplier has a lower rank, so it never waits for its user."""

    def needs(self, path: str) -> Needs | None: ...
    def exports(self, supplier: str, user: str) -> Exports:
        """Empty where the supplier needs the user's program in turn, and comes second."""

    def declared(self, name: str, user: str) -> Word | None:
        """From the index alone."""


class Imports:
    """Keeps all that it was told, so that after an edit one pass shows whether its load still holds."""

    def __init__(self, planned: Planned) -> None:
        self._planned = planned
        self._needs: dict[str, Needs | None] = {}
        self._exports: dict[tuple[str, str], Exports] = {}
        self._declared: dict[tuple[str, str], Word | None] = {}

    def still_hold(self) -> bool:
        planned = self._planned
        return (
            all(planned.needs(path) == needs for path, needs in self._needs.items())
            and all((now := planned.exports(*key)) is old or now == old for key, old in self._exports.items())
            and all(planned.declared(*key) is word for key, word in self._declared.items())
        )

    def _needs_of(self, path: str) -> Needs | None:
        if path not in self._needs:
            self._needs[path] = self._planned.needs(path)
        return self._needs[path]

    def _offered(self, name: str, supplier: str, user: str) -> Mapping[Wid, Word]:
        if (supplier, user) not in self._exports:
            self._exports[supplier, user] = self._planned.exports(supplier, user)
        return self._exports[supplier, user].get(name, {})

    def find(self, name: str, path: str, wordlists: Sequence[Wid]) -> Word | None:
        needs, first = self._needs_of(path), None
        for supplier in needs.suppliers_of(name) if needs else ():
            wanted = [one for one in wordlists if one not in (FORTH_WORDLIST, ROOT_WORDLIST)]
            words = self._offered(name, supplier, path)
            if listed := next((words[one] for one in wanted if one in words), None):
                return listed
            first = first or words.get(FORTH_WORDLIST) or next(reversed([*words.values()]), None)
            if first and not wanted:
                break
        if (
            isinstance(first, Colon)
            and first.routine
            and not (first.native or first.acts)
            and self.cross_compiler(path)
        ):
            # It lays down the target's code, and its own effect is not that of the code.
            return declared_word(first.name, first.path or path, Declaration("word"), first.routine.target)
        if first and needs and name in needs.unsure and not (first.native or first.acts):
            return _in_doubt(first)
        if first is None and (name, path) not in self._declared:
            self._declared[name, path] = self._planned.declared(name, path)
        return first or self._declared[name, path]

    def cross_compiler(self, path: str) -> str | None:
        """The supplier that has a `:` of its own outside Forth's word list, and so compiles the file."""
        needs = self._needs_of(path)
        for supplier in needs.compilers if needs else ():
            lists = self._offered(":", supplier, path).keys() & self._offered(";", supplier, path).keys()
            if lists and FORTH_WORDLIST not in lists:
                return supplier
        return None

    def overrides(self, path: str, builtins: Mapping[str, Word]) -> Iterator[tuple[str, Word]]:
        """A sibling that a file depends on has been loaded before it, and so hides built-in words."""
        needs = self._needs_of(path)
        for name, supplier in (
            sorted(needs.overrides.items()) if needs and not self.cross_compiler(path) else ()
        ):
            if name in builtins and (word := self._offered(name, supplier, path).get(FORTH_WORDLIST)):
                builtin = builtins[name]
                if word.acts and not builtin.acts:
                    continue  # It belongs to a small language of the sibling's own.
                # Only a standard name says what a word does whose body cannot be followed.
                standard = builtin.row is not None and builtin.row.table in WORD_SETS
                plain = not (builtin.role or builtin.acts or builtin.immediate)
                followed = plain and (word.effect is not None or not standard)
                yield name, word if followed or word.native else _standing_for(word, builtin)


@lru_cache(maxsize=4096)
def _in_doubt(word: Word) -> Word:
    version = word.copy()
    version.trusted = False
    return version


@lru_cache(maxsize=1024)
def _standing_for(word: Word, builtin: Word) -> Word:
    """A kernel's own version of a well-known word does what that word does."""
    version = word.copy()
    version.behave_as(builtin)
    return version


@lru_cache(maxsize=65536)
def declared_word(
    name: str, path: str, declaration: Declaration, target: Target, trusted: bool = False
) -> Word:
    """The word as its defining word or its comment shows it."""
    word = Word(name, path, "word")
    word.trusted = trusted
    if prefix := number_prefix(name.lower(), target):
        word.behave_as(prefix)
    elif notation := CHILD_EFFECTS.get(declaration.kind):
        word.effect = effect_of(notation, target.float_cells)
    elif '"' not in declaration.comment and (comment := read_comments((declaration.comment,))):
        effect = readings.declared(comment, target)
        word.effect = effect if effect and effect.counts else None
    return word
