"""Finds the forms of a program in which a name stands, reading no more files than it must."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from analyzer.checks.context import Context
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile


class Found(NamedTuple):
    file: SourceFile
    place: int
    """Its number among the forms of its file."""

    @property
    def form(self) -> Form:
        return self.file.forms[self.place]


@lru_cache(maxsize=256)
def _lowered(text: str) -> str:
    # This one letter grows when it is lowered.
    return text.replace("\u0130", "i").lower()


def _starts(text: str, pattern: re.Pattern[str]) -> Iterator[int]:
    """A pattern that starts with plain letters is found fast, so what comes before is looked at here."""
    for match in pattern.finditer(text):
        if (start := match.start()) == 0 or text[start - 1].isspace() or text[start - 1] in ":,|":
            yield start


class Search:
    def __init__(self, context: Context) -> None:
        # Not the context itself, which is the key under which this is kept.
        self.file = context.file
        self.program = context.program

    @cached_property
    def paths(self) -> list[str]:
        """Of the file's program, in load order."""
        return list(self.program.program_of(self.file.path))

    def naming(self, name: str, home: str | None = None) -> Iterator[Found]:
        """The file's own forms first, then those of the word's home, then the rest in load order."""
        for file in self.files(
            [home] if home else [], lambda path: self.program.index_of(path).mentions(name)
        ):
            yield from self.in_file(file, name)

    def in_file(self, file: SourceFile, name: str) -> Iterator[Found]:
        return self.matching(file, re.compile(re.escape(name) + r"(?!\S)"))

    def files(self, homes: list[str], wanted: Callable[[str], bool]) -> Iterator[SourceFile]:
        yield self.file
        for path in dict.fromkeys([*filter(self.program.has_file, homes), *self.paths]):
            if path != self.file.path and wanted(path):
                yield self.program.file_at(path)

    def holds(self, path: str, pattern: re.Pattern[str]) -> bool:
        return next(_starts(_lowered(self.program.index_of(path).text), pattern), None) is not None

    def matching(self, file: SourceFile, pattern: re.Pattern[str]) -> Iterator[Found]:
        last = -1
        for start in _starts(_lowered(file.text), pattern):
            if (place := bisect_right(file.starts, start) - 1) > last:
                last = place
                yield Found(file, place)
