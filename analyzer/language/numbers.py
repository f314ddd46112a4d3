"""Number literals, as the text interpreter reads them."""

import re
from typing import NamedTuple

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.words.dialects import Target


class Double(NamedTuple):
    value: int
    decimals: int = 0
    """The digits after the point."""


_BASES = {"#": 10, "$": 16, "%": 2, "&": 10}
_INTEGER = re.compile(r"(-?)([#$%&]|0[xX])?([-+]?)([0-9A-Za-z.]*)")
_STRICT_INTEGER = re.compile(r"[#$%]?-?[0-9A-Za-z]+\.?|'.'")
_STRICT_FLOAT = re.compile(r"([-+]?[0-9]+(?:\.[0-9]*)?)[eE]([-+]?)([0-9]*)")
_LAX_FLOAT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eEdD]|(?=[-+][0-9]))([-+]?)([0-9]*)")
_DECIMAL_FRACTION = re.compile(r"-?[0-9]+\.[0-9]+")
_LONGEST = 1000


def read_number(text: str, base: int, strict: bool = False) -> int | Double | float | None:
    """A cell, a double or a float, not yet wrapped to any cell size; None if the text is no number.

    `strict` takes only what Forth 2012 requires. Otherwise the common extensions count too:
    `1.5` as a double, `0x10`, `&10`, `-$10`, `'a` and `.5e`.
    """
    if len(text) > _LONGEST:
        return None
    if not strict or _STRICT_INTEGER.fullmatch(text):
        number = _integer(text, base, strict)
        if number is not None:
            return number
    match = (_STRICT_FLOAT if strict else _LAX_FLOAT).fullmatch(text) if base == 10 else None
    if match and (strict or "e" in text.lower() or "d" in text.lower()):
        return float(f"{match[1]}e{match[2]}{match[3] or 0}")
    return None


def read_literal(text: str, base: int, target: Target, strict: bool = False) -> int | Double | float | None:
    """As read_number, with the dialect's own marks."""
    system = target.system
    if len(text) > 2 and text[0] != "'":
        for mark in system.digit_marks:
            text = text[0] + text[1:-1].replace(mark, "") + text[-1]
    if system.paired_reals and "," in text[1:] and text[0] != "'":
        number = read_number(text.replace(",", ".", 1), base)
        if not isinstance(number, Double):
            return None
        # The whole part is in the high cell, and the fraction in the low one.
        return Double(
            (number.value << target.cell_bits) // _BASES.get(text.lstrip("-")[0], base) ** number.decimals
        )
    if system.plain_floats and base == 10 and _DECIMAL_FRACTION.fullmatch(text):
        return float(text)
    return read_number(text, base, strict)


def _integer(text: str, base: int, strict: bool) -> int | Double | None:
    if text[:1] == "'" and (len(text) == 2 or (len(text) == 3 and text[2] == "'")):
        return ord(text[1])
    match = _INTEGER.fullmatch(text)
    if not match:
        return None
    sign, prefix, late_sign, body = match.groups()
    if prefix in _BASES:
        base = _BASES[prefix]
    elif prefix and (strict or base > 33):
        body = prefix + body
    elif prefix:
        base = 16
    digits = body.replace(".", "")
    if not digits or (sign and late_sign) or not 2 <= base <= 36:
        return None
    # Python would take these as prefixes of its own.
    if digits[1:2].isalpha() and int(digits[1], 36) >= base:
        return None
    try:
        value = int(digits, base)
    except ValueError:
        return None
    if "-" in (sign, late_sign):
        value = -value
    return Double(value, len(body) - body.rindex(".") - 1) if "." in body else value


def literal_slots(
    text: str, number: int | Double | float, cell_bits: int, float_cells: int
) -> tuple[Slot, ...]:
    """The slots that a number in the source puts on the stacks."""
    half, mask = 1 << (cell_bits - 1), (1 << cell_bits) - 1
    if isinstance(number, int):
        return (Slot(text, Kind.NUMBER, Part.WHOLE, None, ((number + half) & mask) - half),)
    if isinstance(number, Double):
        return Slot(text, Kind.DOUBLE, Part.LOW), Slot(text, Kind.DOUBLE, Part.HIGH)
    if float_cells < 2:
        return (Slot(text, Kind.FLOAT),)
    return tuple(Slot(text, Kind.FLOAT, p) for p in (Part.LOW, *[Part.MIDDLE] * (float_cells - 2), Part.HIGH))
