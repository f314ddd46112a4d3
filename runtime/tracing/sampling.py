"""Compiled code that keeps the latest stacks at each site. It sees only the items of its own definition."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from analyzer.language.flow.graph import Block, Exit, Graph
from runtime.compiler.graphs import Text, rewritten
from runtime.compiler.stacks import Stacks
from runtime.recording import DEEPEST_SHOWN, Shot
from runtime.tracing.sites import Site, Tracer
from runtime.words import Op, Word


class _Shape(NamedTuple):
    """What follows the number of the shape, that of the run, and the origin in a tuple that a probe makes."""

    site: Site
    spilled: bool
    """Whether the tops of the real stacks come first."""
    cells: int
    floats: int
    returns: int


NOTHING_SAMPLED = Op("probe", Text("entry = last = (0,)"))


class _Sample(NamedTuple):
    shapes: "Samples"
    site: Site
    then: str
    """What is done with the tuple `now`."""
    counts: bool = True
    may_be_copied: bool = False

    def write(self, stacks: Stacks, word: Word) -> None:
        spilled = not stacks.cells.static
        shape = self.shapes.add(_Shape(self.site, spilled, *(len(stack.names) for stack in stacks.all)))
        items = [f"{shape:d}", "run" if self.counts else "0", "origin"]
        items += [f"S[-{DEEPEST_SHOWN}:]", f"F[-{DEEPEST_SHOWN}:]"] * spilled
        items += [name for stack in stacks.all for name in stack.names]
        items += [f"l{slot}" for slot in range(word.local_count)]
        count = f"counts[{self.site.index:d}] = run = counts[{self.site.index:d}] + 1; " * self.counts
        stacks.code.line(f"{count}now = ({', '.join(items)}); {self.then}")


class Samples:
    def __init__(self, tracer: Tracer) -> None:
        self._forth = tracer.forth
        self._shapes = [_Shape(tracer.new_site(), False, 0, 0, 0)]
        self._latest: list[tuple[Any, Any] | None] = [None]
        tracer.forth.compiler.namespace.update(counts=tracer.counts, latest=self._latest)

    def add(self, shape: _Shape) -> int:
        self._shapes.append(shape)
        self._latest.append(None)
        return len(self._shapes) - 1

    def sampled(self, graph: Graph[Op], head: Site) -> Graph[Op]:
        pair = "latest[last[0]] = last, now"

        def ops_of(block: Block[Op]) -> list[Op]:
            ops = [
                Op("probe", _Sample(self, op.value, f"{pair}; last = now")) if op.kind == "site" else op
                for op in block.ops
                if op.kind != "tick"
            ]
            if block.index == 0:
                ops.insert(0, Op("probe", _Sample(self, head, "entry = now; last = (0,)")))
            if block.exit is Exit.RETURN:
                site = next((op.value for op in reversed(block.ops) if op.kind == "site"), head)
                ops.append(Op("probe", _Sample(self, site, f"{pair}; latest[entry[0]] = entry, now", False)))
            return ops

        return rewritten(graph, ops_of)

    def latest(self) -> Iterator[tuple[Site, int, int, Shot, Shot]]:
        """Each with the number of its run and its origin."""
        for shape, pair in zip(self._shapes[1:], self._latest[1:], strict=True):
            if pair:
                yield shape.site, pair[0][1], pair[0][2], self._shot(pair[0]), self._shot(pair[1])

    def clear(self) -> None:
        self._latest[:] = [None] * len(self._latest)

    def _shot(self, taken: tuple[Any, ...]) -> Shot:
        site, spilled, *sizes = self._shapes[taken[0]]
        rest: list[Any] = [self._forth.wrap(one) if isinstance(one, int) else one for one in taken[3:]]
        stacks: list[list[Any]] = [rest.pop(0)[:], rest.pop(0)[:], []] if spilled else [[], [], []]
        for stack, size in zip(stacks, sizes, strict=True):
            stack += rest[:size]
            del rest[:size]
        cells, floats, returns = stacks
        typed = site.typed(cells, floats) if site.typed else ""
        return Shot(cells, floats, returns, rest, site.locals, site.returns, {}, (), typed, whole=False)
