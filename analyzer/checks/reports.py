"""Gathers a file's diagnostics: drops those that other causes explain, then applies the user's wishes."""

import re
from collections.abc import Callable, Collection, Iterator

from analyzer.checks import unknown_names
from analyzer.checks.conventions import explained_by_wide_names
from analyzer.checks.forms import faults_of
from analyzer.diagnostics.codes import UNEVEN, diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.limits import MOST_DIAGNOSTICS
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import Lines
from analyzer.language.words.word import Word
from analyzer.programs.options import Options
from analyzer.reader.environment import Environment
from analyzer.reader.form import Form
from analyzer.reader.load import SourceFile

_MANY_MISSING = 3
_MANY_STRAY_ENDS = 5
_OF_DEPTH = UNEVEN | {"comment-mismatch", "return-stack"}
_IGNORE = re.compile(r"forth-lsp:\s*ignore(?:\[([^\]]*)\])?")


def gather(
    reading: SourceFile, environment: Environment, options: Options, is_port: Callable[[], bool]
) -> list[Diagnostic]:
    found = [one.moved(shift) for form, shift in reading.placed() for one in faults_of(form, reading.path)]
    found = _without_repeats(found + list(_in_skipped_code(reading)))
    if options.strict and not options.target.system.typed:
        found += _strict(reading, options)
    places = unknown_names.undefined_places(reading, environment)
    missing = [one for one in found if one.code == "missing-include"]
    if (places or missing) and is_port():
        start, end = next(iter(places.values()))[0] if places else missing[0][2:4]
        message = "this seems to be a port to another system, whose words are not known; it was not checked"
        found = [diagnostic("not-checked", start, end, message)]
    elif not options.dialect_chosen and (other := unknown_names.other_dialect(reading, places)):
        # Read as gforth, the rest would only be noise.
        found = [other]
    else:
        undefined = unknown_names.undefined(reading, environment, places)
        found += [
            d for d in undefined if not missing or d.code != "undefined-word" or d.start < missing[0].start
        ]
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
    if len(found) > 2:
        explained = set(explained_by_wide_names(reading, options.target))
        found = [one for one in found if one not in explained]
    if any(one.code in UNEVEN for one in found):
        meant = list(_meant_to_vary(reading))
        found = [d for d in found if not any(a <= d.start < b and d.code in codes for a, b, codes in meant)]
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


def _strict(reading: SourceFile, options: Options) -> list[Diagnostic]:
    from analyzer.strict.rules import strict_diagnostics  # Few projects ask for it.

    placed = reading.placed()
    return [one.moved(shift) for form, shift in placed for one in strict_diagnostics(form, options.target)]


def _meant_to_vary(reading: SourceFile) -> Iterator[tuple[int, int, Collection[str]]]:
    """A test states the whole stack, so it stands in for a comment that says that the depth varies."""
    results: dict[Word, set[int]] = {}
    for form in reading.forms:
        for start, end in form.tests:
            inside = [token for token in form.tokens if start <= token.start < end]
            expected = form.text[start - form.origin : end - form.origin].rpartition("->")[2]
            for word in filter(None, (token.word for token in inside)):
                results.setdefault(word.symbol, set()).add(len(expected.split()))
    for form, shift in reading.placed():
        for one in form.definitions:
            if (depths := results.get(one.word.symbol)) and (len(depths) > 1 or not one.comment):
                yield one.start + shift, one.end + shift, UNEVEN if len(depths) > 1 else ["loop-leak"]


def _without_repeats(found: list[Diagnostic]) -> list[Diagnostic]:
    first = {one.message: one for one in reversed(found) if one.code in ("non-portable", "missing-include")}
    found = [one for one in dict.fromkeys(found) if first.get(one.message, one) is one]
    missing = [one for one in found if one.code == "missing-include"]
    if len(missing) < _MANY_MISSING:
        return found
    message = f"{missing[0].message}; nor were {len(missing) - 1} more files"
    return [missing[0]._replace(message=message), *(one for one in found if one.code != "missing-include")]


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
