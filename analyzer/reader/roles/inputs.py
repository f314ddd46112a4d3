"""Words that parse the input, or change where it comes from."""

from analyzer.inference.routine import ADDRESS
from analyzer.language.effect import Effect
from analyzer.language.includes import SUFFIXES, unquoted
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt, counted
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role


@role(Role.PARSE_NAME)
def parse_name(reader: Interpreter, token: Token) -> None:
    reader.top.push_string(_name(reader))


def _name(reader: Interpreter) -> str:
    return str(reader.parse_name().value)


def _delimited(reader: Interpreter, token: Token, skip_leading: bool) -> str:
    delimiter, source = reader.top.pop(token).value, reader.source
    if not isinstance(delimiter, int) or not 0 <= delimiter < 0x110000:
        delimiter = 10
        reader.doubt_line()
    if delimiter == 32:
        return _name(reader)
    while skip_leading and delimiter != 10 and source.text.startswith(chr(delimiter), source.position):
        source.move_to(source.position + 1)
    start, end, closed = source.up_to(chr(delimiter))
    reader.note(start, end + closed, Op.PARSED)
    return source.text[start:end]


@role(Role.PARSE)
def parse(reader: Interpreter, token: Token) -> None:
    reader.top.push_string(_delimited(reader, token, skip_leading=False))


@role(Role.WORD)
def word(reader: Interpreter, token: Token) -> None:
    reader.top.push(counted(_delimited(reader, token, skip_leading=True)), ADDRESS)


@role(Role.SOURCE)
def current_line(reader: Interpreter, token: Token) -> None:
    source = reader.source
    reader.top.push_string(source.text[source.line_start : source.line_end])


@role(Role.REFILL)
def refill(reader: Interpreter, token: Token) -> None:
    source = reader.source
    reader.note(source.position, source.line_end, Op.PARSED)
    reader.top.push_flag(reader.in_file and source.refill())
    # Each line that a word takes earns it more steps, so that a long block comment can be followed.
    if source.position < len(source.text):
        reader.reset_steps()


@role(Role.EVALUATE)
def evaluate(reader: Interpreter, token: Token) -> None:
    text = reader.top.pop_string(token)
    if text is not None:
        reader.evaluating(token, text)
        return
    if not reader.compiling:
        reader.set(Register.NAMES_UNKNOWN, True)
    reader.cannot_follow(token)


@role(Role.EXECUTE_PARSING)
def execute_parsing(reader: Interpreter, token: Token) -> None:
    xt = reader.top.pop(token).value
    text = reader.top.pop_string(token)
    if isinstance(xt, Xt) and text is not None:
        reader.evaluating(token, text, lambda: reader.execute(xt.word, token))
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.cannot_follow(token)


@role(Role.INCLUDE, Role.REQUIRE, Role.INCLUDED, Role.REQUIRED)
def include(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    kind = token.word.role
    if kind in (Role.INCLUDED, Role.REQUIRED):
        name = reader.top.pop_string(token)
        strings = (t for t in reversed(reader.tokens) if t.op in (Op.STRING, Op.PARSED))
        place = next(strings, reader.site)
    else:
        place = reader.parse_name()
        name = unquoted(place.value)
        rest = reader.source.text[reader.source.position : reader.source.line_end].lower().split()
        if (
            kind == Role.REQUIRE
            and rest
            and rest[0].endswith(SUFFIXES)
            and not name.lower().endswith(SUFFIXES)
        ):
            # SP-Forth names a word first, and then the file that has it.
            place = reader.parse_name()
            name = place.value
    if name:
        reader.include(place, name, once=kind in (Role.REQUIRE, Role.REQUIRED))
    else:
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.top.lose()


@role(Role.INCLUDE_UNLESS_DEFINED)
def include_unless_defined(reader: Interpreter, token: Token) -> None:
    wanted = reader.parse_name(Op.MENTION)
    wanted.word = reader.get(wanted.value.lower())
    place = reader.parse_name()
    if wanted.word is None and place.value:
        reader.include(place, place.value, once=True)


@role(Role.UPLOAD_INCLUDE, Role.UPLOAD_REQUIRE)
def upload(reader: Interpreter, token: Token) -> None:
    """The tool that sends the file acts on these lines. `#require` names a word, and the file that has it."""
    assert token.word is not None
    place, once = reader.parse_name(), token.word.role == Role.UPLOAD_REQUIRE
    reader.note(*reader.source.up_to("\n")[:2], Op.COMMENT)
    if place.value and not (once and reader.get(place.value.lower())):
        reader.include(place, unquoted(place.value), once=True, uploaded=True)
        if once and not reader.get(place.value.lower()):
            # The tool defines the name if the file has not, so that it is sent only once.
            reader.reveal(Word(place.value, None, "word", Effect()))


@role(Role.RECORD_FILE)
def record_file(reader: Interpreter, token: Token) -> None:
    """The lines up to `<EOF>` become a file on the board, which is loaded in its turn."""
    reader.parse_name()


@role(Role.REQUIRES)
def system_option(reader: Interpreter, token: Token) -> None:
    """Of the options that come with the system, the table has only the floats."""
    if reader.parse_name().value.lower() != "fpmath":
        reader.set(Register.NAMES_UNKNOWN, True)
