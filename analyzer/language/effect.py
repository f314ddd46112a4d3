"""Stack effects: what a word takes from each stack and what it may leave."""

from collections.abc import Sequence
from enum import IntEnum, StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """What an item is. The value is its usual name in a stack comment."""

    CELL = "x"
    NUMBER = "n"
    UNSIGNED = "u"
    CHAR = "char"
    FLAG = "flag"
    ADDRESS = "addr"
    XT = "xt"
    DOUBLE = "d"
    FLOAT = "r"


class Part(IntEnum):
    """Which cell of a wider item a slot holds."""

    WHOLE = 0
    LOW = 1
    HIGH = 2
    MIDDLE = 3


class Slot(NamedTuple):
    """One place on a stack. A double takes two: LOW, then HIGH on top."""

    name: str
    kind: Kind = Kind.CELL
    part: Part = Part.WHOLE
    source: int | None = None
    """In an output: the input of the same stack that passes through, counted from the deepest."""
    value: object = None
    """In an output: its value, where that is always the same."""
    truth: bool | None = None
    """In an output: whether it is non-zero, where that is always the same."""


class Outcome(NamedTuple):
    """One way for a word to return. Slots run from the deepest to the top."""

    cells: tuple[Slot, ...] = ()
    floats: tuple[Slot, ...] = ()


class Counts(NamedTuple):
    cells_in: int
    cells_out: int
    floats_in: int
    floats_out: int


class Effect(NamedTuple):
    """A word with no outcome never returns. One with several tells them apart by a flag."""

    cells: tuple[Slot, ...] = ()
    floats: tuple[Slot, ...] = ()
    outcomes: tuple[Outcome, ...] = (Outcome(),)
    returns_in: int = 0
    returns_out: int = 0

    @property
    def counts(self) -> Counts | None:
        """The least depth needed and what is left in its place, unless that depends on the data."""
        depths = {(len(cells), len(floats)) for cells, floats in self.outcomes} or {(0, 0)}
        if len(depths) > 1:
            return None
        cells_out, floats_out = depths.pop()
        return Counts(len(self.cells), cells_out, len(self.floats), floats_out)

    @property
    def has_floats(self) -> bool:
        return bool(self.floats) or any(outcome.floats for outcome in self.outcomes)

    def __str__(self) -> str:
        text = _diagram("", self.cells, [outcome.cells for outcome in self.outcomes])
        if self.has_floats:
            text += " " + _diagram("F:", self.floats, [outcome.floats for outcome in self.outcomes])
        if self.returns_in or self.returns_out:
            cell = Slot("x")
            text += " " + _diagram("R:", [cell] * self.returns_in, [[cell] * self.returns_out])
        return text


def item_names(slots: Sequence[Slot]) -> list[str]:
    """One name for each item, so that the cells of a double show as one."""
    return [slot.name for slot in slots if slot.part <= Part.LOW]


def _diagram(label: str, inputs: Sequence[Slot], outputs: Sequence[Sequence[Slot]]) -> str:
    sides = [" ".join(item_names(slots)) for slots in outputs]
    after = " | ".join(sides if len(set(sides)) > 1 else sides[:1])
    return " ".join(f"( {label} {' '.join(item_names(inputs))} -- {after} )".split())
