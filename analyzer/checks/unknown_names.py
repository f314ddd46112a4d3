"""Reports the words that are not defined, without a flood."""

from collections.abc import Callable

from analyzer.checks.context import Context
from analyzer.checks.spelling import likely_spelling
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, replacing
from analyzer.index.glance import names_in
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.detection import STRONGFORTH_SIGN, likely_dialect
from analyzer.reader.environment import Environment
from analyzer.reader.load import SourceFile

_MANY_MISSING = 3
_MANY_UNKNOWN = 5
_MOST_NAMES = 200

Places = dict[str, list[tuple[int, int]]]


def with_unknown_names(
    found: list[Diagnostic], context: Context, environment: Environment, is_port: Callable[[], bool]
) -> list[Diagnostic]:
    """The file's diagnostics, with what there is to say of names and files that were not found."""
    reading, options = context.file, context.options
    found = _without_repeats(found)
    places = undefined_places(reading, environment)
    missing = [one for one in found if one.code == "missing-include"]
    if (places or missing) and is_port():
        start, end = next(iter(places.values()))[0] if places else missing[0][2:4]
        message = "this seems to be a port to another system, whose words are not known; it was not checked"
        found = [diagnostic("not-checked", start, end, message)]
    elif not options.dialect_chosen and (other := other_dialect(reading, places)):
        # Read as gforth, the rest would only be noise.
        found = [other]
    else:
        unknown = undefined(reading, environment, places)
        found += [
            d for d in unknown if not missing or d.code != "undefined-word" or d.start < missing[0].start
        ]
    return found


def _without_repeats(found: list[Diagnostic]) -> list[Diagnostic]:
    first = {one.message: one for one in reversed(found) if one.code in ("non-portable", "missing-include")}
    found = [one for one in found if first.get(one.message, one) is one]
    missing = [one for one in found if one.code == "missing-include"]
    if len(missing) < _MANY_MISSING:
        return found
    message = f"{missing[0].message}; nor were {len(missing) - 1} more files"
    return [missing[0]._replace(message=message), *(one for one in found if one.code != "missing-include")]


def undefined_places(reading: SourceFile, environment: Environment) -> Places:
    places: Places = {}
    for form, shift in reading.placed():
        for token in form.undefined if not form.names_unknown else ():
            places.setdefault(token.value.lower(), []).append((token.start + shift, token.end + shift))
    if not places:
        return places
    # What stands after a defining word, yet was never defined, is in a part that we may have misread.
    misread = names_in(reading.text).defined
    return {
        name: spans
        for name, spans in places.items()
        if name in environment.visible
        or environment.hidden(name)
        or name not in misread
        or _only_after_definer(reading, spans)
    }


def _only_after_definer(reading: SourceFile, spans: list[tuple[int, int]]) -> bool:
    """As in `: table create alot ;`, where the glance took a use for a definition."""
    before = (reading.text[max(start - 40, 0) : start].split()[-1:] for start, _ in spans)
    return any(names_in(f"{words[0]} x").defined for words in before if words)


def other_dialect(reading: SourceFile, places: Places) -> Diagnostic | None:
    if places and (sign := STRONGFORTH_SIGN.search(reading.text)):
        return _looks_like("strongforth", f"`{sign[0].strip()}`", (sign.start(), sign.end() - 1))
    guess = likely_dialect(places) if places else None
    if guess is None:
        return None
    dialect, names = guess
    shown = ", ".join(f"`{reading.text[slice(*places[name][0])]}`" for name in names[:3])
    return _looks_like(dialect, shown, places[names[0]][0])


def _looks_like(dialect: str, shown: str, span: tuple[int, int]) -> Diagnostic:
    message = f"this looks like {dialect} code, as it uses {shown}; it was not checked"
    help = f'set dialect = "{dialect}" in .forth-lsp.toml, or give --dialect {dialect}'
    return diagnostic("other-dialect", *span, message, help=help)


def undefined(reading: SourceFile, environment: Environment, places: Places) -> list[Diagnostic]:
    forms = (form for form in reading.forms if form.undefined) if places else ()
    nearby = {token.value.lower() for form in forms for token in form.tokens if token.op == Op.NAME}
    found: list[Diagnostic] = []
    strange: list[Diagnostic] = []
    for name, spans in list(places.items())[:_MOST_NAMES]:
        written = reading.text[slice(*spans[0])]
        message, spelling = f"`{written[:60]}` is not defined", None
        if name in environment.visible and environment.visible[name].category == "marker":
            continue  # Running a marker before it is made again forgets the last load, if there was one.
        if name in environment.visible:
            message += " yet: its definition comes later"
        elif environment.hidden(name):
            message += " in the word lists that are searched here"
        elif spelling := likely_spelling(name, environment.visible, nearby):
            word = environment.visible.get(spelling)
            spelling = (
                word.name if word and word.path else spelling.upper() if written.isupper() else spelling
            )
            message += f"; did you mean `{spelling}`?"
        each = [
            diagnostic("undefined-word", *span, message)._replace(
                fix=replacing(*span, spelling) if spelling else None
            )
            for span in spans
        ]
        found += each if spelling else each[:1]
        if not spelling and name not in environment.visible:
            strange.append(each[0])
    if len(strange) < _MANY_UNKNOWN:
        return found
    names = ", ".join(f"`{reading.text[one.start : one.end][:30]}`" for one in strange[:4])
    message = f"this file uses {len(places)} words that are not known, such as {names}"
    help = "if it is for another system, set `dialect` or `word_files` in .forth-lsp.toml"
    return [diagnostic("unknown-words", strange[0].start, strange[0].end, message, help=help)]
