"""The items on the stacks while a body is followed, and what becomes of them where paths meet."""

from __future__ import annotations

from typing import NamedTuple

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word
from analyzer.types.names import Name
from analyzer.types.signature import Linear
from analyzer.types.sorts import ADDRESS, ANY, COMPUTED, NUMBER, NUMERIC, VAGUE, of_number


class Item:
    """One cell. Shuffles keep its identity, so all its uses are known to be of the same thing."""

    root: Item | None = None
    """The item from which this one is an offset."""
    low: int | None = None
    high: int | None = None
    """The bounds of that offset or, with no root, of its value."""
    step = 0
    """By how much it moves when the index that it rests on goes up by 1."""
    name: Name | None = None
    truth: bool | None = None
    linear: Linear | None = None
    followed = False
    """Whether it has an index, an owner or a holder, so that its uses matter beyond this body."""
    index: int | None = None
    """Which input it is, counted from the deepest."""
    owner: Word | None = None
    """The variable, buffer or field whose address it is."""
    holder: Word | None = None
    """The variable, value or field from which it was fetched."""
    runs: Word | None = None
    """The word whose execution token it is."""
    pair: object = None
    """The same for both cells of one double."""
    joined_at: object = None
    was: Item | None = None
    """Where paths have met, what it is on the first, which for a loop is the way in."""
    addresses: tuple[Item, ...] = ()
    """Where paths have met, those with an owner that it may be."""
    terms: tuple[Item, ...] = ()
    """The two items of which it is the sum."""
    read_at: Item | None = None
    """The address of the cell from which it was fetched, or from whose contents it was worked out."""
    counts_loop = False
    """On the return stack, whether it is a loop's index."""

    def __init__(self, sorts: int, token: Token | None) -> None:
        self.sorts = sorts
        self.token = token
        """The word that made it. None for an input."""

    @property
    def value(self) -> int | None:
        return self.low if self.root is None and self.low == self.high else None

    @property
    def offset(self) -> tuple[int | None, int | None]:
        return (0, 0) if self.root is None else (self.low, self.high)


class Join(NamedTuple):
    """Two items in the same place on paths that meet."""

    token: Token
    place: int
    first: Item
    second: Item
    moved: bool
    """Whether each path has the other's item too, in another place."""


def number(value: int, token: Token | None) -> Item:
    item = Item(of_number(value), token)
    item.low = item.high = value
    item.truth = value != 0
    return item


def address_of(owner: Word, token: Token) -> Item:
    item = Item(ADDRESS, token)
    item.owner, item.followed = owner, True
    return item


def contents_of(holder: Word, token: Token) -> Item:
    item = Item(ANY, token)
    item.holder, item.followed = holder, True
    return item


def shifted(item: Item, low: int | None, high: int | None, token: Token | None, step: int = 0) -> Item:
    """The item plus a number between these bounds."""
    sorts = item.sorts
    if item.root is None and (item.low is not None or not sorts & ~NUMERIC):
        result = Item(COMPUTED if sorts & VAGUE else NUMBER, token)
        first, last = item.low, item.high
    else:
        result = Item(sorts if sorts in (ANY, ADDRESS) else _after_arithmetic(sorts), token)
        result.root = item.root or item
        first, last = item.offset
        if (name := item.name) and name.leaning:
            result.name = name._replace(stem="") if name.stem else name
    if first is not None and last is not None and low is not None and high is not None:
        if result.root is None and first + low == last + high:
            return number(first + low, token)
        result.low, result.high = first + low, last + high
    # An input that is called an index may be an address all the same, if it is the base.
    own = item.step if item.index is None else 0
    if step or own:
        result.step = 0 if step and own else step or own
    if item.linear and low is not None and low == high:
        result.linear = item.linear._replace(constant=item.linear.constant + low)
    return result


def _after_arithmetic(sorts: int) -> int:
    return sorts & (ANY | ADDRESS) or (COMPUTED if sorts & ~NUMERIC else NUMBER)


def known_as(item: Item, truth: bool) -> Item:
    """The same item, on a path that has shown whether it is zero."""
    same = Item(item.sorts, item.token)
    same.root, (same.low, same.high) = item.root or item, item.offset
    same.name, same.truth, same.runs = item.name, truth, item.runs
    return same


def renamed(item: Item, name: Name) -> Item:
    same = Item(item.sorts, item.token)
    same.root, (same.low, same.high), same.name = item.root or item, item.offset, name
    return same


def without_bounds(item: Item) -> Item:
    """A loop's index, once a test may have kept some of its values out."""
    loose = Item(item.sorts, item.token)
    loose.root, loose.step, loose.counts_loop, loose.name = item.root, item.step, True, item.name
    return loose


def covers(old: Item, new: Item, place: object) -> bool:
    """Whether all that is assumed of the old item, at the head of a loop, holds for the new one too."""
    if old.joined_at is not place or new.sorts & ~old.sorts:
        return False
    if old.root is not None and (new.root or new) is not old.root:
        return False
    return old.truth in (None, new.truth) and (old.low is None or old.value == new.value)


def joined(first: Item, second: Item, place: object) -> Item:
    """An item that may be either."""
    item = Item(first.sorts | second.sorts, first.token if first.token is second.token else None)
    item.joined_at, item.counts_loop, item.was = place, first.counts_loop, first.was or first
    root = first.root or first
    if root is (second.root or second) and root.low is None:
        item.root = root
        if first.offset == second.offset == (0, 0):
            item.low = item.high = 0
    else:
        if first.value == second.value:
            item.low = item.high = first.value
        item.addresses = (*_addresses(first), *_addresses(second))[:_MOST_ADDRESSES]
    if first.step == second.step:
        item.step = first.step
    if first.truth == second.truth:
        item.truth = first.truth
    if first.pair and second.pair:
        item.pair = place
    one, other = first.name, second.name
    if one is None or other is None or one[1:] == other[1:] or item.root:
        item.name = one or other
    return item


def _addresses(item: Item) -> tuple[Item, ...]:
    return (item,) if (item.root or item).owner else item.addresses


_MOST_ADDRESSES = 8
