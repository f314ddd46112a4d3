"""What each token is, for semantic highlighting."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.language.effect import Kind
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.model.analysis import FileAnalysis

KINDS = "comment string number keyword function macro variable parameter property namespace".split()
MARKS = ("definition", "readonly", "defaultLibrary", "double", "float", "immediate", "defining", "parsing")
_TEXT: dict[Op | Role, str] = {
    Op.COMMENT: "comment",
    Op.INACTIVE: "comment",
    Op.STRING: "string",
    Op.PARSED: "string",
}
_KEYWORDS = CONTROL_ROLES | {
    Role.SEMICOLON,
    Role.DOES,
    Role.LEFT_BRACKET,
    Role.RIGHT_BRACKET,
    Role.OPEN_QUOTATION,
    Role.CLOSE_QUOTATION,
    Role.BRACE,
    Role.BRACE_COLON,
    Role.LOCALS_BAR,
    Role.RECURSE,
    Role.BRACKET_IF,
    Role.BRACKET_ELSE,
    Role.BRACKET_THEN,
}
_OF_CATEGORY = {
    "field": "property",
    "vocabulary": "namespace",
    "local": "parameter",
    "local-name": "parameter",
}
_DATA = ("constant", "variable", "value", "create", "buffer")


class Colour(NamedTuple):
    start: int
    end: int
    kind: str
    marks: list[str]


def colours(analysis: FileAnalysis, start: int, end: int) -> Iterator[Colour]:
    """In order, and never overlapping."""
    reached = 0
    for form, shift in analysis.reading.placed():
        if form.origin + shift > end or form.origin + shift + len(form.text) < start:
            continue
        binds = [(op.start, op.end) for body, _ in form.bodies for op in body.ops if op.op == Op.BIND]
        for token in form.tokens:
            kind, marks = _colour(token)
            if token.op == Op.PARSED and any(first <= token.start < last for first, last in binds):
                kind = "keyword" if form.text[token.start - form.origin] in "}|:" else "comment"
            if kind and token.start + shift >= reached:
                reached = token.end + shift
                yield Colour(token.start + shift, reached, kind, marks)


def _colour(token: Token) -> tuple[str, list[str]]:
    word = token.word
    if token.op in _TEXT:
        return _TEXT[token.op], []
    if word is None:
        return ("number", _width(token.value[0].kind)) if token.op == Op.LITERAL else ("", [])
    marks = {
        "definition": token.op == Op.NAME,
        "readonly": word.category.endswith("constant"),
        "defaultLibrary": word.path is None,
        "immediate": word.immediate,
        "defining": word.defines,
        "parsing": word.parses and not word.defines,
    }
    kind = kind_of(word)
    gives = (
        word.effect.outcomes[0]
        if kind in ("variable", "parameter") and word.effect and word.effect.outcomes
        else ()
    )
    width = [mark for stack in gives for slot in stack[:1] for mark in _width(slot.kind)]
    return kind, [*(mark for mark, holds in marks.items() if holds), *width]


def kind_of(word: Word) -> str:
    if word.native and (word.role in _KEYWORDS or word.defines):
        return "keyword"
    if word.category.endswith(_DATA):
        return "variable"
    return _OF_CATEGORY.get(word.category) or ("macro" if word.immediate else "function")


def _width(kind: Kind) -> list[str]:
    return ["double"] if kind is Kind.DOUBLE else ["float"] if kind is Kind.FLOAT else []
