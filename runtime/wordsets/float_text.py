"""Floats to text and back."""

import math
import re
from functools import partial

from runtime.forth import Forth
from runtime.registry import native, phrases

_TEXT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eEdD]([-+]?)([0-9]*)|([-+])([0-9]*))?")
_MOST_DIGITS = 800
"""No float has more."""


class _Printing:
    def __init__(self, forth: Forth) -> None:
        self.precision = 15


native("precision")(lambda forth: forth.push(forth.part(_Printing).precision))


@native("set-precision")
def set_precision(forth: Forth) -> None:
    forth.part(_Printing).precision = min(max(forth.pop_unsigned(), 1), _MOST_DIGITS)


@native(">float")
def to_float(forth: Forth) -> None:
    text = forth.pop_text()
    match = _TEXT.fullmatch(text if text.strip(" ") else "0")
    if match:
        forth.push_float(float(f"{match[1]}e{match[2] or match[4] or ''}{match[3] or match[5] or 0}"))
    forth.push(-bool(match))


def _digits(value: float, count: int) -> tuple[str, int]:
    """The leading digits, and the power of ten for a point before them."""
    mantissa, _, exponent = f"{abs(value):.{min(max(count, 1), _MOST_DIGITS) - 1}e}".partition("e")
    return mantissa.replace(".", "")[:count].ljust(count, "0"), int(exponent) + 1


def _sign(value: float) -> str:
    return "-" * (math.copysign(1, value) < 0)


@native("represent")
def represent(forth: Forth) -> None:
    count, address, value = forth.pop_unsigned(), forth.pop(), forth.pop_float()
    forth.memory.region(address, count)
    digits, exponent = _digits(value, count) if math.isfinite(value) else (str(value).ljust(count)[:count], 0)
    forth.write(address, digits.encode())
    forth.push(exponent, -bool(_sign(value) and value == value), -math.isfinite(value))


def _print(style: str, forth: Forth) -> None:
    value = forth.pop_float()
    if not math.isfinite(value):
        forth.say(f"{value} ")
        return
    digits, exponent = _digits(value, forth.part(_Printing).precision)
    if style == "f.":
        whole = digits[:exponent].ljust(exponent, "0") if exponent > 0 else "0"
        text = f"{whole}.{('0' * -exponent + digits[max(exponent, 0) :]).rstrip('0')}"
    else:
        before = 1 if style == "fs." else (exponent - 1) % 3 + 1
        text = f"{digits[:before].ljust(before, '0')}.{digits[before:]}E{exponent - before}"
    forth.say(f"{_sign(value)}{text} ")


for _style in ("f.", "fs.", "fe."):
    native(_style)(partial(_print, _style))


def _in_field(value: float, width: int, decimals: int, significant: int) -> str:
    """With a fixed point if that fits and shows enough digits, else with an exponent, else as stars."""
    if not math.isfinite(value):
        return str(value).ljust(width)[:width]
    fixed = f"{value:#.{min(max(decimals, 0), _MOST_DIGITS)}f}"
    if len(fixed) > width and abs(value) < 1:
        fixed = fixed.replace("0.", ".", 1)
    if len(fixed) <= width and _digits(value, 17)[1] + decimals >= significant:
        return fixed.rjust(width)
    for count in range(min(width, _MOST_DIGITS), 0, -1):
        digits, exponent = _digits(value, count)
        if len(text := f"{_sign(value)}{digits[0]}.{digits[1:]}E{exponent - 1}") <= width:
            return text.rjust(width)
    return "*" * width


@native("f>buf-rdp")
def to_buffer(forth: Forth) -> None:
    address, width, decimals, significant = forth.take(4)
    forth.memory.region(address, width)
    forth.write(address, _in_field(forth.pop_float(), width & forth.mask, decimals, significant).encode())


phrases(
    {
        "f>str-rdp": "2>r <# dup 0 ?do bl hold loop 0 #> 2r> 2over 2>r f>buf-rdp 2r>",
        "f.rdp": "f>str-rdp type",
    }
)


@native("f.s", fixed=False)
def show_floats(forth: Forth) -> None:
    forth.say(f"<{len(forth.floats)}> " + "".join(f"{value!r} " for value in forth.floats))
