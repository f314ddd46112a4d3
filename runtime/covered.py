"""What tests have run: plain data, which adds up over several programs."""

from collections import Counter
from typing import NamedTuple


class Span(NamedTuple):
    """A word of the source. Its line and column count from 0."""

    line: int
    column: int
    text: str


class Branch(NamedTuple):
    span: Span
    number: int
    """A word of the user's may compile several decisions."""
    jumps: bool


class CoveredFile:
    """Each counter also has what never ran, with zero."""

    def __init__(self) -> None:
        self.words: Counter[Span] = Counter()
        self.definitions: Counter[Span] = Counter()
        self.branches: Counter[Branch] = Counter()

    def lines(self) -> dict[int, int]:
        """How often the first word of each line ran. A line with only a name has the count of its calls."""
        firsts = (*sorted(self.definitions.items(), reverse=True), *sorted(self.words.items(), reverse=True))
        return dict(sorted({span.line: count for span, count in firsts}.items()))


class Covered(dict[str, CoveredFile]):
    def __missing__(self, path: str) -> CoveredFile:
        return self.setdefault(path, CoveredFile())

    def add(self, other: "Covered") -> None:
        for path, file in other.items():
            self[path].words.update(file.words)
            self[path].definitions.update(file.definitions)
            self[path].branches.update(file.branches)
