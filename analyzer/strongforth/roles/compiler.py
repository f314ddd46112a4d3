"""Colon definitions, and the words that steer the compiler."""

from analyzer.language.flow.control import Unbalanced
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import DEEDS, ROLES, TypedDraft, TypedInterpreter, role
from analyzer.strongforth.literals import read_literal
from analyzer.strongforth.overloading import Choice
from analyzer.strongforth.paths import Paths
from analyzer.strongforth.roles.casts import top_item
from analyzer.strongforth.roles.control import check_way_out, current, unbalanced
from analyzer.strongforth.roles.parsing import mentioned, peek, required_name
from analyzer.strongforth.signatures import Name
from analyzer.strongforth.types import DOUBLE, FLOAT, SINGLE, ancestor, listed, named
from analyzer.strongforth.words import Deed, Overload

_LITERALS = {SINGLE: "literal", DOUBLE: "2literal", FLOAT: "fliteral"}


@role(Role.COLON, Role.COLON_NONAME)
def colon(interpreter: TypedInterpreter, choice: Choice) -> None:
    site = interpreter.site
    if interpreter.draft:
        interpreter.fault("bad-declaration", "a definition cannot start inside another")
        return
    name = required_name(interpreter) if choice.word.role == Role.COLON else Name("", site.start, site.end)
    word = Overload(name.text, interpreter.path, "colon")
    interpreter.named(word, name)
    interpreter.draft, interpreter.compiling = TypedDraft(word, word, site, Paths(interpreter.fault)), True


def _end_part(interpreter: TypedInterpreter) -> None:
    draft = current(interpreter)
    try:
        draft.paths.control.require_closed()
    except Unbalanced as error:
        unbalanced(interpreter, error)
    stack = draft.stack
    if stack.parked and not (stack.dead or draft.opaque):
        held = listed(item.type for item in stack.parked)
        interpreter.fault("return-stack", f"`>R` has no `R>`: the return stack still holds {held}")
    else:
        check_way_out(interpreter)


@role(Role.SEMICOLON)
def semicolon(interpreter: TypedInterpreter, choice: Choice) -> None:
    _end_part(interpreter)
    interpreter.act(Role.SEMICOLON, choice)
    close(interpreter)


def close(interpreter: TypedInterpreter) -> None:
    word = current(interpreter).word
    interpreter.draft, interpreter.compiling = None, False
    if word.name:
        interpreter.reveal(word)
    else:
        interpreter.top = interpreter.top.changed(0, named("DEFINITION"))
        interpreter.run(0, 0)
        interpreter.known = [word]


@role(Role.DOES)
def does(interpreter: TypedInterpreter, choice: Choice) -> None:
    _end_part(interpreter)
    draft = current(interpreter)
    part = Overload(draft.word.name, interpreter.path, "does")
    interpreter.later(Deed("behave", part))
    interpreter.draft = TypedDraft(draft.word, part, draft.opener, Paths(interpreter.fault))
    interpreter.act(Role.DOES, choice)


@role(Role.LEFT_BRACKET)
def left_bracket(interpreter: TypedInterpreter, choice: Choice) -> None:
    interpreter.compiling = False


@role(Role.RIGHT_BRACKET)
def right_bracket(interpreter: TypedInterpreter, choice: Choice) -> None:
    if interpreter.draft is None:
        interpreter.fault("compile-only", "`]` works only inside a definition")
    interpreter.compiling = interpreter.draft is not None


@role(Role.LITERAL)
def literal(interpreter: TypedInterpreter, choice: Choice) -> None:
    if interpreter.draft is None:
        interpreter.fault("compile-only", "`LITERAL` works only inside a definition")
        return
    draft = interpreter.draft
    draft.stack = draft.stack.changed(0, *choice.taken) if choice.taken else draft.stack.lost()
    if choice.taken:
        interpreter.run(_LITERALS[ancestor(choice.taken[0])])


@role(Role.RECURSE)
def recurse(interpreter: TypedInterpreter, choice: Choice) -> None:
    word = current(interpreter).word
    if found := interpreter.choose([word]):
        interpreter.stack = found.after
        interpreter.compile_call(found)
    else:
        interpreter.refuse([word])


@role(Role.POSTPONE)
def postpone(interpreter: TypedInterpreter, choice: Choice) -> None:
    """The overload is chosen when the macro runs, for the stack that there is then."""
    following = peek(interpreter)
    if following and not interpreter.overloads(following[0]) and read_literal(following[0], 10):
        name = interpreter.next_name()
        interpreter.note(name, Op.PARSED)
        interpreter.later(Deed("compile", name.text))
        return
    name, words = mentioned(interpreter)
    interpreter.note(name, Op.MENTION, next(iter(words), None))
    if not words:
        current(interpreter).part.tags |= {"unsure"}
        interpreter.remember(Deed("compile", ""))
    elif words[0].role == Role.LITERAL:
        # Its item is one of the macro's own.
        if item := top_item(interpreter, words[0].name):
            interpreter.later(Deed("role", words[0], (item,)))
        interpreter.stack = interpreter.stack.changed(1)
    elif words[0].category == "local":
        interpreter.fault("bad-declaration", f"`{name.text}` is a local, which cannot be postponed", name)
    else:
        interpreter.later(Deed("compile", name.text, meant=tuple(words)))


@role(Role.IMMEDIATE)
def immediate(interpreter: TypedInterpreter, choice: Choice) -> None:
    if word := interpreter.latest():
        word.immediate = True


def _compile_postponed(interpreter: TypedInterpreter, deed: Deed) -> None:
    interpreter.evaluate(str(deed.subject), meant=deed.meant)


def _play_role(interpreter: TypedInterpreter, deed: Deed) -> None:
    assert isinstance(deed.subject, Overload)
    interpreter.given, interpreter.known = interpreter.known, []
    ROLES[deed.subject.role](interpreter, Choice(deed.subject, deed.taken, interpreter.top))


def _behave(interpreter: TypedInterpreter, deed: Deed) -> None:
    """What `DOES>` does to the word that has just been created."""
    part, word = deed.subject, interpreter.latest()
    assert isinstance(part, Overload)
    if word:
        word.category, word.signature = "does", part.signature and part.signature.without_last_input()
        word.deeds, word.acts, word.counts_items = part.deeds, part.acts, part.counts_items
        word.tags = part.tags


DEEDS.update({"behave": _behave, "compile": _compile_postponed, "role": _play_role})
