"""Finds a cell, a double or a float where another belongs, among the calls that a run has made."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Fix, Label, replacing
from analyzer.inference.display import Display
from analyzer.inference.machine import Machine
from analyzer.inference.state import Item, State
from analyzer.language.effect import Effect, Kind, Part, Slot
from analyzer.language.numbers import Double
from analyzer.language.syntax.tokens import Op, Token

_PRINTING = {".": "d.", "u.": "ud.", ".r": "d.r", "u.r": "ud.r"}
FOR_DOUBLES = {
    **_PRINTING,
    "+": "d+",
    "-": "d-",
    "!": "2!",
    "negate": "dnegate",
    "abs": "dabs",
    "s>f": "d>f",
}
_ARITHMETIC = frozenset(
    ["+", "-", "*", "/", "mod", "!", "+!", ",", "s>f", "s>d", "negate", "abs", "1+", "1-"]
)
_FLOAT_STEMS = "+ - * / ! . , drop dup swap over negate abs min max < > = 0= 0< constant"
FOR_FLOATS = {name: f"f{name}" for name in _FLOAT_STEMS.split()}
_DEREFERENCING = frozenset(["@", "!", "+!", "c@", "c!", "2@", "2!", "f@", "f!", "count"])
_COMPARING = frozenset(["=", "<>", "<", ">", "u<", "u>", "0=", "0<", "0>", "0<>", "f<", "d<", "d=", "within"])
_WIDE = (Kind.DOUBLE, Kind.FLOAT)


class Fault(NamedTuple):
    code: str
    token: Token
    message: str
    other: Token | None = None
    help: str = ""
    fix: Fix | None = None

    def diagnostic(self) -> Diagnostic:
        token, other = self.token, self.other
        labels = (Label(other.start, other.end, ""),) if other and other.start != token.start else ()
        return diagnostic(self.code, token.start, token.end, self.message, labels, self.help)._replace(
            fix=self.fix
        )


class Kinds:
    def __init__(self, machine: Machine, display: Display, exits: list[State]) -> None:
        self.machine = machine
        self.display = display
        self.exits = exits

    def certain(self) -> Iterator[Fault]:
        """Faults that stand whatever the comment says."""
        for token, effect, items in self.machine.calls:
            name = token.word.primitive if token.word else ""
            for place, wanted in enumerate(effect.cells):
                if wanted.part is Part.HIGH and wanted.kind in _WIDE:
                    yield from self._wide_operand(token, effect, items, place)
            if name in _DEREFERENCING or name in ("execute", "catch"):
                yield from self._pointer(token, name, items)
            elif name in _PRINTING:
                yield from self._half_taken(token, name, items)
            if name in _ARITHMETIC or name in _PRINTING:
                yield from self._wide_as_cell(token, name, items)

    def likely(self) -> Iterator[Fault]:
        """What may be the cause where the depths are already known to be wrong."""
        yield from self.mixed_stacks(only_literals=False)
        for token, _, items in self.machine.calls:
            if token.word and token.word.primitive in _ARITHMETIC:
                yield from self._half_taken(token, token.word.primitive, items)

    def _wide_operand(self, token: Token, effect: Effect, items: list[Item], place: int) -> Iterator[Fault]:
        if place == 0 or effect.cells[place].source is not None:
            return
        low, high = items[place - 1], items[place]
        under, over = self.display.slot(low), self.display.slot(high)
        wanted = effect.cells[place].kind
        if wanted is Kind.FLOAT:
            if over.kind is Kind.DOUBLE and high.token and high.token.op == Op.LITERAL:
                yield self._meant_as_float(token, high)
            return
        if under.part is Part.HIGH and over.part is Part.LOW and self._one_double(high, low):
            message = f"{token.quoted} gets the halves of the double `{over.name}` in the wrong order"
            yield Fault("double-mismatch", token, message, high.token)
        elif over.part is Part.LOW and place + 1 < len(items) and self._one_double(high, items[place + 1]):
            yield self._split(token, high)
        elif under.part is Part.HIGH and place > 1 and self._one_double(items[place - 2], low):
            yield self._split(token, low)
        elif (
            high.token
            and high.token.op == Op.LITERAL
            and over.part is Part.WHOLE
            and high.value not in (0, -1, None)
            and low.value is None
            and token.word
            and token.word.path is None
        ):
            message = f"{token.quoted} takes a double, but `{over.name}` is a single cell"
            yield Fault("double-mismatch", token, message, high.token, f"write `{over.name}.`, or use `s>d`")

    def _split(self, token: Token, half: Item) -> Fault:
        message = (
            f"the double `{self.display.slot(half).name}` is split between the operands of {token.quoted}"
        )
        takes = f"{token.quoted} is {token.word.effect_text}" if token.word else ""
        return Fault("double-mismatch", token, message, half.token, takes)

    def _one_double(self, low: Item, high: Item) -> bool:
        under, over = self.display.slot(low), self.display.slot(high)
        if (under.kind, under.part, over.kind, over.part) != (Kind.DOUBLE, Part.LOW, Kind.DOUBLE, Part.HIGH):
            return False
        if low.index is not None and high.index is not None:
            return low.index == high.index + 1
        return low.token is high.token and under.name == over.name

    def _half_taken(self, token: Token, name: str, items: list[Item]) -> Iterator[Fault]:
        """The high half of a double used as a number, while the low half is never used at all."""
        for high in items:
            slot = self.display.slot(high)
            if slot.part is not Part.HIGH or slot.kind is not Kind.DOUBLE or high.index is not None:
                continue
            lows = (item for state in self.exits for item in state.cells)
            if any(self._one_double(low, high) for low in (*lows, *items)):
                yield self._double_as_cell(token, name, high)

    def _wide_as_cell(self, token: Token, name: str, items: list[Item]) -> Iterator[Fault]:
        for item in items:
            slot = item.slot
            if slot.kind is Kind.FLOAT and name != "," and item.token and item.token.op == Op.LITERAL:
                yield self._float_as_cell(token, name, item)
            elif slot.kind is Kind.DOUBLE and slot.part is Part.HIGH and item.token:
                both = len(items) == 2 and name != "+" and self._one_double(*items)
                if name != "," and (item.token.op == Op.LITERAL or (both and name in "*/")):
                    yield self._double_as_cell(token, name, item)

    def _double_as_cell(self, token: Token, name: str, half: Item) -> Fault:
        twin = FOR_DOUBLES.get(name)
        message = f"{token.quoted} works on single cells, but {_origin(half)} a double"
        help = f"{f'use `{twin}`, or ' if twin else ''}convert it with `d>s`"
        return Fault("double-mismatch", token, message, half.token, help, _change(token, twin))

    def _float_as_cell(self, token: Token, name: str, item: Item) -> Fault:
        twin = FOR_FLOATS.get(name)
        message = f"{token.quoted} works on cells, but {_origin(item)} a float"
        return Fault(
            "float-mismatch",
            token,
            message,
            item.token,
            f"use `{twin}`" if twin else "",
            _change(token, twin),
        )

    def _meant_as_float(self, token: Token, half: Item) -> Fault:
        name = half.slot.name
        message = f"{token.quoted} needs a float, but `{name}` is a double"
        help = f"a float has an exponent: write `{name}e`"
        return Fault("float-mismatch", token, message, half.token, help, _change(half.token, f"{name}e"))

    def mixed_stacks(self, only_literals: bool) -> Iterator[Fault]:
        """A word that reaches under one stack while what was meant for it stays unused on the other."""
        for token, floats, _, taken, state in self.machine.shortfalls:
            named = self.display.inputs.floats if floats else self.display.inputs.cells
            other = state.cells if floats else state.floats
            if not only_literals and taken <= len(named):
                continue
            if (
                not other
                and not floats
                and not only_literals
                and state.floats_taken < len(self.display.inputs.floats)
            ):
                other = [self.machine.float_inputs[state.floats_taken]]
            if not other or not token.word:
                continue
            top, name = other[-1], token.word.primitive
            literal = top.token is not None and top.token.op == Op.LITERAL
            if top.index is None and not any(top in (*end.cells, *end.floats) for end in self.exits):
                continue
            if floats and literal and top.slot.kind is Kind.DOUBLE:
                if not only_literals or not top.slot.name.endswith("."):
                    yield self._meant_as_float(token, top)
            elif floats and not only_literals and top.token and top.index is None:
                kind = "a double" if top.slot.kind is Kind.DOUBLE else "a cell"
                convert = "`d>f`" if top.slot.kind is Kind.DOUBLE else "`s>f`"
                message = f"{token.quoted} needs a float, but {_origin(top)} {kind}"
                yield Fault("float-mismatch", token, message, top.token, f"convert it with {convert}")
            elif not floats and name in FOR_FLOATS:
                adjacent = top.token is not None and 0 < token.start - top.token.end <= 2
                if not only_literals or (literal and adjacent and name not in ("swap", "over", "dup")):
                    yield self._float_as_cell(token, name, top)

    def _pointer(self, token: Token, name: str, items: list[Item]) -> Iterator[Fault]:
        top = items[-1]
        source = top.token
        if source is None:
            return
        wanted = "an execution token" if name in ("execute", "catch") else "an address"
        compared = source.word is not None and source.word.primitive in _COMPARING
        small = source.op == Op.LITERAL and isinstance(top.value, int) and 0 < top.value < 4096
        if compared and top.slot.kind is Kind.FLAG:
            message = f"{token.quoted} needs {wanted}, but {source.quoted} gives a flag"
            yield Fault("kind-mismatch", token, message, source)
        elif small and top.slot.part is Part.WHOLE and self.machine.dialect.hosted:
            swapped = len(items) == 2 and items[0].slot.kind is Kind.ADDRESS
            message = f"{token.quoted} needs {wanted}, but gets the number {source.quoted}"
            yield Fault("kind-mismatch", token, message, source, "the address goes on top" if swapped else "")


def _origin(item: Item) -> str:
    if item.token is None:
        return "the item here is"
    return f"`{item.slot.name}` is" if item.token.op == Op.LITERAL else f"{item.token.quoted} gives"


def _change(token: Token | None, text: str | None) -> Fix | None:
    return replacing(token.start, token.end, text) if token and text else None


def literal_slots(
    text: str, number: int | Double | float, cell_bits: int, float_cells: int
) -> tuple[Slot, ...]:
    """The slots that a number in the source puts on the stacks."""
    half, mask = 1 << (cell_bits - 1), (1 << cell_bits) - 1
    if isinstance(number, int):
        return (Slot(text, Kind.NUMBER, Part.WHOLE, None, ((number + half) & mask) - half),)
    if isinstance(number, Double):
        return Slot(text, Kind.DOUBLE, Part.LOW), Slot(text, Kind.DOUBLE, Part.HIGH)
    if float_cells < 2:
        return (Slot(text, Kind.FLOAT),)
    return tuple(Slot(text, Kind.FLOAT, p) for p in (Part.LOW, *[Part.MIDDLE] * (float_cells - 2), Part.HIGH))
