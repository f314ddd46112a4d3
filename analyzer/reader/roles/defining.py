"""Defining words, and the tags by which a table says what a word parses."""

import re

from analyzer.inference.routine import given_address
from analyzer.inference.state import Item
from analyzer.language.address import Address
from analyzer.language.effect import Effect, Kind, Outcome, Part, Slot
from analyzer.language.facts import Cause, Reason
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.notation import CHILD_EFFECTS, effect_of
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import quoting, role, search_order

# People pass a null pointer or a handle as `a`, so it is not held to be an address.
_C_TYPES = {"--": "--", "a": "x{}", "func": "x{}", "s": "c-addr{0} u{0}", "ws": "c-addr{0} u{0}"}
_C_TYPES |= {name: name + "{}" for name in ("n", "u", "d", "ud", "r")} | dict.fromkeys(
    ("void", "0", "..."), ""
)


def act(reader: Interpreter, token: Token) -> None:
    """Does what a word's tags say, in their order."""
    word = token.word
    assert word is not None
    for action in word.actions:
        verb, _, what = action.partition(":")
        if verb == "define":
            made = _define(reader, what, takes=bool(word.effect and word.effect.cells))
            # Other systems have a structure's size alone, and with gforth's fields the stack then runs short.
            if word.primitive == "end-struct":
                made.trusted = not reader.top.state.lost
        elif verb == "skip":
            _skip(reader, token, what)
        elif verb == "compiles":
            if reader.depth and not reader.draft:
                reader.cannot_follow(token)  # One of the user's words makes a word by hand.
            reader.give_up(token, Reason(Cause.MACRO, f"what {token.quoted} compiles could not be followed"))
            return
        elif what == "word":
            reader.mention()
        elif what == "name":
            reader.parse_name()
        elif what == "line":
            reader.note(*reader.source.up_to("\n")[:2], Op.PARSED)
        else:
            quoting.quoted(reader, token, what)
    if word.immediate and reader.compiling:
        reader.compile(word, token)
    elif word.primitive == "nvariable" and isinstance(count := reader.top.peek(), int) and 0 <= count < 999:
        reader.top.machine.take(reader.top.state, count + 1, token)
        reader.top.check(token)
    else:
        reader.top.step(token)


def _define(reader: Interpreter, kind: str, takes: bool) -> Word:
    notation = CHILD_EFFECTS.get(kind)
    effect = effect_of(notation, reader.target.float_cells) if notation else None
    if kind in ("constant", "2constant", "2value"):
        count = 1 if kind == "constant" else 2
        items = reader.top.state.cells[-count:]
        if len(items) == count and (count == 1 or items[0].slot.part):
            effect = Effect(outcomes=(Outcome(tuple(_held(item, kind) for item in items)),))
    word = reader.define(kind, effect)
    if kind in ("defer", "code") and (standard := reader.builtin(word.name.lower())) and not standard.role:
        # A system defers `emit`, or writes `or` in assembler, to do the same in other ways.
        word.effect, word.declaration = standard.effect, standard.effect_text if standard.effect else ""
    if kind in ("create", "variable", "value"):
        word.value = Address(word.name.lower())
        given = kind == "value" or (kind == "variable" and takes)
        word.initial = reader.top.peek() if given else 0 if kind == "variable" else None
        reader.set(word.value, word.initial)
    elif kind == "type":
        word.actions, word.acts, word.defines, word.parses = ("define:create",), True, True, True
    elif kind == "vocabulary":
        word.value, word.role, word.acts = search_order.new_wordlist(reader), Role.FORTH, True
    return word


def _held(item: Item, kind: str) -> Slot:
    slot = item.slot
    part = Part.WHOLE if kind == "constant" else slot.part
    name = slot.kind if part is slot.part and slot.kind is not Kind.FLAG else Kind.CELL
    return Slot(name.value, name, part, None, item.value, slot.truth)


