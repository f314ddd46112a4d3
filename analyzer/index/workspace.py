"""The index of all files: which of them define a name, and which of the user's words define or include."""

import re
from collections.abc import Callable, Iterable, Sequence, Set
from itertools import filterfalse
from typing import NamedTuple

from analyzer.index.files import FileIndex
from analyzer.index.lexicon import lexicon
from analyzer.index.scanner import Habit, Include
from analyzer.language.words.table import rows

EarlierIndex = Callable[[str, str], FileIndex | None]
"""For a path and a dialect."""
_LONGEST_AFFIX = 8
_COMMENT_WORDS = frozenset("(\\")
"""After a word that may define, these are still comments."""
_NUMBER = re.compile(r"[-$#%]*[0-9][0-9.]*(?:e[-+]?[0-9]*)?")
"""A kernel may make a constant of `0` or `1e`, on which no other file depends."""


class Outline(NamedTuple):
    """What a file offers to other files, and what it asks of them."""

    defined: frozenset[str]
    perhaps_defined: frozenset[str]
    """Names on a line with one of the user's defining words, which may take several."""
    needed: frozenset[str]
    """The names that it uses before it defines them, if it does."""
    includes: tuple[Include, ...]
    habits: frozenset[Habit]
    types: frozenset[str]
    """The names in its stack comments that are in capitals, as a typed dialect's signatures are."""

    def lacks_any(self, names: set[str]) -> bool:
        return not (names.isdisjoint(self.needed) and names.isdisjoint(self.types))


class MadeUp(NamedTuple):
    """How one of the user's defining words may have made a name from another."""

    stem: str
    maker: str
    pattern: str
    """The name, with a blank in place of the stem."""


class Index:
    def __init__(
        self,
        read: Callable[[str], str | None],
        dialect: str,
        earlier: EarlierIndex = lambda path, dialect: None,
    ) -> None:
        self._read = read
        self._dialect = dialect
        self._earlier = earlier
        self._lexicon = lexicon(dialect)
        self._builtins = rows(dialect)
        self._files: dict[str, FileIndex] = {}
        self._outlines: dict[str, Outline] = {}
        self.paths: dict[str, None] = {}
        """The files of the workspace. Others, such as a library's, are indexed when they are asked for."""
        self._definers: dict[str, list[str]] = {}
        self._perhaps: dict[str, list[str]] = {}
        self._defining = self._including = self.looking_up = self._making = frozenset[str]()
        self._before_files = frozenset[str]()

    def of(self, path: str) -> FileIndex:
        if path not in self._files:
            text, earlier = self._read(path) or "", self._earlier(path, self._dialect)
            self._files[path] = (
                earlier if earlier and earlier.text == text else FileIndex(path, text, self._lexicon, earlier)
            )
        return self._files[path]

    def indexed(self) -> list[str]:
        return list(self._files)

    def update(self, paths: Sequence[str], changed: Iterable[str]) -> dict[str, Outline] | None:
        """Gives the earlier outline of each changed file, or None if any outline may have changed."""
        rebuild = list(self.paths) != list(paths)
        earlier: dict[str, Outline] = {}
        for path in changed:
            if (old := self._files.get(path)) is None:
                continue
            earlier[path] = self.outline(path)
            self._files[path] = new = FileIndex(path, self._read(path) or "", self._lexicon, old)
            del self._outlines[path]
            acting = self._defining | self._including | self.looking_up
            rebuild = rebuild or set(old.callers_of(acting)) != set(new.callers_of(acting))
            rebuild = rebuild or _before_file_names(old) != _before_file_names(new)
            rebuild = rebuild or any(
                (one in old.declared) != (one in new.declared) for one in self._before_files
            )
        if rebuild and self._rebuild(paths):
            return None
        for path, outline in earlier.items():
            if path in self.paths:
                _move(self._definers, path, outline.defined, self.outline(path).defined)
                _move(self._perhaps, path, outline.perhaps_defined, self.outline(path).perhaps_defined)
        return earlier

    def _rebuild(self, paths: Sequence[str]) -> bool:
        files, words = [self.of(path) for path in paths], self._lexicon
        found = [
            self._reaching(files, seeds)
            for seeds in (words.definers, words.includers, words.lookups, words.name_makers)
        ]
        # A word that no Forth file defines is the system's, and includes the file that is named after it.
        self._before_files = (
            frozenset[str]().union(*map(_before_file_names, files)).difference(self._builtins)
        )
        found[1] |= {name for name in self._before_files if not any(name in one.declared for one in files)}
        same = list(self.paths) == list(paths) and found[:2] == [self._defining, self._including]
        self._defining, self._including, self.looking_up, self._making = found
        if same:
            return False
        self.paths, self._outlines, self._definers, self._perhaps = dict.fromkeys(paths), {}, {}, {}
        for path in paths:
            _move(self._definers, path, frozenset(), self.outline(path).defined)
            _move(self._perhaps, path, frozenset(), self.outline(path).perhaps_defined)
        return True

    def _reaching(self, files: list[FileIndex], seeds: frozenset[str]) -> frozenset[str]:
        """These words, and the user's words that call them at any depth."""
        found, latest = seeds, seeds
        while latest:
            callers = {name for file in files for name, _ in file.callers_of(latest)}
            # A system's own `dup` or `if` may reach anything, and still does what the standard word does.
            latest = frozenset(callers.difference(found, self._builtins))
            found |= latest
        return found

    def outline(self, path: str) -> Outline:
        if path not in self._outlines:
            file = self.of(path)
            # The scanner has followed the built-in ones.
            definers = file.interprets(self._defining).difference(self._builtins)
            made = file.made_by(definers) - _COMMENT_WORDS
            lines = file.first.items() if definers else ()
            beside = {name for name, before in lines if before and not definers.isdisjoint(before)}
            self._outlines[path] = Outline(
                frozenset(filterfalse(_NUMBER.fullmatch, made.union(file.declared))),
                frozenset(filterfalse(_NUMBER.fullmatch, beside.difference(made, self._builtins))),
                frozenset(name for name, before in file.first.items() if before is not None) - made,
                tuple(one for one in file.includes if not one.by or one.by in self._including),
                file.habits,
                frozenset(
                    " ".join(one.comment for one in file.declared.values() if one.comment.isupper())
                    .lower()
                    .split()
                ),
            )
        return self._outlines[path]

    def definers(self, name: str) -> Sequence[str]:
        """The files of the workspace that seem to define a name, in no order."""
        return self._definers.get(name, ())

    def possible_definers(self, name: str) -> Sequence[str]:
        return self._definers.get(name) or self._perhaps.get(name, ())

    def origin_of(self, name: str) -> MadeUp | None:
        for cut in range(1, min(len(name) - 1, _LONGEST_AFFIX)):
            for stem in (name[cut:], name[:-cut]):
                before = (self.of(path).first.get(stem) for path in self.definers(stem))
                if makers := sorted(words[-1] for words in before if words and words[-1] in self._making):
                    return MadeUp(stem, makers[0], name.replace(stem, " ", 1))
        return None

    def among_defined(self, names: Set[str]) -> set[str]:
        """Those of the names that some file of the workspace may define."""
        return {name for name in names if name in self._definers or name in self._perhaps}


def _before_file_names(file: FileIndex) -> set[str]:
    return {one.by for one in file.includes if one.by}


def _move(files_by_name: dict[str, list[str]], path: str, old: frozenset[str], new: frozenset[str]) -> None:
    for name in old - new:
        files_by_name[name].remove(path)
        if not files_by_name[name]:
            del files_by_name[name]
    for name in new - old:
        files_by_name.setdefault(name, []).append(path)
