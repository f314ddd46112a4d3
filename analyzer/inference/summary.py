"""Turns the states at a body's exits into an effect, in the names of its comment."""

from collections import Counter
from collections.abc import Sequence

from analyzer.inference.machine import Machine
from analyzer.inference.readings import Fit
from analyzer.inference.state import ANY, FLOAT, Item, State
from analyzer.language.address import Address
from analyzer.language.effect import Counts, Effect, Kind, Outcome, Part, Slot
from analyzer.language.values import Text


def aligned(machine: Machine, states: Sequence[State]) -> list[State]:
    """Copies of the states that all show every input that the body reaches on any path."""
    cells = max((s.taken for s in machine.shortfalls if not s.floats), default=0)
    floats = max((s.taken for s in machine.shortfalls if s.floats), default=0)
    return [showing(machine, state, cells, floats) for state in states]


def showing(machine: Machine, state: State, cells: int, floats: int) -> State:
    """A copy of the state that shows at least so many inputs."""
    state = state.copy()
    if not state.lost:
        machine.reach(state, len(state.cells) + cells - state.cells_taken)
        machine.reach_floats(state, len(state.floats) + floats - state.floats_taken)
    return state


def counts_of(state: State) -> Counts:
    return Counts(state.cells_taken, len(state.cells), state.floats_taken, len(state.floats))


def input_slots(machine: Machine, cells: int, floats: int, named: Outcome | None) -> Outcome:
    """The top inputs: by the comment's names where it has them, else by how the body uses them."""
    if named and cells <= len(named.cells) and floats <= len(named.floats):
        return Outcome(_top(named.cells, cells), _top(named.floats, floats))
    slots = [ANY] * cells
    for _, effect, items in reversed(machine.calls):
        for place, item in enumerate(items):
            if item.index is None or item.index >= cells or (slot := effect.cells[place]).kind is Kind.CELL:
                continue
            if slot.part is Part.WHOLE and slots[-1 - item.index].part is Part.WHOLE:
                slots[-1 - item.index] = Slot(slot.kind.value, slot.kind)
            elif (
                slot.part is Part.HIGH and item.index + 1 < cells and items[place - 1].index == item.index + 1
            ):
                slots[-1 - item.index] = Slot(slot.kind.value, slot.kind, Part.HIGH)
                slots[-2 - item.index] = Slot(slot.kind.value, slot.kind, Part.LOW)
    return Outcome(whole(slots), (FLOAT,) * floats)


def _top(slots: tuple[Slot, ...], count: int) -> tuple[Slot, ...]:
    top = slots[len(slots) - count :]
    return whole(top) if top and top[0].part > Part.LOW else top


def whole(slots: Sequence[Slot]) -> tuple[Slot, ...]:
    """A half that has lost its other half is an ordinary cell."""
    if not any(slot.part for slot in slots):
        return tuple(slots)
    result = list(slots)
    start = None
    for place, slot in enumerate(slots):
        if slot.part is Part.LOW:
            start = place
        if slot.part is Part.HIGH and start is not None and slots[start].kind is slot.kind:
            result[start : place + 1] = slots[start : place + 1]
        elif slot.part is not Part.WHOLE:
            result[place] = slot._replace(name="x", kind=Kind.CELL, part=Part.WHOLE)
        if slot.part in (Part.WHOLE, Part.HIGH):
            start = None
    return tuple(result)


def summarise(machine: Machine, exits: list[State], readings: list[Fit | None]) -> Effect:
    """The effect of a body with these aligned exits, each with the reading of the comment that fits it."""
    first = exits[0] if exits else aligned(machine, [State()])[0]
    named = next((reading.inputs for reading in readings if reading), None)
    inputs = input_slots(machine, first.cells_taken, first.floats_taken, named)
    outcomes = []
    for state, reading in zip(exits, readings, strict=False):
        cells = _outputs(state, state.cells, inputs.cells, reading.outputs.cells if reading else None)
        floats = _outputs(state, state.floats, inputs.floats, reading.outputs.floats if reading else None)
        outcomes.append(Outcome(cells, floats))
    effect = Effect(inputs.cells, inputs.floats, tuple(outcomes), first.returns_taken, len(first.returns))
    return effect if named else numbered(effect)


def _outputs(
    state: State, items: list[Item], inputs: tuple[Slot, ...], names: tuple[Slot, ...] | None
) -> tuple[Slot, ...]:
    slots = []
    for item in items:
        truth = state.truth(item)
        if item.index is not None and item.index < len(inputs) and truth is None and item.token is None:
            source = len(inputs) - 1 - item.index
            slots.append(Slot(*inputs[source][:3], source))
            continue
        kind, part = item.slot.kind, item.slot.part
        # What a string holds matters only while the source is being read.
        value = None if isinstance(item.value, Text | Address) else item.value
        name = kind.value
        if truth is not None and kind is Kind.FLAG:
            name = "true" if truth else "false"
        slots.append(Slot(name, kind, part if kind is not Kind.CELL else Part.WHOLE, None, value, truth))
    results = whole(slots)
    if names is None:
        return results
    return tuple(_renamed(slot, name) for slot, name in zip(results, _top(names, len(results)), strict=True))


def _renamed(slot: Slot, named: Slot) -> Slot:
    kind = slot.kind if named.part is slot.part and (slot.kind is not Kind.CELL) else named.kind
    if kind is Kind.FLAG and named.kind is not Kind.FLAG:
        kind = named.kind
    return Slot(named.name, kind, named.part, slot.source, slot.value, slot.truth)


def numbered(effect: Effect) -> Effect:
    """Tells items of one kind apart: `n1 n2 -- n3`."""
    outputs = [slot for outcome in effect.outcomes for stack in outcome for slot in stack]
    fresh = [*effect.cells, *effect.floats, *(slot for slot in outputs if slot.source is None)]
    totals = Counter(slot.name for slot in fresh if slot.part <= Part.LOW)
    used: Counter[str] = Counter()

    def number(slots: tuple[Slot, ...], inputs: tuple[Slot, ...] = ()) -> tuple[Slot, ...]:
        named = []
        for slot in slots:
            if slot.source is not None and slot.part is inputs[slot.source].part:
                slot = slot._replace(name=inputs[slot.source].name)
            elif slot.source is None and totals[slot.name] > 1 and slot.name not in ("true", "false"):
                used[slot.name] += slot.part <= Part.LOW
                slot = slot._replace(name=f"{slot.name}{used[slot.name]}")
            named.append(slot)
        return tuple(named)

    cells, floats = number(effect.cells), number(effect.floats)
    outcomes = tuple(Outcome(number(one.cells, cells), number(one.floats, floats)) for one in effect.outcomes)
    return effect._replace(cells=cells, floats=floats, outcomes=outcomes)
