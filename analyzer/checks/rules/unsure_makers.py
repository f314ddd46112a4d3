"""Faults of type that rest on a word which we may have mistaken for another of its name."""

from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.checks.rules.unknown_names import A_VOCABULARY
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.routine import Colon
from analyzer.language.words.table import rows
from analyzer.language.words.word import Word
from analyzer.types.primitives import PRIMITIVES


def _is_unsure(context: Context, fault: Diagnostic) -> bool:
    file = context.file
    form, shift = file.placed_at(fault.start)
    starts = {fault.start, *(one.start for one in fault.labels)}
    ends = [one for one in form.tokens if one.start + shift in starts]
    if any(one.interpreted for one in ends) and (form.undefined or form.imported):
        return True  # Outside a definition, any word that was only guessed may read the names after it.
    if fault.code == "double-mismatch" and _is_for_another_system(context):
        return True  # That may have its own meaning for `1.0`.
    guessed = form.undefined or any(one.word and not one.word.trusted for one in ends)
    if fault.code == "operand-order" and (
        file.cross_compiler or (guessed and _is_for_another_system(context))
    ):
        return True
    if fault.code == "kind-mismatch" and PRIMITIVES.keys() & rows("forth2012").keys() & file.exports.keys():
        return True  # It is part of a system, whose memory may start anywhere.
    between = (one.word for one in form.tokens if min(starts) <= one.start + shift <= max(starts))
    if fault.code == "operand-order" and any(word and _replaces_primitive(word) for word in between):
        return True
    return any(one.word and _has_rival(context, one.word) for one in ends)


def _replaces_primitive(word: Word) -> bool:
    """A program's own `cell+` has a comment that is meant for numbers and addresses alike."""
    return not word.native and isinstance(word, Colon) and word.name.lower() in PRIMITIVES


def _is_for_another_system(context: Context) -> bool:
    unknown = {token.value.lower() for form in context.file.forms for token in form.undefined}
    return len(unknown) >= A_VOCABULARY


def _has_rival(context: Context, word: Word) -> bool:
    """Whether the file may instead get a word of this name, and of another kind, from elsewhere."""
    program, name, path = context.program, word.name.lower(), context.file.path
    if word.path is None:
        return name not in PRIMITIVES and name in program.names_around(path).difference(context.file.exports)
    if word.path == path:
        return False
    declarations = (program.index_of(one).declared.get(name) for one in program.definers(name, path))
    kinds = {one.kind for one in declarations if one}
    return len({kind == "colon" for kind in kinds}) > 1 or (word.category == "variable" and "create" in kinds)


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    for one in found:
        yield one._replace(severity=Severity.HINT) if _is_unsure(context, one) else one


_EXPORTS, _EMPTY = ": half 2/ ;\nexport half .", ": empty? size 0= ;"
_NTH = ": nth cells table + @ ;"
UNSURE_MAKERS = FileExcuse(
    name="unsure-makers",
    codes="missing-fetch extra-fetch address-as-number kind-mismatch double-mismatch operand-order".split(),
    revise=_revise,
    excuses=[
        Example(_EXPORTS, others={"b.fs": "variable export"}),
        Example(_EMPTY, others={"b.fs": "variable size", "c.fs": ": size 3 ;"}),
        Example(f"include b.fs\n{_NTH}", others={"b.fs": "variable table", "c.fs": "create table 80 allot"}),
    ],
    keeps=[
        Example(f"include b.fs\n{_EXPORTS}", others={"b.fs": "variable export"}),
        Example(_EMPTY, others={"b.fs": "variable size"}),
    ],
)
