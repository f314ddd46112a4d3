"""Every colon definition must have a comment, be open to checking, and keep to the comment's types."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix
from analyzer.language.facts import Basis, Definition
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form
from analyzer.strict.typing_run import mismatches

_found: WeakKeyDictionary[Form, list[Diagnostic]] = WeakKeyDictionary()


def strict_diagnostics(form: Form, target: Target) -> list[Diagnostic]:
    """They last as long as the form, so an edit costs only the forms that are read again."""
    if form not in _found:
        _found[form] = list(_of_form(form, target))
    return _found[form]


def _of_form(form: Form, target: Target) -> Iterator[Diagnostic]:
    reported = [one.start for one in form.diagnostics] + [token.start for token in form.undefined]
    reported += [routine.opener.start for routine in form.routines if routine.verdict.findings]
    faulty = [one for one in form.definitions if any(one.start <= start <= one.end for start in reported)]
    for one in form.definitions:
        if one.word.category == "colon" and not one.comment:
            yield _missing_comment(one)
        elif one.word.category == "colon" and one not in faulty and (why := _obstacle(one)):
            message = f"`{one.word.name}` cannot be checked against its comment: {why}"
            yield diagnostic("unchecked-definition", one.name_start, one.name_end, message)
    for body, claim in form.bodies:
        if claim.comment and not any(one.start <= claim.comment.start <= one.end for one in faulty):
            fault = next(mismatches(body, claim, target), None)
            yield from [fault.diagnostic()] if fault else ()


def _missing_comment(one: Definition) -> Diagnostic:
    found = diagnostic(
        "missing-comment", one.name_start, one.name_end, f"`{one.word.name}` has no stack comment"
    )
    if one.basis is not Basis.INFERRED:
        return found
    edit = Edit(one.name_end, one.name_end, f" {one.effect_text}")
    return found._replace(
        help=f"its effect is {one.effect_text}", fix=Fix("Write the stack comment", (edit,))
    )


def _obstacle(one: Definition) -> str:
    if one.reason:
        return one.reason.text
    comment = one.word.comment
    return "the comment leaves the depth open" if comment and not comment.diagrams else ""
