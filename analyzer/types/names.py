"""What the name of an item suggests. People name loosely, so this is never proof by itself."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzer.language.effect import Part, Slot
from analyzer.types.sorts import ADDRESS, FLAG, NUMBER, XT


class Name(NamedTuple):
    text: str
    leaning: int
    """NUMBER, FLAG, ADDRESS or XT; 0 if it suggests none."""
    stem: str
    """The same for items that play the same part, as `node1` and `node'` do. Empty for `n` or `addr`."""


_PLAIN = {
    NUMBER: "n u +n c char ch num number i j k m",
    ADDRESS: "addr adr address a-addr c-addr f-addr caddr c-adr ptr pointer",
    FLAG: "flag f ? true false bool boolean flg",
    XT: "xt cfa",
    0: "x w a b d r val value item cell data result res t self this obj object",
}
_PLAIN_NAMES = {name: leaning for leaning, names in _PLAIN.items() for name in names.split()}
_TELLING = {
    NUMBER: "n u len length count cnt size idx index num char byte bytes offset width height row col",
    ADDRESS: "addr adr address ptr buf buffer",
    FLAG: "flag bool",
    XT: "xt",
}
_TELLING_PARTS = {part: leaning for leaning, parts in _TELLING.items() for part in parts.split()}
_MARKS = re.compile(r"[\d'\"]+$|^_(?=.)")
_SEPARATORS = re.compile(r"[-_:.]")
_PREFIX = re.compile(r"([a-z]{2,})(?:->|[-_.>]).")
_FORMATS = ("f16", "f32", "f64")
"""Of numbers, where `f1` and `f2` are flags."""
_FORMULA = re.compile(r"[|/*=]|.\+.")


@lru_cache(maxsize=8192)
def name_of(text: str) -> Name:
    stem = _MARKS.sub("", text.lower())
    if not stem or stem == "-" or _FORMULA.search(stem) or text.lower() in _FORMATS:
        return Name(text, 0, "")
    if stem in _PLAIN_NAMES:
        return Name(text, _PLAIN_NAMES[stem], "")
    return Name(text, _leaning(stem), stem)


def _leaning(stem: str) -> int:
    if stem[0] in "&^" or stem[-1] == "^":
        return ADDRESS
    if stem[0] == "#" or stem[-1] == "#":
        return NUMBER
    if stem[0] == "'":
        return 0
    if stem[-1] == "?":
        return FLAG
    parts = [part.rstrip("0123456789") for part in _SEPARATORS.split(stem)]
    if leaning := _TELLING_PARTS.get(parts[-1]):
        return leaning
    if stem.endswith(("addr", "adr", "ptr")):
        return ADDRESS
    # In `size-table` the first part only says what the thing is for.
    return _TELLING_PARTS[parts[0]] if parts[0] in ("n", "u", "addr", "xt") else 0


@lru_cache(maxsize=4096)
def _names(texts: tuple[str, ...]) -> tuple[Name | None, ...]:
    names = [name_of(text) if text else None for text in texts]
    if any(name and name.stem == "y" for name in names):
        # Beside a `y`, an `x` is a coordinate and not just any cell.
        names = [n._replace(stem="x") if n and _MARKS.sub("", n.text.lower()) == "x" else n for n in names]
    return tuple(names)


def names_of(slots: Sequence[Slot]) -> tuple[Name | None, ...]:
    """For one side of a comment. A name that covers two cells says nothing of either."""
    return _names(tuple([slot.name if slot.part is Part.WHOLE else "" for slot in slots]))


@lru_cache(maxsize=4096)
def structure_of(field: str) -> Name | None:
    """The name of the structure, where a field's name starts with it, as in `node>next` or `point.x`."""
    prefix = _PREFIX.match(field.lower())
    return Name(prefix[1], 0, prefix[1]) if prefix else None


@lru_cache(maxsize=8192)
def akin(stem: str, other: str) -> bool:
    """Whether one may be short for the other or a kind of it, as `lst` and `free-list` are."""
    for short in _SEPARATORS.split(stem):
        for long in _SEPARATORS.split(other):
            first, second = sorted((short, long), key=len)
            letters = iter(second)
            abbreviates = first[:1] == second[:1] and all(letter in letters for letter in first)
            if first and (abbreviates or second.endswith(first)):
                return True
    return False
