"""The Programming-Tools word set, and gforth's aids to debugging."""

import os
from functools import partial

from runtime.forth import Forth
from runtime.memory import ASSERT_LEVEL, CSP
from runtime.registry import inlines, native, phrases
from runtime.words import Word
from runtime.wordsets.compiling import compile_builtin
from runtime.wordsets.conditional import skip
from runtime.wordsets.output import spelled
from runtime.wordsets.parsing import compile_abort

_ROW = 16
inlines({"assert-level": str(ASSERT_LEVEL), "csp": str(CSP)})
phrases({"?": "@ .", "!csp": "depth csp !", "?csp": "depth csp @ <> -22 and throw"})


@native(".s", fixed=False)
def show_stack(forth: Forth) -> None:
    forth.say(f"<{len(forth.cells)}> " + "".join(f"{spelled(forth, cell)} " for cell in forth.cells))


@native("~~", fixed=False)
def trace(forth: Forth) -> None:
    file = forth.interpreter.file
    forth.say(f"\n{os.path.basename(file.path)}:{file.line + 1}:")
    show_stack(forth)
    forth.say("\n")


@native("dump")
def dump(forth: Forth) -> None:
    length, address = forth.pop_unsigned(), forth.pop_unsigned()
    data = forth.read(address, length)
    for start in range(0, length, _ROW):
        forth.tick()
        row = data[start : start + _ROW]
        text = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in row)
        forth.say(f"\n{address + start:X}: {row.hex(' ').upper():{3 * _ROW}} {text}")
    forth.say("\n")


def _described(forth: Forth, word: Word) -> str:
    if word.kind in ("builtin", "missing"):
        return f"{word.name} is built in: ( {forth.built_ins.rows[word.name].notation} )"
    if word.kind == "alias":
        return f"synonym {word.name} {forth.word_of(word.xt).name}"
    if word.kind == "constant":
        values = " ".join(
            f"{one:.17e}" if isinstance(one, float) else spelled(forth, one) for one in word.held
        )
        prefix = "f" if isinstance(word.held[0], float) else "2" * (len(word.held) == 2)
        return f"{values} {prefix}constant {word.name}"
    text = b"\n".join(word.source).decode("utf-8", "surrogateescape")
    return text + " immediate" * word.immediate if text else f"{word.kind} {word.name}"


native("see")(lambda forth: forth.say(f"\n{_described(forth, forth.interpreter.next_word())}\n"))
native("xt-see name-see")(lambda forth: forth.say(f"\n{_described(forth, forth.word_of(forth.pop()))}\n"))


def _assertion(level: int, forth: Forth) -> None:
    if level > forth.fetch(ASSERT_LEVEL):
        skip(forth, ("(",), (")",))


for _level, _names in enumerate(["assert0(", "assert( assert1(", "assert2(", "assert3("]):
    native(_names)(partial(_assertion, _level))


@native(")")
def end_assertion(forth: Forth) -> None:
    # gforth lets a stray one pass outside a definition.
    if forth.definition:
        compile_builtin(forth, "0=")
        compile_abort(forth, "an assertion failed")
