"""A colon definition while it is being compiled into a flow graph."""

from __future__ import annotations

from analyzer.flow.graph import Block, Graph
from runtime.errors import Throw
from runtime.words import Op, Word


class Definition:
    def __init__(self, word: Word, depth: int, outer: Definition | None = None) -> None:
        self.word = word
        self.part = word
        """The word itself, or its latest `does>` part."""
        self.graph: Graph[Op] = Graph()
        self.depth = depth
        self.outer = outer
        """The definition that a quotation stands in."""
        self.locals: dict[str, tuple[str, int]] = {}
        """Each local's type letter and first slot."""
        self.places: list[tuple[str, Block[Op]]] = []
        """What the control-flow items on the data stack stand for."""
        self.leaving: list[list[Block[Op]]] = []
        self.open_branches = 0

    def emit(self, kind: str, value: object = None) -> None:
        self.graph.emit(Op(kind, value))

    def item(self, kind: str, block: Block[Op]) -> int:
        self.places.append((kind, block))
        self.open_branches += kind != "dest"
        return 0x4000 + len(self.places) - 1

    def place(self, item: int, kind: str) -> Block[Op]:
        if not 0 <= item - 0x4000 < len(self.places) or self.places[item - 0x4000][0] != kind:
            raise Throw(-22)
        self.open_branches -= kind != "dest"
        return self.places[item - 0x4000][1]
