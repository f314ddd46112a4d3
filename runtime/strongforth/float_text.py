"""Floats to text and back, in StrongForth's formats."""

import math
import re
from decimal import Context, Decimal
from functools import partial

from analyzer.strongforth.literals import read_literal
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import BASE
from runtime.strongforth.helpers import State, helper

_TEXT = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:(?:[eEdD]([-+]?)|([-+]))([0-9]*))?")
_MOST_DIGITS = 18
_LARGEST_EXPONENT = 999


@helper("?decimal", "--")
def require_decimal(forth: Forth) -> None:
    if forth.fetch(BASE) != 10:
        raise Throw(-40, "floats are converted only while the base is ten")


def _represented(value: float, count: int) -> tuple[str, int]:
    """The leading digits, and the power of ten for a point before them.

    They are those of the shortest decimal that gives this float. StrongForth computes in 80 bits, so its
    16 digits of 9.3 end in a zero, where the exact digits of ours end in a one.
    """
    if not math.isfinite(value):
        return ("NAN" if math.isnan(value) else "INFINITY").ljust(count)[:count], 0
    if not value:
        return "0" * count, 0
    shortest, wanted = Decimal(repr(abs(value))), min(max(count, 1), _MOST_DIGITS)
    source = shortest if len(shortest.normalize().as_tuple().digits) <= wanted else Decimal(abs(value))
    rounded = Context(prec=wanted).plus(source)
    digits = "".join(map(str, rounded.as_tuple().digits))
    return digits.ljust(count, "0")[:count], rounded.adjusted() + 1


def _is_negative(value: float) -> bool:
    return math.copysign(1, value) < 0


@helper("float>digits", "r addr u -- n flag1 flag2")
def represent(forth: Forth) -> None:
    require_decimal(forth)
    count, address, value = forth.pop_unsigned(), forth.pop(), forth.pop_float()
    digits, exponent = _represented(value, count)
    forth.write(address, digits.encode())
    forth.push(exponent, -_is_negative(value), -math.isfinite(value))


@helper("whole>digits", "addr u r --")
def whole_to_digits(forth: Forth) -> None:
    value, count, address = forth.pop_float(), forth.pop_unsigned(), forth.pop()
    if not abs(value) < 10**_MOST_DIGITS:
        raise Throw(-11)
    digits = str(round(abs(value))).rjust(count, "0")
    forth.write(address, digits[len(digits) - count :].encode())


def _to_print(forth: Forth) -> tuple[str, int] | None:
    """Prints the sign, or all of a float that has no digits."""
    require_decimal(forth)
    value = forth.pop_float()
    digits, exponent = _represented(value, forth.fetch(forth.part(State).precision) & forth.mask)
    if not math.isfinite(value):
        forth.say(f"{digits.rstrip()} ")
        return None
    forth.say("-" * _is_negative(value))
    return digits, exponent


@helper("fixed.", "r --")
def print_fixed(forth: Forth) -> None:
    if found := _to_print(forth):
        digits, exponent = found
        whole = digits[:exponent].ljust(exponent, "0") if exponent > 0 else "0"
        forth.say(f"{whole}.{'0' * -exponent}{digits[max(exponent, 0) :].rstrip('0')} ")


def _exponent(value: int) -> str:
    return f"E{'-' if value < 0 else '+'}{min(abs(value), _LARGEST_EXPONENT):03}"


helper("exponent.", "n --")(lambda forth: forth.say(_exponent(forth.pop())))


@helper("exponential.", "r n --")
def print_exponential(forth: Forth) -> None:
    step = forth.pop()
    if found := _to_print(forth):
        digits, exponent = found
        exponent += digits.startswith("0")
        before = (exponent - 1) % abs(step) + 1
        forth.say(f"{digits[:before].ljust(before, '0')}.{digits[before:]}{_exponent(exponent - before)} ")


@helper("text>float", "addr u -- r flag")
def text_to_float(forth: Forth) -> None:
    text = forth.pop_text()
    match = _TEXT.fullmatch(text or "0") if forth.fetch(BASE) == 10 or not text else None
    forth.push_float(float(f"{match[1]}e{match[2] or match[3] or ''}{match[4] or 0}") if match else 0.0)
    forth.push(-bool(match))


@helper("literal>float", "addr u -- r flag")
def literal_to_float(forth: Forth) -> None:
    _, value = read_literal(forth.pop_text(), forth.fetch(BASE)) or ((), 0)
    forth.push_float(value if isinstance(value, float) else 0.0)
    forth.push(-isinstance(value, float))


@helper("scale", "r1 n -- r2")
def scale(forth: Forth) -> None:
    """Through the decimal digits, so that only the result is rounded."""
    power, value = forth.pop(), forth.pop_float()
    forth.push_float(float(Decimal(repr(value)).scaleb(power)))


# The steps of `>FLOAT` and `REPRESENT`, which a program may use too.


def _take(forth: Forth, pattern: bytes) -> bytes:
    """Takes what matches off the front of the string on the stack."""
    address, length = forth.take(2)
    match = re.match(pattern, forth.read(address, length))
    taken = match[0] if match else b""
    forth.push(address + len(taken), length - len(taken))
    return taken


def _take_sign(pattern: bytes, forth: Forth) -> None:
    taken = _take(forth, pattern)
    forth.push(-1 if taken.endswith(b"-") else int(bool(taken)))


def _take_digits(forth: Forth, pattern: bytes) -> bytes:
    """Appends them to the digits of the float."""
    taken, value = _take(forth, pattern), forth.pop_float()
    whole = taken.partition(b".")[0]
    more = Decimal(taken.decode() or 0)
    forth.push_float(float(Decimal(repr(value)).scaleb(len(whole)) + more))
    return taken


_STEP = "addr1 u1 -- addr2 u2 n"
_FLOAT_STEP = "r1 addr1 u1 -- r2 addr2 u2 n"
helper("take-sign", _STEP)(partial(_take_sign, rb"[-+]"))
helper("take-marker", _STEP)(partial(_take_sign, rb"[DdEe][-+]?|[-+]"))
helper("take-strict-marker", _STEP)(partial(_take_sign, rb"E[-+]?"))
helper("take-e", _STEP)(lambda forth: forth.push(-bool(_take(forth, rb"[DdEe]"))))
helper("take-digits", _FLOAT_STEP)(lambda forth: forth.push(len(_take_digits(forth, rb"\d+"))))
helper("take-significand", _FLOAT_STEP)(lambda forth: forth.push(-bool(_take_digits(forth, rb"\d+\.?\d*"))))


@helper("take-char", "addr1 u1 char -- addr2 u2 flag")
def take_character(forth: Forth) -> None:
    forth.push(-bool(_take(forth, re.escape(bytes([forth.pop() & 255])))))


@helper("take-any-significand", _FLOAT_STEP)
def take_any_significand(forth: Forth) -> None:
    found = _take_digits(forth, rb"\d+\.?\d*|\.\d+")
    if not found:
        _take(forth, rb"\.")
    forth.push(-bool(found))


@helper("class>text", "addr u1 u2 --")
def class_to_text(forth: Forth) -> None:
    status, count, address = forth.pop(), forth.pop_unsigned(), forth.pop()
    names = {0: "UNSUPPORTED", 0x100: "NAN", 0x500: "INFINITY", 0x4400: "DENORMALIZED"}
    forth.write(address, names.get(status, "FREE").ljust(count)[:count].encode())
