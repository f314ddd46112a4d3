"""What a stretch of code does with variables, values, buffers and fields, kept for the whole program."""

from collections.abc import Iterable
from typing import NamedTuple

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word
from analyzer.types.items import Item
from analyzer.types.primitives import Use
from analyzer.types.signature import ACCESS, ESCAPES, Need
from analyzer.types.sorts import ANY


class Operand(NamedTuple):
    """The other item of a store or a comparison."""

    sorts: int
    leaning: int = 0
    holder: Word | None = None
    owner: Word | None = None


class Touch(NamedTuple):
    word: Word
    of_contents: bool
    """Whether the item is what the word holds, rather than its address."""
    source: Token
    """What gave the item."""
    token: Token
    """What used it."""
    need: Need
    low: int | None
    high: int | None
    """The bounds of the offset that was added in between."""
    other: Operand | None
    sure: bool
    """False where the stack may not have been as it seemed, so that no fault may rest on it."""


_ANYTHING = Operand(ANY)


def _operand(item: Item) -> Operand:
    root = item.root or item
    if item.sorts == ANY and item.name is None and root.holder is None:
        return _ANYTHING
    return Operand(item.sorts, item.name.leaning if item.name else 0, root.holder, root.owner)


def touches_of(uses: Iterable[Use], sure: bool) -> list[Touch]:
    found = []
    for item, need, token, other in uses:
        root = item.root or item
        if word := root.owner or root.holder:
            assert root.token is not None
            low, high = item.offset
            operand = None if other is None else _operand(other) if sure else _ANYTHING
            # However deep the stack is, an access straight after the name is what it seems.
            known = need if sure or need.uses & ACCESS else ESCAPES
            found.append(Touch(word, not root.owner, root.token, token, known, low, high, operand, sure))
        elif item.addresses and sure:
            found += touches_of([(one, need, token, other) for one in item.addresses], sure)
    return list(dict.fromkeys(found)) if len(found) > 1 else found
