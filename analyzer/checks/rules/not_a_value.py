"""`to` on a variable, a buffer or a colon definition."""

from collections.abc import Iterator
from itertools import pairwise

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check, Example
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity, replacing
from analyzer.language.effect import Outcome
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.reader.form import Form

NOT_A_VALUE = Code(
    "not-a-value",
    Severity.WARNING,
    "`to` is given something that is not a value",
    "`to` changes a value or a local. A variable is changed with `!`.",
    "variable hits\n: clear-hits ( -- ) 0 to hits ;",
    "variable hits\n: clear-hits ( -- ) 0 hits ! ;",
)
_KINDS = {"variable": "a variable", "buffer": "a buffer", "colon": "a colon definition"}
_STORES = {Role.TO: "!", Role.PLUS_TO: "+!"}


def _in_form(form: Form, target: Target) -> Iterator[Diagnostic]:
    for before, token in pairwise(form.tokens) if not form.undefined else ():
        if token.op != Op.MENTION or not (word := token.word) or not before.word:
            continue
        store, kind = _STORES.get(before.word.role), _KINDS.get(word.category)
        if store is None or kind is None:
            continue
        if word.category == "colon" and not (word.effect and word.effect.outcomes == (Outcome(),)):
            continue  # One that gives something may have been told how to store it too, as by `set-to`.
        message = f"{wording.spelling(form, before)} needs a value, but `{word.name}` is {kind}"
        found = NOT_A_VALUE.at(before.start, token.end, message)
        if word.category == "variable":
            text = f"{wording.spelling(form, token).strip('`')} {store}"
            found = found._replace(help=f"write `{text}`", fix=replacing(before.start, token.end, text))
        yield found


_suspects = each_form(_in_form)


def _find(context: Context) -> Iterator[Diagnostic]:
    """A system's own `to` may work on whatever that system likes."""
    return (one for one in _suspects(context) if not context.program.definers("to", ""))


CHECK = Check(
    name="not-a-value",
    codes=[NOT_A_VALUE],
    find=_find,
    fires=["variable v 1 to v", ": greet cr ; : f 1 to greet ;"],
    passes=[
        "0 value v 1 to v",
        ": f { a } 1 to a a . ;",
        "defer d ' cr to d",
        Example("variable v 1 to v", others={"b.fs": ": to ' >body ! ;"}),
    ],
)
