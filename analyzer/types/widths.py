"""Finds a double or a float where a cell belongs, and a double that was taken apart."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word
from analyzer.types.items import Item
from analyzer.types.machine import Machine, State
from analyzer.types.sorts import FLOAT, HIGH, LOW

_PRINTING = {".": "d.", "u.": "ud.", ".r": "d.r", "u.r": "ud.r"}
FOR_DOUBLES = _PRINTING | {"+": "d+", "-": "d-", "!": "2!", "negate": "dnegate", "abs": "dabs", "s>f": "d>f"}
_ARITHMETIC = frozenset("+ - * / mod ! +! s>f s>d negate abs 1+ 1-".split())


class Mixup(Enum):
    HALVES_REVERSED = auto()
    SPLIT = auto()
    """One double lies across two operands."""
    SINGLE_FOR_DOUBLE = auto()
    DOUBLE_FOR_CELL = auto()
    DOUBLE_NAMED = auto()
    """A defining word takes only its high cell."""
    DOUBLE_FOR_FLOAT = auto()
    FLOAT_FOR_CELL = auto()


class WidthFault(NamedTuple):
    mixup: Mixup
    token: Token
    origin: Token | None
    name: str
    """That of the item, in the source, a comment or a word table."""
    certain: bool = True
    """False where it is only the likely cause of depths that are wrong."""


def width_faults(machine: Machine, exits: Sequence[State]) -> Iterator[WidthFault]:
    singles = (one for _, word, items in machine.wide_calls if word.primitive in _PRINTING for one in items)
    printed = set(singles)
    left = [item for state in exits for item in state.cells if item not in printed]
    for token, word, items in machine.wide_calls:
        slots = _inputs(word, token)
        if slots and len(slots) <= len(items):
            operands = items[len(items) - len(slots) :]
            for place, slot in enumerate(slots):
                if place and slot.part is Part.HIGH and slot.kind in (Kind.DOUBLE, Kind.FLOAT):
                    yield from _wide_operand(token, word, slot.kind, operands, place)
        if word.primitive in _PRINTING or word.primitive in _ARITHMETIC:
            yield from _single_operands(token, word.primitive, items, left)
        elif token.interpreted and word.defines and len(items) == 1:
            halved = _is_literal(items[0]) and any(_one_double(low, items[0]) for low in left)
            yield from [_fault(Mixup.DOUBLE_NAMED, token, items[0])] * halved


def _inputs(word: Word, token: Token) -> tuple[Slot, ...]:
    if word.effect is None:
        return ()
    return word.effect.outcomes[0].cells if token.op == Op.BIND else word.effect.cells


def _is_literal(item: Item) -> bool:
    return item.token is not None and item.token.op == Op.LITERAL and item.root is None


def _one_double(low: Item, high: Item) -> bool:
    return (low.sorts, high.sorts) == (LOW, HIGH) and low.pair is not None and low.pair == high.pair


def _fault(mixup: Mixup, token: Token, item: Item, certain: bool = True) -> WidthFault:
    origin, name = item.token, "d"
    if isinstance(item.pair, tuple):
        name = item.pair[0]
    elif origin and origin.op == Op.LITERAL:
        name = origin.value[0].name
    elif origin and origin.word and origin.word.effect and origin.word.effect.outcomes:
        wide = (slot.name for slot in origin.word.effect.outcomes[0].cells if slot.part)
        name = next(wide, name)
    return WidthFault(mixup, token, origin, name, certain)


def _wide_operand(
    token: Token, word: Word, kind: Kind, items: list[Item], place: int
) -> Iterator[WidthFault]:
    low, high = items[place - 1], items[place]
    if kind is Kind.FLOAT:
        if high.sorts == HIGH and _is_literal(high):
            yield _fault(Mixup.DOUBLE_FOR_FLOAT, token, high)
    elif _one_double(high, low):
        yield _fault(Mixup.HALVES_REVERSED, token, high)
    elif place + 1 < len(items) and _one_double(high, items[place + 1]):
        yield _fault(Mixup.SPLIT, token, high)
    elif place > 1 and _one_double(items[place - 2], low):
        yield _fault(Mixup.SPLIT, token, low)
    elif _is_literal(high) and high.value not in (0, -1, None) and low.value is None and word.path is None:
        yield _fault(Mixup.SINGLE_FOR_DOUBLE, token, high)


def _single_operands(token: Token, name: str, items: list[Item], left: list[Item]) -> Iterator[WidthFault]:
    for item in items:
        if item.sorts == FLOAT and _is_literal(item):
            yield _fault(Mixup.FLOAT_FOR_CELL, token, item)
        elif item.sorts == HIGH and item.token:
            whole = len(items) == 2 and _one_double(*items)
            if _is_literal(item) or (whole and name in "*/"):
                yield _fault(Mixup.DOUBLE_FOR_CELL, token, item)
            elif whole or any(_one_double(low, item) for low in left):
                # The high cell is taken for a number, and the low one is never used by itself.
                yield _fault(Mixup.DOUBLE_FOR_CELL, token, item, name in _PRINTING)
