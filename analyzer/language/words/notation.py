"""The exact stack notation of the word tables, in which each name has one meaning."""

import re
from functools import cache

from analyzer.language.effect import Effect, Kind, Outcome, Part, Slot

_STEMS = {
    Kind.DOUBLE: "d ud xd +d",
    Kind.FLOAT: "r",
    Kind.NUMBER: "n +n",
    Kind.UNSIGNED: "u",
    Kind.CHAR: "char xchar",
    Kind.FLAG: "flag true false",
    Kind.ADDRESS: "addr a-addr c-addr f-addr sf-addr df-addr xc-addr",
    Kind.XT: "xt",
}
_KINDS = {stem: kind for kind, stems in _STEMS.items() for stem in stems.split()}
_TYPED = re.compile(r"(.*?)\d*(?:[-_].+)?")
_FLAGS = {"true": -1, "false": 0}
CHILD_EFFECTS = {
    "create": "-- addr",
    "variable": "-- addr",
    "buffer": "-- addr",
    "constant": "-- x",
    "value": "-- x",
    "2constant": "-- x1 x2",
    "2value": "-- x1 x2",
    "fconstant": "-- r",
    "fvalue": "-- r",
    "field": "addr1 -- addr2",
    "array": "u -- addr",
    "type": "--",
    "vocabulary": "--",
    "marker": "--",
}
"""For each kind that a table writes after `define:`, the effect of the word that is defined."""


def kind_of(name: str) -> Kind:
    """The kind that a name spells: its stem, then perhaps digits and a `-label`."""
    if "addr" in name:
        return Kind.ADDRESS
    typed = _TYPED.fullmatch(name)
    return _KINDS.get(typed[1], Kind.CELL) if typed else Kind.CELL


def literal_of(name: str) -> int | None:
    """The value that an item's name states, as `0` and `true` do."""
    return int(name) if re.fullmatch(r"-?[0-9]{1,20}", name) else _FLAGS.get(name)


def spread(items: list[Slot], float_cells: int) -> Outcome:
    """Lays items out on the stacks: a double on two cells, and a float where the target keeps it."""
    cells: list[Slot] = []
    floats: list[Slot] = []
    for item in items:
        if item.kind is Kind.FLOAT and not float_cells:
            floats.append(item)
            continue
        width = float_cells if item.kind is Kind.FLOAT else 2 if item.kind is Kind.DOUBLE else 1
        if width == 1:
            cells.append(item)
        else:
            cells += [item._replace(part=p) for p in (Part.LOW, *[Part.MIDDLE] * (width - 2), Part.HIGH)]
    return Outcome(tuple(cells), tuple(floats))


@cache
def effect_of(notation: str, float_cells: int = 0) -> Effect | None:
    """The effect that a row states, or None where its depth varies."""
    if varies(notation):
        return None
    data, _, returns = notation.partition(" ; R:")
    before, after = _sides(data)
    inputs = _items(before, float_cells)
    outcomes = []
    for choice in " ".join(after).split("|") if after != ["never"] else ():
        cells, floats = _items(choice.split(), float_cells)
        outcomes.append(Outcome(_linked(cells, inputs.cells), _linked(floats, inputs.floats)))
    taken, left = _sides(returns) if returns else ([], [])
    return Effect(inputs.cells, inputs.floats, tuple(outcomes), len(taken), len(left))


def varies(notation: str) -> bool:
    return "*x" in notation or "..." in notation


def _sides(text: str) -> tuple[list[str], list[str]]:
    names = [name for name in text.split() if not name.startswith('"')]
    middle = names.index("--")
    return names[:middle], names[middle + 1 :]


def _items(names: list[str], float_cells: int) -> Outcome:
    items = []
    for name in names:
        value = literal_of(name)
        truth = bool(value) if value is not None else True if name.startswith("nonzero") else None
        kind = Kind.NUMBER if value is not None and name not in _FLAGS else kind_of(name)
        items.append(Slot(name, kind, value=value, truth=truth))
    return spread(items, float_cells)


def _linked(outputs: tuple[Slot, ...], inputs: tuple[Slot, ...]) -> tuple[Slot, ...]:
    """An output that has the name of an input is that input."""
    first = {slot.name: index for index, slot in reversed(list(enumerate(inputs)))}
    linked, start = [], 0
    for index, slot in enumerate(outputs):
        if slot.part <= Part.LOW:
            start = index
        passes = slot.name in first and slot.value is None
        linked.append(slot._replace(source=first[slot.name] + index - start) if passes else slot)
    return tuple(linked)
