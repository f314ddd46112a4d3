"""Defining words, values, deferred words and structures."""

import struct
from functools import partial
from typing import Any

from runtime.compiler.depths import is_builtin
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import CURRENT, STATE, TO_IN
from runtime.registry import native, phrases
from runtime.words import Word
from runtime.wordsets.compiling import alias_of, compile_builtin, current, define_as, named
from runtime.wordsets.local_names import take_local

_VALUES = {"value": ("@", "!"), "2value": ("2@", "2!"), "fvalue": ("f@", "f!")}
"""How each kind is fetched and stored."""
_VECTORED = ("type", "emit", "key")
_ADDITIONS = {"f@": "f+", "2@": "d+", "@": "+"}


def _define(forth: Forth, kind: str, size: int | None = None) -> Word:
    word = named(forth, kind)
    forth.reveal(word)
    if size is not None:
        # Fit for a float, as programs for gforth expect.
        forth.align(8 if forth.bits > 16 or size == 8 else 0)
        word.body = forth.here
        forth.append(bytes(size))
    return word


def _create(forth: Forth, size: int = 0, holds: str = "") -> None:
    word = _define(forth, "create", size)
    word.holds = holds
    word.run = partial(forth.cells.append, forth.wrap(word.body or 0))


native("create")(_create)
native("variable avariable user auser $variable $[]variable")(
    lambda forth: _create(forth, forth.size, "cell")
)
native("2variable")(lambda forth: _create(forth, 2 * forth.size, "double"))
native("fvariable")(lambda forth: _create(forth, 8, "float"))


@native("buffer:")
def buffer(forth: Forth) -> None:
    _create(forth)
    forth.allot(forth.pop_unsigned())


def constant(forth: Forth, *held: int | float) -> Word:
    word = _define(forth, "constant")
    word.held = held
    stack: list[Any] = forth.floats if isinstance(held[0], float) else forth.cells
    word.run = lambda: stack.extend(word.held)
    return word


native("constant aconstant")(lambda forth: constant(forth, forth.pop()))
native("2constant")(lambda forth: constant(forth, *forth.take(2)))
native("fconstant")(lambda forth: constant(forth, *forth.float_items(forth.pop_float())))


def _value(kind: str, forth: Forth) -> None:
    word = _define(forth, kind, {"value": forth.size, "2value": 2 * forth.size, "fvalue": 8}[kind])
    define_as(forth, word, body_of(forth, word), _VALUES[kind][0])
    _store(forth, word, adding=False, compiling=False)


for _kind in _VALUES:
    native(_kind)(partial(_value, _kind))
native("avalue varue")(partial(_value, "value"))


def _store(forth: Forth, word: Word, adding: bool, compiling: bool) -> None:
    if word.kind not in (*_VALUES, "defer") and not is_builtin(word, *_VECTORED):
        raise Throw(-32, f"`{word.name}` is not a value or a deferred word")
    fetch, store = _VALUES.get(word.kind, _VALUES["value"])
    address = body_of(forth, word)
    for step in (*((address, fetch, _ADDITIONS[fetch]) if adding else ()), address, store):
        if isinstance(step, int):
            (forth.interpreter.compile_literal if compiling else forth.push)(step)
        elif compiling:
            compile_builtin(forth, step)
        else:
            forth.builtin(step).run()


def _to(adding: bool, forth: Forth) -> None:
    interpreter, compiling = forth.interpreter, bool(forth.fetch(STATE))
    before = forth.fetch(TO_IN)
    name = interpreter.next_name().lower()
    if compiling and name in current(forth).locals:
        kind, slot = current(forth).locals[name]
        if kind == "^":
            raise Throw(-32, f"`{name}` is the address of a local: store into it with `!`")
        if adding:
            interpreter.interpret_word(name)
            compile_builtin(forth, {"f": "f+", "2": "d+"}.get(kind, "+"))
        take_local(current(forth), kind, slot)
    else:
        forth.store(TO_IN, before)
        _store(forth, forth.word_of(interpreter.next_word().xt), adding, compiling)


native("to is [is]")(partial(_to, False))
native("+to")(partial(_to, True))
native("<is>")(lambda forth: _store(forth, forth.word_of(forth.interpreter.next_word().xt), False, False))


@native("defer")
def defer(forth: Forth) -> None:
    _follow(forth, _define(forth, "defer", forth.size))


