"""Shows the one logical stack, with each item spelt as a literal of its type."""

import math
from collections.abc import Sequence

from analyzer.strongforth.types import CELLS, DOUBLE, FLOAT, Type, ancestor, is_a, spelled

_MOST_SHOWN = 32
_SELF_EVIDENT = ("UNSIGNED", "SIGNED", "UNSIGNED-DOUBLE", "SIGNED-DOUBLE", "FLOAT", "FLAG")


def shown(items: Sequence[Type], cells: Sequence[int], floats: Sequence[float]) -> str:
    """`items` are the types of the topmost cells and floats."""
    cells, floats, texts = list(cells), list(floats), []
    for item in items[::-1][:_MOST_SHOWN]:
        count = CELLS[ancestor(item)]
        if len(cells) < count or not (count or floats):
            break
        text = _real(floats.pop()) if ancestor(item) == FLOAT else _integer(item, cells[-count:])
        del cells[len(cells) - count :]
        texts.append(text if spelled(item) in _SELF_EVIDENT else f"{text}:{spelled(item).replace(' ', '')}")
    return " ".join([*["..."] * (len(texts) < len(items)), *texts[::-1]])


def _real(value: float) -> str:
    if not math.isfinite(value):
        return "NAN" if math.isnan(value) else f"{'-' * (value < 0)}INFINITY"
    digits, _, exponent = repr(value).partition("e")
    return f"{digits.removesuffix('.0')}E{int(exponent or 0)}"


def _integer(item: Type, cells: Sequence[int]) -> str:
    double = ancestor(item) == DOUBLE
    value = cells[1] << 16 | cells[0] & 0xFFFF if double else cells[0]
    if is_a(item, "FLAG") and value in (0, -1):
        return "TRUE" if value else "FALSE"
    signed = is_a(item, "SIGNED") or is_a(item, "SIGNED-DOUBLE")
    return (f"{value:+}" if signed else str(value % (1 << 16 * len(cells)))) + "." * double
