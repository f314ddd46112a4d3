"""Core's memory words, and the Memory-Allocation word set."""

from functools import partial

from runtime.machine import BASE, BLK, DPL, PAD, STATE, TO_IN, VERBOSE, WARNINGS, Forth
from runtime.words import inlines, native


# Python would take a negative address from the end, so that and the null page are sent out of range.
def at(place: int) -> str:
    return f"({{{place}}} if {{{place}}} > 63 else 1 << 62)"


inlines(
    {
        "@": f"get(m, {at(0)})[0]",
        "!": f"put(m, {at(1)}, {{0}}) =>",
        "+!": f"put(m, {{1}}, wrap(get(m, {at(1)})[0] + {{0}})) =>",
        "c@": f"m[{at(0)}]",
        "c!": f"m[{at(1)}] = {{0}} & 255 =>",
        "2@": f"get(m, {{0}} + {{C}})[0] ; get(m, {at(0)})[0]",
        "2!": f"put(m, {at(2)}, {{1}}); put(m, {{2}} + {{C}}, {{0}}) =>",
        "on": f"put(m, {at(0)}, -1) =>",
        "off": f"put(m, {at(0)}, 0) =>",
        "count": f"{{0}} + 1 ; m[{at(0)}]",
        "cell": "{C}",
        "cells": "wrap({0} * {C})",
        "cell+": "wrap({0} + {C})",
        "cell-": "wrap({0} - {C})",
        "chars": "{0}",
        "aligned": "wrap(({0} + {C} - 1) & -{C})",
        "naligned nalign": "wrap(({0} + {1} - 1) & -{1})",
        "bounds": "wrap({0} + {1})",
        "base": str(BASE),
        "state": str(STATE),
        ">in": str(TO_IN),
        "blk": str(BLK),
        "dpl": str(DPL),
        "verbose": str(VERBOSE),
        "warnings": str(WARNINGS),
        "pad": str(PAD),
    }
)
native("here")(lambda forth: forth.push(forth.here))
native("unused")(lambda forth: forth.push(forth.data_end - forth.here))
native("allot")(lambda forth: forth.allot(forth.pop()))
native("align")(Forth.align)
native(", a,")(lambda forth: forth.append(forth.cell.pack(forth.pop())))
native("2,")(lambda forth: forth.append(forth.cell.pack(forth.pop()) + forth.cell.pack(forth.pop())))
native("c,")(lambda forth: forth.append(bytes([forth.pop() & 255])))


def _fill(forth: Forth, value: int) -> None:
    address, length = forth.take(2)
    region = forth.region(address, length)
    forth.memory[region] = bytes([value & 255]) * length


native("fill")(lambda forth: _fill(forth, forth.pop()))
native("erase")(lambda forth: _fill(forth, 0))
native("blank")(lambda forth: _fill(forth, 32))


@native("move")
def move(forth: Forth) -> None:
    source, target, length = forth.take(3)
    forth.write(target, forth.read(source, length))


def _narrow(width: int, signed: bool, forth: Forth) -> None:
    forth.push(int.from_bytes(forth.read(forth.pop(), width), "little", signed=signed))


def _narrow_store(width: int, forth: Forth) -> None:
    value, address = forth.take(2)
    forth.write(address, (value % (1 << 8 * width)).to_bytes(width, "little"))


for _letter, _width in (("w", 2), ("l", 4)):
    native(f"{_letter}@ u{_letter}@")(partial(_narrow, _width, False))
    native(f"s{_letter}@")(partial(_narrow, _width, True))
    native(f"{_letter}!")(partial(_narrow_store, _width))


@native("allocate")
def allocate(forth: Forth) -> None:
    address = forth.allocate(forth.pop())
    forth.push(address, 0 if address else -59)


def _release(forth: Forth, address: int) -> bool:
    if address in forth.heap:
        forth.free_blocks.setdefault(forth.heap.pop(address), []).append(address)
        return True
    return not address


native("free")(lambda forth: forth.push(0 if _release(forth, forth.pop()) else -60))


@native("resize")
def resize(forth: Forth) -> None:
    old, size = forth.take(2)
    new = forth.allocate(size) if not old or old in forth.heap else 0
    if new and old:
        forth.write(new, forth.read(old, min(size, forth.heap[old])))
        _release(forth, old)
    forth.push(new or old, 0 if new else -61)