def _skip(reader: Interpreter, token: Token, closer: str) -> None:
    source = reader.source
    start = source.position
    head = re.match(r"[ \t]*(\( [^)\n]*\)|\\ [^\n]*)", source.text[start : start + 500])
    if head and reader.namings:
        quoting.describe(reader, reader.namings[-1], head[1])
    if closer == "end-code":
        if not source.skip_machine_code():
            reader.looked_ahead()
    elif not source.find_word(closer):
        reader.looked_ahead()
        following = re.compile(r"^:\s", re.MULTILINE).search(source.text, start)
        source.move_to(following.start() - 1 if following else len(source.text))
    reader.note(start, source.position, Op.PARSED)


@role(Op.BEHAVIOUR)
def run_does(reader: Interpreter, op: Token) -> None:
    give_behaviour(reader, op.value)


def give_behaviour(reader: Interpreter, behaviour: Word) -> None:
    if latest := reader.latest():
        word = reader.amend(latest)
        value, immediate = word.value or Address(word.name.lower()), word.immediate
        word.behave_as(behaviour)
        word.category, word.value, word.immediate, word.primitive = "does", value, immediate, ""


@role(Role.SET_DOES)
def set_does(reader: Interpreter, token: Token) -> None:
    xt = reader.top.pop(token).value
    behaviour = Word("", reader.path, "does")
    if isinstance(xt, Xt):
        behaviour.effect, behaviour.trusted = given_address(xt.word.effect), xt.word.trusted
    give_behaviour(reader, behaviour)


@role(Role.ALIAS, Role.SYNONYM, Role.INTERPRET_COMPILE)
def alias(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    kind = token.word.role
    if kind == Role.INTERPRET_COMPILE:
        reader.top.pop(token)
    xt = None if kind == Role.SYNONYM else reader.top.pop(token).value
    word = reader.name_next("word").word
    original = reader.mention() if kind == Role.SYNONYM else xt.word if isinstance(xt, Xt) else None
    if original and kind != Role.INTERPRET_COMPILE:
        word.behave_as(original)
        word.category = original.category if original.path else "synonym"
        # A built-in word that compiles must do so under its new name too.
        word.immediate = original.immediate and (kind == Role.SYNONYM or original.native)
    elif kind == Role.INTERPRET_COMPILE and word.name.endswith('"') and (parser := reader.builtin(',"')):
        # Neither of its actions is followed, but by its name both read up to the next quote.
        word.actions, word.acts, word.immediate = parser.actions, True, True
    if word.name:
        reader.reveal(word)


@role(Role.C_FUNCTION)
def c_function(reader: Interpreter, token: Token) -> None:
    """The rest of the line has the C name and the types, as in `pow r r -- r`."""
    word = reader.define("word", None)
    start, end, _ = reader.source.up_to("\n")
    reader.note(start, end, Op.PARSED)
    types = [name.partition("{")[0] for name in reader.source.text[start:end].split()[1:]]
    if "--" in types[:-1]:
        stated = types[: types.index("--") + 2]
        if all(name in _C_TYPES for name in stated):
            notation = " ".join(_C_TYPES[name].format(place) for place, name in enumerate(stated, 1))
            word.effect = effect_of(notation, reader.target.float_cells)


@role(Role.FORWARD)
def forward(reader: Interpreter, token: Token) -> None:
    reader.define("defer", None)


@role(Role.NEXTNAME, Role.NONAME)
def next_name(reader: Interpreter, token: Token) -> None:
    name = reader.top.pop_string(token) if token.word and token.word.role == Role.NEXTNAME else ""
    if name is None:
        reader.set(Register.NAMES_UNKNOWN, True)
    reader.set(Register.NEXT_NAME, name or "")


@role(Role.BEGIN_STRUCTURE)
def begin_structure(reader: Interpreter, token: Token) -> None:
    reader.define("constant", effect_of("-- u"))
    reader.top.step(token)


@role(Role.END_STRUCTURE)
def end_structure(reader: Interpreter, token: Token) -> None:
    reader.top.step(token)
