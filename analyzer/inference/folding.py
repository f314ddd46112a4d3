"""Works out the results of built-in words from known inputs, where later words may depend on them."""

import operator
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from analyzer.language.address import Address
from analyzer.language.values import Text, string_at
from analyzer.language.words.wordlist import FORTH_WORDLIST

Fold = Callable[..., Any]
"""Takes the inputs' values; gives the result, a tuple of results, or None."""
_MOST_CHOICE_BITS = 5


def _moved(address: Any, distance: Any) -> Any:
    if isinstance(address, int):
        address, distance = distance, address
    if not isinstance(distance, int):
        return None
    if isinstance(address, int):
        return address + distance
    return replace(address, offset=address.offset + distance) if isinstance(address, Text | Address) else None


def _character(address: Any) -> int | None:
    known = isinstance(address, Text) and 0 <= address.offset < len(address.string)
    return ord(address.string[address.offset]) if known else None


def _comparing(relation: Callable[[str, str], int]) -> Fold:
    def fold(*values: Any) -> int | None:
        first, second = string_at(*values[:2]), string_at(*values[2:])
        return None if first is None or second is None else relation(first, second)

    return fold


def _order(first: str, second: str) -> int:
    return (first > second) - (first < second)


def choices(name: str, first: object, second: object) -> frozenset[int] | None:
    """The few results that `and` or `mod` can give when one input is known."""
    known = first if name == "and" and second is None else second
    if not isinstance(known, int) or known <= 0:
        return None
    if name == "mod":
        return frozenset(range(known)) if known <= 1 << _MOST_CHOICE_BITS else None
    if known.bit_count() > _MOST_CHOICE_BITS:
        return None
    found = {0}
    for bit in (1 << place for place in range(known.bit_length()) if known >> place & 1):
        found |= {value | bit for value in found}
    return frozenset(found)


@cache
def folds(cell_bits: int) -> dict[str, Fold]:
    size, mask, half = cell_bits // 8, (1 << cell_bits) - 1, 1 << (cell_bits - 1)

    def wrapped(result: Any) -> Any:
        if isinstance(result, bool):
            return -result
        return ((result + half) & mask) - half if isinstance(result, int) else result

    def arithmetic(function: Fold) -> Fold:
        def fold(*values: Any) -> Any:
            for value in values:
                if type(value) is not int:
                    return None
            return wrapped(function(*values))

        return fold

    on_numbers: dict[str, Fold] = {
        "*": operator.mul,
        # Systems round negative quotients differently.
        "/": lambda a, b: a // b if a >= 0 < b else None,
        "mod": lambda a, b: a % b if a >= 0 < b else None,
        "and": operator.and_,
        "or": operator.or_,
        "xor": operator.xor,
        "invert": operator.invert,
        "negate": operator.neg,
        "abs": abs,
        "min": min,
        "max": max,
        "2*": lambda a: a * 2,
        "2/": lambda a: a >> 1,
        "lshift": lambda a, b: a << b if 0 <= b < cell_bits else None,
        "rshift": lambda a, b: (a & mask) >> b if 0 <= b < cell_bits else None,
        "<": operator.lt,
        ">": operator.gt,
        "<=": operator.le,
        ">=": operator.ge,
        "u<": lambda a, b: a & mask < b & mask,
        "u>": lambda a, b: a & mask > b & mask,
        "within": lambda a, low, high: (a - low) & mask < (high - low) & mask,
        "0<": lambda a: a < 0,
        "0>": lambda a: a > 0,
        "cells": lambda a: a * size,
        "chars": lambda a: a,
        "floats": lambda a: a * 8,
        "dfloats": lambda a: a * 8,
        "sfloats": lambda a: a * 4,
        "cell": lambda: size,
        "bl": lambda: 32,
    }
    return {name: arithmetic(function) for name, function in on_numbers.items()} | {
        "+": lambda a, b: wrapped(_moved(a, b)),
        "-": lambda a, b: wrapped(_moved(a, -b)) if isinstance(b, int) else None,
        "1+": lambda a: wrapped(_moved(a, 1)),
        "char+": lambda a: wrapped(_moved(a, 1)),
        "1-": lambda a: wrapped(_moved(a, -1)),
        "cell+": lambda a: wrapped(_moved(a, size)),
        "=": lambda a, b: -(a == b) if type(a) is type(b) or 0 in (a, b) else None,
        "<>": lambda a, b: -(a != b) if type(a) is type(b) or 0 in (a, b) else None,
        "0=": lambda a: -(a == 0),
        "0<>": lambda a: -(a != 0),
        "c@": _character,
        "count": lambda a: (_moved(a, 1), _character(a)),
        "/string": lambda a, u, n: (_moved(a, n), _moved(u, -n)) if isinstance(n, int) else None,
        "compare": _comparing(_order),
        "capscomp": _comparing(lambda a, b: _order(a.lower(), b.lower())),
        "str=": _comparing(lambda a, b: -(a == b)),
        "forth-wordlist": lambda: FORTH_WORDLIST,
        "base": lambda: Address("base"),
        "state": lambda: Address("state"),
        ">in": lambda: Address(">in"),
    }
