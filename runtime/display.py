"""Shows stacks as a Forth programmer reads them: a double as one number, a float as a float."""

from collections.abc import Sequence

from analyzer.effect import Effect, Kind, Part, Slot
from runtime.machine import Forth

_MOST_SHOWN = 32


def stacks(forth: Forth, cells: Sequence[int], floats: Sequence[float], parts: Sequence[Part] = ()) -> str:
    items, place = [], 0
    while place < len(cells):
        if tuple(parts[place : place + 2]) == (Part.LOW, Part.HIGH):
            items.append(f"{cells[place + 1] << forth.bits | cells[place] & forth.mask}.")
            place += 2
        else:
            items.append(str(cells[place]))
            place += 1
    reals = [text if "e" in text or "n" in text else f"{text}e" for text in map(repr, floats)]
    return " ".join([*_clipped(items), *(["F:", *_clipped(reals)] if reals else [])])


def _clipped(items: list[str]) -> list[str]:
    return items if len(items) <= _MOST_SHOWN else ["...", *items[-_MOST_SHOWN:]]


def part_of(slot: Slot) -> Part:
    return slot.part if slot.kind is Kind.DOUBLE else Part.WHOLE


def parts_after(parts: list[Part], before: list[int], after: list[int], effect: Effect | None) -> list[Part]:
    """Which cells are halves of doubles once a word has run."""
    kept = len(before) - len(effect.cells) if effect else -1
    for outcome in effect.outcomes if effect and kept >= 0 else ():
        if kept + len(outcome.cells) == len(after):
            moved = (
                part_of(slot) or (Part.WHOLE if slot.source is None else parts[kept + slot.source])
                for slot in outcome.cells
            )
            return [*parts[:kept], *moved]
    same = next((n for n, (a, b) in enumerate(zip(before, after, strict=False)) if a != b), len(after))
    return [*parts[:same], *[Part.WHOLE] * len(after)][: len(after)]
