"""What a program can learn of the system and of its own process."""

import os
import sys
from functools import partial

from runtime.dictionary import ENVIRONMENT_WORDLIST
from runtime.forth import Forth
from runtime.machine import DEEPEST_STACK
from runtime.memory import ARGC, ARGV, HOLD_END, HOLD_START, PAD, PAD_END, SHELL_STATUS
from runtime.registry import native, phrases
from runtime.wordsets import xchar
from runtime.wordsets.search_order import DEEPEST_ORDER

_WORD_SETS = (
    "core block double exception facility file floating locals memory-alloc search-order string xchar"
)
_GFORTH_VERSION = "0.7.3"
"""The release whose behaviour the gforth dialect follows."""


def _answers(forth: Forth) -> dict[str, tuple[int | float | str, ...]]:
    depth = min(DEEPEST_STACK, forth.half - 1)
    answers: dict[str, tuple[int | float | str, ...]] = {
        "/counted-string": (255,),
        "/hold": (HOLD_END - HOLD_START,),
        "/pad": (PAD_END - PAD,),
        "address-unit-bits": (8,),
        "floored": (-1,),
        "max-char": (255,),
        "max-n": (forth.half - 1,),
        "max-u": (-1,),
        "max-d": (-1, forth.half - 1),
        "max-ud": (-1, -1),
        "max-float": (sys.float_info.max,),
        "floating-stack": (0 if forth.target.unified_floats else depth,),
        "stack-cells": (depth,),
        "return-stack-cells": (depth,),
        "#locals": (1000,),
        "wordlists": (DEEPEST_ORDER,),
        "xchar-encoding": ("UTF-8",),
        "max-xchar": (min(xchar.LARGEST, forth.mask),),
        "xchar-maxmem": (3 if forth.bits == 16 else 4,),
        "tools": (-1,),
        # Without an assembler, the extensions are not all there.
        "tools-ext": (0,),
        **{name + more: (-1,) for name in _WORD_SETS.split() for more in ("", "-ext")},
    }
    if forth.target.dialect == "gforth":
        answers |= {"gforth": (_GFORTH_VERSION,), "os-class": ("unix",)}
    return answers


def _leave(forth: Forth, answer: tuple[int | float | str, ...]) -> None:
    for item in answer:
        if isinstance(item, str):
            forth.push_text(item)
        elif isinstance(item, float):
            forth.push_float(item)
        else:
            forth.push(item)


def _queries(forth: Forth) -> int:
    """Each query is a word in a list, to which a program may add."""
    words = forth.dictionary.wordlist(ENVIRONMENT_WORDLIST)
    for name, answer in _answers(forth).items():
        words[name] = forth.dictionary.new_word(name, "query", partial(_leave, forth, answer))
    return ENVIRONMENT_WORDLIST


native("environment-wordlist")(lambda forth: forth.push(forth.part(_queries)))
phrases(
    {
        "environment": "previous environment-wordlist >order",
        "environment?": "environment-wordlist search-wordlist if execute true else false then",
    }
)
native("version-string")(lambda forth: forth.push_text(_GFORTH_VERSION))
native("getenv")(lambda forth: forth.push_text(forth.host.variable(forth.pop_text())))
native("system")(lambda forth: forth.store(SHELL_STATUS, forth.host.shell(forth.pop_text())))
native("$?")(lambda forth: forth.push(forth.fetch(SHELL_STATUS)))


def _arguments(forth: Forth) -> None:
    """Lays the arguments out in memory as C does, after the name of the program."""
    addresses = [forth.keep(os.fsencode(one) + b"\0") for one in ("forth-lsp", *forth.arguments)]
    forth.store(ARGC, len(addresses))
    forth.store(
        ARGV, forth.keep(b"".join(forth.memory.cell.pack(forth.wrap(one)) for one in (*addresses, 0)))
    )


def _variable(forth: Forth, address: int) -> None:
    forth.part(_arguments)
    forth.push(address)


native("argc")(lambda forth: _variable(forth, ARGC))
native("argv")(lambda forth: _variable(forth, ARGV))
phrases(
    {
        "sh": "10 parse system",
        "arg": "dup argc @ u< if argv @ swap th@ cstring>sstring else drop 0 0 then",
        "shift-args": "argc @ 1 > if argv @ dup @ swap cell+ tuck ! argv ! -1 argc +! then",
        "next-arg": "1 arg shift-args",
    }
)
