"""Printing, pictured numbers and the keyboard."""

import time
from functools import partial

from runtime.errors import Throw
from runtime.machine import BASE, HOLD_END, HOLD_START, Forth
from runtime.words import native

DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_WIDEST = 1 << 20

native("emit")(lambda forth: forth.host.write(bytes([forth.pop() & 255])))
native("type")(lambda forth: forth.host.write(forth.pop_bytes()))
native("cr")(lambda forth: forth.say("\n"))
native("space")(lambda forth: forth.say(" "))
native("spaces")(lambda forth: forth.say(" " * min(forth.pop(), _WIDEST)))
native("page")(lambda forth: forth.say("\x1b[2J\x1b[H"))
native("at-xy")(lambda forth: forth.say(f"\x1b[{forth.pop() + 1};{forth.pop() + 1}H"))
native("decimal")(lambda forth: forth.store(BASE, 10))
native("hex")(lambda forth: forth.store(BASE, 16))
native("dec.")(lambda forth: forth.say(f"{forth.pop()} "))
native("hex.")(lambda forth: forth.say(f"${forth.pop() & forth.mask:X} "))
native("key")(lambda forth: forth.push((forth.host.key() or b"\4")[0]))
native("ms")(lambda forth: forth.host.sleep(max(forth.pop(), 0) / 1000))
native("utime")(lambda forth: forth.push_double(time.time_ns() // 1000))
native("time&date")(lambda forth: forth.push(*time.localtime()[5::-1]))


@native("accept")
def accept(forth: Forth) -> None:
    address, room = forth.take(2)
    line = forth.host.key(line=True).rstrip(b"\r\n")[:room]
    forth.write(address, line)
    forth.push(len(line))


def _base(forth: Forth) -> int:
    base = forth.fetch(BASE)
    if not 2 <= base <= 36:
        raise Throw(-24, f"`base` is {base}, not between 2 and 36")
    return base


def spelled(forth: Forth, value: int) -> str:
    base, rest, digits = _base(forth), abs(value), ""
    while rest or not digits:
        rest, digit = divmod(rest, base)
        digits = DIGITS[digit] + digits
    return "-" * (value < 0) + digits


def _print(name: str, forth: Forth) -> None:
    width = min(forth.pop(), _WIDEST) if name.endswith("r") else None
    signed = not name.startswith("u")
    value = forth.pop_double(signed) if "d" in name else forth.pop() if signed else forth.pop() & forth.mask
    text = spelled(forth, value)
    forth.say(f"{text} " if width is None else text.rjust(width))


for _name in (".", "u.", "d.", "ud.", ".r", "u.r", "d.r", "ud.r"):
    native(_name)(partial(_print, _name))


@native("<#")
def start_picture(forth: Forth) -> None:
    forth.hold = forth.hold_end = HOLD_END


@native("<<#")
def nest_picture(forth: Forth) -> None:
    forth.holds.append(forth.hold_end)
    forth.hold_end = forth.hold


@native("#>>")
def unnest_picture(forth: Forth) -> None:
    forth.hold, forth.hold_end = forth.hold_end, forth.holds.pop()


def _hold(forth: Forth, data: bytes) -> None:
    if forth.hold - len(data) < HOLD_START:
        raise Throw(-17)
    forth.hold -= len(data)
    forth.write(forth.hold, data)


native("hold")(lambda forth: _hold(forth, bytes([forth.pop() & 255])))
native("holds")(lambda forth: _hold(forth, forth.pop_bytes()))
native("sign")(lambda forth: _hold(forth, b"-" * (forth.pop() < 0)))


@native("#")
def digit(forth: Forth) -> None:
    rest, last = divmod(forth.pop_double(signed=False), _base(forth))
    _hold(forth, DIGITS[last].encode())
    forth.push_double(rest)


@native("#s")
def digits(forth: Forth) -> None:
    _hold(forth, spelled(forth, forth.pop_double(signed=False)).encode())
    forth.push(0, 0)


@native("#>")
def end_picture(forth: Forth) -> None:
    forth.take(2)
    forth.push(forth.hold, forth.hold_end - forth.hold)


@native(">number")
def to_number(forth: Forth) -> None:
    (address, length), value, base = forth.take(2), forth.pop_double(signed=False), _base(forth)
    for byte in forth.read(address, length).upper():
        digit = DIGITS.find(chr(byte), 0, base)
        if digit < 0:
            break
        value, address, length = value * base + digit, address + 1, length - 1
    forth.push_double(value)
    forth.push(address, length)
