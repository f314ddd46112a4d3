"""In a large program, the files that can be passed over on the way to one file."""

from analyzer.index.workspace import Index
from analyzer.programs.load_order import IncludeGraph, Roots

SIZE_STEP = 4096
"""Sizes are counted in steps of this many characters, so that few edits change one."""
_LARGE = 48
# What these do lasts beyond the file, and no name shows that a later file relies on it.
STEERING = frozenset(
    """
    definitions set-current set-order >order also only previous import unimport
    begin-module continue-module end-module end-module> private-module use open-blocks load thru evaluate
    """.split()
)


def size_of(index: Index, path: str) -> int:
    return len(index.of(path).text) // SIZE_STEP + 1


class Slicer:
    def __init__(self, index: Index, graph: IncludeGraph, roots: Roots) -> None:
        self._index = index
        self._roots = roots
        self._order = order = graph.order(roots)
        self._sizes = {path: size_of(index, path) for path in order.files}
        self._graph = graph
        self._steering = (
            set(filter(self._steers, order.files)) if sum(self._sizes.values()) >= _LARGE else set()
        )
        self._needed: dict[str, set[str]] = {}

    def skipped_for(self, path: str) -> frozenset[str]:
        """Nothing, unless that spares over half of the reading."""
        files, sizes = self._order.through(path), self._sizes
        whole = sum(sizes[one] for one in files)
        if whole < _LARGE or 2 * sizes[path] >= whole:
            return frozenset()
        kept = {path, *self._steering.intersection(files)}
        setters = [one for one in files if self._index.of(one).leaves_base]
        if any(self._index.of(one).leaves_base != "decimal" for one in setters):
            kept.update(setters)
        # What these do depends on where they are loaded, so they keep their places.
        reached, fresh = set(files), kept.union(*map(self._order.includers, kept))
        while fresh:
            kept |= fresh
            needed = set[str]().union(*map(self._needed_by, fresh)) & reached
            fresh = needed - kept or self._ways_in(kept, reached) - kept
        return frozenset(reached - kept) if 2 * sum(sizes[one] for one in kept) < whole else frozenset()

    def _ways_in(self, kept: set[str], reached: set[str]) -> set[str]:
        """The first includers of the files that the kept ones would not include in time themselves."""
        sliced = self._graph.order_without(self._roots, reached - kept)
        late = kept - sliced.files.keys()
        for user in kept - late:
            needed = self._needed_by(user) & sliced.files.keys()
            late.update(one for one in needed if sliced.files[one] >= sliced.ends[user])
        return {includer for one in late for includer in self._order.includers(one)}

    def _steers(self, path: str) -> bool:
        """A missing include counts too, as any name may be defined after it."""
        roots = not self._order.includer[path]
        return roots or path in self._graph.incomplete or bool(self._index.of(path).interprets(STEERING))

    def _needed_by(self, path: str) -> set[str]:
        if path not in self._needed:
            index, order = self._index, self._order
            names = index.outline(path).needed | index.of(path).tested
            found = {one for name in index.among_defined(names) for one in index.possible_definers(name)}
            found.update(one for one in order.files if one not in index.paths)
            earlier = {one for one in found if order.files.get(one, len(order.files)) < order.ends[path]}
            self._needed[path] = earlier
        return self._needed[path]
