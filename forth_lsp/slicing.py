"""In a large program, the other files with tests that a run for one file can pass over."""

from collections.abc import Collection
from functools import cached_property

from analyzer.model.project import Project
from analyzer.programs.load_order import LoadOrder, Roots
from analyzer.programs.slices import STEERING
from forth_lsp.workspace import Folder
from runtime.jobs import Job
from runtime.styles import has_braces

_LARGE = 200_000
"""Characters."""
_FEWEST_TEST_FILES = 4


class Slices:
    def __init__(self, project: Project, roots: Roots) -> None:
        self._index, self._graph = project.planner.index, project.planner.graph
        self._roots = roots
        self._order = project.planner.order(roots)
        self._definers: dict[str, set[tuple[str, ...]]] = {}
        is_large = self._size(self._order.files) >= _LARGE
        tests = {path for path in self._order.files if is_large and self._only_tests(path)}
        self.tests = frozenset(tests if len(tests) >= _FEWEST_TEST_FILES else ())

    def _size(self, paths: Collection[str]) -> int:
        return sum(len(self._index.of(path).text) for path in paths)

    def _only_tests(self, path: str) -> bool:
        file = self._index.of(path)
        steers = file.interprets(STEERING) or (file.leaves_base or "decimal") != "decimal"
        return path not in self._roots and has_braces(file.text) and not steers

    @cached_property
    def share_little(self) -> bool:
        """Whether it costs little more to run each file of tests by itself than to run them all."""
        return bool(self.tests) and 4 * self._size(self.loaded(self.tests).files) < self._size(
            self._order.files
        )

    def loaded(self, skipped: Collection[str]) -> LoadOrder:
        return self._graph.order_without(self._roots, skipped)

    def skipped_for(self, paths: Collection[str]) -> frozenset[str]:
        if not self.tests:
            return self.tests
        skipped = self.tests.difference(*(self._graph.order((path,)).files for path in paths))
        while skipped and (needed := skipped & self._missed(self.loaded(skipped), paths)):
            skipped -= needed
        return skipped

    def _missed(self, order: LoadOrder, paths: Collection[str]) -> set[str]:
        """The files that lead to what is wanted, or is used, and is not loaded in time."""
        missed = {path for path in paths if path not in order.files}
        for path, end in order.ends.items():
            for definers in self._definers_for(path) if path else ():
                if not any(order.files.get(one, end) < end for one in definers):
                    missed.add(definers[-1])
        return missed.union(*map(self._order.includers, missed))

    def _definers_for(self, path: str) -> set[tuple[str, ...]]:
        """For each name that a file takes from others, the earlier files that seem to define it."""
        if path not in self._definers:
            index, places, end = self._index, self._order.files, self._order.ends[path]
            names = index.among_defined(index.outline(path).needed | index.of(path).tested)
            groups = (
                [one for one in index.possible_definers(name) if places.get(one, end) < end] for name in names
            )
            others = (sorted(set(one) - {path}, key=places.__getitem__) for one in groups)
            self._definers[path] = {tuple(one) for one in others if one}
        return self._definers[path]


def slices_of(project: Project, roots: Roots) -> Slices:
    if (key := (Slices, roots)) not in project.memo:
        project.memo[key] = Slices(project, roots)
    slices: Slices = project.memo[key]
    return slices


def sliced_job(folder: Folder, *paths: str) -> Job:
    """For files that one plan loads."""
    job = folder.job(paths[0])
    return job._replace(skipped=slices_of(folder.project, job.plan).skipped_for(paths))
