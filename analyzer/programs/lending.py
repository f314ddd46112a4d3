"""A file that nothing loads may use any name that another file of the workspace defines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from analyzer.index.glance import Names, glimpse, names_in
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid
from analyzer.programs.debts import Debts
from analyzer.programs.loaders import nearest_first
from analyzer.reader.load import Load

if TYPE_CHECKING:
    from analyzer.model.project import Project

_MOST_NESTED_LOADS = 10
_MOST_LENDERS_TRIED = 8


class Lending:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._names: dict[str, Names] = {}
        self._lenders: dict[str, list[str]] = {}

    def forget(self, path: str) -> None:
        self._names.pop(path, None)
        self._lenders.clear()

    def names_changed(self, path: str) -> set[str] | None:
        """Forgets a file. Tells what it has begun or ceased to mention or define, if that is known."""
        old = self._names.get(path)
        self.forget(path)
        if old is None:
            return None
        new = self._names_in(path)
        return {*(old.interpreted ^ new.interpreted), *(old.defined ^ new.defined)}

    def definers(self, name: str, path: str) -> list[str]:
        """The other files that seem to define a name, the nearest first."""
        return [
            one for one in self._files_with(name, path) if one != path and self._seems_to_define(one, name)
        ]

    def lendable(self, path: str) -> Iterator[tuple[str, str]]:
        """The names that a file may borrow, each with its file."""
        loaded = self.project.load_of(path).files
        for other in nearest_first(self.project.sources.files(), path):
            if other not in loaded:
                yield from ((name, other) for name in sorted(self._names_in(other).defined))

    def lend(self, name: str, path: str, load: Load, wordlists: Sequence[Wid]) -> Word | None:
        """A word that another file defines, unless this load reads that file itself."""
        wanted = [one for one in wordlists if one not in (FORTH_WORDLIST, ROOT_WORDLIST)]
        others = (
            other
            for other in self._files_with(name, path)
            if other not in load.files
            and not any(root in load.roots for root in self.project.loaders.ancestors(other))
        )
        found: Word | None = None
        guess: Word | None = None
        load.debts.asked.add(name)
        for other in islice(others, _MOST_LENDERS_TRIED):
            load.debts.tried.add(other)
            for word, listed in self._offers(name, other, wanted, load.debts):
                if word.path and word.path not in load.files:
                    found = word if listed or not found else found
                    if listed or not wanted:
                        load.lenders.add(word.path)
                        return word
            guess = guess or self._guess(name, other)
        if found and found.path:
            load.lenders.add(found.path)
        return found or guess

    def _offers(
        self, name: str, path: str, wordlists: list[Wid], debts: Debts
    ) -> Iterator[tuple[Word, bool]]:
        """The word that a file has under this name, and whether it is in one of the lists."""
        for alone in (False, True) if len(self.project.loading) < _MOST_NESTED_LOADS else ():
            lender = self.project.load((path,)) if alone else self.project.load_of(path)
            debts.searched.add((lender.roots, path))
            environment = lender.environment
            listed = next(filter(None, (environment.search(name, one) for one in wordlists)), None)
            word = listed or environment.visible.get(name) or environment.hidden(name)
            if isinstance(word, Word) and word.path:
                debts.searched.add((lender.roots, word.path))
                yield word, listed is not None
                return
            # A loader that is itself waiting for a word has not reached the file yet.
            if lender not in self.project.loading:
                return

    def _guess(self, name: str, path: str) -> Word | None:
        """Files that borrow from each other cannot both be read first."""
        if not self._seems_to_define(path, name):
            return None
        return glimpse(name, path, self.project.text(path) or "", self.project.options.target)

    def _files_with(self, name: str, path: str) -> list[str]:
        """The files that seem to define a name, or else those that interpret it. The nearest are first."""
        if name not in self._lenders:
            names = (
                (one, self._names.get(one) or self._names_in(one)) for one in self.project.sources.files()
            )
            having = [one for one, there in names if name in there.interpreted]
            self._lenders[name] = [one for one in having if self._seems_to_define(one, name)] or having
        return nearest_first(self._lenders[name], path)

    def _names_in(self, path: str) -> Names:
        if path not in self._names:
            self._names[path] = names_in(self.project.text(path) or "")
        return self._names[path]

    def _seems_to_define(self, path: str, name: str) -> bool:
        return name in self._names_in(path).defined
