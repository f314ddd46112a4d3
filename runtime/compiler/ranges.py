"""The bounds of a cell's value, which tell where it cannot overflow and need not be wrapped."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

_LARGEST_UNIT = 8


class Range:
    """Python's operators on it give the bounds of their result."""

    __slots__ = ("high", "low", "unit")

    def __init__(self, low: int, high: int, unit: int = 1) -> None:
        self.low = low
        self.high = high
        self.unit: int = math.gcd(_LARGEST_UNIT, low if low == high else unit)
        """A power of two that divides the value. It spares the test that an address is aligned."""

    def __add__(self, other: Range | int) -> Range:
        other = _range(other)
        return Range(self.low + other.low, self.high + other.high, min(self.unit, other.unit))

    def __neg__(self) -> Range:
        return Range(-self.high, -self.low, self.unit)

    def __sub__(self, other: Range | int) -> Range:
        return self + -other

    def __invert__(self) -> Range:
        return Range(~self.high, ~self.low)

    def __abs__(self) -> Range:
        return Range(0, max(-self.low, self.high))

    def __mul__(self, other: Range | int) -> Range:
        other = _range(other)
        return self._corners(int.__mul__, other, self.unit * other.unit)

    def __floordiv__(self, other: Range | int) -> Range:
        other = _range(other)
        if other.low > 0:
            return self._corners(int.__floordiv__, other)
        return Range(-abs(self).high, abs(self).high)

    def __mod__(self, other: Range | int) -> Range:
        other = _range(other)
        return Range(min(other.low + 1, 0), max(other.high - 1, 0))

    def __lshift__(self, other: Range | int) -> Range:
        return self._corners(int.__lshift__, _range(other), self.unit)

    def __rshift__(self, other: Range | int) -> Range:
        return self._corners(int.__rshift__, _range(other))

    def __and__(self, other: Range | int) -> Range:
        other = _range(other)
        if self.low == self.high and other.low == other.high:
            return _range(self.low & other.low)
        masks = [one.high for one in (self, other) if one.low >= 0]
        return Range(0, min(masks)) if masks else self | other

    def __or__(self, other: Range | int) -> Range:
        other = _range(other)
        size = 1 << max(one.bit_length() for one in (~self.low, self.high, ~other.low, other.high))
        return Range(-size if min(self.low, other.low) < 0 else 0, size - 1)

    __xor__ = __or__

    def _corners(self, operation: Callable[[int, int], int], other: Range, unit: int = 1) -> Range:
        corners = [operation(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Range(min(corners), max(corners), unit)


def _range(value: Range | int) -> Range:
    return value if isinstance(value, Range) else Range(value, value)


@cache
def _formula(expression: str) -> Callable[..., object]:
    formula: Callable[..., object] = eval(f"lambda *x: {expression}", {"__builtins__": {"abs": abs}})
    return formula


def range_of(expression: str, inputs: Sequence[Range]) -> Range | None:
    """The bounds of a primitive's result, written over `x[0]`, `x[1]`..., if it is plain arithmetic."""
    if " if " in expression:
        return None
    try:
        result = _formula(expression)(*inputs)
    except (TypeError, NameError, AttributeError, IndexError, ValueError):
        return None
    return _range(result) if isinstance(result, Range | int) else None


def narrowed(bounds: Range, relation: str, other: Range) -> Range:
    """What is left of the bounds once the relation is known to hold."""
    low, high = bounds.low, bounds.high
    if relation in ("<", "<=", "=="):
        high = min(high, other.high - (relation == "<"))
    if relation in (">", ">=", "=="):
        low = max(low, other.low + (relation == ">"))
    return Range(low, high, bounds.unit) if low <= high else bounds
