"""Conditional compilation. Where the flag is unknown, the first arm is read."""

from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.notation import effect_of
from analyzer.language.words.roles import Role
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_ANSWERS = {
    "/counted-string": "255",
    "address-unit-bits": "8",
    "max-char": "255",
    "max-d": "d",
    "max-ud": "ud",
    "max-float": "r",
    "gforth": "c-addr u",
    "os-class": "c-addr u",
    "os-type": "c-addr u",
}
_CELL_QUERIES = (
    "/hold /pad floored max-n max-u return-stack-cells stack-cells #locals wordlists floating-stack"
)
_WORD_SETS = (
    "core block double exception facility file floating locals memory-alloc tools search-order string"
)
_ANSWERS |= dict.fromkeys(_CELL_QUERIES.split(), "x")
_ANSWERS |= {name + more: "true" for name in _WORD_SETS.split() for more in ("", "-ext")}


def skip(reader: Interpreter, token: Token, stop_at_else: bool, code: bool = True) -> None:
    source = reader.source
    start = source.position
    if match := source.skip_conditional(stop_at_else):
        reader.note(start, match.start(), Op.INACTIVE, None, code and not reader.draft)
        reader.note(*match.span(), Op.CALL, reader.get(match[0].lower()))
        return
    # Some files end their code this way, so it is no fault.
    source.move_to(len(source.text))
    reader.note(start, source.position, Op.INACTIVE)
    reader.looked_ahead()


@role(Role.BRACKET_IF)
def if_(reader: Interpreter, token: Token) -> None:
    flag = reader.top.pop(token)
    source = flag.token
    literal = source is not None and (source.word is None or source.word.primitive in ("true", "false"))
    if not literal and reader.get(Register.LITERAL_IF):
        reader.set(Register.LITERAL_IF, None)
    if flag.truth is False:
        # `0 [if]` is a way to write a long comment.
        skip(reader, token, stop_at_else=True, code=not literal)
    elif flag.truth is None and reader.draft:
        reader.draft.lose_track()
    elif literal:
        reader.set(Register.LITERAL_IF, True)


@role(Role.BRACKET_ELSE)
def else_(reader: Interpreter, token: Token) -> None:
    skip(reader, token, stop_at_else=False, code=not reader.get(Register.LITERAL_IF))


@role(Role.BRACKET_THEN)
def then(reader: Interpreter, token: Token) -> None:
    pass


@role(Role.BRACKET_DEFINED, Role.BRACKET_UNDEFINED, Role.BRACKET_IFDEF, Role.BRACKET_IFUNDEF)
def defined(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    name = reader.parse_name(Op.MENTION)
    name.word = reader.get(name.value.lower()) or (
        reader.draft.locals.get(name.value.lower()) if reader.draft else None
    )
    if reader.get(Register.LITERAL_IF):
        reader.set(Register.LITERAL_IF, None)
    holds = (name.word is not None) == (token.word.role in (Role.BRACKET_DEFINED, Role.BRACKET_IFDEF))
    if token.word.role in (Role.BRACKET_DEFINED, Role.BRACKET_UNDEFINED):
        reader.top.push_flag(holds)
    elif not holds:
        skip(reader, token, stop_at_else=True)


@role(Role.ENVIRONMENT_QUERY)
def environment(reader: Interpreter, token: Token) -> None:
    query = reader.top.pop_string(token)
    if query is None:
        reader.top.lose()
        return
    query = query.lower()
    answer = "true" if query.startswith("x:") else _ANSWERS.get(query)
    if query == "gforth" and reader.target.dialect != "gforth":
        answer = None
    elif query == "floating-stack":
        answer = "0" if reader.target.unified_floats else "nonzero"
    effect = effect_of(f"-- {answer} true" if answer else "-- false", reader.target.float_cells)
    assert effect is not None
    reader.top.machine.apply(reader.top.state, effect, token)
