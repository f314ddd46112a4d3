"""A definition inside a test is held to that test's results. Such ones are often odd on purpose."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    for one in found:
        form, shift = context.file.placed_at(one.start)
        tests = [(start, end) for start, end in form.tests if start <= one.start - shift < end]
        # Only a test that goes on to run it says what it should do.
        ends = (naming.end for naming in form.namings if naming.start <= one.start - shift < naming.end)
        last = max(ends, default=None)
        if (
            not tests
            or last is None
            or form.text[last - form.origin : tests[0][1] - form.origin].split()[:1] == ["->"]
        ):
            yield one


TESTED_DEFINITIONS = FileExcuse(
    name="tested-definitions",
    codes=["comment-mismatch", *UNEVEN],
    revise=_revise,
    excuses=["T{ : both {: a -- anything :} a a ; 1 both -> 1 1 }T"],
    keeps=[
        "T{ : both {: a -- anything :} a a ; -> }T",
        ": both {: a -- anything :} a a ; T{ 1 both -> 1 1 }T",
    ],
)
