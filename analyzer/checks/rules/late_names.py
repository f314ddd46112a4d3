"""`'`, `char` or `variable` in a definition, followed by the name that it was meant to take at once."""

import re
from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity, replacing
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.reader.form import Form

LATE_NAME = Code(
    "late-name",
    Severity.WARNING,
    "A word in a definition takes its name only when that runs",
    "In a definition, `'`, `char` and `variable` are compiled, and read a name each time it is run. "
    "`[']` and `[char]` take the next name at once. A variable is defined before it is used.",
    ": hello ( -- ) cr ;\n: launch ( -- ) ' hello execute ;",
    ": hello ( -- ) cr ;\n: launch ( -- ) ['] hello execute ;",
)
_TAKING_TOKENS = frozenset(["execute", "catch", "is", "defer!", "compile,"])
_TAKING_CHARACTERS = frozenset(["emit", "hold", "of", "parse", "word", "=", "<>"])
_NAMING = frozenset("variable 2variable fvariable constant value".split())
_NAMES_ITS_INPUT = re.compile(r'["<]|name|ccc')


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        comment = routine.claim.comment
        if routine.acts and not (comment and _NAMES_ITS_INPUT.search(comment.value.text)):
            for place, op in enumerate(routine.ops[:-1]):
                if op.word and op.word.acts and op.word.native and (found := _late(form, routine, place)):
                    yield found


def _primitive(token: Token | None) -> str:
    return token.word.primitive if token and token.word else ""


def _late(form: Form, routine: Routine, place: int) -> Diagnostic | None:
    token, named, after = (*routine.ops[place : place + 3], None)[:3]
    assert token is not None and named is not None
    name, unknown = wording.spelling(form, named), named.op == Op.UNKNOWN and named.word is None
    if named.start == token.start:
        return None
    if (
        token.op == Role.TICK
        and named.op == Op.CALL
        and named.word
        and named.word.category in ("colon", "builtin")
    ):
        effect = named.word.effect
        meant = effect is not None and not effect.cells and _primitive(after) in _TAKING_TOKENS
        instead = "[']"
    elif token.op == Role.CHAR and len(name) == 3:
        meant, instead = unknown or _primitive(after) in _TAKING_CHARACTERS, "[char]"
    elif _primitive(token) in _NAMING:
        known = (
            named.word is not None and named.word.category == "variable" and "variable" in _primitive(token)
        )
        again = sum(wording.spelling(form, op) == name for op in routine.ops) > 1
        meant, instead = again and known, ""
    else:
        return None
    if not meant:
        return None
    message = f"{token.quoted} reads a name when this definition runs, and does not take {name}"
    if not instead:
        return LATE_NAME.at(token.start, named.end, message, help=f"define {name} before the definition")
    found = LATE_NAME.at(token.start, named.end, message, help=f"`{instead}` takes the name at once")
    return found._replace(fix=replacing(token.start, token.end, instead))


CHECK = Check(
    name="late-names",
    codes=[LATE_NAME],
    find=each_form(_find),
    replaces=["undefined-word", "comment-mismatch"],
    fires=[": star 5 char * emit ;", "variable x : f variable x 5 x ! ;"],
    passes=[": run ' execute ;", ": data ' >body ;", ": ctrl char 31 and ;", ": counter variable cr ;"],
)
