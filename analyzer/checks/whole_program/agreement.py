"""Whether several words have one effect, and what it is."""

from collections.abc import Sequence
from typing import TypeAlias

from analyzer.inference.state import FLOAT
from analyzer.language.effect import Effect, Outcome, Slot

Changes: TypeAlias = frozenset[tuple[int, int]]
"""How much deeper each outcome leaves the data and float stacks."""


def changes(effect: Effect) -> Changes:
    return frozenset(
        (len(cells) - len(effect.cells), len(floats) - len(effect.floats))
        for cells, floats in effect.outcomes
    )


def common_effect(effects: Sequence[Effect]) -> Effect | None:
    """For effects with the same changes. It keeps no value of any one of them."""
    if any(effect.returns_in or effect.returns_out for effect in effects):
        return None
    widest = max(effects, key=lambda effect: (len(effect.cells), len(effect.floats)))
    if len(changes(widest)) > 1:
        return widest if len({_flags(effect) for effect in effects}) == 1 else None
    more = (FLOAT,) * (max(len(effect.floats) for effect in effects) - len(widest.floats))
    cells, floats = widest.outcomes[0]
    outcome = Outcome(tuple(map(_anonymous, cells)), (*more, *map(_anonymous, floats)))
    return Effect(widest.cells, (*more, *widest.floats), (outcome,))


def _flags(effect: Effect) -> object:
    """Which flag goes with which depth."""
    taken = len(effect.cells)
    return frozenset((len(cells) - taken, cells[-1].truth if cells else None) for cells, _ in effect.outcomes)


def _anonymous(slot: Slot) -> Slot:
    return Slot(slot.kind.value if slot.value is not None else slot.name, slot.kind, slot.part)
