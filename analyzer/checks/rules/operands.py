"""An item of one sort where a word needs another, as when two operands are the wrong way round."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check, Example
from analyzer.checks.storage import types_of
from analyzer.diagnostics.codes import CODES, Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.diagnostics.internal_errors import described
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form
from analyzer.types import sorts
from analyzer.types.evidence import Conflict
from analyzer.types.repair import Trials, mends
from analyzer.types.signature import QUANTITY
from analyzer.types.summary import rests_on_internals, typing_of

ADDRESS_AS_NUMBER = Code(
    "address-as-number",
    Severity.WARNING,
    "An address is used as a count, a character or a factor",
    "Addresses may be compared, subtracted and tagged. Multiplying one, adding two, or using one as a "
    "length has no meaning.",
    "create name 20 allot\n: clear-name ( n -- ) name erase ;",
    "create name 20 allot\n: clear-name ( n -- ) name swap erase ;",
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    if not form.tests:
        at_once = types_of(form, target).interpreted.conflicts
        yield from [_impossible(form, one, None) for one in at_once if not one.of_variable][:1]
    for routine in form.routines:
        if rests_on_internals(routine):
            continue
        if failure := typing_of(routine).failure:
            message = f"the types of this part were not checked: {described(failure, '', form.text, 0)}"
            yield CODES["not-checked"].at(routine.opener.start, routine.opener.end, message)
        elif conflict := typing_of(routine).impossible:
            yield _impossible(form, conflict, routine)


def _given(form: Form, conflict: Conflict) -> str:
    origin = conflict.origin
    if origin is None:
        return f"gets {sorts.described(conflict.sorts)}"
    if origin.op == Op.LITERAL and origin.word is None:
        return f"gets the number {wording.spelling(form, origin)}"
    return f"{wording.spelling(form, origin)} gives {sorts.described(conflict.sorts)}"


def _impossible(form: Form, conflict: Conflict, routine: Routine | None) -> Diagnostic:
    token, origin = conflict.token, conflict.origin
    code = ADDRESS_AS_NUMBER if conflict.need.uses & QUANTITY else CODES["kind-mismatch"]
    message = f"{wording.demand(form, token, conflict.need)}, but {_given(form, conflict)}"
    found = code.at(token.start, token.end, message, wording.label(origin, sorts.described(conflict.sorts)))
    if routine is None:
        return found
    trials = Trials(routine)
    constant = origin is not None and origin.word is not None and origin.word.category == "constant"
    if constant and token.word and token.word.primitive == "@" and trials.is_mended(token, removed=True):
        return found._replace(
            help="a constant gives its value, with no `@`", fix=wording.removing(form, token)
        )
    before, repair = trials.best_reordering(conflict) or (None, None)
    if before and repair and mends(before, repair.evidence):
        return found._replace(help=wording.advice(form, repair), fix=wording.reordering(form, repair))
    return found


_in_file = each_form(_find, skipped_too=True)


def _once_for_each_macro(context: Context) -> Iterator[Diagnostic]:
    """Where one name both makes the item and takes it, the fault is in that macro, whoever uses it."""
    told: set[str] = set()
    for one in _in_file(context):
        if one.message not in told:
            yield one
        if any(label.start == one.start for label in one.labels):
            told.add(one.message)


OPERANDS = Check(
    name="operands",
    codes=["kind-mismatch", ADDRESS_AS_NUMBER],
    find=_once_for_each_macro,
    fires=[
        ": buffer: create here over allot erase ;",
        ': say type cr ; : greet s" hello" swap say ;',
        ": bump-by +! ; variable score : bonus score 10 bump-by ;",
        "variable v : clear v 0 ! ;",
        "[undefined] on [if] : on ( addr -- ) true ! ; [then]",
        Example(": f ( a b -- x ) < @ ;", "mecrisp"),
    ],
    passes=[
        ": peek ( n -- n ) @ ;",
        ": offset ( addr -- addr ) 4 * ;",
        "create a 8 cells allot : hash a 3 rshift 63 and ; : tagged a 1 or ; : untag -2 and @ ;",
        "$40020014 constant port : lamp-on 32 port ! ;",
        ": nothing 0 0 type ;",
        "create a 8 allot create b 8 allot variable shown : flip a b + shown @ - shown ! ;",
        ": title $0134 @ ;",
        Example("$25 constant portb : lamp-on 32 portb c! ;", "flashforth"),
    ],
)
