"""A counted loop whose literal bounds make it run through the whole range of a cell."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check, Example
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix, Severity, replacing
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form
from analyzer.types.frame import frame_of
from analyzer.types.run import Loop
from analyzer.types.summary import typing_of

LOOP_BOUNDS = Code(
    "loop-bounds",
    Severity.WARNING,
    "A counted loop starts past its limit",
    "`do` takes the limit first, then the start. A loop that starts at or past its limit does not stop "
    "until its index has wrapped round. One that leaves by `leave` or `exit` is not reported.",
    ": ruler ( -- ) 0 10 do i . loop ;",
    ": ruler ( -- ) 10 0 do i . loop ;",
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        for loop in typing_of(routine).wrapping if not routine.in_test else ():
            found = _reported(form, loop, routine.ops)
            yield found._replace(severity=Severity.HINT) if _spans_a_cell(form, loop, routine) else found


def _spans_a_cell(form: Form, loop: Loop, routine: Routine) -> bool:
    """`0 0 do` is an old way to count through all values, where no input was meant as the limit."""
    zeros = all(one and wording.spelling(form, one) == "`0`" for one in (loop.limit, loop.start))
    takes = any(slot.name for slot in frame_of(routine).inputs)
    return zeros and routine.ops[:2] == [loop.limit, loop.start] and not takes


def _reported(form: Form, loop: Loop, ops: list[Token]) -> Diagnostic:
    opener, limit, start = loop.opener, loop.limit, loop.start
    where = "at its limit" if loop.distance == 0 else "past its limit"
    message = f"this loop starts {where}, so it runs until its index wraps round"
    found = LOOP_BOUNDS.at(opener.start, opener.end, message, wording.label(limit, "the limit"))
    if loop.distance == 0:
        return found._replace(help="`?do` skips such a loop", fix=replacing(opener.start, opener.end, "?do"))
    if limit and start and [op for op in ops if op.start < opener.start][-2:] == [limit, start]:
        first, second = (wording.spelling(form, one).strip("`") for one in (limit, start))
        edits = Edit(limit.start, limit.end, second), Edit(start.start, start.end, first)
        found = found._replace(fix=Fix(f"Change to `{second} {first}`", edits))
    return found._replace(help="the limit comes first, then the start")


CHECK = Check(
    name="loop-bounds",
    codes=[LOOP_BOUNDS],
    find=each_form(_find),
    replaces=["operand-order"],
    fires=[
        ": f ( n -- ) 0 0 do cr loop drop ;",
        "8 constant rows : f 1 rows ?do cr loop ;",
        ": f 10 0 do cr -1 +loop ;",
    ],
    passes=[
        Example("hex : f 8000 7800 do i c@ . loop ;", "flashforth"),
        ": f 0 10 do cr -1 +loop ;",
        ": f 0 0 ?do cr loop ;",
        ": f 0 0 do key? if leave then loop ;",
    ],
)