def _follow(forth: Forth, word: Word) -> None:
    """Makes a word run the token in its body."""
    place, memory, word_of = body_of(forth, word) // forth.size, forth.memory, forth.word_of

    def run() -> object:
        if not (xt := memory.cells[place]):
            raise Throw(-21, f"the deferred word `{word.name}` has not been set")
        return word_of(xt).run()

    word.run, word.leaves_caller = run, True


def body_of(forth: Forth, word: Word) -> int:
    word = forth.word_of(word.xt)
    if word.body is None and word.kind == "constant":
        # The address of a copy: compiled code holds the value itself.
        stores = (
            struct.pack("<d", one) if isinstance(one, float) else forth.memory.cell.pack(one)
            for one in word.held[::-1]
        )
        word.body = forth.keep(b"".join(stores))
    if word.body is None and is_builtin(word, *_VECTORED):
        _vector(forth, word)
    if word.body is None:
        raise Throw(-31, f"`{word.name}` was not made by `create`, `defer` or their kin")
    return word.body


def _vector(forth: Forth, word: Word) -> None:
    """In gforth these are deferred words. Here one becomes so when a program first treats it as such."""
    word.body = forth.keep(forth.memory.cell.pack(forth.wrap(forth.builtin(f"({word.name})").xt)))
    _follow(forth, word)
    if word.name != "type":
        return

    def through_type(data: bytes) -> None:
        forth.push_bytes(data)
        address = forth.cells[-2]
        word.run()
        forth.memory.release(address)

    forth.text_output = through_type


native(">body")(lambda forth: forth.push(body_of(forth, forth.word_of(forth.pop()))))
phrases({"defer@": ">body @", "defer!": ">body !"})
native("addr")(lambda forth: forth.interpreter.literal(body_of(forth, forth.interpreter.next_word())))


@native("body>")
def from_body(forth: Forth) -> None:
    address = forth.pop_unsigned()
    word = next((one for one in reversed(forth.dictionary.words) if one.body == address), None)
    if word is None:
        raise Throw(-31, f"{address} is not the body of a word")
    forth.push(word.xt)


@native("action-of what's")
def action_of(forth: Forth) -> None:
    address = body_of(forth, forth.interpreter.next_word())
    if forth.fetch(STATE):
        forth.interpreter.compile_literal(address)
        compile_builtin(forth, "@")
    else:
        forth.push(forth.fetch(address))


@native("defers")
def defers(forth: Forth) -> None:
    forth.interpreter.compile(forth.word_of(forth.fetch(body_of(forth, forth.interpreter.next_word()))))


def _forget(forth: Forth, word: Word) -> None:
    forth.dictionary.forget(word)
    forth.allot(word.here - forth.here)
    forth.latest = next(forth.dictionary.defined_in(forth.fetch(CURRENT)), None)


@native("marker")
def marker(forth: Forth) -> None:
    order, wid, loaded = forth.dictionary.order[:], forth.fetch(CURRENT), dict(forth.interpreter.loaded)
    word = _define(forth, "marker")

    def run() -> None:
        forth.dictionary.order, forth.interpreter.loaded = order[:], dict(loaded)
        forth.store(CURRENT, wid)
        _forget(forth, word)

    word.run = run


@native("forget")
def forget(forth: Forth) -> None:
    word = forth.interpreter.next_word()
    if not word.here:
        raise Throw(-15, f"`{word.name}` is built in, and cannot be forgotten")
    _forget(forth, word)


native("alias")(lambda forth: forth.reveal(alias_of(forth, forth.word_of(forth.pop()))))


@native("synonym")
def synonym(forth: Forth) -> None:
    name, meaning = forth.interpreter.next_name(), forth.interpreter.next_word()
    forth.reveal(word := alias_of(forth, meaning, name))
    word.immediate, word.compilation = meaning.immediate, meaning.compilation


@native("forward")
def forward(forth: Forth) -> None:
    word = _define(forth, "forward")
    wid = forth.fetch(CURRENT)

    def run() -> object:
        meaning = forth.dictionary.search(word.name, wid)
        if meaning is None or meaning.kind == "forward":
            raise Throw(-13, f"`{word.name}` is declared by `forward`, but not yet defined")
        word.run = lambda: meaning.run()
        return word.run()

    word.run = run


@native("nextname")
def next_name(forth: Forth) -> None:
    forth.next_name = forth.pop_text()


@native("noname")
def no_name(forth: Forth) -> None:
    forth.next_name = ""
