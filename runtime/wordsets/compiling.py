"""Colon definitions, and the words that compile into them."""

from collections.abc import Callable
from functools import partial

from analyzer.language.effect import Counts
from analyzer.language.flow.graph import Exit, Graph
from runtime.compiler.definition import Definition
from runtime.compiler.depths import is_builtin
from runtime.compiler.support import set_behaviour
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import STATE, TO_IN
from runtime.registry import native
from runtime.words import Op, Word

_LONGEST_NAME = 255
_TWO_MEANINGS = ('s"', 's\\"', 'c"', '."', '.\\"', "[']", "[char]", "to", "+to", "is", "[is]", "action-of")


def current(forth: Forth) -> Definition:
    if forth.definition is None:
        raise Throw(-14)
    return forth.definition


def compile_builtin(forth: Forth, name: str) -> None:
    current(forth).emit("call", forth.builtin(name))


def compile_action(forth: Forth, action: Callable[[], object], counts: Counts | None = None) -> None:
    word = forth.dictionary.new_word("", "action", action)
    word.counts = counts
    current(forth).emit("call", word)


def named(forth: Forth, kind: str, name: str | None = None) -> Word:
    """A new word, which takes the next name unless it is given one."""
    if name is None and forth.next_name is not None:
        name, forth.next_name = forth.next_name, None
    elif name is None and not (name := forth.interpreter.next_name()):
        raise Throw(-16)
    if len(name) > _LONGEST_NAME:
        raise Throw(-19)
    forth.latest = word = anonymous(forth, kind)
    word.name = name
    return word


def anonymous(forth: Forth, kind: str = "colon") -> Word:
    word = forth.dictionary.new_word("", kind, lambda: forth.compiler.run_first(word))
    word.path, word.line, word.here = forth.interpreter.file.path, forth.interpreter.file.line, forth.here
    if kind == "colon":
        word.run = _unfinished
    return word


def define_as(forth: Forth, word: Word, value: int, name: str) -> None:
    """Makes a word stand for a literal and a built-in word."""
    word.graph = Graph()
    word.graph.blocks[0].ops = [Op("literal", forth.wrap(value)), Op("call", forth.builtin(name))]
    word.graph.blocks[0].exit = Exit.RETURN

    def run() -> None:
        forth.push(value)
        forth.builtin(name).run()

    # Interpreting it compiles nothing.
    word.run = run


def _compile_anyway(forth: Forth, word: Word) -> None:
    forth.interpreter.compile(_while_compiling(forth, word))


def _unfinished() -> None:
    raise Throw(-21, "this definition is not finished")


def _begin(forth: Forth, word: Word, outer: Definition | None = None) -> None:
    forth.definition = Definition(word, len(forth.cells), outer)
    forth.definition.column = forth.interpreter.input.column
    forth.store(STATE, -1)


def _end_part(forth: Forth) -> Definition:
    definition = current(forth)
    if definition.is_unresolved(forth.cells):
        raise Throw(-22)
    part = definition.part
    definition.graph.blocks[-1].exit = Exit.RETURN
    part.graph, part.run = definition.graph, lambda: forth.compiler.run_first(part)
    forth.on_compiled(part)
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
    forth.reveal(word := _end_part(forth).word)
    word.source = forth.interpreter.input.lines_since(word.line, current(forth).column, forth.fetch(TO_IN))
    forth.definition = None
    forth.store(STATE, 0)


@native("does>")
def does(forth: Forth) -> None:
    behaviour = anonymous(forth)
    if forth.definition is None:
        set_behaviour(forth, behaviour.xt)
        _begin(forth, behaviour)
        return
    current(forth).emit("does", behaviour)
    _go_on_with(forth, behaviour, "does>")


def _go_on_with(forth: Forth, behaviour: Word, opener: str) -> None:
    behaviour.title = f"the `{opener}` part of {current(forth).word.name}"
    definition = _end_part(forth)
    definition.part, definition.graph, definition.locals = behaviour, Graph(), {}


@native("const-does>")
def const_does(forth: Forth) -> None:
    behaviour = anonymous(forth)

    def define() -> None:
        cell_count, float_count = forth.take(2)
        floats, cells = [forth.pop_float() for _ in range(float_count)][::-1], forth.take(cell_count)

        def run() -> object:
            forth.cells += cells
            for value in floats:
                forth.push_float(value)
            return behaviour.run()

        forth.reveal(word := named(forth, "const-does"))
        word.run = run

    compile_action(forth, define)
    _go_on_with(forth, behaviour, "const-does>")


native("[:")(lambda forth: _begin(forth, anonymous(forth), forth.definition))


@native(";]")
def end_quotation(forth: Forth) -> None:
    definition = _end_part(forth)
    forth.definition = definition.outer
    forth.store(STATE, -bool(definition.outer))
    forth.interpreter.literal(definition.word.xt)


@native("[")
def stop_compiling(forth: Forth) -> None:
    forth.store(STATE, 0)
    if forth.definition and forth.definition.is_stray:
        forth.definition = None


