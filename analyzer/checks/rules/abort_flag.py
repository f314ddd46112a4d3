"""`if abort" ..." then`, as though `abort"` took no flag."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.reader.form import Form
from analyzer.types.summary import typing_of

MISSING_FLAG = Code(
    "missing-flag",
    Severity.WARNING,
    '`abort"` has no flag of its own',
    '`abort"` takes a flag, and aborts only if that is true. Straight after `if`, which has taken the flag, '
    "it takes whatever lies under that.",
    ': need-positive ( n -- ) 0< if abort" below zero" then ;',
    ': need-positive ( n -- ) 0< abort" below zero" ;',
)


def _flagless(routine: Routine) -> Iterator[Token]:
    for token in typing_of(routine).flagless:
        place = routine.ops.index(token)
        before = [op.word.primitive if op.word else "" for op in routine.ops[max(place - 2, 0) : place]]
        if place and routine.ops[place - 1].op in (Role.IF, Role.ELSE) and before[0] not in ("dup", "?dup"):
            yield token


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        for token in _flagless(routine):
            message = f"{token.quoted} takes a flag, but none is made for it in this arm"
            found = MISSING_FLAG.at(token.start, token.end, message, help="`true` before it makes it abort")
            yield found._replace(fix=wording.adding("true", token))


CHECK = Check(
    name="abort-flag",
    codes=[MISSING_FLAG],
    find=each_form(_find),
    replaces=["branch-mismatch", "comment-mismatch"],
    fires=[': f 0< if abort" negative" then ;', ': f ( n -- n ) dup 0< if abort" negative" then ;'],
    passes=[
        ': f ( n -- ) 0< if true abort" negative" then ;',
        ': f ( ior -- ) ?dup if abort" failed" then ;',
        ': f ( a b -- ) 0< swap if abort" both" else drop then ;',
    ],
)
