"""The nesting of a file: control structures, definitions, comments and tests."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.assist.colours import kind_of
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word
from analyzer.model.analysis import FileAnalysis
from analyzer.reader.form import Form

OPENING = frozenset("if ?dup-if ?dup-0=-if ahead do ?do begin case of ?of ?of-drop for aft try [:".split())
CLOSING = frozenset("then loop +loop until again repeat end endcase next-case endof contof next".split()) | {
    "endtry",
    ";]",
}
BETWEEN = frozenset(["else", "while", "recover", "restore"])
_OUTER = {"[if]": 1, "[ifdef]": 1, "[ifundef]": 1, "[then]": -1, "begin-structure": 1, "end-structure": -1}
_OUTER |= {"begin-module": 1, "continue-module": 1, "private-module": 1, "end-module": -1, "end-module>": -1}
_SYMBOL_KINDS = {"variable": "Variable", "property": "Field", "namespace": "Namespace"}


class Span(NamedTuple):
    start: int
    end: int
    kind: str = "code"


def symbol_kind(word: Word) -> str:
    return "Constant" if word.category.endswith("constant") else _SYMBOL_KINDS.get(kind_of(word), "Function")


def control_roles(form: Form) -> dict[Token, str]:
    """The control word that each token is, or compiles if it is one of the user's macros."""
    control = OPENING | CLOSING | BETWEEN
    compiled = {op.start: op.op for body, _ in form.bodies for op in body.ops if op.op in control}
    roles = {}
    for token in form.tokens:
        own = token.word.role if token.word and token.op not in (Op.MENTION, Op.NAME) else ""
        if role := own if own in control else compiled.get(token.start) if token.word else None:
            roles[token] = role
    return roles


def spans(analysis: FileAnalysis) -> Iterator[Span]:
    outer: list[int] = []
    for form, shift in analysis.reading.placed():
        for token in form.tokens:
            change = _OUTER.get(token.word.role, 0) if token.word and token.op != Op.MENTION else 0
            if change > 0:
                outer.append(token.start + shift)
            elif change and outer:
                yield Span(outer.pop(), token.end + shift)
    for form, shift in analysis.forms():
        for start, end, kind in _within(form):
            yield Span(start + shift, end + shift, kind)


def _within(form: Form) -> Iterator[Span]:
    yield from (Span(one.start, one.end) for one in form.definitions)
    yield from (Span(start, end) for start, end in form.tests)
    opened: list[int] = []
    for token, role in control_roles(form).items():
        if role in OPENING:
            opened.append(token.start)
        elif role in CLOSING and opened:
            yield Span(opened.pop(), token.end)
    run: Span | None = None
    for token in form.tokens:
        between = form.text[run.end - form.origin : token.start - form.origin] if run else ""
        if run and (token.op != Op.COMMENT or between.count("\n") > 1):
            yield run
            run = None
        alone = (
            not form.text[: token.start - form.origin].rpartition("\n")[2].strip()
            if token.op == Op.COMMENT
            else False
        )
        if token.op == Op.COMMENT and (run or alone):
            run = Span(run.start if run else token.start, token.end, "comment")
        elif token.op in (Op.COMMENT, Op.STRING, Op.PARSED):
            yield Span(token.start, token.end, "comment" if token.op == Op.COMMENT else "code")
    if run:
        yield run


def around(analysis: FileAnalysis, offset: int) -> list[Span]:
    """Ever wider spans, from the word at the offset to the file."""
    form, shift = analysis.form_at(offset)
    words = (Span(token.start + shift, token.end + shift) for token in form.tokens)
    candidates = [*words, *spans(analysis), Span(0, len(analysis.text))]
    nested: list[Span] = []
    for span in sorted(candidates, key=lambda span: span.end - span.start):
        inner = nested[-1] if nested else Span(offset, offset)
        if span.start <= inner.start and inner.end <= span.end and (not nested or span[:2] != inner[:2]):
            nested.append(span)
    return nested
