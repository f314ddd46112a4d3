"""Finds the forms of a program in which a name stands, reading no more files than it must."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate, islice
from typing import NamedTuple

from analyzer.checks.context import Context
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile

_SMALL_PROGRAM = 60_000
"""In characters."""
_MOST_EARLIER = 4
_STORING = ("is", "to", "'", "']", "->", "!>", "=:")
_FETCHING = frozenset(["@", "a@", "perform", "@execute", "@ex"])


class OutOfReach(Exception):
    """The answer lies in a large program that the file is no part of."""


class Found(NamedTuple):
    file: SourceFile
    place: int
    """Its number among the forms of its file."""

    @property
    def form(self) -> Form:
        return self.file.forms[self.place]


@lru_cache(maxsize=64)
def _lowered(text: str) -> str:
    # This one letter grows when it is lowered.
    return text.replace("\u0130", "i").lower()


def _starts(text: str, pattern: re.Pattern[str]) -> Iterator[int]:
    """A pattern that starts with plain letters is found fast, so what comes before is looked at here."""
    return (match.start() for match in pattern.finditer(text) if _is_start(text, match.start()))


def _starts_of_name(text: str, name: str) -> Iterator[int]:
    start = -1
    while (start := text.find(name, start + 1)) >= 0:
        if not text[start + len(name) : start + len(name) + 1].strip() and _is_start(text, start):
            yield start


def _is_start(text: str, start: int) -> bool:
    return start == 0 or text[start - 1].isspace() or text[start - 1] in ":,|"


class Search:
    def __init__(self, context: Context) -> None:
        self.file = context.file
        self.program = context.program

    @cached_property
    def paths(self) -> list[str]:
        """Of the file's program, in load order."""
        return list(self.program.program_of(self.file.path))

    @cached_property
    def is_small(self) -> bool:
        sizes = accumulate(len(self.program.index_of(path).text) for path in self.paths)
        return all(size <= _SMALL_PROGRAM for size in sizes)

    def near(self, name: str, word: Word | None) -> Iterator[Found]:
        """A sample of a name's uses. The file of a word that is known from the index alone stays unread."""
        homes = [word.path] if word and word.path and word.category != "word" else []
        for file in self.files_near(homes, lambda path: self._mentions(path, name), word):
            yield from self.in_file(file, name)

    def files_near(
        self, homes: list[str], wanted: Callable[[str], bool], word: Word | None = None
    ) -> Iterator[SourceFile]:
        """The file itself, these homes, and then others of its program, the nearest before it first.

        In a large program these are only a few of those already read, so that an edit waits for no more.
        """
        yield self.file
        own, earlier = self.file.path, self.earlier
        homes = [path for path in homes if path != own and self.program.has_file(path)]
        if not self.is_small:
            homes = [path for path in homes if path in earlier or path not in self.paths]
        yield from (self._file_at(path, word) for path in homes if wanted(path))
        paths = dict.fromkeys([*reversed(earlier), *self.paths]) if self.is_small else reversed(earlier)
        others = (path for path in paths if path != own and path not in homes and wanted(path))
        yield from map(self._file_at, islice(others, None if self.is_small else _MOST_EARLIER))

    @cached_property
    def earlier(self) -> dict[str, SourceFile]:
        ended = self.program.read_before(self.file.path)
        return {path: file for path, file in ended.items() if self.program.has_file(path)}

    def _file_at(self, path: str, word: Word | None = None) -> SourceFile:
        """A word's own file may lie in several programs, of which one has been read for it already."""
        read = self.earlier.get(path) or (word and word.path == path and self.program.home_of(word))
        return read or self.program.file_at(path)

    def storing(self, word: Word, everywhere: bool) -> Iterator[Found]:
        """The forms that name a holder, in the files that may store in it: of the program, or of any."""
        name, own = word.name.lower(), self.file.path
        yield from self.in_file(self.file, name)
        home = [word.path] if word.path and self.program.has_file(word.path) else []
        for path in dict.fromkeys(
            [*home, *(self.program.mentioning(name, word.path) if everywhere else self.paths)]
        ):
            if path != own and (path in home or (self._mentions(path, name) and self._may_store(path, word))):
                if path not in home and not self.program.is_at_hand(path, own):
                    raise OutOfReach
                yield from self.in_file(self._file_at(path, word), name)

    def _mentions(self, path: str, name: str) -> bool:
        return self.program.index_of(path).mentions(name)

    def _may_store(self, path: str, word: Word) -> bool:
        """Not if each use plainly only fetches from it, or runs it."""
        text, name = _lowered(self.program.index_of(path).text), word.name.lower()
        for start in _starts_of_name(text, name):
            end = start + len(name)
            if word.category in ("defer", "value"):
                before = text[max(start - 80, 0) : start].split()[-1:]
                if before and before[0].endswith(_STORING):
                    return True
            elif word.category != "constant" and not _FETCHING.intersection(text[end : end + 80].split()[:3]):
                return True
        return False

    def in_file(self, file: SourceFile, name: str) -> Iterator[Found]:
        return _forms_at(file, _starts_of_name(_lowered(file.text), name))

    def holds(self, path: str, pattern: re.Pattern[str]) -> bool:
        return next(_starts(_lowered(self.program.index_of(path).text), pattern), None) is not None

    def matching(self, file: SourceFile, pattern: re.Pattern[str]) -> Iterator[Found]:
        return _forms_at(file, _starts(_lowered(file.text), pattern))


def _forms_at(file: SourceFile, starts: Iterator[int]) -> Iterator[Found]:
    last = -1
    for start in starts:
        if (place := bisect_right(file.starts, start) - 1) > last:
            last = place
            yield Found(file, place)
