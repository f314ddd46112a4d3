"""The type of a cell, and what the built-in words make of types."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.words.notation import kind_of


class CellType(NamedTuple):
    text: str
    serves: frozenset[str]
    """The types that it may stand for. `low` and `high` are the cells of a double."""


def _type(text: str, serves: str) -> CellType:
    return CellType(text, frozenset(serves.split()))


NAMED = {
    "n": _type("an `n`", "n low"),
    "u": _type("a `u`", "u low"),
    "char": _type("a `char`", "char n u low"),
    "flag": _type("a `flag`", "flag"),
    "addr": _type("an `addr`", "addr"),
    "xt": _type("an `xt`", "xt"),
    "low": _type("the low cell of a `d`", "low n u"),
    "high": _type("the high cell of a `d`", "high"),
}
NUMBER = _type("a number", "n u char low")
"""What a literal or arithmetic gives: its sign is not known, so it may be any integer."""
_NEGATIVE = _type("a negative number", "n low")
_ZERO = _type("zero", " ".join(NAMED))
_MINUS_ONE = _type("a negative number", "n flag low high")
ADDRESS, FLAG = NAMED["addr"], NAMED["flag"]

_ADDING = frozenset(["+", "-", "1+", "1-", "under+"])
_STEPPING = frozenset(["cell+", "char+", "float+", "aligned", "faligned"])
"""They serve for sizes and offsets too."""
_BITWISE = frozenset(["and", "or", "xor", "invert"])
_ORDERING = frozenset(["min", "max", "umin", "umax"])
_COMPARING = "< > <= >= u< u> u<= u>= within . u. .r u.r h. hex. dec. mod umod"
_TAKE_ADDRESSES = _ADDING | _ORDERING | frozenset(_COMPARING.split())
_SIGN_TESTS = frozenset(["0<", "sign"])


def spelt(slot: Slot) -> Kind:
    """The type that a comment's name for an item spells. Any other name is a CELL, which fits all."""
    return kind_of(slot.name.lower())


def wanted_by(slot: Slot, kind: Kind) -> str | None:
    if kind is Kind.DOUBLE:
        return {Part.LOW: "low", Part.HIGH: "high"}.get(slot.part)
    return kind.value if kind.value in NAMED and slot.part is Part.WHOLE else None


def declared(slot: Slot) -> CellType | None:
    return NAMED.get(wanted_by(slot, spelt(slot)) or "")


def of_number(value: int) -> CellType:
    return _ZERO if value == 0 else _MINUS_ONE if value == -1 else _NEGATIVE if value < 0 else NUMBER


def built_in_takes(name: str, wanted: str, given: CellType) -> bool:
    """The standard writes `n` where any integer will do, and its arithmetic is also that of addresses."""
    if wanted in ("n", "char") and given.serves & {"n", "u"}:
        return True
    if name in _STEPPING and given in (NUMBER, _ZERO):
        return True
    if given == NAMED["high"]:
        return wanted == "high" or name in _SIGN_TESTS
    return wanted in given.serves or (given == ADDRESS and name in _TAKE_ADDRESSES)


def misuses_addresses(name: str, given: Sequence[CellType | None]) -> str:
    if name == "+" and all(one == ADDRESS for one in given):
        return "adds two addresses"
    if name == "-" and given[1] == ADDRESS and given[0] and "addr" not in given[0].serves:
        return "subtracts an address from a number"
    return ""


def built_in_gives(name: str, slot: Slot, given: Sequence[CellType | None]) -> CellType | None:
    if name in _BITWISE:
        if all(one == FLAG for one in given):
            return FLAG
        numbers = all(one and "n" in one.serves and "flag" not in one.serves for one in given)
        return NUMBER if numbers else None
    if name in _ADDING or name in _ORDERING:
        if None in given:
            return None
        addresses = given.count(ADDRESS)
        return ADDRESS if addresses and not (name == "-" and addresses == 2) else NUMBER
    if name in _STEPPING and given[0] != ADDRESS:
        return NUMBER if given[0] else None
    if slot.kind in (Kind.NUMBER, Kind.UNSIGNED):
        return NUMBER
    return NAMED.get(wanted_by(slot, slot.kind) or "")
