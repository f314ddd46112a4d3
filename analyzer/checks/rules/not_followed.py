"""Says which definitions were not checked, because of a limit or of an error of ours."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.diagnostics.internal_errors import described
from analyzer.language.facts import Cause
from analyzer.language.limits import DEEPEST_STACK


def _find(context: Context) -> Iterator[Diagnostic]:
    for form, shift in context.file.placed():
        for routine in form.routines:
            reason = routine.verdict.reason
            if routine.failure:
                why = described(routine.failure, context.file.path, form.text, 0)
                message = f"this part was not checked: {why}"
            elif (
                reason
                and reason.cause == Cause.TOO_LARGE
                and not (routine.opaque or routine.stands_for_builtin)
            ):
                message = f"this definition was not checked: {reason.text}"
            else:
                continue
            yield diagnostic("not-checked", routine.opener.start + shift, routine.opener.end + shift, message)


NOT_FOLLOWED = Check(
    name="not-followed",
    codes=["not-checked"],
    find=_find,
    fires=[f": many {'1 ' * (DEEPEST_STACK + 1)};"],
    passes=[f": many {'1 ' * DEEPEST_STACK};", ": run execute ;"],
)
