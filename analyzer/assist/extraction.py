"""Makes a new word of a part of a definition."""

import re
from itertools import count

from analyzer.assist.navigation import is_local
from analyzer.assist.renaming import Refused
from analyzer.diagnostics.diagnostic import Edit, Fix
from analyzer.inference.claim import Claim
from analyzer.inference.solution import Solution
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import Unbalanced, resolve
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.text import Lines, line_end_of
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project

TITLE = "Extract into a new word"
_COMMENT_LINE = re.compile(r"\s*\\(\s|$)")
_PAIRS = (
    (Role.LEFT_BRACKET, Role.RIGHT_BRACKET),
    (Role.OPEN_QUOTATION, Role.CLOSE_QUOTATION),
    (Role.BRACKET_IF, Role.BRACKET_THEN),
    (Role.ASSERT, Role.CLOSE_PAREN),
)
_BOUND_TO_PLACE = frozenset(
    [
        Role.EXIT,
        Role.QUESTION_EXIT,
        Role.RECURSE,
        Role.DOES,
        Role.SEMICOLON,
        Role.BRACKET_ELSE,
        Role.HEX,
        Role.DECIMAL,
    ]
)
_LITERALS = (Role.LITERAL, Role.TWO_LITERAL, Role.SLITERAL, Role.FLITERAL)


def extract(project: Project, analysis: FileAnalysis, start: int, end: int) -> Fix | None:
    """None where the selection is no part of a definition. Raises Refused where it cannot be moved."""
    outer, (form, shift) = analysis.definition_at(start), analysis.form_at(start)
    chosen = [token for token in form.tokens if start < token.end + shift and token.start + shift < end]
    code = [token for token in chosen if token.op != Op.COMMENT]
    if outer is None or not code or code[0].start + shift < outer.name_end or outer.word.category != "colon":
        return None
    if analysis.target.system.typed:
        raise Refused("in a typed dialect the new word needs a signature, which only you can choose")
    first, last = code[0].start, code[-1].end
    _check_words(code, [token for token in form.tokens if token.start >= last])
    bodies = [body for body, _ in form.bodies if body.ops and body.ops[0].start <= first]
    inside = (body for body in bodies if (closer := body.graph.blocks[-1].cause) and last <= closer.start)
    if (body := next(inside, None)) is None:
        raise Refused("the definition is not complete")
    comment = _comment(analysis, [op for op in body.ops if first <= op.start < last], code[-1])
    first, last, text = first + shift, last + shift, analysis.text
    words = project.cursor(analysis.path, first).words
    names = (f"extracted{number or ''}" for number in count())
    name = next(one for one in names if one not in words and not re.search(rf"(?i){one}(?!\S)", text))
    lines = Lines(text)
    number = lines.position(outer.start)[0]
    alone = not text[lines.starts[number] : outer.start].strip()
    while alone and number and _COMMENT_LINE.match(lines.line(number - 1)):
        number -= 1
    place, newline = lines.starts[number] if alone else outer.start, line_end_of(text)
    indent = text[lines.starts[lines.position(outer.start)[0]] : outer.start] if alone else ""
    gap = f"{newline}{indent}  " if re.search(r"[\r\n]", text[first:last]) else " "
    definition = f"{indent}: {name}{comment}{gap}{text[first:last]} ;{newline}{newline}"
    return Fix(TITLE, (Edit(place, place, definition), Edit(first, last, name)))


def _check_words(code: list[Token], rest: list[Token]) -> None:
    following = (Op.STRING, Op.PARSED, Op.MENTION, Op.NAME)
    if code[0].op in following or (rest and rest[0].op in following):
        raise Refused("it parts a word from the text that the word reads")
    declared = {token.word for token in code if token.op == Op.NAME}
    for token, moved in [*((one, True) for one in code), *((one, False) for one in rest)]:
        if token.word and is_local(token.word) and (token.word in declared) != moved:
            raise Refused(f"the local `{token.word.name}` would be out of reach")
    words = [token.word for token in code if token.word and token.op != Op.MENTION]
    roles = [word.role for word in words]
    if bound := next((word for word in words if word.role in _BOUND_TO_PLACE), None):
        raise Refused(f"`{bound.name}` would mean something else there")
    if code[0].interpreted or any(roles.count(opener) != roles.count(closer) for opener, closer in _PAIRS):
        raise Refused("it holds only half of a structure")
    if any(role in _LITERALS for role in roles) and Role.LEFT_BRACKET not in roles:
        raise Refused("`literal` would be parted from its value")


def _comment(analysis: FileAnalysis, ops: list[Token], end: Token) -> str:
    try:
        body = Body(resolve(ops, end), ops)
    except Unbalanced as fault:
        raise Refused(f"it holds only half of a control structure: {fault.message}") from fault
    solution = Solution(body, Claim(""), analysis.target)
    parked = any(state.returns or state.returns_taken for state in solution.run.exits)
    indexes = any(op.op in (Role.I, Role.J, Role.K) for op in ops) and not any(
        op.op in (Role.DO, Role.QUESTION_DO, Role.FOR) for op in ops
    )
    if parked or indexes or solution.machine.collisions:
        raise Refused("it uses cells of the return stack that a call would cover")
    effect = solution.effect()
    return f" {effect}" if effect else ""
