"""An index that is added to an address as it is, where the items are cells or floats."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.reader.form import Form
from analyzer.types.repair import Trials
from analyzer.types.signature import FLOATING, Need
from analyzer.types.summary import typing_of

UNSCALED_INDEX = Code(
    "unscaled-index",
    Severity.WARNING,
    "An index is not scaled to the size of the items",
    "Addresses count bytes, so the index of a cell needs `cells`, and that of a float `floats`. This is "
    "reported for the index of a loop that counts by 1, and for an input that is named `index` or `idx`.",
    "create slots 10 cells allot\n: .slots ( -- ) 10 0 do slots i + @ . loop ;",
    "create slots 10 cells allot\n: .slots ( -- ) 10 0 do slots i cells + @ . loop ;",
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        for token, need in typing_of(routine).unscaled[:1]:
            yield _reported(form, routine, token, need)


def _reported(form: Form, routine: Routine, access: Token, need: Need) -> Diagnostic:
    user, scale = wording.spelling(form, access), "floats" if need.uses & FLOATING else "cells"
    message = f"{user} reaches {need.width} bytes, but the index moves its address by 1"
    found = UNSCALED_INDEX.at(access.start, access.end, message, help=f"the index needs `{scale}`")
    trials = Trials(routine)
    for op in [op for op in routine.ops if op.start < access.start][:-6:-1]:
        gives = op.op in (Role.I, Role.J, Op.LOCAL) or (op.word is not None and op.word.primitive == "swap")
        if gives and trials.scales(op, scale, access):
            labels = wording.label(op, "the index")
            return found._replace(labels=labels, fix=wording.adding_after(scale, op))
    return found


CHECK = Check(
    name="indices",
    codes=[UNSCALED_INDEX],
    find=each_form(_find),
    replaces=["out-of-bounds"],
    fires=[
        ": sum ( addr u -- n ) 0 -rot bounds ?do i @ + loop ;",
        "create t 9 cells allot : th t + ; : wipe 9 0 do 0 i th ! loop ;",
        "create t 9 floats allot : nth ( index -- ) t + f@ f. ;",
    ],
    passes=[
        ": sum ( addr u -- n ) 0 -rot cells bounds ?do i @ + cell +loop ;",
        ": sum ( addr u -- n ) 0 -rot bounds ?do i c@ + loop ;",
        "create t 9 cells allot : at ( offset -- x ) t + @ ;",
    ],
)
