"""Comments and strings."""

import re

from analyzer.diagnostics.look_alikes import look_alike
from analyzer.inference import readings
from analyzer.language.effect import Kind, Slot
from analyzer.language.source import BlockSource
from analyzer.language.syntax.comments import read_comments
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Text, counted
from analyzer.language.words.roles import Role
from analyzer.reader.draft import Naming
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_NEXT_DEFINITION = re.compile(r"\s;\s.*^[ \t]*:[ \t]+\S+\s+\(\s", re.DOTALL | re.MULTILINE)
_THEN_EVALUATE = re.compile(r"(?i)\s+evaluate(?!\S)")
_ESCAPED = re.compile(r'(?:[^"\\\n]|\\[^\n])*')


def _remark(reader: Interpreter, token: Token, opener: str, start: int, end: int) -> None:
    """Keeps a comment that may be a stack comment."""
    if not reader.in_file or reader.depth:
        reader.note(start, end, Op.COMMENT)
        return
    token.op, token.end = Op.COMMENT, end
    token.value = f"{opener} {reader.source.text[start:end]}"
    if reader.draft and reader.compiling:
        if reader.draft.at_head and (opener == "(" or _on_head_line(reader, token)):
            reader.draft.mark("COMMENT", token)
    elif reader.namings and not reader.draft:
        describe(reader, reader.namings[-1], token.value)


def _on_head_line(reader: Interpreter, token: Token) -> bool:
    assert reader.draft is not None
    return reader.file.text.count("\n", reader.draft.naming.start, token.start) <= ("(" in token.value[:4])


def describe(reader: Interpreter, naming: Naming, text: str) -> None:
    """Gives a word with no body the effect in the comment after its name."""
    word = naming.word
    if (
        naming.routine
        or (word.effect and not naming.remark and not word.declaration)
        or not (word.category in ("defer", "code", "word") or word.dispatches)
    ):
        return
    comment = read_comments((naming.remark, text) if naming.remark else (text,))
    if comment is None:
        return
    effect = readings.declared(comment, reader.target)
    word.effect = effect if effect and readings.all_told_apart(effect.outcomes) else None
    # A selector takes an object, which its comment may leave out.
    word.trusted = readings.is_plain(comment) and not (word.dispatches and effect and not effect.cells)
    word.declaration = naming.remark = comment.text


@role(Role.PAREN)
def paren(reader: Interpreter, token: Token) -> None:
    source = reader.source
    start, line_end = source.position, source.line_end
    end = source.text.find(")", start, source.input_end if isinstance(source, BlockSource) else None)
    if reader.get(Register.NESTED_COMMENTS):
        while end >= 0 and source.text.count("(", start, end) > source.text.count(")", start, end):
            end = source.text.find(")", end + 1)
    if end < 0 and isinstance(source, BlockSource):
        end = source.input_end - 1
    swallows = end > line_end and reader.compiling and _NEXT_DEFINITION.search(source.text, start, end)
    if end < 0 or swallows:
        if reader.in_file:
            reader.report("unclosed-comment", token.as_op(Op.COMMENT), "this comment has no `)`")
            _break(reader)
            token.end = line_end
        source.move_to(line_end)
        token.op = Op.COMMENT
        return
    source.move_to(end + 1)
    _remark(reader, token, "(", start, end + 1)


def _break(reader: Interpreter) -> None:
    reader.looked_ahead()
    if reader.draft:
        reader.draft.mark_broken()


@role(Role.BACKSLASH)
def backslash(reader: Interpreter, token: Token) -> None:
    start = reader.source.position
    end = reader.source.line_end
    reader.source.move_to(end)
    _remark(reader, token, "\\", start, end)


@role(Role.REST_OF_FILE)
def rest_of_file(reader: Interpreter, token: Token) -> None:
    source = reader.source
    reader.note(source.position, len(source.text), Op.COMMENT)
    source.move_to(len(source.text))


