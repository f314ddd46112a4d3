"""The built-in words whose results depend on the types of their inputs: shuffles, arithmetic and memory."""

import operator
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.types.items import Item, address_of, contents_of, number, shifted
from analyzer.types.names import Name, structure_of
from analyzer.types.signature import (
    ADD,
    ARITHMETIC,
    BITWISE,
    COUNTING,
    EQUATE,
    ESCAPE,
    ESCAPES,
    FLOATING,
    KEEP,
    LETTER,
    POINTER,
    QUANTITY,
    READ,
    TEST,
    WRITE,
    Linear,
    Need,
    need,
)
from analyzer.types.sorts import (
    ADDRESS,
    ANY,
    CHAR,
    COMPUTED,
    FLAG,
    FLOAT,
    LENGTH,
    MINUS_ONE,
    NUMBER,
    NUMERIC,
    ZERO,
)

Use: TypeAlias = tuple[Item, Need, Token, Item | None]
"""An item, what is done with it, by which word, and the item that is stored there or compared with it."""


class Recorder:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.cell = target.cell_bits // 8
        self.uses: list[Use] = []
        self.idioms_kept: list[Token] = []
        self.idioms_broken: list[Use] = []
        """Uses that are possible, but hardly ever meant."""


Primitive: TypeAlias = Callable[[Recorder, list[Item], Token], None]
"""It may count on finding as many cells as its word takes."""

_QUANTITY, _COUNT, _LETTER = need(QUANTITY), need(QUANTITY | COUNTING), need(QUANTITY | LETTER)
_ORDERED, _TESTED, _EQUATED, _KEPT = Need(ARITHMETIC), Need(TEST), Need(EQUATE), Need(KEEP)
_OFFSET = Need(ARITHMETIC, NUMBER)
_DIVIDED = Need(ARITHMETIC | ESCAPE, NUMBER)
_MASKED = Need(BITWISE | ESCAPE)
_SUMMED = Need(ARITHMETIC | ESCAPE)
_LIKE = {NUMBER: Name("n", NUMBER, ""), ADDRESS: Name("addr", ADDRESS, "")}
_LARGEST_FOLDED = 1 << 15
"""Up to here arithmetic is the same for every cell size."""


