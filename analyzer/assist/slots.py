"""What the checker knows of the topmost cells around a word, by which real values are shown."""

from collections.abc import Sequence

from analyzer.language.effect import Effect, Kind, Slot
from analyzer.language.facts import Stacks, Step
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.types.signature import AS_ADDRESS, EXECUTE
from analyzer.types.summary import signature_of


def slots_before(step: Step | None, word: Word | None) -> list[Slot]:
    """A word that takes an address tells what its inputs are, as `type` does of a string."""
    slots, needed = _common(step.before if step else ()), word.effect.cells if word and word.effect else ()
    if not any(slot.kind in (Kind.ADDRESS, Kind.XT) for slot in needed):
        return slots
    slots = [Slot("")] * (len(needed) - len(slots)) + slots
    for place, need in enumerate(needed, len(slots) - len(needed)):
        if need.kind is not Kind.CELL and not slots[place].part:
            slots[place] = slots[place]._replace(kind=need.kind, part=need.part)
    return slots


def slots_after(step: Step | None) -> list[Slot]:
    return _common(step.after if step else ())


def _common(ways: Sequence[Stacks]) -> list[Slot]:
    """What is on top whichever way was taken."""
    common: list[Slot] = []
    for slots in zip(*(reversed(way.slots) for way in ways), strict=False):
        if len({(slot.kind, slot.part) for slot in slots}) > 1:
            common.append(Slot(""))
        else:
            common.append(slots[0] if len({slot.name for slot in slots}) == 1 else slots[0]._replace(name=""))
    return common[::-1]


def typed_effect(word: Word, effect: Effect | None, target: Target) -> Effect | None:
    """With the inputs that its body uses as addresses or tokens marked so, whatever their names."""
    needs = () if effect is None or target.system.typed else signature_of(word, target).needs
    if effect is None or len(needs) != len(effect.cells):
        return effect
    kinds = (
        Kind.ADDRESS if one.uses & AS_ADDRESS else Kind.XT if one.uses & EXECUTE else None for one in needs
    )
    cells = (
        slot._replace(kind=kind) if kind and not slot.part else slot
        for slot, kind in zip(effect.cells, kinds, strict=True)
    )
    return effect._replace(cells=tuple(cells))
