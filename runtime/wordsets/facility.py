"""The Facility word set: the terminal and the clock."""

import os
import re
import time

from runtime.errors import Bye, Throw
from runtime.forth import Forth
from runtime.memory import SPAN
from runtime.registry import inlines, native, phrases
from runtime.wordsets.xchar import read_xchar

# A key that is no character lies among the surrogates, which fit any cell and are never characters.
_FIRST_KEY, _LAST_KEY = 0xD800, 0xDFFF
_SHIFT, _ALT, _CONTROL = 0x100, 0x200, 0x400
_SEQUENCES = {
    "k-left": "D",
    "k-right": "C",
    "k-up": "A",
    "k-down": "B",
    "k-home": "H 1 7",
    "k-end": "F 4 8",
    "k-prior": "5",
    "k-next": "6",
    "k-insert": "2",
    "k-delete": "3",
    **{f"k-f{n} k{n}": ends for n, ends in enumerate(["P 11", "Q 12", "R 13", "S 14"], 1)},
    **{f"k-f{n} k{n}": str(end) for n, end in enumerate([15, 17, 18, 19, 20, 21, 23, 24], 5)},
}
"""The final letters or the numbers of the escape sequences that terminals send."""
_KEYS = {end: key for key, ends in enumerate(_SEQUENCES.values(), _FIRST_KEY + 1) for end in ends.split()}
_ESCAPE = re.compile(r"[\[O](\d*)(?:;(\d+))?([A-Za-z~])")

inlines({names: f"wrap({key})" for key, names in enumerate(_SEQUENCES, _FIRST_KEY + 1)})
inlines({"k-shift-mask": str(_SHIFT), "k-alt-mask": str(_ALT), "k-ctrl-mask": str(_CONTROL), "emit?": "-1"})
inlines({"span": str(SPAN)})
_IS_KEY = f"{_FIRST_KEY} <= {{0}} & {{M}} <= {_LAST_KEY}"
inlines({"ekey>char": "{0} ; flag(0 <= {0} < 256)"})
inlines({"ekey>fkey": f"{{0}} ; flag({_IS_KEY})", "ekey>xchar": f"{{0}} ; flag(not {_IS_KEY})"})
native("key? ekey? xkey?")(lambda forth: forth.push(-forth.host.has_key()))
native("page")(lambda forth: forth.say("\x1b[2J\x1b[1;1H"))
native("at-xy")(lambda forth: forth.say(f"\x1b[{forth.pop() + 1};{forth.pop() + 1}H"))
native("esc[")(lambda forth: forth.say("\x1b["))
native("utime")(lambda forth: forth.push_double(forth.host.clock("day") // 1000))
native("ntime")(lambda forth: forth.push_double(forth.host.clock("steady")))
native("time&date")(lambda forth: forth.push(*time.localtime(forth.host.clock("day") / 1e9)[5::-1]))
phrases({"rows": "form drop", "cols": "form nip", "expect": "accept span !"})


@native("key (key)")
def key(forth: Forth) -> None:
    if not (data := forth.host.key()):
        raise Throw(-57, "the input has ended")
    forth.push(data[0])


@native("ms")
def wait(forth: Forth) -> None:
    forth.host.sleep(max(min(forth.pop() / 1000, forth.deadline - time.monotonic()), 0))
    forth.tick()


@native("ekey")
def event(forth: Forth) -> None:
    first, rest = read_xchar(forth), ""
    while first == 27 and len(rest) < 8 and not _ESCAPE.fullmatch(rest) and forth.host.has_key():
        rest += forth.host.key().decode("latin-1")
    if match := _ESCAPE.fullmatch(rest):
        modifiers = (int(match[2] or 1) - 1) & 7
        forth.push(_KEYS.get(match[1] if match[3] == "~" else match[3], _FIRST_KEY) | modifiers * _SHIFT)
    else:
        forth.push(_FIRST_KEY if rest else first)


@native("accept")
def accept(forth: Forth) -> None:
    address, room = forth.take(2)
    line = forth.host.read_line()
    # As in gforth, so that a program that asks again and again does not run for ever.
    if not line and forth.host.has_input and forth.target.dialect == "gforth":
        raise Bye
    line = line.rstrip(b"\r\n")[: max(room, 0)]
    forth.write(address, line)
    forth.push(len(line))


@native("form")
def form(forth: Forth) -> None:
    try:
        columns, lines = os.get_terminal_size(1)
    except OSError:
        columns = lines = 0
    forth.push(lines or 24, columns or 80)


@native("cputime")
def processor_time(forth: Forth) -> None:
    forth.push_double(forth.host.clock("user") // 1000)
    forth.push_double(forth.host.clock("system") // 1000)
