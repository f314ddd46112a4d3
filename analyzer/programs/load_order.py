"""Who includes whom, and so in what order the files of a program are read."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

from analyzer.index.foreign_syntax import C_SUFFIXES
from analyzer.index.workspace import Index
from analyzer.programs.options import Options
from analyzer.programs.resolver import Resolver
from analyzer.programs.sources import nearest_first

_SKIPPING = ("[if]", "[else]", "\\\\", "\\\\\\", "#require")
Roots = tuple[str, ...]
"""The files that the user loads, in order."""


@dataclass(slots=True)
class LoadOrder:
    files: dict[str, int] = field(default_factory=dict)
    """In the order in which they are begun, each with its place in that order."""
    includer: dict[str, str] = field(default_factory=dict)
    ends: dict[str, int] = field(default_factory=dict)
    """For each file, how many have been begun when it ends."""

    def through(self, path: str) -> list[str]:
        """The files that are begun before this one ends."""
        return list(self.files)[: self.ends[path]]

    def includers(self, path: str) -> Iterator[str]:
        while path := self.includer.get(path, ""):
            yield path


class IncludeGraph:
    def __init__(self, index: Index, resolver: Resolver, options: Options) -> None:
        self._index = index
        self._resolver = resolver
        self._options = options
        self._included: dict[str, list[str]] = {}
        self.incomplete: set[str] = set()
        """The files with an include that leads nowhere."""
        self._orders: dict[Roots, LoadOrder] = {}
        self._roots: dict[str, Roots] = {}
        self._includers: dict[str, list[str]] = {}
        waiting = list(index.paths)
        for path in waiting:
            for included in self.included_by(path):
                if included not in self._includers and included not in index.paths:
                    waiting.append(included)
                self._includers.setdefault(included, []).append(path)

    def included_by(self, path: str) -> list[str]:
        if path not in self._included:
            # Forth files also hold lines of C, for their systems to compile.
            includes = (
                one for one in self._index.outline(path).includes if not one.name.endswith(C_SUFFIXES)
            )
            found = [self._resolver.resolve(one.name, path, one.uploaded) for one in includes]
            if None in found:
                self.incomplete.add(path)
            kept = (one for one in found if one and one != path and one not in self._options.preloaded)
            self._included[path] = list(dict.fromkeys(kept))
        return self._included[path]

    def is_included(self, path: str) -> bool:
        return path in self._includers

    def included_files(self) -> list[str]:
        return list(self._includers)

    def order(self, roots: Roots) -> LoadOrder:
        if roots not in self._orders:
            self._orders[roots] = self.order_without(roots, ())
        return self._orders[roots]

    def order_without(self, roots: Roots, skipped: Container[str]) -> LoadOrder:
        order = LoadOrder()
        waiting = [("", iter((*self._options.word_files, *roots)))]
        while waiting:
            includer, rest = waiting[-1]
            path = next((one for one in rest if one not in order.files and one not in skipped), None)
            if path is None:
                order.ends[includer] = len(order.files)
                waiting.pop()
                continue
            order.files[path], order.includer[path] = len(order.files), includer
            waiting.append((path, iter(self.included_by(path))))
        return order

    def roots_of(self, path: str) -> Roots:
        """The program that a file is checked in: the user's entry, else its nearest loader, else itself."""
        if path not in self._roots:
            entries = self._options.entries
            if entries and path in self.order(entries).files:
                self._roots[path] = entries
            else:
                self._roots[path] = (next(iter(self.loaders_of(path)), path),)
        return self._roots[path]

    def surely_reaches(self, path: str) -> bool:
        """Whether its program is known to include it, as nothing on the way there can skip it."""
        includers = map(self._index.of, self.order(self.roots_of(path)).includers(path))
        return all(
            one.first.keys().isdisjoint(_SKIPPING) and not (one.declared or one.tested) for one in includers
        )

    def loaders_of(self, path: str) -> Sequence[str]:
        """The files that include this one at any depth and that nothing includes, the nearest first."""
        waiting, seen = [path], {path}
        for one in waiting:
            fresh = [other for other in self._includers.get(one, ()) if other not in seen]
            waiting += nearest_first(fresh, one)
            seen.update(fresh)
        return [one for one in waiting[1:] if one not in self._includers]
