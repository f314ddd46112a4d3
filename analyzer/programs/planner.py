"""Plans every program from the index, before any is read."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from analyzer.index.workspace import Index, Outline
from analyzer.language.words.dialects import Target
from analyzer.language.words.table import rows
from analyzer.programs.circles import dependency_order
from analyzer.programs.dependencies import Needs, needs_of
from analyzer.programs.detection import Detector, System
from analyzer.programs.load_order import IncludeGraph, LoadOrder, Roots
from analyzer.programs.options import Options
from analyzer.programs.resolver import Resolver
from analyzer.programs.slices import Slicer
from analyzer.programs.sources import Sources, nearest_first

_MOST_LOADERS_TRIED = 3


class Plan(NamedTuple):
    """One way to read a program."""

    roots: Roots
    target: Target
    base: int
    skipped: frozenset[str] = frozenset()
    """Files that it includes and that the file in view cannot depend on."""


class Planner:
    """Every answer follows from the texts alone, whatever was asked before."""

    def __init__(self, sources: Sources, read: Callable[[str], str | None], options: Options) -> None:
        self._sources = sources
        self._options = options
        self.index = Index(read, options.indexed_dialect, sources.earlier_index)
        self.index.update(sources.files(), ())
        self.start_afresh()

    def start_afresh(self) -> None:
        self.resolver = Resolver(self._sources)
        self.graph = IncludeGraph(self.index, self.resolver, self._options)
        self.detector = Detector(self.index, self._options)
        self._systems: dict[Roots, System] = {}
        self._needs: dict[Roots, tuple[str, dict[str, Needs]]] = {}
        self._edges_of: dict[Roots, Counter[Roots]] = {}
        self._slicers: dict[Roots, Slicer] = {}
        self._plans: dict[tuple[Roots, str], Plan] = {}
        self._ranks: dict[Roots, int] | None = None

    def update(self, changed: set[str]) -> None:
        earlier = self.index.update(self._sources.files(), changed)
        if earlier is None or any(
            old.includes != self._outline(path).includes for path, old in earlier.items()
        ):
            self.start_afresh()
            return
        names: set[str] = set()
        for path, old in earlier.items():
            new = self._outline(path)
            names |= (old.defined ^ new.defined) | (old.perhaps_defined ^ new.perhaps_defined)
        touched = {path for path, old in earlier.items() if old != self._outline(path)}
        if names:
            touched.update(one for one in self.index.indexed() if self._outline(one).lacks_any(names))
        if self.detector.update(touched):
            self._systems.clear()
        for roots, old_needs in list(self._needs.items()):
            if (
                old_needs[0] != self._dialect(roots)
                or self._has_any(roots, touched)
                or not changed.isdisjoint(old_needs[1])
            ):
                del self._needs[roots]
                if self.needs(roots) != old_needs[1]:
                    self._ranks = None
                    self._edges_of.pop(roots, None)
        self._systems = {
            roots: one for roots, one in self._systems.items() if not self._has_any(roots, touched)
        }
        self._slicers = (
            {} if names else {r: one for r, one in self._slicers.items() if not self._has_any(r, changed)}
        )
        self._plans.clear()

    def _outline(self, path: str) -> Outline:
        return self.index.outline(path)

    def _has_any(self, roots: Roots, paths: set[str]) -> bool:
        return not self.order(roots).files.keys().isdisjoint(paths)

    def order(self, roots: Roots) -> LoadOrder:
        return self.graph.order(roots)

    def system(self, roots: Roots) -> System:
        if roots not in self._systems:
            self._systems[roots] = self.detector.system_of(self.order(roots).files, roots[0])
        return self._systems[roots]

    def _dialect(self, roots: Roots) -> str:
        return (self._options if self._options.dialect_chosen else self.system(roots)).target.dialect

    def needs(self, roots: Roots) -> Mapping[str, Needs]:
        if roots not in self._needs:
            dialect = self._dialect(roots)
            self._needs[roots] = dialect, needs_of(self.index, self.order(roots), dialect)
        return self._needs[roots][1]

    def plan(self, roots: Roots, path: str) -> Plan:
        """For reading one file of a program."""
        if (roots, path) not in self._plans:
            system = self.system(roots)
            if roots not in self._slicers:
                self._slicers[roots] = Slicer(self.index, self.graph, roots)
            skipped = self._slicers[roots].skipped_for(path)
            self._plans[roots, path] = Plan(roots, system.target, system.base, skipped)
        return self._plans[roots, path]

    def programs_for(self, path: str) -> Iterator[Roots]:
        """A file is checked in the first of these that really reads it: `[if]` may skip an include."""
        yield (home := self.graph.roots_of(path))
        if home != (path,):
            others = self.graph.loaders_of(path)[:_MOST_LOADERS_TRIED]
            yield from ((one,) for one in others if (one,) != home)
            yield (path,)

    def programs_to_supply(self, supplier: str, user: str, roots: Roots) -> Iterator[Roots]:
        """Those that may be read for a supplier's words: first one with most of the user's others."""
        paths = {files[0] for files in self.needs(roots)[user].suppliers.values()}
        homes = sorted(
            one for one in set(map(self.graph.roots_of, paths)) if supplier in self.order(one).files
        )
        homes.sort(key=lambda one: -len(self.order(one).files.keys() & paths))
        for one in dict.fromkeys([*homes[:1], *self.programs_for(supplier)]):
            if self._comes_before(one, roots):
                yield one

    def _comes_before(self, program: Roots, user: Roots) -> bool:
        """Ranking takes the needs of every program, and matters only where two need each other."""
        is_ranked = user[0] in self.index.paths and self.graph.roots_of(user[0]) == user
        if self._ranks is None and is_ranked and program in self._edges(user):
            waiting, seen = [program], {program}
            for one in waiting:
                waiting += self._edges(one).keys() - seen
                seen.update(waiting)
            if user not in seen:
                return True
        return self.rank(program) < self.rank(user)

    def rank(self, roots: Roots) -> tuple[int, int]:
        """A program may use the words of those of a lower rank, so no reading waits for itself."""
        if self._ranks is None:
            programs = {self.graph.roots_of(path) for path in self.index.paths}
            order = dependency_order({one: self._edges(one) for one in programs})
            self._ranks = {one: place for place, one in enumerate(order)}
        if roots in self._ranks:
            return self._ranks[roots], 0
        home = self.graph.roots_of(roots[0])
        return self._ranks.get(home, len(self._ranks)), 1 + self.order(home).files[roots[0]]

    def _edges(self, roots: Roots) -> Counter[Roots]:
        if roots not in self._edges_of:
            edges = self._edges_of[roots] = Counter[Roots]()
            for needs in self.needs(roots).values():
                for path, weight in needs.weights.items():
                    edges[self.graph.roots_of(path)] += weight
        return self._edges_of[roots]

    def definers(self, name: str, path: str, roots: Roots) -> list[str]:
        """The files outside a program that seem to define a name, the nearest to one file first."""
        own = self.order(roots).files
        return nearest_first((one for one in self.index.definers(name) if one not in own), path)

    def may_see(self, path: str, name: str, home: str) -> bool:
        """Whether a name in one file can mean the word that another defines."""
        roots = self.graph.roots_of(path)
        if home in self.order(roots).files or name in self.index.of(path).tested:
            return True
        if name not in self._outline(path).needed:
            return False
        if name in rows(self.system(roots).target.dialect) or not self.graph.surely_reaches(path):
            return True
        needs = self.needs(roots).get(path)
        return home in (
            *(needs.suppliers.get(name, ()) if needs else ()),
            *self.definers(name, path, roots)[:1],
        )

    def read_with(self, paths: Iterable[str]) -> set[str]:
        """These files, the others of their programs, and all that supply those at any remove."""
        found: set[str] = set()
        waiting = list({self.graph.roots_of(path) for path in paths})
        seen = set(waiting)
        for roots in waiting:
            found.update(self.order(roots).files)
            waiting += self._edges(roots).keys() - seen
            seen.update(waiting)
        return found

    def shared_files(self, least_programs: int) -> set[str]:
        counts = Counter[str]()
        for roots in {self.graph.roots_of(path) for path in self.index.paths}:
            read = set(self.order(roots).files)
            for supplier in {path for needs in self.needs(roots).values() for path in needs.weights}:
                if self.rank(home := self.graph.roots_of(supplier)) < self.rank(roots):
                    read.update(self.order(home).through(supplier))
            counts.update(read)
        return {path for path, count in counts.items() if count >= least_programs}

    def users_of(self, path: str) -> list[str]:
        """The files whose programs load this one or use its words, at any remove."""
        reached, programs = {path}, {self.graph.roots_of(one) for one in self.index.paths}
        while fresh := [
            one for one in programs if self._has_any(one, reached) or self._uses_any(one, reached)
        ]:
            programs.difference_update(fresh)
            reached.update(one for roots in fresh for one in self._after(roots, reached))
        return sorted(reached.intersection(self.index.paths) - {path})

    def _uses_any(self, roots: Roots, paths: set[str]) -> bool:
        needs = self.needs(roots).values()
        return any(files[0] in paths for one in needs for files in one.suppliers.values())

    def _after(self, roots: Roots, paths: set[str]) -> list[str]:
        """The files of a program that end after the first of these begins."""
        order = self.order(roots)
        first = (
            0
            if self._uses_any(roots, paths)
            else min(order.files.get(one, len(order.files)) for one in paths)
        )
        return [one for one in order.files if order.ends[one] > first]