@native("]")
def start_compiling(forth: Forth) -> None:
    if forth.definition is None:
        _begin(forth, anonymous(forth))
        current(forth).is_stray = True
    forth.store(STATE, -1)


native("recurse")(lambda forth: current(forth).emit("call", current(forth).word))
native("recursive")(lambda forth: forth.reveal(current(forth).word))
native("literal aliteral lit,")(lambda forth: current(forth).emit("literal", forth.pop()))
native("fliteral flit,")(
    lambda forth: forth.interpreter.compile_literal(*forth.float_items(forth.pop_float()))
)
native("2literal 2lit,")(lambda forth: forth.interpreter.compile_literal(*forth.take(2)))
native("'")(lambda forth: forth.push(forth.interpreter.next_word().xt))
native("[']")(lambda forth: forth.interpreter.literal(forth.interpreter.next_word().xt))
native("compile,")(lambda forth: forth.interpreter.compile(forth.word_of(forth.pop())))
native("[compile]")(lambda forth: _compile_anyway(forth, forth.interpreter.next_word()))
native("execute")(lambda forth: forth.word_of(forth.cells.pop()).run())
native("perform")(lambda forth: forth.word_of(forth.fetch(forth.pop())).run())
native("latestxt lastxt")(lambda forth: forth.push(forth.latest.xt if forth.latest else 0))
native("latest latestnt")(
    lambda forth: forth.push(forth.latest.nt if forth.latest and forth.latest.name else 0)
)
native("set-does>")(lambda forth: set_behaviour(forth, forth.pop()))
native("reveal")(lambda forth: forth.reveal(forth.latest) if forth.latest else None)
native("in-colon-def?")(lambda forth: forth.push(-bool(forth.definition)))


@native("compile-only restrict")
def compile_only(forth: Forth) -> None:
    if forth.latest:
        forth.latest.compile_only = True


@native("]l")
def literal_and_compile(forth: Forth) -> None:
    forth.store(STATE, -1)
    forth.interpreter.literal(forth.pop())


@native("sliteral slit,")
def string_literal(forth: Forth) -> None:
    data = forth.pop_bytes()
    forth.interpreter.compile_literal(forth.keep_literal(data), len(data))


def _while_compiling(forth: Forth, word: Word) -> Word:
    """What an immediate word does in a definition. Postponed, `s"` compiles even between `[` and `]`."""

    def run() -> None:
        state = forth.fetch(STATE)
        forth.store(STATE, state or -bool(forth.definition))
        try:
            word.run()
        finally:
            forth.store(STATE, state)

    if is_builtin(word, *_TWO_MEANINGS):
        return forth.dictionary.new_word("", "action", run)
    return word.compilation or word


def _postpone(forth: Forth, word: Word) -> None:
    if word.immediate or word.compilation:
        forth.interpreter.compile(_while_compiling(forth, word))
    else:
        compile_action(forth, lambda: forth.interpreter.compile(word), Counts(0, 0, 0, 0))


native("postpone")(lambda forth: _postpone(forth, forth.interpreter.next_word()))


@native("]]")
def postpone_all(forth: Forth) -> None:
    interpreter, definition = forth.interpreter, current(forth)
    while (name := interpreter.next_name(any_line=True)) not in ("[[", ""):
        if name in ("(", "\\"):
            interpreter.interpret_word(name)
        elif name.lower() in definition.locals:
            interpreter.compile_local(definition, *(local := definition.locals[name.lower()]))
            compile_builtin(forth, {"f": "flit,", "2": "2lit,"}.get(local[0], "lit,"))
        elif word := forth.find(name):
            _postpone(forth, word)
        else:
            compile_action(forth, partial(interpreter.compile_literal, *interpreter.items_of(name)))


def compilation_token(forth: Forth, word: Word) -> tuple[int, int]:
    immediate = word.immediate or word.compilation
    return _while_compiling(forth, word).xt, forth.builtin("execute" if immediate else "compile,").xt


native("comp'")(lambda forth: forth.push(*compilation_token(forth, forth.interpreter.next_word())))
native("[comp']")(
    lambda forth: forth.interpreter.literal(*compilation_token(forth, forth.interpreter.next_word()))
)


@native("postpone,")
def postpone_token(forth: Forth) -> None:
    token, xt = forth.take(2)
    forth.interpreter.compile_literal(token)
    forth.interpreter.compile(forth.word_of(xt))


@native("interpret/compile:")
def two_meanings(forth: Forth) -> None:
    interpretation, compilation = map(forth.word_of, forth.take(2))
    forth.reveal(word := alias_of(forth, interpretation))
    word.compilation = compilation


def alias_of(forth: Forth, meaning: Word, name: str | None = None) -> Word:
    word = named(forth, "alias", name)
    word.xt, word.run, word.missing = meaning.xt, lambda: meaning.run(), meaning.missing
    return word


@native("immediate")
def immediate(forth: Forth) -> None:
    if forth.latest:
        forth.latest.immediate = True
