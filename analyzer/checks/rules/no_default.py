"""Says where a definition's stacks are right only because one of its arms is always taken."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form

_PRICE = ": price ( kind -- n ) case 1 of 30 endof 2 of 45 endof 5 of 80 endof {}endcase ;"
NO_DEFAULT = Code(
    "no-default",
    Severity.INFORMATION,
    "The stacks are right only if one of the arms is taken",
    "A `case`, or a row of `if` that compare with constants, has three arms or more and no result for any "
    "other value. We take it that no other comes. With fewer arms, with a value from `key`, or where the "
    "default would only have to drop something, it is a `branch-mismatch` instead.",
    _PRICE.format(""),
    _PRICE.format('true abort" no such kind" '),
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        for test in routine.verdict.unmatched[:1]:
            message = "where neither this test holds nor one before it, the stacks are left uneven"
            yield NO_DEFAULT.at(
                test.start, test.end, message, help="add a default, if another value can come"
            )


CHECK = Check(
    name="no-default",
    codes=[NO_DEFAULT],
    find=each_form(_find),
    fires=[
        _PRICE.format(""),
        ": step dup 2 = if 8 else dup 4 = if -1 else dup 6 = if 1 then then then nip ;",
        ": turn ( n -- ) dup 0= if . exit then dup 1 = if . exit then\n"
        "dup 2 = if . exit then dup 3 = if . then ;",
    ],
    passes=[_PRICE.format("0 swap "), ": say case 1 of cr endof 2 of page endof 5 of space endof endcase ;"],
)
