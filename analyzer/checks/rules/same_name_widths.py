"""A name such as `d` may be one cell or two, but not both in one comment."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.checks.whole_program.widths import stem_of, sure_fit, widened
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings
from analyzer.language.effect import Part
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        if routine.stands_for_builtin or not (found := sure_fit(routine)):
            continue
        comment, counts, fit = found
        taken, left = ({(one.name, one.part is Part.WHOLE) for one in side.cells} for side in fit)
        for name in sorted({name for name, whole in taken if (name, not whole) in left}):
            readable = (widened(comment.value, {stem_of(name): (cells, 0)}) for cells in (1, 2))
            if readings.may_be_double(name) and not any(
                readings.fit(one, counts, target) for one in readable
            ):
                message = (
                    f"the comment says {comment.value.text}, which fits the body only if `{name}` is "
                    "one cell on one side and two on the other"
                )
                yield diagnostic("comment-mismatch", comment.start, comment.end, message)
                break


CHECK = Check(
    name="same-name-widths",
    codes=["comment-mismatch"],
    find=each_form(_find),
    fires=[": whole ( df -- df ) 0 swap ;"],
    passes=[": whole ( df -- df ) nip 0 swap ;", ": unpack ( str -- str ) count ;"],
)
