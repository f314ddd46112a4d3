"""In a project for a system that we have no table of, what differs between systems proves no fault."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import WORD_SETS
from analyzer.language.words.roles import Role
from analyzer.language.words.table import rows
from analyzer.language.words.word import Word

_SYSTEM_RULES = (
    "compile-only",
    "loop-index",
    "missing-unloop",
    "not-a-value",
    "out-of-scope",
    "unbalanced-control",
    "unclosed-definition",
    "unclosed-string",
)
"""What one system forbids, and another allows or has words of its own for."""
_OF_EFFECTS = (
    *UNEVEN,
    "address-as-number",
    "comment-mismatch",
    "kind-mismatch",
    "missing-fetch",
    "missing-flag",
    "operand-order",
    "stack-underflow",
)
_AGREED = CONTROL_ROLES | {Role.BACKSLASH, Role.PAREN}
_ONCE_DIFFERENT = frozenset(["'", "find", "pick", "roll", "word", "load", "environment?", 'abort"'])
"""Standard words that older or home-made systems have with another effect."""


def _may_differ(word: Word) -> bool:
    if word.native and word.row:
        return word.row.name in _ONCE_DIFFERENT or not (
            word.role in _AGREED or word.row.table in (*WORD_SETS, "common")
        )
    # The project's own `to` or `literal` is built on the insides of its system.
    standard = rows("forth2012").get(word.name.lower())
    return word.immediate and standard is not None and standard.has("immediate") and not word.role


def _differing_word(context: Context, fault: Diagnostic) -> Word | None:
    form, _ = context.file.placed_at(fault.start)
    run = (token.word for token in form.tokens if token.word and token.op not in (Op.NAME, Op.MENTION))
    return next(filter(_may_differ, run), None)


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    dialect = context.target.dialect
    foreign = not context.system.detected and context.program.foreign_words(context.file.path, dialect)
    for one in found:
        word = _differing_word(context, one) if foreign and one.code in _OF_EFFECTS else None
        if word or (foreign and one.code in _SYSTEM_RULES):
            subject = f"`{word.name}` is as in" if word else "the rules are those of"
            message = f"{one.message}, if {subject} {dialect}; the project seems to be for another system"
            one = one._replace(message=message, severity=Severity.INFORMATION)
        elif foreign and one.code == "missing-include":
            message = f"{one.message}; it may come with the project's system, which seems not to be {dialect}"
            one = one._replace(message=message, severity=Severity.INFORMATION)
        yield one


_OLDER = ": banner cls empty 2+ ;\n"
OTHER_SYSTEMS = FileExcuse(
    name="other-systems",
    codes=[*_SYSTEM_RULES, *_OF_EFFECTS, "missing-include"],
    revise=_revise,
    excuses=[_OLDER + ": copy ( a b -- a b a b ) 2 pick 2 pick ;", _OLDER + "3 0 do i . loop"],
    keeps=[_OLDER + ": copy ( a b -- a b a b ) over ;", ": copy ( a b -- a b a b ) 2 pick 2 pick ;"],
)
