"""A colon definition while it is being compiled into a flow graph."""

from __future__ import annotations

from typing import NamedTuple

from analyzer.language.flow.graph import Block, Graph
from runtime.errors import Throw
from runtime.words import Op, Word

_FIRST_ITEM = 0x4000


class Place(NamedTuple):
    kind: str
    block: Block[Op]
    locals: dict[str, tuple[str, int]]
    """Those that were declared on the way here."""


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
        self.scopes: list[dict[str, tuple[str, int]]] = []
        self.places: list[Place] = []
        """What the control-flow items on the data stack stand for."""
        self.leaving: list[list[Block[Op]]] = []
        self.open_branches = 0
        self.column = 0
        self.tries = 0
        self.is_stray = False
        """Whether `]` alone has started it, so that nothing can call it."""

    def emit(self, kind: str, value: object = None) -> None:
        self.graph.emit(Op(kind, value))

    def item(self, kind: str, block: Block[Op]) -> int:
        self.places.append(Place(kind, block, dict(self.locals)))
        self.open_branches += kind != "dest"
        return _FIRST_ITEM + len(self.places) - 1

    def place(self, item: int, kind: str) -> Place:
        if not 0 <= item - _FIRST_ITEM < len(self.places) or self.places[item - _FIRST_ITEM].kind != kind:
            raise Throw(-22)
        self.open_branches -= kind != "dest"
        return self.places[item - _FIRST_ITEM]

    def is_unresolved(self, cells: list[int]) -> bool:
        """Whether a control word is still open, given the data stack."""
        marks = (_FIRST_ITEM + number for number, place in enumerate(self.places) if place.kind == "dest")
        return bool(self.open_branches or self.leaving or self.tries) or any(
            one in cells[self.depth :] for one in marks
        )
