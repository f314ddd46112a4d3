"""The String word set, and gforth's string words."""

import re
from functools import partial

from runtime.machine import NEWLINE, Forth
from runtime.words import inlines, native

inlines({"/string": "wrap({0} + {2}) ; wrap({1} - {2})"})
native("str=")(lambda forth: forth.push(-(forth.pop_bytes() == forth.pop_bytes())))
native("str<")(lambda forth: forth.push(-(forth.pop_bytes() > forth.pop_bytes())))
native("-trailing")(lambda forth: forth.push(forth.cells[-2], len(forth.pop_bytes().rstrip(b" "))))


@native("compare")
def compare(forth: Forth) -> None:
    second, first = forth.pop_bytes(), forth.pop_bytes()
    forth.push((first > second) - (first < second))


@native("string-prefix?")
def has_prefix(forth: Forth) -> None:
    prefix = forth.pop_bytes()
    forth.push(-forth.pop_bytes().startswith(prefix))


@native("search")
def search(forth: Forth) -> None:
    wanted, (address, length) = forth.pop_bytes(), forth.take(2)
    place = forth.read(address, length).find(wanted)
    forth.push(address + max(place, 0), length - max(place, 0), -(place >= 0))


def _advance(scanning: bool, forth: Forth) -> None:
    address, length, char = forth.take(3)
    data = forth.read(address, length)
    place = next((n for n, byte in enumerate(data) if (byte == char) == scanning), length)
    forth.push(address + place, length - place)


native("scan")(partial(_advance, True))
native("skip")(partial(_advance, False))


def _copy(upward: bool, forth: Forth) -> None:
    """Where the regions overlap, what has been copied is copied again."""
    source, target, length = forth.take(3)
    data, period = forth.read(source, length), target - source if upward else source - target
    if 0 < period < length:
        repeats = length // period + 1
        data = (data[:period] * repeats)[:length] if upward else (data[-period:] * repeats)[-length:]
    forth.write(target, data)


native("cmove")(partial(_copy, True))
native("cmove>")(partial(_copy, False))


@native("place")
def place(forth: Forth) -> None:
    address, data = forth.pop(), forth.pop_bytes()
    forth.write(address, bytes([len(data) & 255]) + data)


@native("save-mem")
def save(forth: Forth) -> None:
    data = forth.pop_bytes()
    forth.push(forth.keep(data), len(data))


@native("s+ append")
def join(forth: Forth) -> None:
    second = forth.pop_bytes()
    data = forth.pop_bytes() + second
    forth.push(forth.keep(data), len(data))


@native("cstring>sstring")
def measure(forth: Forth) -> None:
    address = forth.pop()
    forth.push(address, forth.memory.index(0, forth.region(address, 1).start) - address)


@native("newline")
def newline(forth: Forth) -> None:
    forth.write(NEWLINE, b"\n")
    forth.push(NEWLINE, 1)


@native("unescape")
def unescape(forth: Forth) -> None:
    address, data = forth.pop(), forth.pop_bytes().replace(b"%", b"%%")
    forth.write(address, data)
    forth.push(address, len(data))


@native("replaces")
def replaces(forth: Forth) -> None:
    name = forth.pop_bytes().lower()
    forth.substitutions[name] = forth.pop_bytes()


@native("substitute")
def substitute(forth: Forth) -> None:
    source, length, target, room = forth.take(4)
    made = []

    def filled(match: re.Match[bytes]) -> bytes:
        if match[1].lower() in forth.substitutions:
            made.append(match[1])
            return forth.substitutions[match[1].lower()]
        return match[0] if match[1] else b"%"

    data = re.sub(rb"%([^%]*)%", filled, forth.read(source, length))
    if len(data) > room or source == target:
        forth.push(target, 0, -78)
    else:
        forth.write(target, data)
        forth.push(target, len(data), len(made))
