"""`create ... does>` on a system whose `create` writes a finished word to flash."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check, Example
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity, replacing
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form

NEEDS_BUILDS = Code(
    "needs-builds",
    Severity.WARNING,
    "`does>` needs `<builds` on this system",
    "On Mecrisp and zeptoforth, `create` gives its word code that `does>` cannot replace.",
    ": const ( x -- ) create , does> @ ;",
    ": const ( x -- ) <builds , does> @ ;",
    "mecrisp",
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines if target.system.needs_builds else ():
        makers = [op for op in routine.ops if op.word and op.word.defines] if routine.child else []
        if makers and (last := makers[-1]).word and last.word.primitive == "create":
            message = f"on {target.dialect}, `does>` works only on a word that `<builds` has made"
            found = NEEDS_BUILDS.at(last.start, last.end, message)
            yield found._replace(fix=replacing(last.start, last.end, "<builds"))


CHECK = Check(
    name="builds",
    codes=[NEEDS_BUILDS],
    find=each_form(_find),
    fires=[Example(": const create , does> @ ;", "zeptoforth")],
    passes=[": const create , does> @ ;", Example(": table create allot ;", "mecrisp")],
)
