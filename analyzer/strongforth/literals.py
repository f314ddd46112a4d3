"""Numbers, whose spelling gives their type."""

import re

from analyzer.language.numbers import Double, read_number
from analyzer.strongforth.types import Type, named

_INTEGER = re.compile(r"([-+]?)[0-9A-Z]+(\.?)")
_FLOAT = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?E[-+]?[0-9]*")


def read_literal(text: str, base: int) -> tuple[Type, int | float] | None:
    match = _INTEGER.fullmatch(text)
    if not (match or _FLOAT.fullmatch(text)):
        return None
    number = read_number(text.removeprefix("+"), base, strict=True)
    if isinstance(number, float):
        return named("FLOAT"), number
    if number is None or match is None:
        return None
    name = ("SIGNED" if match[1] else "UNSIGNED") + "-DOUBLE" * len(match[2])
    return named(name), number.value if isinstance(number, Double) else number
