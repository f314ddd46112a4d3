"""Gathers a file's diagnostics: drops those that other causes explain, then applies the user's wishes."""

import re
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.registry import rules_of
from analyzer.checks.rule import Check, FileExcuse
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.limits import MOST_DIAGNOSTICS
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import Lines
from analyzer.reader.source_file import SourceFile

_IGNORE = re.compile(r"forth-lsp:\s*ignore(?:\[([^\]]*)\])?")


def gather(context: Context) -> list[Diagnostic]:
    reading, options = context.file, context.options
    found = [one.moved(shift) for form, shift in reading.placed() for one in form.diagnostics]
    found = list(dict.fromkeys(found))
    replacing: list[tuple[Check, Diagnostic]] = []
    for check in rules_of(Check):
        if (options.strict or not check.strict) and (check.typed or not context.target.system.typed):
            found += (own := list(check.find(context)))
            replacing += [(check, one) for one in own if check.replaces]
    for check, better in replacing:
        start, end = _definition_around(reading, better.start)
        found = [
            d for d in found if d is better or d.code not in check.replaces or not start <= d.start < end
        ]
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


def _definition_around(reading: SourceFile, offset: int) -> tuple[int, int]:
    """Outside any definition, the whole form."""
    form, shift = reading.placed_at(offset)
    start = form.origin + shift
    spans = ((one.start + shift, one.end + shift) for one in form.namings if one.routine)
    return next((span for span in spans if span[0] <= offset < span[1]), (start, start + len(form.text)))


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
