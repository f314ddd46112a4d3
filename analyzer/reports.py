"""Gathers a file's diagnostics: undefined words without a flood, then ignore comments and severities."""

import re
from collections.abc import Iterator

from analyzer.codes import diagnostic
from analyzer.facts import Diagnostic, Label
from analyzer.options import Options
from analyzer.reader.load import Reading
from analyzer.reader.world import World
from analyzer.spelling import likely_spelling
from analyzer.syntax.tokens import COMMENT, NAME
from analyzer.text import Lines
from analyzer.words.detection import likely_dialect

MOST_DIAGNOSTICS = 200
_MANY_UNKNOWN = 5
_IGNORE = re.compile(r"forth-lsp:\s*ignore(?:\[([^\]]*)\])?")


def gather(reading: Reading, world: World, options: Options) -> list[Diagnostic]:
    found = [
        _moved(one, start - form.origin)
        for start, form in zip(reading.starts, reading.forms, strict=True)
        if form.diagnostics
        for one in form.diagnostics
    ]
    missing = [one for one in found if one.code == "missing-include"]
    once = {one.message: one for one in reversed(found) if one.code == "non-portable"}
    found = [one for one in dict.fromkeys(found) if once.get(one.message, one) is one]
    places = _undefined_places(reading)
    if not options.dialect_chosen and (other := _other_dialect(reading, places)):
        # Read as gforth, the rest would only be noise.
        found, missing = [other], []
    else:
        found += _undefined(reading, world, places)
    # An unknown word may have started a definition.
    unknown = (
        start
        for start, form in zip(reading.starts, reading.forms, strict=True)
        if any(token.interpreted for token in form.undefined)
    )
    if any(one.code == "compile-only" for one in found):
        doubt = next(unknown, len(reading.text))
        found = [one for one in found if one.code != "compile-only" or one.start < doubt]
    if any(one.code == "loop-leak" for one in found):
        meant = list(_tested_without_comment(reading))
        found = [d for d in found if d.code != "loop-leak" or not any(a <= d.start < b for a, b in meant)]
    if missing:
        found = [one for one in found if one.code != "undefined-word" or one.start < missing[0].start]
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


def _moved(one: Diagnostic, shift: int) -> Diagnostic:
    labels = tuple(Label(label.start + shift, label.end + shift, label.text) for label in one.labels)
    return one._replace(start=one.start + shift, end=one.end + shift, labels=labels)


def _tested_without_comment(reading: Reading) -> Iterator[tuple[int, int]]:
    """A test states the whole stack, so it stands in for a comment that says that the depth varies."""
    tested = {
        token.word.symbol for form in reading.forms if form.tests for token in form.tokens if token.word
    }
    for start, form in zip(reading.starts, reading.forms, strict=True):
        for one in form.definitions:
            if not one.comment and one.word.symbol in tested:
                yield one.start + start - form.origin, one.end + start - form.origin


Places = dict[str, list[tuple[int, int]]]


def _undefined_places(reading: Reading) -> Places:
    places: Places = {}
    for start, form in zip(reading.starts, reading.forms, strict=True):
        if form.undefined and not form.blind:
            shift = start - form.origin
            for token in form.undefined:
                places.setdefault(token.value.lower(), []).append((token.start + shift, token.end + shift))
    return places


def _other_dialect(reading: Reading, places: Places) -> Diagnostic | None:
    guess = likely_dialect(places) if places else None
    if guess is None:
        return None
    dialect, names = guess
    shown = ", ".join(f"`{reading.text[slice(*places[name][0])]}`" for name in names[:3])
    message = f"this looks like {dialect} code, as it uses {shown}; it was not checked"
    help = f'set dialect = "{dialect}" in .forth-lsp.toml, or give --dialect {dialect}'
    return diagnostic("other-dialect", *places[names[0]][0], message, help=help)


def _undefined(reading: Reading, world: World, places: Places) -> list[Diagnostic]:
    forms = (form for form in reading.forms if form.undefined) if places else ()
    nearby = {token.value.lower() for form in forms for token in form.tokens if token.op == NAME}
    found: list[Diagnostic] = []
    strange: list[Diagnostic] = []
    for name, spans in list(places.items())[:MOST_DIAGNOSTICS]:
        written = reading.text[slice(*spans[0])]
        message, spelling = f"`{written[:60]}` is not defined", None
        if name in world.visible and world.visible[name].category == "marker":
            continue  # Running a marker before it is made again forgets the last load, if there was one.
        if name in world.visible:
            message += " yet: its definition comes later"
        elif world.hidden(name):
            message += " in the word lists that are searched here"
        elif spelling := likely_spelling(name, world.visible, nearby):
            word = world.visible.get(spelling)
            spelling = (
                word.name if word and word.path else spelling.upper() if written.isupper() else spelling
            )
            message += f"; did you mean `{spelling}`?"
        each = [diagnostic("undefined-word", *span, message)._replace(replacement=spelling) for span in spans]
        found += each if spelling else each[:1]
        if not spelling and name not in world.visible:
            strange.append(each[0])
    if len(strange) < _MANY_UNKNOWN:
        return found
    names = ", ".join(f"`{reading.text[one.start : one.end][:30]}`" for one in strange[:4])
    message = f"this file uses {len(places)} words that are not known, such as {names}"
    help = "if it is for another system, set `dialect` or `word_files` in .forth-lsp.toml"
    return [diagnostic("unknown-words", strange[0].start, strange[0].end, message, help=help)]


def _silenced(reading: Reading) -> Iterator[tuple[int, int, set[str]]]:
    lines = Lines(reading.text)
    for start, form in zip(reading.starts, reading.forms, strict=True):
        if "forth-lsp:" not in form.text:
            continue
        shift = start - form.origin
        for token in form.tokens:
            match = _IGNORE.search(token.value or "") if token.op == COMMENT else None
            if match:
                line = lines.position(token.start + shift)[0]
                first, last = lines.starts[line], lines.starts[line] + len(lines.line(line))
                ends = [one.end + shift for one in form.definitions if first <= one.start + shift <= last]
                yield first, max([last, *ends]), set(re.findall(r"[\w-]+", match[1] or ""))
