"""Where every value is a pair, as in an interpreter with tags, comments name values and not cells."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.checks.whole_program.widths import own_names, widened
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings
from analyzer.inference.routine import Routine

_LEAST = 8
_ONE_IN = 4


def _fits_in_pairs(routine: Routine) -> bool:
    assert routine.claim.comment is not None
    comment, verdict = routine.claim.comment.value, routine.verdict
    stems = own_names(comment)
    counts = verdict.effect.counts if verdict.effect and not verdict.reason else None
    if counts is None:
        return bool(stems)
    return bool(
        readings.fit(widened(comment, dict.fromkeys(stems, (2, 0)), or_cell=True), counts, routine.target)
    )


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    commented = {
        routine.claim.comment.start + shift: routine
        for form, shift in (context.file.placed() if len(found) >= _LEAST else ())
        for routine in form.routines
        if routine.claim.comment
    }
    paired = [one for one in found if one.start in commented and _fits_in_pairs(commented[one.start])]
    if len(paired) < max(_LEAST, len(commented) / _ONE_IN):
        yield from found
        return
    first = min(paired, key=lambda one: one.start)
    more = f"; {len(paired) - 1} more comments in this file seem to have one name for two cells"
    yield first._replace(message=first.message + more)
    yield from (one for one in found if one not in paired)


_PAIRS = [
    f": drop-{name} ( {name} -- ) 2drop ;\n" for name in "atom cons env exp key list proc symbol".split()
]
OBJECT_COMMENTS = FileExcuse(
    name="object-comments",
    codes=["comment-mismatch"],
    revise=_revise,
    excuses=["".join(_PAIRS)],
    keeps=["".join(_PAIRS[:3])],
)
