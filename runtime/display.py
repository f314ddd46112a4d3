"""Shows stacks as a Forth programmer reads them: a double as one number, a float as a float."""

from collections.abc import Sequence

from analyzer.language.effect import Effect, Kind, Part, Slot
from analyzer.language.words.notation import spread
from runtime.machine import Machine

_MOST_SHOWN = 32
Cell = tuple[Kind, Part]
"""Which part of a double or of a float a cell holds."""
WHOLE: Cell = (Kind.CELL, Part.WHOLE)


def stacks(forth: Machine, cells: Sequence[int], floats: Sequence[float], parts: Sequence[Cell] = ()) -> str:
    width = forth.target.float_cells
    a_double = [(Kind.DOUBLE, Part.LOW), (Kind.DOUBLE, Part.HIGH)]
    a_float = [part_of(slot) for slot in spread([Slot("r", Kind.FLOAT)], width).cells]
    items, place = [], 0
    while place < len(cells):
        if list(parts[place : place + 2]) == a_double:
            items.append(f"{cells[place + 1] << forth.bits | cells[place] & forth.mask}.")
            place += 2
        elif width and list(parts[place : place + width]) == a_float:
            items.append(_real(forth.float_of(cells[place : place + width])))
            place += width
        else:
            items.append(str(cells[place]))
            place += 1
    reals = [_real(value) for value in floats]
    return " ".join([*_clipped(items), *(["F:", *_clipped(reals)] if reals else [])])


def _real(value: float) -> str:
    text = repr(value)
    return text if "e" in text or "n" in text else f"{text}e"


def _clipped(items: list[str]) -> list[str]:
    return items if len(items) <= _MOST_SHOWN else ["...", *items[-_MOST_SHOWN:]]


def part_of(slot: Slot) -> Cell:
    return (slot.kind, slot.part) if slot.kind in (Kind.DOUBLE, Kind.FLOAT) else WHOLE


def parts_after(parts: list[Cell], before: list[int], after: list[int], effect: Effect | None) -> list[Cell]:
    """Which cells are parts of doubles and floats once a word has run."""
    kept = len(before) - len(effect.cells) if effect else -1
    for outcome in effect.outcomes if effect and kept >= 0 else ():
        if kept + len(outcome.cells) == len(after):
            moved = (
                part_of(slot) if slot.source is None or part_of(slot) != WHOLE else parts[kept + slot.source]
                for slot in outcome.cells
            )
            return [*parts[:kept], *moved]
    same = next((n for n, (a, b) in enumerate(zip(before, after, strict=False)) if a != b), len(after))
    return [*parts[:same], *[WHOLE] * len(after)][: len(after)]
