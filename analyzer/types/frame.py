"""The inputs with which a body starts, and the names that its comment gives to those and to its results."""

from typing import NamedTuple

from analyzer.inference import readings
from analyzer.inference.routine import Routine
from analyzer.language.effect import Counts, Effect, Outcome, Part, Slot
from analyzer.language.facts import Basis
from analyzer.language.syntax.comments import StackComment
from analyzer.types.declared import width_sort
from analyzer.types.items import Item
from analyzer.types.names import names_of
from analyzer.types.sorts import ADDRESS, ANY, HIGH, LOW

_UNNAMED = Slot("")
_INPUTS_IF_UNKNOWN = 4


class Frame(NamedTuple):
    inputs: tuple[Slot, ...]
    """Without the address that `does>` gets."""
    outputs: dict[int, tuple[Slot, ...]]
    """What the comment promises, by the number of cells."""
    hidden: int
    exact: bool
    """Whether the body takes no more than the inputs."""
    has_floats: bool = False
    """Whether a comment that could not be checked has names that were taken for floats, such as `r1`."""

    def items(self) -> list[Item]:
        items: list[Item] = []
        for index, (slot, name) in enumerate(zip(self.inputs, names_of(self.inputs), strict=True)):
            item = Item(ANY, None)
            item.index, item.followed, item.name = index, True, name
            if name and name.stem in ("index", "idx"):
                item.step = 1
            if slot.part and (sort := width_sort(slot)) & (LOW | HIGH):
                item.sorts, item.pair = sort, (slot.name, index - (slot.part is Part.HIGH))
            items.append(item)
        if self.hidden:
            items.append(data := Item(ADDRESS, None))
            data.index, data.followed = len(self.inputs), True
        return items


def frame_of(routine: Routine) -> Frame:
    claim, verdict = routine.claim, routine.verdict
    hidden, effect = claim.hidden_inputs, verdict.effect
    comment: StackComment | None = claim.comment.value if claim.comment and not claim.lenient else None
    if effect and verdict.basis is Basis.INFERRED:
        fitted = _fitted(routine, effect, comment) if comment else None
        if fitted and routine.child:
            return fitted._replace(outputs={})  # Those may be about the word that it defines.
        return fitted or Frame((_UNNAMED,) * max(len(effect.cells) - hidden, 0), {}, hidden, True)
    stated = readings.declared(comment, routine.target) if comment and readings.is_plain(comment) else None
    if stated is None or hidden:
        return Frame((_UNNAMED,) * _INPUTS_IF_UNKNOWN, {}, hidden, False)
    outputs = {len(one.cells): one.cells for one in stated.outcomes}
    return Frame(stated.cells, outputs, 0, False, bool(stated.floats))


def _fitted(routine: Routine, effect: Effect, comment: StackComment) -> Frame | None:
    hidden, inputs, outputs = routine.claim.hidden_inputs, None, {}
    taken = max(len(effect.cells), hidden)
    for outcome in effect.outcomes or (Outcome(),):
        left = len(outcome.cells) + taken - len(effect.cells)
        counts = Counts(taken, left, len(effect.floats), len(outcome.floats))
        fit = readings.fit(
            comment, counts._replace(cells_in=taken - hidden) if hidden else counts, routine.target
        )
        named = fit.inputs.cells if fit else None
        if hidden and not fit and (fit := readings.fit(comment, counts, routine.target)):
            named = fit.inputs.cells[:-hidden]
        if fit and (inputs is None or inputs == named):
            inputs, outputs[len(fit.outputs.cells)] = named, fit.outputs.cells
    if inputs is None:
        return None
    several = any(len(diagram.outputs) > len(outputs) for diagram in comment.diagrams)
    # Of two alternatives that are equally deep, we cannot tell which a path is meant to leave.
    return Frame(inputs, {} if several else outputs, hidden, True)
