"""Compiled code as a word holds it. Its steps name words in turn, so their type is left open here."""

from typing import Generic

from analyzer.language.effect import Counts, Effect
from analyzer.language.flow.graph import Graph, Op


class Compiled(Generic[Op]):
    __slots__ = ("counts", "graph", "open", "ops", "specialised", "steps", "walked")

    def __init__(self, graph: Graph[Op], ops: list[Op]) -> None:
        self.graph = graph
        self.ops = ops
        """Every step in source order, control words included."""
        self.counts: Counts | None = None
        """What it was found to take and leave, if that is fixed."""
        self.open = False
        """Whether its effect depends on values that a caller may know, such as an xt or a count."""
        self.steps = 0
        """The fewest steps that following it takes, with the macros that it runs."""
        self.walked = False
        """Whether the reader follows it step by step when it runs, as it does a macro."""
        self.specialised: dict[tuple[object, ...], Effect | None] = {}
        """Its effect for given values on top of the stack."""

    def __del__(self) -> None:
        # A loop is a cycle, which would keep what each edit replaces until a full collection.
        for block in self.graph.blocks:
            block.target = None
