"""Where many values take several cells, as tagged objects or quaternions do, comments name values."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.checks.whole_program.widths import SIZES, own_names, widened
from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings
from analyzer.inference.routine import Routine

_LEAST = 5
_ONE_IN = 8


def _fits_if_wider(routine: Routine) -> bool:
    assert routine.claim.comment is not None
    comment, verdict = routine.claim.comment.value, routine.verdict
    stems = own_names(comment)
    counts = verdict.effect.counts if verdict.effect and not verdict.reason else None
    if counts is None:
        return bool(stems)
    wider = (widened(comment, dict.fromkeys(stems, size), or_cell=True) for size in SIZES if any(size))
    return any(readings.fit(one, counts, routine.target) for one in wider)


def _rests_on_names(routine: Routine) -> bool:
    comment = routine.claim.comment
    return bool(routine.verdict.doubts or (comment and own_names(comment.value)))


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    commented = {
        routine.claim.comment.start + shift: routine
        for form, shift in (context.file.placed() if len(found) >= _LEAST else ())
        for routine in form.routines
        if routine.claim.comment
    }
    wider = [one for one in found if one.start in commented and _fits_if_wider(commented[one.start])]
    # Copies of one comment may be copies of one slip.
    texts = {context.file.text[one.start : one.end] for one in wider}
    if len(texts) < _LEAST or len(wider) < len(commented) / _ONE_IN:
        yield from found
        return
    first = min(wider, key=lambda one: one.start)
    for one in found:
        if one is first:
            more = f"; {len(wider) - 1} more comments in this file seem to have one name for several items"
            yield one.as_note(more)
        elif one not in wider:
            unsure = any(map(_rests_on_names, context.file.placed_at(one.start)[0].routines))
            doubt = ", unless a name stands for several items, as others in this file do"
            yield one.as_note(doubt) if unsure else one


_PAIRS = [f": drop-{name} ( {name} -- ) 2drop ;\n" for name in "atom cons env exp key".split()]
OBJECT_COMMENTS = FileExcuse(
    name="object-comments",
    codes=sorted({"comment-mismatch", *UNEVEN}),
    revise=_revise,
    excuses=["".join(_PAIRS), "".join(_PAIRS) + ": head ( list -- ) 2dup = if drop then ;"],
    keeps=["".join(_PAIRS[:3]), "".join(_PAIRS) + ": square ( n -- n ) * ;"],
)
