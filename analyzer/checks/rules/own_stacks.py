"""Where a file's comments name items on a stack of the program's own, any name may be one of those."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.checks.whole_program.refining import whole_program
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings


def _lists_more(context: Context, fault: Diagnostic) -> bool:
    """Whether the comment has all that the body takes and leaves, and more."""
    form, shift = context.file.placed_at(fault.start)
    for routine in form.routines:
        comment, effect = routine.claim.comment, whole_program(context).verdict(routine).effect
        if comment and comment.start + shift == fault.start and effect and effect.counts:
            taken = readings.most_inputs(comment.value, context.target)[0]
            left = readings.most_outputs(comment.value, context.target)
            return effect.counts.cells_in <= taken and effect.counts.cells_out <= left
    return False


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    name = next((stem for stem, size in whole_program(context).widths.sizes.items() if not any(size)), None)
    for one in found:
        if name and _lists_more(context, one):
            one = one.as_note(f"; the rest may be on another stack, as `{name}` is")
        yield one


_BIG = "variable top\n: push ( n -- big ) top ! ;\n: zero ( -- big ) 0 top ! ;\n: show ( big -- ) top ? ;\n"
OWN_STACKS = FileExcuse(
    name="own-stacks",
    codes=["comment-mismatch"],
    revise=_revise,
    excuses=[_BIG + ": twice ( a -- ) top @ 2* top ! ;"],
    keeps=[_BIG + ": size ( -- ) top @ ;"],
)
