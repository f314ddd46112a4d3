"""Finds the names by which a file's comments mean more than one item, such as `obj` for a pair of cells."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import lru_cache

from analyzer.checks.context import Context
from analyzer.checks.findings import reported
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference import readings
from analyzer.language.effect import Counts, Kind
from analyzer.language.syntax.comments import StackComment
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import kind_of
from analyzer.reader.source_file import SourceFile

_LEAST_USES = 3
_CODES = ("comment-mismatch", "loop-leak")


def explained_by_wide_names(
    reading: SourceFile, target: Target, found: list[Diagnostic]
) -> Iterator[Diagnostic]:
    """A name is wide if it is in several comments that do not fit, and in hardly any that does."""
    faulty = [
        (fault, claim.comment.value, body.counts)
        for form, shift in reading.placed()
        for fault in found
        if 0 <= fault.start - shift - form.origin < len(form.text) and len(form.bodies) == 1
        for body, claim in form.bodies
        if claim.comment
    ]
    uses = Counter(name for _, comment, _ in faulty for name in _names(comment))
    if not (common := {name for name, count in uses.items() if count >= _LEAST_USES}):
        return
    sound = (pair for form in reading.forms if not any(map(reported, form.routines)) for pair in form.bodies)
    fitting = Counter(
        name for body, claim in sound if claim.comment and body.counts for name in _names(claim.comment.value)
    )
    narrow = {name for name, count in fitting.items() if count * _LEAST_USES >= uses[name]}
    wide = common - narrow
    for fault, comment, counts in faulty:
        if wide & (names := _names(comment)):
            choices = [names & wide, names - narrow, *([name] for name in names & wide)]
            if counts is None or any(_fits_as_pairs(comment, counts, one, target) for one in choices):
                yield fault


def _stem(name: str) -> str:
    return name.lower().rstrip("0123456789'")


@lru_cache(maxsize=4096)
def _names(comment: StackComment) -> set[str]:
    """Those of the user's own making."""
    sides = [side for diagram in comment.diagrams[:1] for side in (diagram.inputs, *diagram.outputs)]
    stems = {_stem(entry.name) for side in sides for entry in side}
    return {stem for stem in stems if len(stem) > 2 and kind_of(stem) is Kind.CELL}


def _fits_as_pairs(comment: StackComment, counts: Counts, names: Collection[str], target: Target) -> bool:
    inputs, outputs = comment.diagrams[0]
    before, after = (sum(_stem(entry.name) in names for entry in side) for side in (inputs, outputs[0]))
    untouched = max(before - counts.cells_in, 0)
    fewer = counts._replace(
        cells_in=counts.cells_in + untouched - before, cells_out=counts.cells_out + untouched - after
    )
    return readings.fit(comment, fewer, target) is not None


def _unexplained(context: Context, found: list[Diagnostic]) -> list[Diagnostic]:
    explained = set(explained_by_wide_names(context.file, context.target, found))
    return [one for one in found if one not in explained]


WIDE_NAMES = FileExcuse(
    name="wide-names",
    codes=_CODES,
    revise=_unexplained,
    excuses=[": a ( obj -- ) 2drop ;\n: b ( obj -- n ) + ;\n: c ( -- obj ) 1 2 ;"],
    keeps=[": a ( obj -- ) 2drop ;"],
)
