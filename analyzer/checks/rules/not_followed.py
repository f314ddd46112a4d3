"""Says which definitions were not checked, because of a limit or of an error of ours."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.diagnostics.internal_errors import described
from analyzer.language.facts import Cause
from analyzer.language.limits import DEEPEST_STACK
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        reason, opener = routine.verdict.reason, routine.opener
        if routine.failure:
            path = next((one.word.path for one in form.namings), None) or "a file"
            message = f"this part was not checked: {described(routine.failure, path, form.text, 0)}"
            yield diagnostic("not-checked", opener.start, opener.end, message)
        elif (
            reason and reason.cause == Cause.TOO_LARGE and not (routine.opaque or routine.stands_for_builtin)
        ):
            yield diagnostic(
                "not-checked", opener.start, opener.end, f"this definition was not checked: {reason.text}"
            )


NOT_FOLLOWED = Check(
    name="not-followed",
    codes=["not-checked"],
    find=each_form(_find),
    fires=[f": many {'1 ' * (DEEPEST_STACK + 1)};"],
    passes=[f": many {'1 ' * DEEPEST_STACK};", ": run execute ;"],
)
