"""Shows stacks as they would be typed: a double as one number, a float as a float."""

from collections.abc import Mapping, Sequence

from analyzer.language.effect import Effect, Kind, Slot
from analyzer.language.numbers import Double, read_literal
from analyzer.language.words.notation import effect_of
from runtime.items import UNKNOWN, Atlas, items_of, shown_float
from runtime.machine import Machine
from runtime.memory import BASE

_MOST_SHOWN = 32
_WIDE = (Kind.DOUBLE, Kind.FLOAT)


def stacks(forth: Machine, cells: Sequence[int], floats: Sequence[float], slots: Sequence[Slot] = ()) -> str:
    wide = [slot if slot.kind in _WIDE else UNKNOWN for slot in slots]
    items = [item.text for item in items_of(Atlas(forth.bits, forth.target.float_cells), cells, wide)]
    reals = [shown_float(value) for value in floats]
    return " ".join([*_clipped(items), *(["F:", *_clipped(reals)] if reals else [])])


def _clipped(items: list[str]) -> list[str]:
    return items if len(items) <= _MOST_SHOWN else ["...", *items[-_MOST_SHOWN:]]


class TopLevelKinds:
    """Follows what the topmost cells are outside definitions, by the effects of the words that run."""

    def __init__(self, forth: Machine, effects: Mapping[str, Effect]) -> None:
        self.forth = forth
        self.effects = effects
        """Of the user's words, by name."""
        self._slots: list[Slot] = []
        self._cells: list[int] = []
        self._depth = 0

    def slots(self, effect: Effect | None = None) -> tuple[Slot, ...]:
        """`effect` is that of the word that has run since the last call."""
        cells, depth = self.forth.cells[-_MOST_SHOWN:], len(self.forth.cells)
        taken, known = len(effect.cells) if effect else 0, self._slots
        outcomes = effect.outcomes if effect and taken <= len(known) else ()
        outcome = next((one for one in outcomes if self._depth - taken + len(one.cells) == depth), None)
        if outcome is not None:
            kept = len(known) - taken
            known = known[:kept] + [
                slot if slot.source is None or slot.kind in _WIDE else known[kept + slot.source]
                for slot in outcome.cells
            ]
        elif (cells, depth) != (self._cells, self._depth):
            pairs = enumerate(
                zip(self._cells, cells, strict=False) if max(depth, self._depth) <= _MOST_SHOWN else ()
            )
            same = next((place for place, (a, b) in pairs if a != b), min(depth, self._depth))
            known = known[:same] + [UNKNOWN] * (depth - same) if depth <= _MOST_SHOWN else []
        self._slots = ([UNKNOWN] * len(cells) + known)[len(known) :]
        self._cells, self._depth = cells, depth
        return tuple(self._slots)

    def effect_of(self, name: str) -> Effect | None:
        forth = self.forth
        if (word := forth.find(name)) is None:
            number = read_literal(name, forth.fetch(BASE), forth.target)
            notation = (
                "-- d" if isinstance(number, Double) else "-- r" if isinstance(number, float) else "-- n"
            )
            return effect_of(notation, forth.target.float_cells)
        if word.kind == "builtin" and word.name in forth.built_ins.rows:
            return effect_of(forth.built_ins.rows[word.name].notation, forth.target.float_cells)
        return self.effects.get(name.lower())
