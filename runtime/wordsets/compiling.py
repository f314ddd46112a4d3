"""Colon definitions, and the words that compile into them."""

from collections.abc import Callable
from functools import partial

from analyzer.effect import Counts
from analyzer.flow.graph import Exit, Graph
from runtime.compiler.definition import Definition
from runtime.errors import Throw
from runtime.machine import (
    STATE,
    Forth,
)
from runtime.words import Word, native


def current(forth: Forth) -> Definition:
    if forth.definition is None:
        raise Throw(-14)
    return forth.definition


def compile_builtin(forth: Forth, name: str) -> None:
    current(forth).emit("call", forth.builtin(name))


def compile_action(forth: Forth, action: Callable[[], object], counts: Counts | None = None) -> None:
    word = forth.new_word("", "action", action)
    word.counts = counts
    current(forth).emit("call", word)


def named(forth: Forth, kind: str, name: str | None = None) -> Word:
    """A new word, which takes the next name unless it is given one."""
    if name is None and forth.next_name is not None:
        name, forth.next_name = forth.next_name, None
    elif name is None and not (name := forth.interpreter.next_name()):
        raise Throw(-16)
    forth.latest = word = anonymous(forth, kind)
    word.name, word.path, word.line = name, forth.interpreter.file.path, forth.interpreter.file.line
    return word


def anonymous(forth: Forth, kind: str = "colon") -> Word:
    word = forth.new_word("", kind, lambda: forth.compiler.run_first(word))
    if kind == "colon":
        word.run = _unfinished
    return word


def _unfinished() -> None:
    raise Throw(-21, "this definition is not finished")


def _begin(forth: Forth, word: Word, outer: Definition | None = None) -> None:
    forth.definition = Definition(word, len(forth.cells), outer)
    forth.store(STATE, -1)


def _end_part(forth: Forth) -> Definition:
    definition = current(forth)
    if (
        definition.open_branches
        or definition.leaving
        or any(
            kind == "dest" and 0x4000 + place in forth.cells[definition.depth :]
            for place, (kind, _) in enumerate(definition.places)
        )
    ):
        raise Throw(-22)
    part = definition.part
    definition.graph.blocks[-1].exit = Exit.RETURN
    part.graph, part.run = definition.graph, lambda: forth.compiler.run_first(part)
    return definition


native(":")(lambda forth: _begin(forth, named(forth, "colon")))


@native(":noname")
def noname(forth: Forth) -> None:
    word = named(forth, "colon", "")
    forth.push(word.xt)
    _begin(forth, word)


@native(";")
def semicolon(forth: Forth) -> None:
    if current(forth).outer:
        raise Throw(-22, "a quotation has no `;]`")
    forth.reveal(_end_part(forth).word)
    forth.definition = None
    forth.store(STATE, 0)


@native("does>")
def does(forth: Forth) -> None:
    behaviour = anonymous(forth)
    current(forth).emit("does", behaviour)
    definition = _end_part(forth)
    definition.part, definition.graph, definition.locals = behaviour, Graph(), {}


native("[:")(lambda forth: _begin(forth, anonymous(forth), forth.definition))


@native(";]")
def end_quotation(forth: Forth) -> None:
    definition = _end_part(forth)
    forth.definition = definition.outer
    forth.store(STATE, -bool(definition.outer))
    forth.interpreter.literal(definition.word.xt)


native("[")(lambda forth: forth.store(STATE, 0))
native("]")(lambda forth: forth.store(STATE, -1))
native("recurse")(lambda forth: current(forth).emit("call", current(forth).word))
native("recursive")(lambda forth: forth.reveal(current(forth).word))
native("literal aliteral")(lambda forth: current(forth).emit("literal", forth.pop()))
native("fliteral")(lambda forth: current(forth).emit("float", forth.pop_float()))
native("2literal")(lambda forth: forth.interpreter.literal(*forth.take(2)))
native("'")(lambda forth: forth.push(forth.interpreter.next_word().xt))
native("[']")(lambda forth: forth.interpreter.literal(forth.interpreter.next_word().xt))
native("compile,")(lambda forth: forth.interpreter.compile(forth.word_of(forth.pop())))
native("[compile]")(lambda forth: forth.interpreter.compile(forth.interpreter.next_word()))
native("execute")(lambda forth: forth.word_of(forth.cells.pop()).run())
native("perform")(lambda forth: forth.word_of(forth.fetch(forth.pop())).run())
native("latestxt lastxt")(lambda forth: forth.push(forth.latest.xt if forth.latest else 0))
native("compile-only restrict")(lambda forth: None)


@native("]l")
def literal_and_compile(forth: Forth) -> None:
    forth.store(STATE, -1)
    forth.interpreter.literal(forth.pop())


@native("sliteral")
def string_literal(forth: Forth) -> None:
    data = forth.pop_bytes()
    forth.interpreter.literal(forth.keep(data), len(data))


def _postpone(forth: Forth, word: Word) -> None:
    if word.immediate:
        current(forth).emit("call", word)
    else:
        compile_action(forth, lambda: forth.interpreter.compile(word), Counts(0, 0, 0, 0))


native("postpone")(lambda forth: _postpone(forth, forth.interpreter.next_word()))


@native("]]")
def postpone_all(forth: Forth) -> None:
    while (name := forth.interpreter.next_name(any_line=True)) not in ("[[", ""):
        if word := forth.find(name):
            _postpone(forth, word)
        else:
            compile_action(forth, partial(forth.interpreter.number, name))


@native("immediate")
def immediate(forth: Forth) -> None:
    if forth.latest:
        forth.latest.immediate = True
