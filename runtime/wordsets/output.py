"""Printing, and pictured numbers."""

from functools import partial

from analyzer.language.numbers import Double, read_number
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import BASE, DPL, HOLD_END, HOLD_START
from runtime.registry import native, phrases

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_WIDEST = 1 << 24

native("emit (emit)")(lambda forth: forth.output(bytes([forth.pop() & 255])))
native("type (type)")(lambda forth: forth.output(forth.pop_bytes()))
native("cr")(lambda forth: forth.say("\n"))
native("space")(lambda forth: forth.say(" "))
native("spaces")(lambda forth: forth.say(" " * min(forth.pop(), _WIDEST)))
native("decimal")(lambda forth: forth.store(BASE, 10))
native("hex")(lambda forth: forth.store(BASE, 16))
native("dec.")(lambda forth: forth.say(f"{forth.pop()} "))
native("hex.")(lambda forth: forth.say(f"${forth.pop_unsigned():X} "))
phrases({"bell": "#bell emit", "typewhite": "bounds ?do i c@ #tab = if #tab else bl then emit loop"})
phrases({"dec.r": "base @ >r decimal .r r> base !", "h.": "hex.", "zeros": "0 max 0 ?do 48 emit loop"})


class _Picture:
    def __init__(self, forth: Forth) -> None:
        self.start = self.end = HOLD_END
        self.outer: list[int] = []


@native("base-execute")
def with_base(forth: Forth) -> None:
    (xt, base), before = forth.take(2), forth.fetch(BASE)
    forth.store(BASE, base)
    try:
        forth.word_of(xt).run()
    finally:
        forth.store(BASE, before)


def _base(forth: Forth) -> int:
    base = forth.fetch(BASE)
    if not 2 <= base <= 36:
        raise Throw(-24, f"`base` is {base}, not between 2 and 36")
    return base


def spelled(forth: Forth, value: int) -> str:
    base, rest, digits = _base(forth), abs(value), ""
    if base == 10:
        return str(value)
    while rest or not digits:
        rest, digit = divmod(rest, base)
        digits = DIGITS[digit] + digits
    return "-" * (value < 0) + digits


def _print(name: str, forth: Forth) -> None:
    width = min(forth.pop(), _WIDEST) if name.endswith("r") else None
    signed = not name.startswith("u")
    value = forth.pop_double(signed) if "d" in name else forth.pop() if signed else forth.pop_unsigned()
    text = spelled(forth, value)
    forth.say(f"{text} " if width is None else text.rjust(width))


for _name in (".", "u.", "d.", "ud.", ".r", "u.r", "d.r", "ud.r"):
    native(_name)(partial(_print, _name))


@native("<#")
def start_picture(forth: Forth) -> None:
    picture = forth.part(_Picture)
    picture.start = picture.end = HOLD_END


@native("<<#")
def nest_picture(forth: Forth) -> None:
    picture = forth.part(_Picture)
    if len(picture.outer) > HOLD_END - HOLD_START:
        raise Throw(-17)
    picture.outer.append(picture.end)
    picture.end = picture.start


@native("#>>")
def unnest_picture(forth: Forth) -> None:
    picture = forth.part(_Picture)
    picture.start, picture.end = picture.end, picture.outer.pop() if picture.outer else HOLD_END


def hold(forth: Forth, data: bytes) -> None:
    picture = forth.part(_Picture)
    if picture.start - len(data) < HOLD_START:
        raise Throw(-17)
    picture.start -= len(data)
    forth.write(picture.start, data)


native("hold")(lambda forth: hold(forth, bytes([forth.pop() & 255])))
native("holds")(lambda forth: hold(forth, forth.pop_bytes()))
native("sign")(lambda forth: hold(forth, b"-" * (forth.pop() < 0)))


@native("#")
def digit(forth: Forth) -> None:
    rest, last = divmod(forth.pop_double(signed=False), _base(forth))
    hold(forth, DIGITS[last].encode())
    forth.push_double(rest)


@native("#s")
def digits(forth: Forth) -> None:
    hold(forth, spelled(forth, forth.pop_double(signed=False)).encode())
    forth.push(0, 0)


@native("#>")
def end_picture(forth: Forth) -> None:
    forth.take(2)
    picture = forth.part(_Picture)
    forth.push(picture.start, picture.end - picture.start)


@native(">number")
def to_number(forth: Forth) -> None:
    (address, length), value, base = forth.take(2), forth.pop_double(signed=False), _base(forth)
    for byte in forth.read(address, length).upper():
        digit = DIGITS.find(chr(byte), 0, base)
        if digit < 0:
            break
        value, address, length = (value * base + digit) % (1 << 2 * forth.bits), address + 1, length - 1
    forth.push_double(value)
    forth.push(address, length)


phrases({"convert": "char+ begin 1 >number until"})


def _number(forth: Forth) -> int | Double | None:
    number = read_number(forth.pop_text(), _base(forth))
    forth.store(DPL, number.decimals if isinstance(number, Double) else -1)
    return None if isinstance(number, float) else number


@native("s>number? s>unumber?")
def string_to_double(forth: Forth) -> None:
    number = _number(forth)
    forth.push_double(number.value if isinstance(number, Double) else number or 0)
    forth.push(-(number is not None))


phrases(
    {
        "s>number": "s>number? drop",
        "snumber?": "s>number? 0= if 2drop 0 else dpl @ dup 0< if nip else 1+ then then",
        "number?": "dup >r count snumber? dup if rdrop else r> swap then",
        "number": "count s>number? 0= -24 and throw",
    }
)


@native("digit?")
def is_digit(forth: Forth) -> None:
    digit = DIGITS.find(chr(forth.pop() & 127).upper(), 0, _base(forth))
    forth.push(*((digit, -1) if digit >= 0 else (0,)))
