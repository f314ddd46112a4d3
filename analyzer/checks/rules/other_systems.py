"""Where the system is only assumed, what differs between systems proves no fault."""

import os.path
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference import readings
from analyzer.inference.routine import Colon
from analyzer.language.effect import Kind
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.syntax.comments import read_comments
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import WORD_SETS
from analyzer.language.words.roles import Role
from analyzer.language.words.table import rows
from analyzer.language.words.word import Word

_SYSTEM_RULES = (
    "action-mismatch",
    "address-as-number",
    "compile-only",
    "kind-mismatch",
    "late-name",
    "loop-index",
    "missing-flag",
    "missing-unloop",
    "not-a-value",
    "operand-order",
    "out-of-scope",
    "out-of-bounds",
    "unbalanced-control",
    "unclosed-comment",
    "unclosed-definition",
    "unclosed-string",
    "unscaled-index",
)
"""What one system forbids, and another allows or has words of its own for, and what rests on its memory."""
_OF_EFFECTS = (
    *UNEVEN,
    "address-as-number",
    "comment-mismatch",
    "kind-mismatch",
    "missing-fetch",
    "operand-order",
    "stack-underflow",
)
_MOST_CALLEES = 100
_AGREED = CONTROL_ROLES | {Role.BACKSLASH, Role.PAREN, Role.CLOSE_QUOTATION, Role.OPEN_QUOTATION}
_ONCE_DIFFERENT = frozenset(["'", "find", "pick", "roll", "word", "load", "environment?", 's\\"', 'abort"'])
"""Standard words that older or home-made systems have with another effect. `"text"` is read as `s\\"`."""


def _may_differ(word: Word) -> bool:
    if word.native and word.row:
        agreed = word.role in _AGREED or word.row.table in (*WORD_SETS, "common")
        return word.row.name in _ONCE_DIFFERENT or not agreed
    # The project's own `to` or `literal` is built on the insides of its system.
    standard = rows("forth2012").get(word.name.lower())
    return word.immediate and standard is not None and standard.has("immediate") and not word.role


def _differing(word: Word) -> Word | None:
    """The word itself, or one that it calls, where it has no comment to confirm what it does."""
    seen = {word}
    for one in (waiting := [word]):
        if _may_differ(one):
            return one
        if (
            isinstance(one, Colon)
            and one.routine
            and not one.routine.claim.binding
            and len(seen) < _MOST_CALLEES
        ):
            fresh = [op.word for op in one.routine.ops if op.word and op.word not in seen]
            waiting += fresh
            seen.update(fresh)
    return None


def _words_near(context: Context, fault: Diagnostic) -> Iterator[Word]:
    form, _ = context.file.placed_at(fault.start)
    tokens = [token for token in form.tokens if token.word and token.op not in (Op.NAME, Op.MENTION)]
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.word and not (token.word.role == Role.ABORT_QUOTE and before and _gives_flag(before.word)):
            yield token.word


def _gives_flag(word: Word | None) -> bool:
    outcomes = word.effect.outcomes if word and word.effect else ()
    return any(slot.kind is Kind.FLAG for outcome in outcomes for slot in outcome.cells[-1:])


def _is_outside_definitions(context: Context, fault: Diagnostic) -> bool:
    """There its own words may take the names after them, or end the file."""
    return not context.file.placed_at(fault.start)[0].routines and fault.code != "missing-include"


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    dialect = context.target.dialect
    foreign = not context.system.detected and context.program.sign_of_other_system(context.file.path, dialect)
    for one in found:
        near = _words_near(context, one) if foreign and one.code in _OF_EFFECTS else ()
        word = next(filter(None, map(_differing, near)), None)
        if word or (foreign and (one.code in _SYSTEM_RULES or _is_outside_definitions(context, one))):
            subject = f"`{word.name}` is as in" if word else "the rules are those of"
            one = one.as_note(f", if {subject} {dialect}; the project seems to be for another system")
        elif foreign and one.code == "missing-include":
            one = one.as_note(f"; it may come with the project's system, which seems not to be {dialect}")
        yield one


def _rival(context: Context, fault: Diagnostic) -> tuple[str, str] | None:
    """A word that only some systems have, and a file beside this one with its own word of that name."""
    program, path = context.program, context.file.path
    for word in _words_near(context, fault):
        if word.native and word.row and word.row.table not in (*WORD_SETS, "common") and not word.immediate:
            others = set(program.definers(word.name.lower(), path)).difference(program.program_of(path))
            beside = (one for one in sorted(others) if os.path.dirname(one) == os.path.dirname(path))
            if home := next((one for one in beside if not _has_same_effect(context, word, one)), None):
                return word.name, os.path.basename(home)
    return None


def _has_same_effect(context: Context, builtin: Word, home: str) -> bool:
    declaration = context.program.index_of(home).declared.get(builtin.name.lower())
    comment = read_comments((declaration.comment,)) if declaration and declaration.comment else None
    counts = builtin.effect.counts if builtin.effect else None
    return bool(comment and counts and readings.fit(comment, counts, context.target))


def _unless_rival(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    for one in found:
        sure = context.system.detected and one.code != "stack-underflow"
        guessed = not (context.options.dialect_chosen or sure)
        if guessed and one.severity in (Severity.ERROR, Severity.WARNING) and (rival := _rival(context, one)):
            one = one.as_note(f", unless `{rival[0]}` is that of {rival[1]}")
        yield one


_OLDER = ": banner cls empty 2+ ;\n"
OTHER_SYSTEMS = FileExcuse(
    name="other-systems",
    codes=sorted({*_SYSTEM_RULES, *_OF_EFFECTS, "missing-include", "return-stack"}),
    revise=_revise,
    excuses=[
        _OLDER + ": copy ( a b -- a b a b ) 2 pick 2 pick ;",
        _OLDER + "3 0 do i . loop",
        _OLDER + ": third 3 pick ;\n: copy ( a b c -- a b c a ) third ;",
        _OLDER + ": border ( c -- ) 712 c! ;",
        _OLDER + ': later ( n -- n ) abort" not written yet" ;',
        Example("3 0 do i . loop", others={"main.py": 'WORDS = {"dup": dup, "drop": drop, "swap": swap}'}),
    ],
    keeps=[
        _OLDER + ': positive ( n -- n ) 0< abort" below zero" ;',
        _OLDER + ": copy ( a b -- a b a b ) over ;",
        ": copy ( a b -- a b a b ) 2 pick 2 pick ;",
    ],
)
_ROLL = ": dice ( -- n ) 1 6 random ;"
RIVAL_EXTENSIONS = FileExcuse(
    name="rival-extensions",
    codes=_OF_EFFECTS,
    revise=_unless_rival,
    excuses=[Example(_ROLL, others={"chance.fs": ": random ( low high -- n ) + ;"})],
    keeps=[Example(_ROLL, others={"chance.fs": ": random ( n -- u ) 1- ;"})],
)
