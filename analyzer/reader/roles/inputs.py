"""Words that parse the input, or change where it comes from."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from analyzer.inference.routine import ADDRESS
from analyzer.language.limits import MOST_MACRO_STEPS
from analyzer.language.source import Source
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt, counted
from analyzer.language.words.roles import Role
from analyzer.reader.environment import Register
from analyzer.reader.expansion import Abandoned, guessed, nested
from analyzer.reader.roles import role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader


@role(Role.PARSE_NAME)
def parse_name(reader: Reader, token: Token) -> None:
    reader.top.push_string(_name(reader))


def _name(reader: Reader) -> str:
    name = reader.parse_name()
    if reader.source is reader.file and name.value:
        reader.parsed.append((name.start, name.end))
    return str(name.value)


def _delimited(reader: Reader, token: Token, skip_leading: bool) -> str:
    delimiter, source = reader.top.pop(token).value, reader.source
    if not isinstance(delimiter, int) or not 0 <= delimiter < 0x110000:
        delimiter = 10
        reader.doubt_until = reader.file.line_end
    if delimiter == 32:
        return _name(reader)
    while skip_leading and delimiter != 10 and source.text.startswith(chr(delimiter), source.position):
        source.position += 1
    start, end, closed = source.up_to(chr(delimiter))
    reader.note(start, end + closed, Op.PARSED)
    return source.text[start:end]


@role(Role.PARSE)
def parse(reader: Reader, token: Token) -> None:
    reader.top.push_string(_delimited(reader, token, skip_leading=False))


@role(Role.WORD)
def word(reader: Reader, token: Token) -> None:
    reader.top.push(counted(_delimited(reader, token, skip_leading=True)), ADDRESS)


@role(Role.SOURCE)
def current_line(reader: Reader, token: Token) -> None:
    source = reader.source
    reader.top.push_string(source.text[source.line_start : source.line_end])


@role(Role.REFILL)
def refill(reader: Reader, token: Token) -> None:
    source = reader.source
    reader.note(source.position, source.line_end, Op.PARSED)
    reader.top.push_flag(source is reader.file and source.refill())
    # Each line that a word takes earns it more steps, so that a long block comment can be followed.
    reader.steps = min(reader.steps, 0) if source.position < len(source.text) else reader.steps


def _with_input(reader: Reader, token: Token, text: str, job: Callable[[], None]) -> None:
    def run() -> None:
        reader.steps += len(text)
        if reader.steps > MOST_MACRO_STEPS:
            raise Abandoned(f"it takes more than {MOST_MACRO_STEPS:,} steps" if reader.compiling else "")
        outer, reader.source = reader.source, Source(text)
        job()
        reader.source = outer

    nested(reader, token, run)


@role(Role.EVALUATE)
def evaluate(reader: Reader, token: Token) -> None:
    text = reader.top.pop_string(token)
    if text is not None:
        _with_input(reader, token, text, reader.read)
        return
    if not reader.compiling:
        reader.set(Register.NAMES_UNKNOWN, True)
    guessed(reader, token)


@role(Role.EXECUTE_PARSING)
def execute_parsing(reader: Reader, token: Token) -> None:
    xt = reader.top.pop(token).value
    text = reader.top.pop_string(token)
    if isinstance(xt, Xt) and text is not None:
        _with_input(reader, token, text, lambda: reader.execute(xt.word, token))
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        guessed(reader, token)


@role(Role.INCLUDE, Role.REQUIRE, Role.INCLUDED, Role.REQUIRED)
def include(reader: Reader, token: Token) -> None:
    assert token.word is not None
    kind = token.word.role
    if kind.endswith("d"):
        name = reader.top.pop_string(token)
        strings = (t for t in reversed(reader.form.tokens) if t.op in (Op.STRING, Op.PARSED))
        place = next(strings, reader.site)
    else:
        place = reader.parse_name()
        name = place.value.strip('"')
    reader.form.reusable = False
    if name:
        reader.load.include(reader, place, name, once=kind.startswith("require"))
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.top.lose()


@role(Role.INCLUDE_UNLESS_DEFINED)
def include_unless_defined(reader: Reader, token: Token) -> None:
    wanted = reader.parse_name(Op.MENTION)
    wanted.word = reader.get(wanted.value.lower())
    place = reader.parse_name()
    if wanted.word is None and place.value:
        reader.form.reusable = False
        reader.load.include(reader, place, place.value, once=True)


@role(Role.REQUIRES)
def system_option(reader: Reader, token: Token) -> None:
    """Of the options that come with the system, the table has only the floats."""
    if reader.parse_name().value.lower() != "fpmath":
        reader.set(Register.NAMES_UNKNOWN, True)
