"""Shows symbolic stacks in the user's own names."""

from collections.abc import Sequence

from analyzer.inference.machine import Machine
from analyzer.inference.state import Item, Shape, State
from analyzer.inference.summary import showing
from analyzer.language.effect import Kind, Outcome, Part, Slot
from analyzer.language.facts import Stacks

_MOST_SHOWN = 16


class Display:
    def __init__(self, machine: Machine, inputs: Outcome) -> None:
        self.machine = machine
        self.inputs = inputs

    def stacks(self, state: State) -> Stacks:
        state = showing(self.machine, state, len(self.inputs.cells), len(self.inputs.floats))
        unknown = ("...",) if state.lost else ()
        return Stacks(
            unknown + self._names(state.cells, self.inputs.cells),
            self._names(state.floats, self.inputs.floats),
            self._names(state.returns, self.inputs.cells),
            tuple(map(self.slot, state.cells)),
        )

    def pair(self, a: State, b: State) -> tuple[Stacks, Stacks]:
        """Both show the same inputs, or a path that takes more of them could look like the other."""
        cells, floats = max(a.cells_taken, b.cells_taken), max(a.floats_taken, b.floats_taken)
        a, b = a.copy(), b.copy()
        for state in (a, b):
            self.machine.reach(state, len(state.cells) + cells - state.cells_taken)
            self.machine.reach_floats(state, len(state.floats) + floats - state.floats_taken)
        return self.stacks(a), self.stacks(b)

    def slot(self, item: Item, inputs: Sequence[Slot] | None = None) -> Slot:
        inputs = self.inputs.cells if inputs is None else inputs
        if item.index is not None and item.index < len(inputs) and item.slot.kind is not Kind.ADDRESS:
            return inputs[-1 - item.index]
        return item.slot

    def _names(self, items: list[Item], inputs: Sequence[Slot]) -> tuple[str, ...]:
        slots = [self.slot(item, inputs) for item in items]
        names: list[str] = []
        for place, slot in enumerate(slots):
            # A built-in word's digits number its own items, and would mislead here.
            token = items[place].token
            generic = token and token.word and token.word.path is None and slot.value is None
            name = (slot.name.rstrip("0123456789") or slot.name) if generic else slot.name
            above = slots[place + 1] if place + 1 < len(slots) else None
            below = slots[place - 1] if place else None
            if slot.part is Part.LOW and not (above and above.part > Part.LOW and above.name == slot.name):
                names.append(f"{name}.low")
            elif slot.part <= Part.LOW:
                names.append(name)
            elif not (below and below.part in (Part.LOW, Part.MIDDLE) and below.name == slot.name):
                names.append(f"{name}.high")
        return tuple(names if len(names) <= _MOST_SHOWN else ["...", *names[-_MOST_SHOWN:]])


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def more_or_fewer(change: Shape) -> str:
    nouns = ("cell", "float", "return-stack cell")
    return " and ".join(
        f"{plural(abs(count), noun)} {'more' if count > 0 else 'fewer'}"
        for count, noun in zip(change, nouns, strict=True)
        if count
    )
