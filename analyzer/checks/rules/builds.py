"""`create ... does>` on a system whose `create` writes a finished word to flash."""

from collections.abc import Iterator

from analyzer.checks.context import Context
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


_in_file = each_form(_find)


def _where_it_fails(context: Context) -> Iterator[Diagnostic]:
    """Mecrisp can still change a word in RAM, so with no sign of flash this is only a hint."""
    program, sure = context.program, context.options.dialect_chosen or context.target.dialect != "mecrisp"
    for found in _in_file(context):
        paths = program.program_of(context.file.path)
        flash = sure or any(program.index_of(path).mentions("compiletoflash") for path in paths)
        yield found if flash else found._replace(severity=Severity.HINT)


CHECK = Check(
    name="builds",
    codes=[NEEDS_BUILDS],
    find=_where_it_fails,
    fires=[Example(": const create , does> @ ;", "zeptoforth")],
    passes=[": const create , does> @ ;", Example(": table create allot ;", "mecrisp")],
)
