"""Core's memory words, and the Memory-Allocation word set."""

from runtime import memory
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases

COPY = "bytes[{1}:{1} + {2}] = bytes[{0}:{0} + {2}]"
inlines(
    {
        "@": "fetch(cell)",
        "! a!": "store(cell) =>",
        "c@": "fetch(byte)",
        "c!": "store(byte) =>",
        "w@ uw@": "fetch(word)",
        "w!": "store(word) =>",
        "l@ ul@": "fetch(long)",
        "l!": "store(long) =>",
        "move": f"if {{IN02}} and {{IN12}}: {COPY}\nelse: memory.move({{0}}, {{1}}, {{2}}) =>",
        "fill": "memory.fill({0}, {1}, {2}) =>",
        "erase": "memory.fill({0}, {1}, 0) =>",
        "blank": "memory.fill({0}, {1}, 32) =>",
        "allocate": "d = memory.allocate({0}) => wrap(d) ; 0 if d else -59",
        "free": "d = not {0} or memory.release({0}) => 0 if d else -60",
        "cell": "{C}",
        "cells": "ring({0} * {C})",
        "cell+": "ring({0} + {C})",
        "cell-": "ring({0} - {C})",
        "cell/": "{0} // {C}",
        "chars (chars)": "ring({0})",
        "aligned": "ring(({0} + {C} - 1) & -{C})",
        "naligned nalign *aligned": "ring(({0} + {1} - 1) & -{1})",
        "bounds": "ring({0} + {1})",
        "/w": "2",
        "/l": "4",
        "base": str(memory.BASE),
        "state": str(memory.STATE),
        ">in": str(memory.TO_IN),
        "dpl": str(memory.DPL),
        "dp": str(memory.HERE),
        "warnings": str(memory.WARNINGS),
        "pad": str(memory.PAD),
    }
)
phrases(
    {
        "here": "dp @",
        "+!": "tuck @ + swap !",
        "c+!": "tuck c@ + swap c!",
        "or! cset": "tuck @ or swap !",
        "and!": "tuck @ and swap !",
        "creset": "swap invert swap and!",
        "ctoggle": "tuck @ xor swap !",
        "!@": "dup @ -rot !",
        "+!@": "dup @ -rot +!",
        "2@": "dup cell+ @ swap @",
        "2!": "tuck ! cell+ !",
        "on": "-1 swap !",
        "off": "0 swap !",
        "count": "dup 1+ swap c@",
        "th": "cells +",
        "th@": "th @",
        "th!": "th !",
        "sw@": "w@ w>s",
        "sl@": "l@ l>s",
        "w,": "here 2 allot w!",
        "l,": "here 4 allot l!",
        "waligned": "2 naligned",
        "laligned": "4 naligned",
        "extend-mem": "over >r + dup >r resize throw r> over r> + -rot",
    }
)
native("unused")(lambda forth: forth.push(forth.memory.data_end - forth.here))
native("walign")(lambda forth: forth.align(2))
native("lalign")(lambda forth: forth.align(4))
native("mem,")(lambda forth: forth.append(forth.pop_bytes()))
native("allot")(lambda forth: forth.allot(forth.pop()))
native("align")(Forth.align)
native(", a,")(lambda forth: forth.append(forth.memory.cell.pack(forth.pop())))
native("2,")(
    lambda forth: forth.append(forth.memory.cell.pack(forth.pop()) + forth.memory.cell.pack(forth.pop()))
)
native("c,")(lambda forth: forth.append(bytes([forth.pop() & 255])))


@native("resize")
def resize(forth: Forth) -> None:
    old, size = forth.take(2)
    new = forth.memory.resize(old, size)
    forth.push(new or old, 0 if new else -61)
