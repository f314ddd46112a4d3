"""What one file seems to include, define and use."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from analyzer.index.lexicon import Lexicon
from analyzer.index.scanner import Declaration, Scanner, Segment
from analyzer.language.limits import LARGEST_FILE
from analyzer.language.source import source_of
from analyzer.language.text import unchanged_ends

_LEAST_SEGMENT = 1500


class FileIndex:
    """Names are in lower case. `module::name` counts as a use of each of its parts."""

    def __init__(self, path: str, text: str, lexicon: Lexicon, earlier: "FileIndex | None" = None) -> None:
        """With an earlier index of the same file, only what has changed is scanned."""
        source = source_of(path, text if len(text) <= LARGEST_FILE else "")
        self.text = source.text
        before, after = earlier._segments_around(self.text) if earlier else ([], {})
        self._segments, scanner = before, Scanner(source, lexicon)
        source.position = sum(one.length for one in before)
        while source.position < len(self.text):
            if kept := after.get(source.position):
                source.position += kept.length
                self._segments.append(kept)
                continue
            # Ending where a kept segment starts spares a scan of that one.
            gap = next((start for start in after if start > source.position), 0) - source.position
            self._segments.append(
                scanner.next_segment(gap if 0 < gap < 2 * _LEAST_SEGMENT else _LEAST_SEGMENT)
            )
        self.first: dict[str, tuple[str, ...] | None] = {}
        """As in a segment."""
        self.declared: dict[str, Declaration] = {}
        """What built-in defining words define."""
        for segment in reversed(self._segments):
            self.first.update(segment.first)
        for segment in self._segments:
            self.declared.update(segment.declared)
        if "::" in self.text:
            for path in [name for name in self.first if "::" in name]:
                self.first.update({part: () for part in path.split("::") if part not in self.first})
        self.includes = [one for segment in self._segments for one in segment.includes]
        self.tested = {name for segment in self._segments for name in segment.tested}
        self.leaves_base = next((one.base for one in reversed(self._segments) if one.base), None)
        """The last word that sets the base outside a definition."""
        self.habits = frozenset(habit for segment in self._segments for habit in segment.habits)

    def _segments_around(self, text: str) -> tuple[list[Segment], dict[int, Segment]]:
        """Those before what has changed, and by their new starts those after it."""
        prefix, suffix = unchanged_ends(self.text, text)
        before: list[Segment] = []
        after, start, intact = {}, 0, True
        for segment in self._segments:
            # Where a segment ends is decided by the first word after it.
            intact = intact and segment.closed and bool(self.text[start + segment.length : prefix].strip())
            if intact:
                before.append(segment)
            elif start > len(self.text) - suffix:
                after[start + len(text) - len(self.text)] = segment
            start += segment.length
        return before, after

    def interprets(self, names: set[str] | frozenset[str]) -> set[str]:
        return _among(self.first.keys() & names, (one.interpreted for one in self._segments))

    def mentions(self, name: str) -> bool:
        return name in self.first or name in self.tested

    def callers_of(self, names: set[str] | frozenset[str]) -> Iterator[tuple[str, frozenset[str]]]:
        """Its colon definitions that use any of these names, each with those that it uses."""
        for segment in () if self.first.keys().isdisjoint(names) else self._segments:
            if not names.isdisjoint(segment.compiled):
                for name, body in segment.bodies:
                    if name and not names.isdisjoint(body):
                        yield name, frozenset(names.intersection(body))

    def compiled(self, names: set[str]) -> set[str]:
        """Those of these names that stand in a definition."""
        return _among(names, (one.compiled for one in self._segments))

    def made_by(self, definers: Collection[str]) -> set[str]:
        """The names that first stand straight after one of these words."""
        if not definers:
            return set()
        return {name for name, before in self.first.items() if before and before[-1] in definers}


def _among(names: set[str], parts: Iterable[tuple[str, ...]]) -> set[str]:
    return names.intersection(chain.from_iterable(parts)) if names else set()
