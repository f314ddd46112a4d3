"""Inlay hints: the effect of a definition with no comment, and the stacks where a line changes them."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from analyzer.inference.probing import states_at
from analyzer.inference.routine import Routine
from analyzer.language.facts import Basis
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from analyzer.reader.form import Form
from analyzer.types.effects import typed_inputs

_MOST_ALTERNATIVES = 3
_CLOSERS = (Role.SEMICOLON, Role.DOES, Role.CLOSE_QUOTATION)
_HAS_COMMENT = re.compile(r"[ \t]*\( ")


class Hint(NamedTuple):
    offset: int
    text: str


def effects(analysis: FileAnalysis, start: int, end: int) -> Iterator[Hint]:
    for form, shift in _forms_in(analysis, start, end):
        for one in analysis.definitions_in(form):
            bare = not one.comment and not _HAS_COMMENT.match(analysis.text, one.name_end + shift)
            if one.word.category == "colon" and one.basis is Basis.INFERRED and bare:
                yield Hint(
                    one.name_end + shift, _without_empty_sides(one.effect_text) + "?" * bool(one.guess)
                )


def _without_empty_sides(effect: str) -> str:
    """`( -- x | )` reads as if something were missing."""
    return re.sub(r"(?<=[-|] )(?=\|)|(?<=\| )(?=\))", "nothing ", effect)


def stacks(analysis: FileAnalysis, start: int, end: int) -> Iterator[Hint]:
    for form, shift in _forms_in(analysis, start, end):
        ends = _line_ends(form) if form.routines or form.steps else []
        yield from _typed(form, shift, ends) if form.steps else ()
        # An inner body comes first, and so claims its lines.
        for routine in (one for one in form.routines if one.ops):
            closer = routine.body.graph.blocks[-1].cause if routine.body else None
            is_closed = closer is not None and closer.word is not None and closer.word.role in _CLOSERS
            last = closer.start if closer and is_closed else _end_of_line(ends, routine.ops[-1].end)
            inside = [one for one in ends if routine.ops[0].start < one <= last]
            ends = [one for one in ends if one not in inside]
            above = ""
            for offset, text in _shown(analysis, routine, inside):
                says_nothing = text == "( )" and _ends_with_locals(routine, offset)
                if (
                    text != above
                    and not says_nothing
                    and not _HAS_COMMENT.match(analysis.text, offset + shift)
                ):
                    yield Hint(offset + shift, text)
                above = text


def _end_of_line(ends: list[int], offset: int) -> int:
    return ends[min(bisect_left(ends, offset), len(ends) - 1)] if ends else offset


def _ends_with_locals(routine: Routine, offset: int) -> bool:
    return next((op.op == Op.BIND for op in reversed(routine.ops) if op.start < offset), False)


def _forms_in(analysis: FileAnalysis, start: int, end: int) -> Iterator[tuple[Form, int]]:
    for form, shift in analysis.forms():
        if form.origin + shift <= end and start <= form.origin + shift + len(form.text):
            yield form, shift


def _line_ends(form: Form) -> list[int]:
    """Where the code of each line ends."""
    code = [token for token in form.tokens if token.op != Op.COMMENT]
    return [
        token.end
        for token, following in pairwise(code)
        if "\n" in form.text[token.end - form.origin : following.start - form.origin]
    ] + [token.end for token in code[-1:] if not (token.word and token.word.role in _CLOSERS)]


def _typed(form: Form, shift: int, ends: list[int]) -> Iterator[Hint]:
    """The last step of a line may end before it, at a word that parses the rest."""
    starts = [token.start for token in form.steps]
    steps = list(form.steps.items())
    for end in ends:
        token, step = steps[bisect_left(starts, end) - 1]
        on_line = token.start < end and "\n" not in form.text[token.start - form.origin : end - form.origin]
        if on_line and step.after and "..." not in step.after[0].cells:
            yield Hint(end + shift, str(step.after[0]))


def _shown(analysis: FileAnalysis, routine: Routine, offsets: list[int]) -> Iterator[Hint]:
    if not offsets:
        return
    display, reached = states_at(
        routine.ops, routine.claim, analysis.target, offsets, analysis.assumptions_for(routine)
    )
    display.inputs = typed_inputs(routine) or display.inputs
    for offset, states in zip(offsets, reached, strict=True):
        if states and len(states) <= _MOST_ALTERNATIVES and not any(state.lost for state in states):
            for state in states:
                # A loop's own cells would be on every line of it.
                state.returns = [item for item in state.returns if not item.is_loop]
            yield Hint(offset, " | ".join(dict.fromkeys(str(display.stacks(state)) for state in states)))
