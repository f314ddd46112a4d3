"""Turns the analyzer's effects into the plain kinds that a `Describe` request carries."""

from collections.abc import Iterable

from analyzer.effect import Effect, Kind, Part, Slot


def sample_inputs(effect: Effect | None) -> tuple[str, ...] | None:
    """The kind of each input, or None unless small numbers can stand for all of them."""
    if effect is None or effect.returns_in or effect.returns_out:
        return None
    kinds = _kinds((*effect.cells, *effect.floats))
    return None if Kind.ADDRESS in kinds or Kind.XT in kinds else kinds


def output_kinds(effect: Effect | None) -> tuple[str, ...] | None:
    """The kind of each item left, where the word has one way to return."""
    if effect is None or len(effect.outcomes) != 1:
        return None
    return _kinds((*effect.outcomes[0].cells, *effect.outcomes[0].floats))


def _kinds(slots: Iterable[Slot]) -> tuple[str, ...]:
    return tuple(slot.kind.value for slot in slots if slot.part <= Part.LOW)
