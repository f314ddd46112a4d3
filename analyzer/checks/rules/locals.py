"""A local that is used where it may not have been bound, or is never used."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.types.summary import typing_of

OUT_OF_SCOPE = Code(
    "out-of-scope",
    Severity.WARNING,
    "A name is used where it no longer exists",
    "A local that is bound in one arm of a branch ends with that arm. A marker, when it runs, removes "
    "itself and every word after it, and so does `forget`.",
    ": show ( n -- ) if 1 { step } step . then step . ;",
    ": show ( n -- ) 1 { step } if step . then step . ;",
)
UNUSED_LOCAL = Code(
    "unused-local",
    Severity.HINT,
    "A local is never used",
    "Where that is meant, start its name with `_`.",
    ": area { width height -- n } width width * ;",
    ": area { width height -- n } width height * ;",
)


def _declaration(form: Form, local: Word | None) -> Token | None:
    return next((token for token in form.tokens if token.op == Op.NAME and token.word is local), None)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        for token in typing_of(routine).unbound[:1] if not routine.opaque else ():
            message = f"the local {token.quoted} has ended with the branch in which it was bound"
            labels = wording.label(_declaration(form, token.word), "bound here")
            yield OUT_OF_SCOPE.at(token.start, token.end, message, labels, "bind it before the branch")
    bound = [
        local for routine in form.routines for op in routine.ops if op.op == Op.BIND for local, _ in op.value
    ]
    if not bound or any(routine.opaque or routine.unreadable for routine in form.routines):
        return
    # A string that is evaluated, or an arm of `[if]` for another system, may use it too.
    words = form.text.lower().split()
    for local in bound:
        name, declared = local.name.lower(), _declaration(form, local)
        unused = words.count(name) == 1 and sum(one.word is local for one in form.tokens) == 1
        if unused and declared and not name.startswith("_"):
            yield UNUSED_LOCAL.at(declared.start, declared.end, f"the local {declared.quoted} is never used")


CHECK = Check(
    name="locals",
    codes=[OUT_OF_SCOPE, UNUSED_LOCAL],
    find=each_form(_find),
    fires=[": f 3 0 ?do i { n } n . loop n . ;", ": f { a b } a . ;"],
    passes=[": f { a _b } a . ;", ": f if drop exit then { a } a . ;", ": f { a | b } a to b b . ;"],
)
