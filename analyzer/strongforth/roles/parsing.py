"""Comments, stack diagrams, strings and tests: the words that take text from the input."""

import re

from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import TypedInterpreter, role
from analyzer.strongforth.overloading import Choice, Stack, attempt
from analyzer.strongforth.signatures import BadSignature, Name, Signature, read_signature
from analyzer.strongforth.types import Type, named
from analyzer.strongforth.words import Overload, builtin

_NAME = re.compile(r"[^\x00- ]+")


def peek(interpreter: TypedInterpreter, count: int = 1) -> list[str]:
    """The next names on the line."""
    return interpreter.rest_of_line().split(maxsplit=count)[:count]


def required_name(interpreter: TypedInterpreter, what: str = "a name") -> Name:
    name = interpreter.next_name()
    if not name.text:
        interpreter.fault("bad-declaration", f"`{interpreter.site.text}` needs {what} after it")
    return name


def mentioned(interpreter: TypedInterpreter) -> tuple[Name, list[Overload]]:
    """The next name, and its overloads."""
    name = required_name(interpreter)
    words = (
        (interpreter.overloads(name.text) or interpreter.imported_overloads(name.text)) if name.text else []
    )
    if name.text and not words:
        interpreter.undefined(name)
    return name, words


def read_type(interpreter: TypedInterpreter) -> Type | None:
    name = required_name(interpreter, "a type")
    basic = interpreter.find_type(name) if name.text else None
    if basic is None and name.text:
        interpreter.fault("bad-signature", f"`{name.text[:60]}` is not a type", name)
    return (basic,) if basic else None


def _enclosed(interpreter: TypedInterpreter, opener: Name) -> tuple[Name, Name]:
    """What follows `(`, and the same with its parentheses."""
    inside, closed = interpreter.up_to(")", any_line=True)
    if not closed:
        interpreter.fault("unclosed-comment", "this `(` has no `)`", opener)
    return inside, Name(f"( {inside.text}{')' * closed}", opener.start, inside.end + closed)


def _signature(interpreter: TypedInterpreter, inside: Name, whole: Name) -> Signature | None:
    """Only the types in it are words. The rest is noted as comment, which layout leaves alone."""
    spans = (match.span() for match in _NAME.finditer(inside.text))
    names = [Name(inside.text[start:end], inside.start + start, inside.start + end) for start, end in spans]
    interpreter.note(whole, Op.SIGNATURE)
    try:
        return read_signature(names, whole, interpreter.find_type)
    except BadSignature as error:
        if whole.text.endswith(")"):
            interpreter.fault("bad-signature", error.message, error.place)
        return None


def following_signature(interpreter: TypedInterpreter, default: Signature | None) -> Signature | None:
    """The stack diagram that comes next on the line."""
    rest = interpreter.rest_of_line()
    if peek(interpreter) != ["("] or (")" in rest and "--" not in rest.partition(")")[0].split()):
        return default
    return _signature(interpreter, *_enclosed(interpreter, interpreter.next_name()))


@role(Role.PAREN)
def parenthesis(interpreter: TypedInterpreter, choice: Choice) -> None:
    inside, whole = _enclosed(interpreter, interpreter.site)
    rest, draft = interpreter.rest_of_line(), interpreter.draft
    suffix = rest.split(maxsplit=1)[0] if rest[:1].strip() else ""
    if suffix in ("'", "CAST"):
        signature = _signature(interpreter, inside, whole)
        closer = interpreter.next_name()
        interpreter.note(closer, Op.CALL, builtin(f"){suffix}")[0])
        (_tick_by_signature if suffix == "'" else _cast_by_signature)(interpreter, signature)
    elif draft and draft.at_head:
        interpreter.declare(_signature(interpreter, inside, whole))
    else:
        interpreter.note(whole, Op.COMMENT, None, whole.text)
        interpreter.known = interpreter.given


def _tick_by_signature(interpreter: TypedInterpreter, signature: Signature | None) -> None:
    name, words = mentioned(interpreter)
    word = next((word for word in words if word.signature == signature), None)
    if words and signature and word is None:
        interpreter.fault("no-overload", f"there is no `{name.text} {signature}`", name)
    interpreter.note(name, Op.MENTION, word)
    interpreter.stack = interpreter.stack.changed(0, named("DEFINITION"))
    interpreter.emit(0, 0)
    interpreter.known = [word]


