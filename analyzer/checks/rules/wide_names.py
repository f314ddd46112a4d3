"""Says once that a name in the comments stands for several cells. Each comment is then held to that."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Check
from analyzer.checks.whole_program.refining import describe_size, whole_program
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity

_SPOTS = ": home ( -- spot ) 0 0 ;\n: .spot ( spot -- ) swap . . ;\n: reach ( spot -- n ) abs swap abs + ;"
WIDE_NAME = Code(
    "wide-name",
    Severity.INFORMATION,
    "A name in the stack comments stands for several cells",
    "Three comments, or one that gives the item and one that takes it, fit their bodies only that way, and "
    "few fit only as one cell. All the program's comments with that name are read so. Nothing need change.",
    _SPOTS,
    _SPOTS.replace("spot --", "x y --").replace("-- spot", "-- x y"),
)


def _find(context: Context) -> Iterator[Diagnostic]:
    widths = whole_program(context).widths
    for stem, (size, count) in widths.found.items():
        first = widths.first_to_need(stem)
        for form, shift in context.file.placed():
            if first in form.routines and first.claim.comment:
                needing = f"{count} comments need" if count > 1 else "this comment needs"
                message = f"`{stem}` is read as {describe_size(size)} in this program, as {needing}"
                yield WIDE_NAME.at(
                    first.claim.comment.start + shift, first.claim.comment.end + shift, message
                )


WIDE_NAMES = Check(
    name="wide-names",
    codes=[WIDE_NAME],
    find=_find,
    fires=[
        _SPOTS,
        _SPOTS.rpartition("\n")[0],
        ": neg ( x -- negx ) dnegate ;\n: size ( x -- absx ) dabs ;\n: show ( x -- ) d. ;",
    ],
    passes=[": home ( -- spot ) 0 ;\n: show ( str -- ) type ;"],
)