def quoted(reader: Interpreter, token: Token, closer: str) -> str:
    source = reader.source
    if token.word and token.word.name.endswith('\\"'):
        start = source.position
        end = _ESCAPED.match(source.text, start).end()  # type: ignore[union-attr]
        closed = source.text.startswith('"', end)
        source.move_to(end + 1 if closed else source.line_end)
    else:
        start, end, closed = source.up_to(closer)
    span = reader.note(start, end + closed, Op.STRING)
    if not closed and reader.in_file and not reader.depth:
        message = f"the text after {token.quoted} has no closing `{closer}` on its line"
        if found := look_alike(source.text[start:end], start, quotes_only=True):
            reader.add_diagnostic(found)
        else:
            reader.report("unclosed-string", Token(token.start, max(span.end, token.end), span.op), message)
        if ";" in source.text[start:end].split():
            _break(reader)
    return source.text[start:end]


@role(Role.S_QUOTE, Role.S_ESCAPED_QUOTE)
def string(reader: Interpreter, token: Token) -> None:
    text = quoted(reader, token, '"')
    known = "\\" not in text or (token.word is not None and token.word.role == Role.S_QUOTE)
    address = Slot("c-addr", Kind.ADDRESS, value=Text(text) if known else None)
    reader.give(token, address, Slot("u", Kind.UNSIGNED, value=len(text) if known else None))


@role(Role.C_QUOTE)
def counted_string(reader: Interpreter, token: Token) -> None:
    reader.give(token, Slot("c-addr", Kind.ADDRESS, value=counted(quoted(reader, token, '"'))))


@role(Role.DOT_QUOTE, Role.DOT_ESCAPED_QUOTE, Role.DOT_PAREN)
def message(reader: Interpreter, token: Token) -> None:
    quoted(reader, token, ")" if token.word and token.word.role == Role.DOT_PAREN else '"')
    reader.give(token)


@role(Role.ABORT_QUOTE)
def abort_message(reader: Interpreter, token: Token) -> None:
    quoted(reader, token, '"')
    if reader.compiling:
        reader.emit(token.as_op(Role.ABORT_QUOTE))
    else:
        reader.top.pop(token)


@role(Role.CHAR, Role.BRACKET_CHAR)
def character(reader: Interpreter, token: Token) -> None:
    name = reader.parse_name().value
    slot = Slot("char", Kind.CHAR, value=ord(name[0]) if name else None)
    if token.word and token.word.role == Role.CHAR:
        reader.top.push(slot.value, slot)
    else:
        reader.give(token, slot)


def _over_lines(reader: Interpreter, token: Token, closer: str, op: Op) -> Token:
    source = reader.source
    start, end = source.position, source.text.find(closer, source.position)
    if end < 0:
        reader.report("unclosed-comment", token, f"the text after {token.quoted} has no closing `{closer}`")
        _break(reader)
    source.move_to(source.line_end if end < 0 else end + 1)
    return reader.note(start, source.position, op)


@role(Role.BRACE_COMMENT)
def braces(reader: Interpreter, token: Token) -> None:
    token.op = Op.COMMENT
    _over_lines(reader, token, "}", Op.COMMENT)


@role(Role.BLOCK_COMMENT)
def block_comment(reader: Interpreter, token: Token) -> None:
    source = reader.source
    start, token.op = source.position, Op.COMMENT
    closer = source.find_word("*)")
    if closer is None:
        reader.report("unclosed-comment", token, "this comment has no `*)`")
        _break(reader)
        source.move_to(source.line_end)
    reader.note(start, closer.end() if closer else source.position, Op.COMMENT)


@role(Role.RAW_STRING)
def raw_string(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    span = _over_lines(reader, token, token.word.primitive[-1], Op.STRING)
    if _THEN_EVALUATE.match(reader.source.text, reader.source.position):
        span.op, span.value, span.end = Op.INACTIVE, True, span.end - 1
    reader.give(token, Slot("c-addr", Kind.ADDRESS), Slot("u", Kind.UNSIGNED))
