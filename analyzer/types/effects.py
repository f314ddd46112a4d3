"""Names the items of an inferred effect by their types, where no comment has named them."""

from analyzer.inference.routine import Routine
from analyzer.inference.summary import numbered
from analyzer.language.effect import Effect, Kind, Outcome, Slot
from analyzer.language.facts import Basis
from analyzer.language.words.notation import kind_of
from analyzer.language.words.word import Word
from analyzer.types import sorts
from analyzer.types.signature import (
    ARITHMETIC,
    AS_ADDRESS,
    COUNTING,
    EXECUTE,
    FLOATING,
    LETTER,
    QUANTITY,
    TEST,
    Need,
    Result,
)
from analyzer.types.summary import routine_of, typing_of

_NAMES = {sorts.FLAG: "flag", sorts.ADDRESS: "addr", sorts.XT: "xt", sorts.CHAR: "char", sorts.LENGTH: "u"}


def _of_input(need: Need) -> str:
    uses = need.uses
    if uses & AS_ADDRESS:
        return "f-addr" if uses & FLOATING else "c-addr" if uses & LETTER and need.width <= 1 else "addr"
    if uses & QUANTITY:
        return "u" if uses & COUNTING else "char" if uses & LETTER else "n"
    return "xt" if uses & EXECUTE else "flag" if uses == TEST else "n" if uses & ARITHMETIC else ""


def _of_result(result: Result, after: Result | None, inputs: list[Slot]) -> str:
    if result.source is not None and not result.sorts & sorts.ADDRESS:
        name = inputs[result.source].name if result.source < len(inputs) else ""
        return name if "addr" in name else ""
    known = result.sorts & ~(sorts.ZERO | sorts.MINUS_ONE * bool(result.sorts & sorts.FLAG))
    if known == sorts.ADDRESS and after and after.sorts == sorts.LENGTH:
        return "c-addr"
    return _NAMES.get(known, "n" if sorts.is_numeric(known) else "")


def _renamed(slot: Slot, name: str) -> Slot:
    plain = slot.name.rstrip("0123456789") or slot.name
    # What a word table calls `n` may turn out to be an address. Anything else that it says stands.
    sharper = slot.kind in (Kind.CELL, Kind.NUMBER) or (slot.kind is Kind.ADDRESS and "addr" in name)
    if not name or not sharper or slot.part or plain in ("true", "false"):
        return slot._replace(name=plain)
    return slot._replace(name=name, kind=kind_of(name))


def typed_effect(routine: Routine, effect: Effect) -> Effect:
    signature = typing_of(routine).signature
    if routine.claim.comment or len(signature.needs) != len(effect.cells):
        return effect
    inputs = [
        _renamed(slot, _of_input(need)) for slot, need in zip(effect.cells, signature.needs, strict=True)
    ]
    outcomes = []
    for place, (cells, floats) in enumerate(effect.outcomes):
        results = signature.outcomes[place] if signature.outcomes and place < len(signature.outcomes) else ()
        names = [_of_result(*pair, inputs) for pair in zip(results, [*results[1:], None], strict=False)]
        outputs = [
            slot._replace(kind=inputs[slot.source].kind) if slot.source is not None else _renamed(slot, name)
            for slot, name in zip(
                cells, names if len(names) == len(cells) else [""] * len(cells), strict=True
            )
        ]
        outcomes.append(Outcome(tuple(outputs), tuple(_renamed(slot, "") for slot in floats)))
    floats = tuple(_renamed(slot, "") for slot in effect.floats)
    return numbered(effect._replace(cells=tuple(inputs), floats=floats, outcomes=tuple(outcomes)))


def typed_inputs(routine: Routine) -> Outcome | None:
    """The inputs as the effect of a word with no comment names them, for showing the stacks inside it."""
    verdict = routine.verdict
    if routine.claim.comment or verdict.effect is None or verdict.basis is not Basis.INFERRED:
        return None
    effect = typed_effect(routine, verdict.effect)
    return Outcome(effect.cells, effect.floats)


def effect_text(word: Word) -> str:
    """As `Word.effect_text`, with types."""
    routine = routine_of(word)
    if routine is None or routine.claim.hidden_inputs or word.declaration or word.effect is None:
        return word.effect_text
    return (
        str(typed_effect(routine, word.effect))
        if routine.verdict.basis is Basis.INFERRED
        else word.effect_text
    )