def _cast_by_signature(interpreter: TypedInterpreter, signature: Signature | None) -> None:
    cast = builtin(")CAST")[0]
    interpreter.act(Role.NOT_RUN, Choice(cast, (), interpreter.stack))
    effect = Overload(cast.name, None, "builtin")
    effect.signature = signature
    choice = attempt(effect, interpreter.stack)
    interpreter.stack = choice.after if choice else interpreter.stack.lost()


@role(Role.BACKSLASH)
def backslash(interpreter: TypedInterpreter, choice: Choice) -> None:
    """A second backslash on the line ends the comment."""
    inside, closed = interpreter.up_to("\\" if "\\" in interpreter.rest_of_line() else "\n")
    whole = Name(f"\\ {inside.text}", interpreter.site.start, inside.end + closed)
    interpreter.note(whole, Op.COMMENT, None, whole.text)
    interpreter.known = interpreter.given


@role(Role.S_QUOTE, Role.DOT_QUOTE, Role.DOT_PAREN, Role.ABORT_QUOTE)
def string(interpreter: TypedInterpreter, choice: Choice) -> None:
    kind = choice.word.role
    delimiter = ")" if kind == Role.DOT_PAREN else '"'
    text, closed = interpreter.up_to(delimiter)
    interpreter.note(text._replace(end=text.end + closed), Op.STRING, None, text.text)
    if not closed:
        interpreter.fault("unclosed-string", f"this string has no closing `{delimiter}` on its line")
    data = text.text.encode("utf-8", "surrogateescape")
    if kind == Role.S_QUOTE:
        space = "CCONST" if interpreter.compiling else "CDATA"
        interpreter.stack = interpreter.stack.changed(0, named(f"{space} -> CHARACTER"), named("UNSIGNED"))
    code = {Role.S_QUOTE: "", Role.ABORT_QUOTE: "abort-with"}.get(kind, "type")
    (interpreter.run if kind == Role.DOT_PAREN else interpreter.emit)(data, code)


@role(Role.CHAR, Role.BRACKET_CHAR)
def character(interpreter: TypedInterpreter, choice: Choice) -> None:
    name = required_name(interpreter, "a character")
    interpreter.note(name, Op.PARSED)
    code = ord(name.text[:1] or " ")
    (interpreter.emit if choice.word.immediate else interpreter.run)(code)
    interpreter.known = [code]


@role(Role.SKIP_NAME)
def skip_name(interpreter: TypedInterpreter, choice: Choice) -> None:
    interpreter.note(interpreter.next_name(), Op.PARSED)


@role(
    Role.PARSE,
    Role.PARSE_NAME,
    Role.INCLUDE,
    Role.REQUIRE,
    Role.WORDS,
    Role.TESTING,
    Role.DOT_S,
    Role.BASE,
    Role.BRACKET_IF,
    Role.BRACKET_ELSE,
    Role.BRACKET_THEN,
    Role.THRU,
)
def untyped(interpreter: TypedInterpreter, choice: Choice) -> None:
    interpreter.act(choice.word.role, choice)


@role(Role.BRACKET_DEFINED, Role.BRACKET_UNDEFINED)
def is_defined(interpreter: TypedInterpreter, choice: Choice) -> None:
    name = required_name(interpreter)
    word = next(iter(interpreter.overloads(name.text)), None) or interpreter.type_word(name.text)
    interpreter.note(name, Op.MENTION, word)
    flag = -((word is not None) == (choice.word.role == Role.BRACKET_DEFINED))
    interpreter.run(flag)
    interpreter.known = [flag]


@role(Role.OPEN_TEST)
def open_test(interpreter: TypedInterpreter, choice: Choice) -> None:
    interpreter.act(Role.OPEN_TEST, choice)
    interpreter.test = interpreter.top


def end_side_of_test(interpreter: TypedInterpreter, choice: Choice) -> None:
    """The tester takes whatever each side of a test leaves."""
    below = interpreter.test
    if below is None:
        interpreter.fault("unbalanced-control", f"`{choice.word.name}` has no `T{{` before it")
        return
    pairs = enumerate(zip(interpreter.top.items, below.items, strict=False))
    same = next((n for n, (a, b) in pairs if a != b), min(len(interpreter.top.items), len(below.items)))
    kept = Stack(below.items[:same], open=below.open)
    results, interpreter.top = interpreter.top.items[same:], kept
    interpreter.test = None if choice.word.role == Role.CLOSE_TEST else kept
    interpreter.act(choice.word.role, Choice(choice.word, results, kept))


role(Role.CLOSE_TEST)(end_side_of_test)
