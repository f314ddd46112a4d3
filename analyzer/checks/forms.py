"""The faults of one form."""

from analyzer.diagnostics.codes import UNEVEN, diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.diagnostics.internal_errors import described
from analyzer.reader.form import Form


def faults_of(form: Form, path: str) -> list[Diagnostic]:
    found = list(form.diagnostics)
    for routine in form.routines:
        if not routine.stands_for_builtin:
            # A test states the whole stack, so a word defined in one may leave what it likes.
            found += [
                one for one in routine.verdict.diagnostics if not routine.in_test or one.code not in UNEVEN
            ]
        if routine.failure:
            message = f"this part was not checked: {described(routine.failure, path, form.text, 0)}"
            found.append(diagnostic("not-checked", routine.opener.start, routine.opener.end, message))
    return found
