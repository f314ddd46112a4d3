"""The hierarchy of data types."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Basic(NamedTuple):
    """Equal by name and descent, so that a file which is read again gives the same types."""

    line: tuple[str, ...]
    """The names of its ancestors, the oldest first, and then its own."""

    @property
    def name(self) -> str:
        return self.line[-1]

    def child(self, name: str) -> Basic:
        return Basic((*self.line, name))

    def is_a(self, other: Basic) -> bool:
        return self.line[: len(other.line)] == other.line


Type = tuple[Basic, ...]
"""The type of one item. `DATA -> FLOAT` has two basic types."""

_CHILDREN = {
    "SINGLE": "INTEGER LOGICAL TOKEN ADDRESS R-SIZE",
    "INTEGER": "UNSIGNED SIGNED CHARACTER",
    "LOGICAL": "FLAG",
    "ADDRESS": "DATA CONST CODE PORT CADDRESS SFADDRESS DFADDRESS",
    "CADDRESS": "CDATA CCONST CCODE CPORT",
    "SFADDRESS": "SFDATA SFCONST SFCODE",
    "DFADDRESS": "DFDATA DFCONST DFCODE",
    "DOUBLE": "INTEGER-DOUBLE FAR-ADDRESS DATA-TYPE DEFINITION",
    "INTEGER-DOUBLE": "SIGNED-DOUBLE UNSIGNED-DOUBLE",
    "UNSIGNED-DOUBLE": "NUMBER-DOUBLE",
    "FAR-ADDRESS": "CFAR-ADDRESS SFFAR-ADDRESS DFFAR-ADDRESS",
}
TYPES = {name: Basic((name,)) for name in ("SINGLE", "DOUBLE", "FLOAT")}
for _parent, _children in _CHILDREN.items():
    TYPES |= {name: TYPES[_parent].child(name) for name in _children.split()}
SINGLE, DOUBLE, FLOAT = TYPES["SINGLE"], TYPES["DOUBLE"], TYPES["FLOAT"]

BYTES = {SINGLE: 2, DOUBLE: 4, FLOAT: 8}
CELLS = {SINGLE: 1, DOUBLE: 2, FLOAT: 0}
"""On the data stack: floats have their own."""
FETCH = {SINGLE: "@", DOUBLE: "2@", FLOAT: "f@"}
STORE = {SINGLE: "!", DOUBLE: "2!", FLOAT: "f!"}
_FIXED_STRIDES = {
    "CADDRESS": 1,
    "CFAR-ADDRESS": 1,
    "SFADDRESS": 4,
    "SFFAR-ADDRESS": 4,
    "DFADDRESS": 8,
    "DFFAR-ADDRESS": 8,
}


def named(text: str) -> Type:
    """A built-in type."""
    return tuple(TYPES[name] for name in text.split(" -> "))


def is_a(item: Type, name: str) -> bool:
    return item[0].is_a(TYPES[name])


def fits(item: Type, wanted: Type) -> bool:
    return len(item) >= len(wanted) and all(map(Basic.is_a, item, wanted))


def ancestor(item: Type) -> Basic:
    """SINGLE, DOUBLE or FLOAT, which tells its size and the stack that it is really on."""
    return TYPES[item[0].line[0]]


def is_address(item: Type) -> bool:
    return is_a(item, "ADDRESS") or is_a(item, "FAR-ADDRESS")


def stride(item: Type) -> int:
    """What adding 1 to it adds: for an address, the size of what it points to."""
    fixed = next((size for name, size in _FIXED_STRIDES.items() if is_a(item, name)), 0)
    return fixed or (BYTES[ancestor(item[1:])] if len(item) > 1 and is_address(item) else 1)


def spelled(item: Type) -> str:
    return " -> ".join(basic.name for basic in item)


def listed(items: Iterable[Type]) -> str:
    return " ".join(["(", *map(spelled, items), ")"])