def _shuffle(count: int, *places: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        cells[-count:] = [cells[place - count] for place in places]

    return step


def _dup(recorder: Recorder, cells: list[Item], token: Token) -> None:
    cells.append(cells[-1])


def _drop(recorder: Recorder, cells: list[Item], token: Token) -> None:
    del cells[-1]


def _swap(recorder: Recorder, cells: list[Item], token: Token) -> None:
    cells[-1], cells[-2] = cells[-2], cells[-1]


def _over(recorder: Recorder, cells: list[Item], token: Token) -> None:
    cells.append(cells[-2])


def _leaning(item: Item) -> int:
    return item.name.leaning if item.name else 0


def _bounds(item: Item) -> tuple[int | None, int | None]:
    return (item.low, item.high) if item.root is None else (None, None)


def _sum(recorder: Recorder, base: Item, offset: Item, token: Token) -> Item:
    if offset.sorts == ADDRESS or (not base.sorts & ~NUMERIC and offset.sorts & ~NUMERIC):
        base, offset = offset, base
    if (
        offset.sorts & ~NUMERIC
        and base.sorts != ADDRESS
        and (base.low is None or offset.low is None or base.root)
    ):
        # Either may be the address.
        recorder.uses += [(base, _SUMMED, token, offset), (offset, _SUMMED, token, base)]
        result = Item(ANY if (base.sorts | offset.sorts) & (ANY | ADDRESS) else COMPUTED, token)
        leanings = _leaning(base), _leaning(offset)
        result.name = (
            _LIKE[ADDRESS] if ADDRESS in leanings else _LIKE[NUMBER] if leanings == (NUMBER,) * 2 else None
        )
        return result
    if offset.sorts & ~NUMERIC or offset.sorts == FLAG:
        recorder.uses.append((offset, _QUANTITY if offset.sorts == ADDRESS else _OFFSET, token, base))
    result = shifted(base, *_bounds(offset), token, offset.step)
    start = base.offset[0] if result.root else base.value
    if start is not None and (base.root is None or base.low == base.high):
        linear = offset.linear or (Linear(offset.index, 1, 0) if offset.index is not None else None)
        if linear:
            result.linear = linear._replace(constant=linear.constant + start)
    return result


def _plus(recorder: Recorder, cells: list[Item], token: Token) -> None:
    offset, base = cells.pop(), cells[-1]
    cells[-1] = total = _sum(recorder, base, offset, token)
    total.terms = base, offset
    if base.value is None and offset.value is None:
        total.read_at = base.read_at or offset.read_at


def _minus(recorder: Recorder, cells: list[Item], token: Token) -> None:
    right, left = cells.pop(), cells[-1]
    if not right.sorts & ~NUMERIC:
        low, high = _bounds(right)
        known = low is not None and high is not None
        cells[-1] = shifted(left, -high if known else None, -low if known else None, token, -right.step)  # type: ignore[operator]
        return
    if left.terms and all(one.sorts == ADDRESS for one in left.terms):
        # Taking one of two addresses from their sum gives the other.
        recorder.uses[:] = [use for use in recorder.uses if use[2] is not left.token]
    if left.sorts == right.sorts == ADDRESS and (left.root or left).owner and (right.root or right).owner:
        cells[-1] = Item(NUMBER, token)
        return
    recorder.uses += [(left, _SUMMED, token, right), (right, _SUMMED, token, left)]
    if left.sorts == right.sorts == ADDRESS:
        # Where code is relocated, another address is yet to be added.
        cells[-1] = result = Item(COMPUTED, token)
        result.name = _LIKE[NUMBER]
    else:
        cells[-1] = Item(ANY if (left.sorts | right.sorts) & (ANY | ADDRESS) else COMPUTED, token)


def _stepping(cells_: int, bytes_: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        distance = cells_ * recorder.cell + bytes_
        item = cells[-1]
        cells[-1] = shifted(item, distance, distance, token)
        if abs(distance) == 1:
            cells[-1].read_at = item.read_at

    return step


def _product(recorder: Recorder, item: Item, factor: int | None, token: Token) -> Item:
    recorder.uses.append((item, _QUANTITY, token, None))
    result = Item(NUMBER, token)
    if factor is None or abs(factor) >= _LARGEST_FOLDED:
        return result
    low, high = _bounds(item)
    if low is not None and high is not None and max(-low, high) < _LARGEST_FOLDED << 8:
        result.low, result.high = sorted((low * factor, high * factor))
        result.sorts = ZERO if result.low == result.high == 0 else NUMBER
    result.step = item.step * factor
    if item.index is not None:
        result.linear = Linear(item.index, factor, 0)
    elif item.linear and item.root is None:
        result.linear = Linear(item.linear.input, item.linear.factor * factor, item.linear.constant * factor)
    return result


def _times(recorder: Recorder, cells: list[Item], token: Token) -> None:
    right, left = cells.pop(), cells[-1]
    if right.value is None:
        left, right = right, left
    if right.value is None:
        recorder.uses.append((right, _QUANTITY, token, None))
    cells[-1] = _product(recorder, left, right.value, token)


def _scaling(cells_: int, bytes_: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        cells[-1] = _product(recorder, cells[-1], cells_ * recorder.cell + bytes_, token)

    return step


def _constant(cells_: int, value: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        cells.append(number(cells_ * recorder.cell + value, token))

    return step


def _computing(fold: Callable[..., int], *needs: Need, sort: int = 0) -> Primitive:
    """The result is a number if the first input is. Otherwise it may be an address with a tag."""

    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        taken = cells[-len(needs) :]
        values = [item.value for item in taken]
        if all(value is not None and 0 < value < _LARGEST_FOLDED for value in values):
            result = number(fold(*values), token)
        else:
            recorder.uses += [(item, one, token, None) for item, one in zip(taken, needs, strict=True)]
            result = Item(sort or (COMPUTED if taken[0].sorts & ~NUMERIC else NUMBER), token)
            result.read_at = taken[0].read_at
            if _leaning(taken[0]) == NUMBER or needs[0].leaning:
                result.name = _LIKE[NUMBER]
        cells[-len(needs) :] = [result]

    return step


def _logic(fold: Callable[[int, int], int]) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        right, left = cells.pop(), cells[-1]
        both = left.sorts | right.sorts
        if both & FLAG and not both & ~(FLAG | ZERO | MINUS_ONE):
            result = Item(FLAG, token)
            recorder.idioms_kept.append(token)
        elif left.value is not None and right.value is not None:
            result = number(fold(left.value, right.value), token)
        else:
            # A flag selects all of an address or none of it, and a small mask leaves nothing of one.
            selects = fold is operator.and_ and FLAG in (left.sorts, right.sorts)
            masks = (
                fold is operator.and_ and NUMBER in (left.sorts, right.sorts) and (left.value or right.value)
            )
            used = ESCAPES if selects else _MASKED
            recorder.uses += [(left, used, token, right), (right, used, token, left)]
            result = Item(NUMBER if masks or not both & ~(NUMERIC ^ FLAG) else ANY, token)
            if fold is not operator.and_ and not both & FLAG:
                result.name = _LIKE[NUMBER]
        if fold is operator.and_ and False in (left.truth, right.truth):
            result.truth = False
        elif fold is operator.or_ and True in (left.truth, right.truth):
            result.truth = True
        result.read_at = left.read_at or right.read_at
        cells[-1] = result

    return step


def _invert(recorder: Recorder, cells: list[Item], token: Token) -> None:
    item = cells[-1]
    recorder.uses.append((item, _MASKED, token, None))
    cells[-1] = result = Item(FLAG if item.sorts == FLAG else ANY, token)
    if item.truth is False or (item.truth and item.sorts in (FLAG, MINUS_ONE)):
        result.truth = not item.truth


def _extreme(recorder: Recorder, cells: list[Item], token: Token) -> None:
    right, left = cells.pop(), cells[-1]
    recorder.uses += [(left, _SUMMED, token, right), (right, _SUMMED, token, left)]
    both = left.sorts | right.sorts
    cells[-1] = result = Item(
        ANY if both & ANY else ADDRESS if both & ADDRESS else NUMBER | both & COMPUTED, token
    )
    result.name = _LIKE.get(_leaning(left) or _leaning(right))


def _comparing(relation: Callable[[int, int], bool] | None, used: Need) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        right, left = cells.pop(), cells[-1]
        recorder.uses += [(left, used, token, right), (right, used, token, left)]
        cells[-1] = flag = Item(FLAG, token)
        if relation and right.low is not None and (second := right.value) is not None:
            if (first := left.value) is not None:
                flag.truth = relation(first, second)
            elif second == 0 and used is _EQUATED and left.truth is not None:
                flag.truth = relation(left.truth, 0)

    return step


def _testing(relation: Callable[[int, int], bool], used: Need) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        item = cells[-1]
        recorder.uses.append((item, used, token, None))
        cells[-1] = flag = Item(FLAG, token)
        if (known := item.truth if used is _TESTED else item.value) is not None:
            flag.truth = relation(known, 0)

    return step


def _within(recorder: Recorder, cells: list[Item], token: Token) -> None:
    item, low, high = cells[-3:]
    recorder.uses += [
        (item, _ORDERED, token, high),
        (low, _ORDERED, token, high),
        (high, _ORDERED, token, low),
    ]
    cells[-3:] = [Item(FLAG, token)]


@cache
def _access(uses: int, width: int) -> Need:
    return need(uses | LETTER * (width == 1), None, width, width)


def _fetch(recorder: Recorder, cells: list[Item], token: Token) -> None:
    address = cells[-1]
    recorder.uses.append((address, _access(READ, recorder.cell), token, None))
    owner = (address.root or address).owner
    cells[-1] = contents = contents_of(owner, token) if owner else Item(ANY, token)
    contents.read_at = address


def _fetching(cells_: int, bytes_: int, *sorts: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        recorder.uses.append((cells.pop(), _access(READ, cells_ * recorder.cell + bytes_), token, None))
        cells += [Item(sort, token) for sort in sorts]

    return step


def _storing(uses: int, cells_: int, bytes_: int, count: int = 1) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        address, width = cells.pop(), cells_ * recorder.cell + bytes_
        values = [cells.pop() for _ in range(count)]
        stored = values[0] if count == 1 else Item(ANY if count else FLAG, token)
        recorder.uses.append((address, _access(uses, width), token, stored))
        if width == 1:
            kept = Need(BITWISE | LETTER, NUMBER)
        elif uses == ADD:
            kept = _OFFSET
        else:
            owner = (address.root or address).owner
            kept = Need(KEEP, place=owner) if owner and count == 1 else _KEPT
            if owner and owner.primitive == "base" and count == 1:
                _restore(recorder, owner, stored, token)
        recorder.uses += [(value, kept, token, None) for value in values]

    return step


def _restore(recorder: Recorder, base: Word, stored: Item, token: Token) -> None:
    """A word that has fetched `base` most likely puts that back, and not one of its inputs."""
    if stored.holder is base:
        recorder.idioms_kept.append(token)
    elif stored.index is not None and any(
        use[0].owner is base and use[1].uses & READ for use in recorder.uses
    ):
        recorder.idioms_broken.append((stored, Need(), token, None))


def _floating(uses: int, width: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        stored = None if uses == READ else Item(FLOAT, token)
        recorder.uses.append((cells.pop(), _access(uses | FLOATING, width), token, stored))
        for _ in range(recorder.target.float_cells):
            if stored:
                cells.pop()
            else:
                cells.append(Item(FLOAT, token))

    return step


def _region(uses: int, count: Item) -> Need:
    return need(uses | LETTER, None, 0, max(count.value or 0, 0))


def _filling(takes_char: bool, stored: int) -> Primitive:
    def step(recorder: Recorder, cells: list[Item], token: Token) -> None:
        if takes_char:
            recorder.uses.append((cells.pop(), _LETTER, token, None))
        count, address = cells.pop(), cells.pop()
        recorder.uses += [
            (address, _region(WRITE, count), token, Item(stored, token)),
            (count, _COUNT, token, None),
        ]

    return step


def _move(recorder: Recorder, cells: list[Item], token: Token) -> None:
    count, target, source = cells.pop(), cells.pop(), cells.pop()
    recorder.uses += [
        (source, _region(READ, count), token, None),
        (target, _region(WRITE, count), token, None),
        (count, _COUNT, token, None),
    ]


def _type(recorder: Recorder, cells: list[Item], token: Token) -> None:
    count, address = cells.pop(), cells.pop()
    recorder.uses += [(address, _region(READ, count), token, None), (count, _COUNT, token, None)]


def _accept(recorder: Recorder, cells: list[Item], token: Token) -> None:
    _filling(False, ANY)(recorder, cells, token)
    cells.append(Item(LENGTH, token))


def _count(recorder: Recorder, cells: list[Item], token: Token) -> None:
    recorder.uses.append((cells[-1], _access(READ, 1), token, None))
    cells[-1:] = [shifted(cells[-1], 1, 1, token), Item(LENGTH, token)]


def _loop_bounds(recorder: Recorder, cells: list[Item], token: Token) -> None:
    start, count = cells[-2:]
    recorder.uses += [(start, Need(0, ADDRESS), token, None), (count, _COUNT, token, None)]
    cells[-2:] = [shifted(start, *_bounds(count), token), start]


def _field(recorder: Recorder, cells: list[Item], token: Token) -> None:
    structure = cells[-1]
    assert token.word is not None
    if structure.sorts == ZERO or (structure.value or 0) < 0:
        cells[-1] = Item(NUMBER, token)  # The usual way to ask for its offset.
    else:
        field = token.word.symbol
        recorder.uses.append(
            (structure, need(POINTER | ESCAPE, structure_of(field.name), place=field), token, None)
        )
        cells[-1] = address_of(field, token)


PRIMITIVES: dict[str, Primitive] = {
    name: step
    for names, step in [
        ("dup", _dup),
        ("drop", _drop),
        ("swap", _swap),
        ("over", _over),
        ("rot", _shuffle(3, 1, 2, 0)),
        ("-rot", _shuffle(3, 2, 0, 1)),
        ("nip", _shuffle(2, 1)),
        ("tuck", _shuffle(2, 1, 0, 1)),
        ("2dup", _shuffle(2, 0, 1, 0, 1)),
        ("2drop", _shuffle(2)),
        ("+", _plus),
        ("-", _minus),
        ("1+ char+", _stepping(0, 1)),
        ("1-", _stepping(0, -1)),
        ("2+", _stepping(0, 2)),
        ("2-", _stepping(0, -2)),
        ("cell+", _stepping(1, 0)),
        ("cell-", _stepping(-1, 0)),
        ("float+ dfloat+", _stepping(0, 8)),
        ("sfloat+", _stepping(0, 4)),
        ("*", _times),
        ("cells", _scaling(1, 0)),
        ("chars", _scaling(0, 1)),
        ("floats dfloats", _scaling(0, 8)),
        ("sfloats", _scaling(0, 4)),
        ("cell", _constant(1, 0)),
        ("bl", _constant(0, 32)),
        ("/", _computing(operator.floordiv, _DIVIDED, _QUANTITY)),
        ("mod umod", _computing(operator.mod, _DIVIDED, _QUANTITY, sort=NUMBER)),
        ("2*", _computing(lambda n: n * 2, _DIVIDED)),
        ("2/", _computing(lambda n: n // 2, _DIVIDED)),
        ("negate", _computing(operator.neg, _DIVIDED)),
        ("abs", _computing(abs, _DIVIDED)),
        ("lshift", _computing(lambda n, by: n << min(by, 64), _MASKED, _QUANTITY, sort=COMPUTED)),
        ("rshift", _computing(operator.rshift, _MASKED, _QUANTITY)),
        ("and", _logic(operator.and_)),
        ("or", _logic(operator.or_)),
        ("xor", _logic(operator.xor)),
        ("invert", _invert),
        ("min max umin umax", _extreme),
        ("=", _comparing(operator.eq, _EQUATED)),
        ("<>", _comparing(operator.ne, _EQUATED)),
        ("<", _comparing(operator.lt, _ORDERED)),
        (">", _comparing(operator.gt, _ORDERED)),
        ("<=", _comparing(operator.le, _ORDERED)),
        (">=", _comparing(operator.ge, _ORDERED)),
        ("u< u> u<= u>=", _comparing(None, _ORDERED)),
        ("0=", _testing(operator.eq, _TESTED)),
        ("0<>", _testing(operator.ne, _TESTED)),
        ("0<", _testing(operator.lt, _OFFSET)),
        ("0>", _testing(operator.gt, _OFFSET)),
        ("within", _within),
        ("@ a@", _fetch),
        ("?", _fetching(1, 0)),
        ("c@", _fetching(0, 1, CHAR)),
        ("w@ uw@ sw@ h@", _fetching(0, 2, COMPUTED)),
        ("l@ ul@ sl@", _fetching(0, 4, COMPUTED)),
        ("2@", _fetching(2, 0, ANY, ANY)),
        ("! a!", _storing(WRITE, 1, 0)),
        ("+!", _storing(ADD, 1, 0)),
        ("on off", _storing(WRITE, 1, 0, 0)),
        ("c!", _storing(WRITE, 0, 1)),
        ("c+!", _storing(ADD, 0, 1)),
        ("w! h!", _storing(WRITE, 0, 2)),
        ("l!", _storing(WRITE, 0, 4)),
        ("2!", _storing(WRITE, 2, 0, 2)),
        ("f@ df@", _floating(READ, 8)),
        ("sf@", _floating(READ, 4)),
        ("f! df! f+!", _floating(WRITE, 8)),
        ("sf!", _floating(WRITE, 4)),
        ("fill", _filling(True, ANY)),
        ("erase", _filling(False, ZERO)),
        ("blank", _filling(False, ANY)),
        ("move cmove cmove>", _move),
        ("type", _type),
        ("accept", _accept),
        ("count", _count),
        ("bounds", _loop_bounds),
        ("(field)", _field),
    ]
    for name in names.split()
}
