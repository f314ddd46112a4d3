"""Looking at the system: its stacks, its words, its limits and its arguments."""

import os
import sys

from runtime.machine import HOLD_END, HOLD_START, LINES, PAD, Forth
from runtime.words import native
from runtime.wordsets.output import spelled

native("?")(lambda forth: forth.say(spelled(forth, forth.fetch(forth.pop())) + " "))
native("words")(lambda forth: forth.say(" ".join(reversed(forth.wordlists[forth.order[-1]])) + " "))


@native(".s", fixed=False)
def show_stack(forth: Forth) -> None:
    forth.say(f"<{len(forth.cells)}> " + "".join(f"{spelled(forth, cell)} " for cell in forth.cells))


@native("f.s", fixed=False)
def show_floats(forth: Forth) -> None:
    forth.say(f"<{len(forth.floats)}> " + "".join(f"{value!r} " for value in forth.floats))


@native("next-arg")
def next_argument(forth: Forth) -> None:
    data = os.fsencode(forth.arguments.pop(0)) if forth.arguments else b""
    forth.push(forth.keep(data) if data else 0, len(data))


@native("environment?")
def environment(forth: Forth) -> None:
    query = forth.pop_text().lower()
    answers = {
        "/counted-string": (255,),
        "/hold": (HOLD_END - HOLD_START,),
        "/pad": (LINES - PAD,),
        "address-unit-bits": (8,),
        "floored": (-1,),
        "max-char": (255,),
        "max-n": (forth.half - 1,),
        "max-u": (-1,),
        "max-d": (-1, forth.half - 1),
        "max-ud": (-1, -1),
        "max-float": (),
        **dict.fromkeys(
            ["stack-cells", "return-stack-cells", "floating-stack", "#locals", "wordlists"], (16384,)
        ),
        **{name + more: (-1,) for name in _COMPLETE for more in ("", "-ext")},
    }
    if query == "max-float":
        forth.floats.append(sys.float_info.max)
    forth.push(*answers.get(query, ()), -(query in answers))


_COMPLETE = ("core", "double", "exception", "floating", "locals", "memory-alloc", "search-order")
