"""Float operations with IEEE 754's answers, where Python would raise."""

import math
import struct
from collections.abc import Callable

_ODD = frozenset(["sinh", "atanh"])
_POLES = {"log": 0.0, "log10": 0.0, "log1p": -1.0}


def divide(a: float, b: float) -> float:
    if b:
        return a / b
    return math.copysign(math.inf, a) * math.copysign(1, b) if a == a and a else math.nan


def apply(name: str, x: float) -> float:
    function: Callable[[float], float] = getattr(math, name)
    try:
        return function(x)
    except OverflowError:
        return math.copysign(math.inf, x) if name in _ODD else math.inf
    except ValueError:
        if name == "atanh" and abs(x) == 1:
            return math.copysign(math.inf, x)
        return -math.inf if _POLES.get(name) == x else math.nan


def power(x: float, y: float) -> float:
    sign = x if y % 2 == 1 else 1
    try:
        return math.pow(x, y)
    except OverflowError:
        return math.copysign(math.inf, sign)
    except ValueError:
        return math.copysign(math.inf, sign) if x == 0 else math.nan


def whole(rounding: Callable[[float], int], x: float) -> float:
    return math.copysign(float(rounding(x)), x) if math.isfinite(x) else x


def floor(x: float) -> float:
    return whole(math.floor, x)


def integer(x: float) -> int:
    return int(x) if math.isfinite(x) else 0


def near(a: float, b: float, tolerance: float) -> bool:
    if tolerance == 0:
        return bits(a) == bits(b)
    return abs(a - b) < (tolerance if tolerance > 0 else -tolerance * (abs(a) + abs(b)))


def single(x: float) -> bytes:
    try:
        return struct.pack("<f", x)
    except OverflowError:
        return struct.pack("<f", math.copysign(math.inf, x))


atan2, copysign, sqrt = math.atan2, math.copysign, math.sqrt


def bits(x: float) -> int:
    return int.from_bytes(struct.pack("<d", x), "little")


def from_bits(pattern: int) -> float:
    value: float = struct.unpack("<d", pattern.to_bytes(8, "little"))[0]
    return value


def remainder(x: float, y: float) -> float:
    """What is left by a floored division."""
    return x - floor(divide(x, y)) * y
