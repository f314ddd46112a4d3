"""Parses definitions, tests and locals, and mends those that are broken."""

from functools import cache
from typing import Any, NamedTuple

from lark import Transformer, UnexpectedToken

from analyzer.language.syntax.grammar import Lexeme, parser
from analyzer.language.syntax.tokens import Token


class Local(NamedTuple):
    type: str
    name: Token


class Locals(NamedTuple):
    arguments: list[Local]
    uninitialised: list[Local]
    results: list[str] | None
    """What follows `--`, where there is one."""


class Procedure(NamedTuple):
    """A colon definition or a quotation, in parts: a new one starts at each `does>`."""

    parts: list["Segment"]


class Segment(NamedTuple):
    opener: Token
    pieces: list[Lexeme | Procedure]
    closer: Token


class Repair(NamedTuple):
    """A terminal that the form lacked or should not have had, and the token to blame."""

    terminal: str
    missing: bool
    token: Token


class _Builder(Transformer[Any, Any]):
    def definition(self, children: list[Any]) -> Procedure:
        marks, bodies = children[::2], children[1::2]
        return Procedure([Segment(marks[i].value, body, marks[i + 1].value) for i, body in enumerate(bodies)])

    quotation = definition

    def part(self, children: list[Any]) -> list[Any]:
        return [child for child in children if child]

    def bracket(self, children: list[Any]) -> None:
        """What a bracket holds was interpreted as it was read, and compiles nothing itself."""

    def test(self, children: list[Any]) -> tuple[Token, Token]:
        return children[0].value, children[2].value

    def locals(self, children: list[Any]) -> Locals:
        return Locals(children[0], children[2] or [], children[4])

    def arguments(self, children: list[Local]) -> list[Local]:
        return children

    def local(self, children: list[Any]) -> Local:
        return Local(children[0].value.value.lower() if children[0] else "w:", children[1].value)

    def results(self, children: list[Lexeme]) -> list[str]:
        return [child.value.value for child in children]


@cache
def form_parser() -> Any:
    return parser("forms.lark", ["definition", "test", "locals"], _Builder())


_OPENERS = {
    "BRACKET_CLOSE": "BRACKET_OPEN",
    "QUOTATION_CLOSE": "QUOTATION_OPEN",
    "SEMICOLON": "COLON",
    "TEST_CLOSE": "TEST_OPEN",
}


def parse(start: str, lexemes: list[Lexeme]) -> tuple[Any, list[Repair]]:
    """The form's tree, and what had to be added or dropped to make one."""
    if plain := _without_structure(start, lexemes):
        return plain, []
    try:
        return form_parser().parse(lexemes, start=start), []
    except UnexpectedToken:
        return _mended(start, lexemes)


def _without_structure(start: str, lexemes: list[Lexeme]) -> Procedure | Locals | None:
    """Most forms are one flat run, for which starting the parser would cost more than reading them did."""
    if start == "definition" and all(one.type in ("CODE", "COMMENT", "LOCALS") for one in lexemes[1:-1]):
        return Procedure([Segment(lexemes[0].value, [*lexemes[1:-1]], lexemes[-1].value)])
    marks = [place for place, one in enumerate(lexemes) if one.type != "NAME"] if start == "locals" else None
    if marks == []:
        return Locals([Local("w:", one.value) for one in lexemes], [], None)
    if marks and len(marks) == 1 and lexemes[marks[0]].type == "DASHES":
        results = [one.value.value for one in lexemes[marks[0] + 1 :]]
        return Locals([Local("w:", one.value) for one in lexemes[: marks[0]]], [], results)
    return None


def _mended(start: str, lexemes: list[Lexeme]) -> tuple[Any, list[Repair]]:
    session = form_parser().parse_interactive([], start=start)
    repairs: list[Repair] = []
    unclosed: list[Lexeme] = []
    closers = {opener: closer for closer, opener in _OPENERS.items()}

    def close_down_to(opener: str | None) -> None:
        while unclosed and unclosed[-1].type != opener:
            inner = unclosed.pop()
            repairs.append(Repair(closers[inner.type], True, inner.value))
            session.feed_token(Lexeme(closers[inner.type], inner.value))

    for lexeme in lexemes:
        opener = _OPENERS.get(lexeme.type)
        if opener and any(outer.type == opener for outer in reversed(unclosed)):
            close_down_to(opener)
            unclosed.pop()
        elif unclosed and unclosed[-1].type == "BRACKET_OPEN":
            continue
        try:
            session.feed_token(lexeme)
        except UnexpectedToken:
            repairs.append(Repair(lexeme.type, False, lexeme.value))
            continue
        if lexeme.type in closers:
            unclosed.append(lexeme)
    close_down_to(None)
    if "$END" not in session.choices() and start == "locals":
        return Locals([], [], None), [Repair("NAME", True, lexemes[-1].value)]
    return session.feed_token(Lexeme("$END")), repairs
