"""Follows known strings as they are copied and joined while loading, since names are made that way."""

from collections.abc import Sequence

from analyzer.inference.state import Item
from analyzer.language.address import Address
from analyzer.language.values import Text, string_at
from analyzer.reader.draft import STRING_MAKERS
from analyzer.reader.state import ReaderState

_JOINING = ("s+", "append")
_COPYING = ("move", "cmove", "cmove>")
_STORING = ("place", "$!", "+place", "$+!")
_FETCHING = ("count", "$@")
_PASSING = ("save-mem", "name>int", "name>interpret")
FOLLOWED = frozenset([*STRING_MAKERS, *_FETCHING, *_PASSING])
_LONGEST = 200


def follow(reader: ReaderState, name: str, before: Sequence[Item], after: Sequence[Item]) -> None:
    """Is given the data stack before and after one of the followed words."""
    values = [None] * 4 + [item.value for item in before[-4:]]
    if name in _PASSING:
        for made, given in zip(
            reversed(after[-2 if name == "save-mem" else -1 :]), reversed(values), strict=False
        ):
            made.value = given
    elif name in _JOINING and len(before) >= 4 and len(after) == len(before) - 2:
        _give(after, _joined(string_at(*values[-4:-2]), string_at(*values[-2:])))
    elif name in _COPYING and len(before) >= 3 and before[-2].value is None:
        # Every copy of the address on the stacks is this one item.
        string = string_at(values[-3], values[-1])
        before[-2].value = None if string is None else Text(string)
    elif name in _COPYING and len(before) >= 3 and (buffer := _buffer(before[-2])):
        string = string_at(values[-3], values[-1])
        reader.set(buffer, string[1:] if string and ord(string[0]) == len(string) - 1 else None)
    elif name in _STORING and before and (buffer := _buffer(before[-1])):
        string = string_at(*values[-3:-1])
        reader.set(buffer, _joined(reader.get(buffer), string) if "+" in name else string)
    elif name in _FETCHING and before and len(after) > len(before) and (buffer := _buffer(before[-1])):
        _give(after, reader.get(buffer))


def _buffer(item: Item) -> Address | None:
    """The key under which the string at an address is kept."""
    if isinstance(item.value, Address):
        return Address(f"string in {item.value.owner}", item.value.offset)
    source = item.token.word if item.token else None
    return (
        Address(f"string in {source.primitive}") if source and source.primitive in ("pad", "here") else None
    )


def _joined(first: str | None, second: str | None) -> str | None:
    return None if first is None or second is None or len(first + second) > _LONGEST else first + second


def _give(stack: Sequence[Item], string: str | None) -> None:
    if string is not None:
        stack[-2].value, stack[-1].value = Text(string), len(string)
