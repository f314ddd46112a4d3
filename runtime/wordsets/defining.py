"""Defining words, values, deferred words and structures."""

from functools import partial

from analyzer.words.notation import effect_of
from runtime.errors import Throw
from runtime.machine import (
    STATE,
    TO_IN,
    Forth,
)
from runtime.words import Inline, Word, inlines, native
from runtime.wordsets.compiling import compile_builtin, current, named
from runtime.wordsets.local_names import take_local

_FETCHES = {
    "value": (("get(m, @)[0]",), "-- x", "!"),
    "2value": (("get(m, @ + {C})[0]", "get(m, @)[0]"), "-- x1 x2", "2!"),
    "fvalue": (("fget(m, @)[0]",), "-- r", "f!"),
}


def _define(forth: Forth, kind: str, size: int | None = None) -> Word:
    word = named(forth, kind)
    forth.reveal(word)
    if size is not None:
        forth.align(8 if size == 8 else 0)
        word.body = forth.here
        forth.append(bytes(size))
    return word


def _create(forth: Forth, size: int = 0) -> None:
    word = _define(forth, "create", size)
    word.run = partial(forth.cells.append, word.body or 0)


native("create")(_create)
native("variable avariable user")(lambda forth: _create(forth, forth.size))
native("2variable")(lambda forth: _create(forth, 2 * forth.size))
native("fvariable")(lambda forth: _create(forth, 8))


@native("buffer:")
def buffer(forth: Forth) -> None:
    _create(forth)
    forth.allot(forth.pop())


def _constant(forth: Forth, *held: int | float) -> Word:
    word = _define(forth, "constant")
    word.held = held
    word.run = lambda: (
        forth.floats.extend(word.held) if isinstance(held[0], float) else forth.push(*map(int, word.held))
    )
    return word


native("constant aconstant")(lambda forth: _constant(forth, forth.pop()))
native("2constant")(lambda forth: _constant(forth, *forth.take(2)))
native("fconstant")(lambda forth: _constant(forth, forth.pop_float()))


def _inline(word: Word, results: tuple[str, ...], notation: str) -> None:
    effect = effect_of(notation)
    word.inline, word.counts = Inline("", results, notation), effect.counts if effect else None


def _value(kind: str, forth: Forth) -> None:
    results, notation, _ = _FETCHES[kind]
    word = _define(forth, kind, 8 if kind == "fvalue" else forth.size * len(results))
    _inline(word, tuple(one.replace("@", str(word.body)) for one in results), notation)
    _store(forth, word, "", compiling=False)


for _kind in _FETCHES:
    native(_kind)(partial(_value, _kind))


def _store(forth: Forth, word: Word, operation: str, compiling: bool) -> None:
    if word.body is None or word.kind not in (*_FETCHES, "defer"):
        raise Throw(-32, f"`{word.name}` is not a value or a deferred word")
    name = operation or (_FETCHES[word.kind][2] if word.kind in _FETCHES else "!")
    if compiling:
        current(forth).emit("literal", word.body)
        compile_builtin(forth, name)
    elif storing := forth.builtin(name):
        forth.push(word.body)
        storing.run()


def _to(operation: str, forth: Forth) -> None:
    interpreter, compiling = forth.interpreter, bool(forth.fetch(STATE))
    before = forth.fetch(TO_IN)
    name = interpreter.next_name().lower()
    if compiling and name in current(forth).locals:
        kind, slot = current(forth).locals[name]
        if operation:
            interpreter.interpret_word(name)
            compile_builtin(forth, {"f": "f+", "d": "d+"}.get(kind, "+"))
        take_local(current(forth), kind, slot)
    else:
        forth.store(TO_IN, before)
        _store(forth, interpreter.next_word(), operation, compiling)


native("to is [is]")(partial(_to, ""))
native("+to")(partial(_to, "+!"))


@native("defer")
def defer(forth: Forth) -> None:
    word = _define(forth, "defer", forth.size)

    def run() -> None:
        if not (xt := forth.fetch(word.body or 0)):
            raise Throw(-21, f"the deferred word `{word.name}` has not been set")
        forth.word_of(xt).run()

    word.run = run


def _body(forth: Forth, word: Word) -> int:
    if word.body is None:
        raise Throw(-31)
    return word.body


native(">body")(lambda forth: forth.push(_body(forth, forth.word_of(forth.pop()))))
native("defer@")(lambda forth: forth.push(forth.fetch(_body(forth, forth.word_of(forth.pop())))))
native("defer!")(lambda forth: forth.store(_body(forth, forth.word_of(forth.pop())), forth.pop()))


@native("action-of what's")
def action_of(forth: Forth) -> None:
    forth.interpreter.literal(_body(forth, forth.interpreter.next_word()))
    forth.interpreter.interpret_word("@")


@native("marker")
def marker(forth: Forth) -> None:
    lists = {wid: dict(words) for wid, words in forth.wordlists.items()}
    saved = forth.here, forth.order[:], forth.current, forth.latest

    def forget() -> None:
        forth.here, forth.order, forth.current, forth.latest = saved
        forth.wordlists = lists

    _define(forth, "marker").run = forget


def _rename(forth: Forth, name: str, word: Word) -> None:
    forth.wordlists[forth.current][name.lower()] = word


native("alias")(lambda forth: _rename(forth, forth.interpreter.next_name(), forth.word_of(forth.pop())))
native("synonym")(lambda forth: _rename(forth, forth.interpreter.next_name(), forth.interpreter.next_word()))


@native("nextname")
def next_name(forth: Forth) -> None:
    forth.next_name = forth.pop_text()


@native("begin-structure")
def begin_structure(forth: Forth) -> None:
    forth.push(_constant(forth, 0).xt, 0)


@native("end-structure")
def end_structure(forth: Forth) -> None:
    xt, size = forth.take(2)
    forth.word_of(xt).held = (size,)


def _field(forth: Forth, size: int, alignment: int) -> None:
    offset = forth.pop()
    offset += -offset % alignment
    _inline(_define(forth, "field"), (f"wrap({{0}} + {offset})",), "addr1 -- addr2")
    forth.push(offset + size)


native("+field")(lambda forth: _field(forth, forth.pop(), 1))
native("field:")(lambda forth: _field(forth, forth.size, forth.size))
native("2field:")(lambda forth: _field(forth, 2 * forth.size, forth.size))
native("cfield:")(lambda forth: _field(forth, 1, 1))
native("ffield: dffield:")(lambda forth: _field(forth, 8, 8))
native("sffield:")(lambda forth: _field(forth, 4, 4))
inlines(
    {
        "struct": "1 ; 0",
        "char%": "1 ; 1",
        "cell%": "{C} ; {C}",
        "double%": "{C} ; 2 * {C}",
        "float% dfloat%": "8 ; 8",
        "%size %alignment": "",
    }
)


@native("field")
def typed_field(forth: Forth) -> None:
    alignment, size = forth.take(2)
    _field(forth, size, alignment)
    forth.cells[-2] = max(forth.cells[-2], alignment)


@native("end-struct")
def end_struct(forth: Forth) -> None:
    alignment, size = forth.take(2)
    _constant(forth, alignment, size + -size % alignment)


@native("%allot")
def allot_typed(forth: Forth) -> None:
    alignment, size = forth.take(2)
    forth.align(alignment)
    forth.push(forth.allot(size))


native("%alloc")(lambda forth: forth.push(forth.keep(bytes(forth.take(2)[1]))))
