"""Gathers a file's diagnostics: drops those that other causes explain, then applies the user's wishes."""

import re
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.forms import faults_of
from analyzer.checks.registry import rules_of
from analyzer.checks.rule import Check, FileExcuse
from analyzer.diagnostics.codes import UNEVEN, diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.limits import MOST_DIAGNOSTICS
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import Lines
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile

_MANY_STRAY_ENDS = 5
_OF_DEPTH = UNEVEN | {"comment-mismatch", "return-stack"}
_IGNORE = re.compile(r"forth-lsp:\s*ignore(?:\[([^\]]*)\])?")


def gather(context: Context) -> list[Diagnostic]:
    reading, options = context.file, context.options
    found = [one.moved(shift) for form, shift in reading.placed() for one in faults_of(form, reading.path)]
    found = list(dict.fromkeys([*found, *_in_skipped_code(reading)]))
    for check in rules_of(Check):
        if (options.strict or not check.strict) and (check.typed or not context.target.system.typed):
            found += check.find(context)
    if any(one.code == "compile-only" for one in found):
        # An unknown word may have started a definition, and so may one that we have misread.
        starts = (
            form.origin + shift
            for form, shift in reading.placed()
            if any(t.interpreted for t in form.undefined)
        )
        ends = [
            one for one in found if one.code == "compile-only" and reading.text[one.start : one.end] == ";"
        ]
        doubt = 0 if len(ends) >= _MANY_STRAY_ENDS else next(starts, len(reading.text))
        found = [one for one in found if one.code != "compile-only" or one.start < doubt]
    for excuse in rules_of(FileExcuse):
        if concerned := [one for one in found if one.code in excuse.codes]:
            found = [one for one in found if one.code not in excuse.codes]
            found += excuse.revise(context, concerned)
    if found and "forth-lsp:" in reading.text:
        silenced = list(_silenced(reading))
        found = [
            one
            for one in found
            if not any(
                start <= one.start <= end and (not codes or one.code in codes)
                for start, end, codes in silenced
            )
        ]
    kept = [
        one._replace(severity=s) for one in found if (s := options.severities.get(one.code, one.severity))
    ]
    kept.sort(key=lambda one: one.start)
    if len(kept) > MOST_DIAGNOSTICS:
        first, rest = kept[MOST_DIAGNOSTICS], len(kept) - MOST_DIAGNOSTICS
        message = f"{rest} more diagnostics in this file are not shown"
        kept[MOST_DIAGNOSTICS:] = [diagnostic("not-checked", first.start, first.end, message)]
    return kept


def _in_skipped_code(reading: SourceFile) -> Iterator[Diagnostic]:
    """Code for another system is held to its comments only where it means the same on every system."""
    for form, shift in reading.placed(skipped=True):
        stated = all(claim.comment for _, claim in form.bodies if " " not in claim.name)
        for one in faults_of(form, reading.path) if stated and form.bodies and not form.imported else ():
            if one.code in _OF_DEPTH and (one.code == "return-stack" or not _depends_on_sizes(form)):
                yield one.moved(shift)


def _depends_on_sizes(form: Form) -> bool:
    """Floats may be on the data stack there and take any number of its cells, unless a comment says not."""
    if all(claim.comment and "f:" in claim.comment.value.text.lower() for _, claim in form.bodies):
        return False
    return any(token.word and token.word.effect and token.word.effect.has_floats for token in form.tokens)


def _silenced(reading: SourceFile) -> Iterator[tuple[int, int, set[str]]]:
    lines = Lines(reading.text, reading.path)
    for form, shift in (*reading.placed(), *reading.placed(skipped=True)):
        if "forth-lsp:" not in form.text:
            continue
        for token in form.tokens:
            match = _IGNORE.search(token.value or "") if token.op == Op.COMMENT else None
            if match:
                line = lines.position(token.start + shift)[0]
                first, last = lines.starts[line], lines.starts[line] + len(lines.line(line))
                ends = [one.end + shift for one in form.definitions if first <= one.start + shift <= last]
                yield first, max([last, *ends]), set(re.findall(r"[\w-]+", match[1] or ""))
