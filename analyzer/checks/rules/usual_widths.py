"""A name such as `str` or `d` may be one cell or two. A file uses it in one way."""

from collections import Counter
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.per_form import per_form
from analyzer.checks.rule import Check
from analyzer.checks.whole_program.widths import stem_of, sure_fit, widened
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings
from analyzer.inference.display import plural
from analyzer.inference.routine import Routine
from analyzer.language.effect import Part
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form

_USUAL = 6
"""So many other comments, and none against them, show how a name is meant."""


@per_form
def _widths(form: Form, target: Target) -> Iterator[tuple[Routine, str, int]]:
    """The cells that each name of two possible widths takes, in a comment that fits its body."""
    for routine in form.routines:
        if found := sure_fit(routine):
            fit = found[2]
            slots = (one for one in (*fit.inputs.cells, *fit.outputs.cells) if readings.may_be_pair(one.name))
            for stem, cells in {(stem_of(one.name), 1 + (one.part is not Part.WHOLE)) for one in slots}:
                yield routine, stem, cells


def _find(context: Context) -> Iterator[Diagnostic]:
    uses = [(shift, *one) for _, shift, found in _widths(context) for one in found]
    # A word that calls the odd one takes as many cells, through no fault of its own.
    known = {use[1:] for use in uses}
    uses = [
        (shift, routine, stem, cells)
        for shift, routine, stem, cells in uses
        if cells == 1 or not any((one, stem, cells) in known for one in routine.callees())
    ]
    tally = Counter((stem, cells) for _, _, stem, cells in uses)
    for shift, routine, stem, cells in uses:
        usual, comment, effect = 3 - cells, routine.claim.comment, routine.verdict.effect
        if (
            tally[stem, cells] > 1
            or tally[stem, usual] < _USUAL
            or not (comment and effect and effect.counts)
        ):
            continue
        if not readings.fit(widened(comment.value, {stem: (usual, 0)}), effect.counts, context.target):
            message = (
                f"the comment says {comment.value.text}, which fits the body only if `{stem}` is "
                f"{plural(cells, 'cell')}; in {tally[stem, usual]} other comments it is {usual}"
            )
            yield diagnostic("comment-mismatch", comment.start + shift, comment.end + shift, message)


_FIELDS = "".join(f": field{n} ( str -- n ) {n} + @ ;\n" for n in range(_USUAL))
CHECK = Check(
    name="usual-widths",
    codes=["comment-mismatch"],
    find=_find,
    fires=[
        _FIELDS + ": both ( str -- n1 n2 ) field0 swap field1 ;",
        _FIELDS + ": both ( str -- n1 n2 ) field0 swap field1 ;\n: sum ( str -- n ) both + ;",
    ],
    passes=[
        _FIELDS + ": both ( str -- n1 n2 ) dup field0 swap field1 ;",
        ": size ( str -- n ) @ ; : show ( str -- ) type ;",
    ],
)
