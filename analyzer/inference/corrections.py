"""Finds how little of a comment that does not fit has to change."""

from analyzer.inference.readings import Fit, layouts
from analyzer.inference.summary import whole
from analyzer.language.effect import Counts, Effect, Outcome, Part, Slot
from analyzer.language.syntax.comments import StackComment
from analyzer.language.words.dialects import Target

# A name is read in its likeliest way, unless another saves more than one wrong item.
_WRONG_ITEM = 4
_FAR_FETCHED = 5


def nearest(comment: StackComment, counts: Counts, target: Target) -> Fit:
    """The reading of a comment that is least wrong."""
    ranked = []
    for rank, diagram in enumerate(comment.diagrams):
        for (cells_in, floats_in), inputs in layouts(diagram.inputs, target).items():
            for side in diagram.outputs:
                for (cells_out, floats_out), outputs in layouts(side, target).items():
                    wrong = _wrong(cells_in - counts.cells_in, cells_out - counts.cells_out)
                    wrong += _wrong(floats_in - counts.floats_in, floats_out - counts.floats_out)
                    cost = _WRONG_ITEM * wrong + _FAR_FETCHED * (inputs.cost + outputs.cost) + rank
                    ranked.append((cost, Fit(inputs.slots, outputs.slots)))
    return min(ranked, key=lambda one: one[0])[1]


def _wrong(extra_inputs: int, extra_outputs: int) -> int:
    """Items that the body leaves alone may be listed on both sides."""
    untouched = max(min(extra_inputs, extra_outputs), 0)
    return abs(extra_inputs - untouched) + abs(extra_outputs - untouched)


def in_own_names(effect: Effect, reading: Fit) -> Effect:
    """The effect, with the names of the comment wherever they can still stand."""
    cells, floats = _named(effect.cells, reading.inputs.cells), _named(effect.floats, reading.inputs.floats)
    outcomes = tuple(
        Outcome(
            _results(one.cells, cells, reading.outputs.cells),
            _results(one.floats, floats, reading.outputs.floats),
        )
        for one in effect.outcomes
    )
    return effect._replace(cells=cells, floats=floats, outcomes=outcomes)


def _named(slots: tuple[Slot, ...], names: tuple[Slot, ...]) -> tuple[Slot, ...]:
    """From the top down, as far as that parts no double."""
    count = min(len(slots), len(names))
    while count and max(slots[-count].part, names[-count].part) > Part.LOW:
        count -= 1
    pairs = zip(slots[len(slots) - count :], names[len(names) - count :], strict=True)
    renamed = [slot._replace(name=name.name, part=name.part) for slot, name in pairs]
    return (*slots[: len(slots) - count], *renamed)


def _results(slots: tuple[Slot, ...], inputs: tuple[Slot, ...], names: tuple[Slot, ...]) -> tuple[Slot, ...]:
    kept = {inputs[slot.source].name for slot in slots if slot.source is not None}
    made = tuple(slot for slot in slots if slot.source is None)
    fresh = iter(_named(made, tuple(name for name in names if name.name not in kept)))
    named = [
        next(fresh) if slot.source is None else inputs[slot.source]._replace(source=slot.source)
        for slot in slots
    ]
    return whole(named)
