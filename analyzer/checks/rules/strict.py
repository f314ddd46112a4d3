"""Under `strict = true`, every colon definition must have a comment, be open to checking, and keep to it."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check, Example
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix
from analyzer.inference.routine import Routine
from analyzer.language.effect import Kind
from analyzer.language.facts import Basis, Definition
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form
from analyzer.types import sorts
from analyzer.types.strict import Breach, Mismatch, mismatches, size_of, spelt
from analyzer.types.summary import typing_of

_TYPES = {
    sorts.SIGNED: "an `n`",
    sorts.UNSIGNED: "a `u`",
    sorts.CHAR: "a `char`",
    sorts.FLAG: "a `flag`",
    sorts.ADDRESS: "an `addr`",
    sorts.XT: "an `xt`",
    sorts.LOW: "the low cell of a `d`",
    sorts.HIGH: "the high cell of a `d`",
    sorts.NEGATIVE | sorts.MINUS_ONE: "a negative number",
}
_SIZES = {Kind.DOUBLE: "a double", Kind.FLOAT: "a float", Kind.CELL: "one cell"}


def _faulty(form: Form) -> list[Definition]:
    starts = [one.start for one in form.diagnostics] + [token.start for token in form.undefined]
    starts += [routine.opener.start for routine in form.routines if _has_a_plainer_fault(routine)]
    return [one for one in form.definitions if any(one.start <= start <= one.end for start in starts)]


def _has_a_plainer_fault(routine: Routine) -> bool:
    typing, conflict = typing_of(routine), typing_of(routine).impossible
    origin = conflict.origin if conflict and conflict.token.word and conflict.token.word.native else None
    direct = (
        conflict
        and origin
        and (origin.op == Op.LITERAL or (conflict.sorts == sorts.FLAG and origin.word and origin.word.native))
    )
    return bool(routine.verdict.findings or direct or any(one.certain for one in typing.width_faults))


def _unchecked(form: Form, target: Target) -> Iterator[Diagnostic]:
    faulty = _faulty(form)
    for one in form.definitions:
        if one.word.category == "colon" and not one.comment:
            yield _missing_comment(one)
        elif one.word.category == "colon" and one not in faulty and (why := _obstacle(one)):
            message = f"`{one.word.name}` cannot be checked against its comment: {why}"
            yield diagnostic("unchecked-definition", one.name_start, one.name_end, message)


def _missing_comment(one: Definition) -> Diagnostic:
    message = f"`{one.word.name}` has no stack comment"
    found = diagnostic("missing-comment", one.name_start, one.name_end, message)
    if one.basis is not Basis.INFERRED:
        return found
    fix = Fix("Write the stack comment", (Edit(one.name_end, one.name_end, f" {one.effect_text}"),))
    return found._replace(help=f"its effect is {one.effect_text}", fix=fix)


def _obstacle(one: Definition) -> str:
    if one.reason:
        return one.reason.text
    comment = one.word.comment
    return "the comment leaves the depth open" if comment and not comment.diagrams else ""


def _mismatched(form: Form, target: Target) -> Iterator[Diagnostic]:
    faulty = _faulty(form)
    for routine in form.routines:
        sound = not any(one.start <= routine.opener.start <= one.end for one in faulty)
        if sound and (found := next(mismatches(routine), None)):
            labels = wording.label(found.origin, "made here")
            yield diagnostic("type-mismatch", found.token.start, found.token.end, _message(found), labels)


def _type(sort: int) -> str:
    return next((text for mask, text in _TYPES.items() if sort & mask), "a number")


def _message(found: Mismatch) -> str:
    word, slot = found.token.quoted, found.slot
    if found.breach is Breach.ADDS_ADDRESSES:
        return f"{word} adds two addresses"
    if found.breach is Breach.SUBTRACTS_ADDRESS:
        return f"{word} subtracts an address from a number"
    if found.breach is Breach.SIZE:
        named, used = _SIZES[size_of(spelt(slot))], _SIZES[size_of(slot.kind)]
        return f"`{slot.name}` is {named}, but the body treats it as {used}"
    given = _type(found.given)
    if found.input:
        given += f", the input `{found.input}`"
    elif found.origin and found.origin.word:
        given += f" from {found.origin.quoted}"
    if found.breach is Breach.OUTPUT:
        return f"the comment promises `{slot.name}`, but the body leaves {given}"
    wanted = "a `d`" if found.wanted & (sorts.LOW | sorts.HIGH) else _type(found.wanted)
    return f"{word} needs {wanted}, but gets {given}"


COMMENTS = Check(
    name="strict-comments",
    codes=["missing-comment", "unchecked-definition"],
    find=each_form(_unchecked),
    strict=True,
    fires=[Example(": square dup * ;", strict=True), Example(": nth ( n -- x ) pick ;", strict=True)],
    passes=[": square dup * ;", Example(": square ( n -- n ) dup * ;", strict=True)],
)
TYPES = Check(
    name="strict-types",
    codes=["type-mismatch"],
    find=each_form(_mismatched),
    strict=True,
    replaces=["kind-mismatch", "address-as-number", "operand-order", "missing-fetch", "extra-fetch"],
    fires=[Example(": peek ( n -- x ) @ ;", strict=True)],
    passes=[": peek ( n -- x ) @ ;", Example(": peek ( addr -- x ) @ ;", strict=True)],
)
