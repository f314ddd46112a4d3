"""The compiled form of one part of a definition."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.language.flow.graph import Graph
from analyzer.language.syntax.tokens import Token

if TYPE_CHECKING:
    from analyzer.language.effect import Counts, Effect


class Body:
    __slots__ = ("counts", "graph", "open", "ops", "specialised", "steps", "walked")

    def __init__(self, graph: Graph[Token], ops: list[Token]) -> None:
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

    def __eq__(self, other: object) -> bool:
        """Bodies that do the same are equal, wherever they stand in the source."""
        return self is other or (
            isinstance(other, Body)
            and len(self.ops) == len(other.ops)
            and all(
                (a.op, a.word, a.value) == (b.op, b.word, b.value)
                for a, b in zip(self.ops, other.ops, strict=True)
            )
        )
