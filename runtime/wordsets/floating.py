"""The Floating-Point word set. Floats are 64-bit IEEE numbers on a stack of their own."""

import math
import re
import struct
from functools import partial

from runtime import ieee
from runtime.machine import (
    Forth,
)
from runtime.words import inlines, native
from runtime.wordsets.double import as_double
from runtime.wordsets.memory import at

_FROM_MATH = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 sqrt"
_FUNCTIONS = {f"f{name}": name for name in _FROM_MATH.split()} | {
    "fln": "log",
    "flnp1": "log1p",
    "flog": "log10",
}
inlines({word: f"ieee.apply('{name}', {{0}})" for word, name in _FUNCTIONS.items()})
inlines(
    {
        "f+": "{0} + {1}",
        "f-": "{0} - {1}",
        "f*": "{0} * {1}",
        "f/": "{0} / {1} if {1} else ieee.divide({0}, {1})",
        "1/f": "ieee.divide(1.0, {0})",
        "f2*": "{0} * 2",
        "f2/": "{0} / 2",
        "f**": "ieee.power({0}, {1})",
        "falog": "ieee.power(10.0, {0})",
        "fatan2": "ieee.atan2({0}, {1})",
        "fsincos": "ieee.apply('sin', {0}) ; ieee.apply('cos', {0})",
        "fnegate": "-{0}",
        "fabs": "abs({0})",
        "fmin": "{0} if {0} < {1} else {1}",
        "fmax": "{1} if {0} < {1} else {0}",
        "floor": "ieee.floor({0})",
        "fround": "ieee.whole(round, {0})",
        "ftrunc": "ieee.whole(int, {0})",
        "f~": "flag(ieee.near({0}, {1}, {2}))",
        "f~abs": "flag(abs({0} - {1}) < {2})",
        "f~rel": "flag(abs({0} - {1}) < {2} * (abs({0}) + abs({1})))",
        "s>f": "float({0})",
        "f>s": "wrap(ieee.integer({0}))",
        "f>d": as_double("ieee.integer({0})"),
        "f@ df@": f"fget(m, {at(0)})[0]",
        "f! df!": f"fput(m, {at(0)}, {{1}}) =>",
        "pi": repr(math.pi),
        "inf infinity": "float('inf')",
        "nan": "float('nan')",
        "float": "8",
        "floats dfloats": "wrap({0} * 8)",
        "sfloats": "wrap({0} * 4)",
        "float+ dfloat+": "wrap({0} + 8)",
        "sfloat+": "wrap({0} + 4)",
        "faligned dfaligned maxaligned": "wrap(({0} + 7) & -8)",
        "sfaligned": "wrap(({0} + 3) & -4)",
    }
)
native("falign dfalign maxalign")(lambda forth: forth.align(8))
native("sfalign")(lambda forth: forth.align(4))
native("f,")(lambda forth: forth.append(struct.pack("<d", forth.pop_float())))
native("sf!")(lambda forth: forth.write(forth.pop(), ieee.single(forth.pop_float())))
native("sf@")(lambda forth: forth.floats.extend(struct.unpack("<f", forth.read(forth.pop(), 4))))
native("fdepth", fixed=False)(lambda forth: forth.push(len(forth.floats)))
native("fpick")(lambda forth: forth.floats.append(forth.floats[-1 - (forth.pop() & forth.mask)]))
native("precision")(lambda forth: forth.push(forth.precision))
_TEXT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eEdD]([-+]?)([0-9]*)|([-+])([0-9]*))?")


@native("set-precision")
def set_precision(forth: Forth) -> None:
    forth.precision = min(max(forth.pop(), 1), 100)


@native(">float")
def to_float(forth: Forth) -> None:
    text = forth.pop_text()
    match = _TEXT.fullmatch(text if text.strip(" ") else "0")
    if match:
        forth.floats.append(float(f"{match[1]}e{match[2] or match[4] or ''}{match[3] or match[5] or 0}"))
    forth.push(-bool(match))


def _digits(value: float, count: int) -> tuple[str, int]:
    """The leading digits, and the power of ten for a point before them."""
    mantissa, _, exponent = f"{abs(value):.{max(count, 1) - 1}e}".partition("e")
    return mantissa.replace(".", "")[:count], int(exponent) + 1


@native("represent")
def represent(forth: Forth) -> None:
    (address, count), value = forth.take(2), forth.pop_float()
    forth.region(address, count)
    digits, exponent = _digits(value, count) if math.isfinite(value) else (str(value).ljust(count)[:count], 0)
    forth.write(address, digits.encode())
    forth.push(exponent, -(math.copysign(1, value) < 0), -math.isfinite(value))


def _print(style: str, forth: Forth) -> None:
    value = forth.pop_float()
    if not math.isfinite(value):
        forth.say(f"{value} ")
        return
    digits, exponent = _digits(value, forth.precision)
    if style == "f.":
        whole = digits[:exponent].ljust(exponent, "0") if exponent > 0 else "0"
        text = f"{whole}.{('0' * -exponent + digits[max(exponent, 0) :]).rstrip('0')}"
    else:
        before = 1 if style == "fs." else (exponent - 1) % 3 + 1
        text = f"{digits[:before].ljust(before, '0')}.{digits[before:]}E{exponent - before}"
    forth.say(f"{'-' * (math.copysign(1, value) < 0)}{text} ")


for _style in ("f.", "fs.", "fe."):
    native(_style)(partial(_print, _style))
