"""A double or a float where a cell belongs, or the reverse."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.findings import each_finding, reported
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.checks.storage import types_of
from analyzer.diagnostics.codes import UNEVEN, diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Severity, replacing
from analyzer.inference.findings import WrongComment, WrongOperand
from analyzer.inference.wrong_stack import double_for_float, float_for_cell, origin_of
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form
from analyzer.types.summary import typing_of
from analyzer.types.widths import FOR_DOUBLES, Mixup, WidthFault


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    at_once = () if form.tests else types_of(form, target).interpreted.width_faults
    yield from [_described(one, target) for one in at_once if one.certain][:1]
    for routine in form.routines:
        faults = typing_of(routine).width_faults
        if faults and not (routine.verdict.doubts or routine.opaque or routine.stands_for_builtin):
            explains = isinstance(reported(routine), WrongComment)
            if fault := max(faults, key=lambda one: one.certain):
                yield from [_described(fault, target)] * (fault.certain or explains)


def _described(fault: WidthFault, target: Target) -> Diagnostic:
    mixup, token, origin, name, _ = fault
    word, primitive = token.quoted, token.word.primitive if token.word else ""
    if mixup is Mixup.DOUBLE_FOR_FLOAT:
        return double_for_float(token, origin, name)
    if mixup is Mixup.FLOAT_FOR_CELL:
        return float_for_cell(token, origin, name)
    twin = None
    if mixup is Mixup.HALVES_REVERSED:
        message, help = f"{word} gets the halves of the double `{name}` in the wrong order", ""
    elif mixup is Mixup.SPLIT:
        message = f"the double `{name}` is split between the operands of {word}"
        help = f"{word} is {token.word.effect_text}" if token.word else ""
    elif mixup is Mixup.SINGLE_FOR_DOUBLE:
        message, help = (
            f"{word} takes a double, but `{name}` is a single cell",
            f"write `{name}.`, or use `s>d`",
        )
    elif mixup is Mixup.DOUBLE_NAMED:
        message, help = f"{word} takes a single cell, but `{name}` is a double", f"use `2{primitive}`"
        if name.endswith(".") or "float" not in target.system.tables:
            twin = f"2{primitive}"
        else:
            help = f"for a float, write `{name}e f{primitive}`; for a double, {help}"
    else:
        twin = FOR_DOUBLES.get(primitive)
        message = f"{word} works on single cells, but {origin_of(origin, name)} a double"
        help = f"{f'use `{twin}`, or ' if twin else ''}convert it with `d>s`"
    found = diagnostic("double-mismatch", token.start, token.end, message, wording.label(origin, ""), help)
    if mixup is Mixup.HALVES_REVERSED:
        return found._replace(severity=Severity.HINT)  # Hashes and shifts do that on purpose.
    return found._replace(fix=replacing(token.start, token.end, twin) if twin else None)


WIDTHS = Check(
    name="widths",
    codes=["double-mismatch", "float-mismatch"],
    find=each_form(_find),
    replaces=[*UNEVEN, "comment-mismatch", "ignored-result", "float-mismatch", "operand-order"],
    fires=["9.81 constant gravity", ": f ( d -- d ) swap dnegate ;", ": f ( -- n ) 1.5 2 + ;", "1. ."],
    passes=[
        "1. constant high constant low",
        ": f ( n -- d ) s>d 2dup u. u. ;",
        ": low ( d -- u ) drop ;",
        ": f ( n -- d ) 0 1. d+ ;",
    ],
)
WRONG_STACK = Check(
    name="wrong-stack",
    codes=["float-mismatch"],
    find=each_finding(WrongOperand, lambda finding: finding.fault),
    fires=[": show ( -- ) 1.5 f. ;", ": add ( F: r1 r2 -- r3 ) + ;"],
    passes=[": show ( -- ) 1.5e f. ;"],
)
