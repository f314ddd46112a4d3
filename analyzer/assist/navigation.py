"""Where a word is defined, where it is used, and who calls whom."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.language.facts import Definition
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word
from analyzer.model.analysis import NOT_WORDS, FileAnalysis
from analyzer.model.project import Project


class Place(NamedTuple):
    path: str
    start: int
    end: int


class Occurrence(NamedTuple):
    place: Place
    defining: bool


def is_local(word: Word) -> bool:
    return word.category.startswith("local")


def home_of(project: Project, analysis: FileAnalysis, offset: int) -> Place | None:
    """The name in the definition of the word at this offset."""
    token, form, shift = analysis.token_at(offset)
    if token is None or token.word is None:
        return None
    if is_local(token.word):
        name = next((one for one in form.tokens if one.op == Op.NAME and one.word is token.word), token)
        return Place(analysis.path, name.start + shift, name.end + shift)
    if token.op == Op.NAME:
        return Place(analysis.path, token.start + shift, token.end + shift)
    return _home(project, token.word)


def _home(project: Project, word: Word) -> Place | None:
    if (found := project.naming_of(word)) is None:
        return None
    file, naming, shift = found
    return Place(file.path, naming.name_start + shift, naming.name_end + shift)


def named(analysis: FileAnalysis, name: str) -> Iterator[tuple[Token, Place]]:
    """The words with this name, which is in lower case. In `module::name` the place is the name alone."""
    text = analysis.text
    for form, shift in analysis.forms():
        if name not in form.text.lower():
            continue
        for token in (*form.tokens, *form.inner):
            if token.op in NOT_WORDS:
                continue
            start, end = token.start + shift, token.end + shift
            written = text[start:end].lower()
            if written == name:
                yield token, Place(analysis.path, start, end)
            elif written.endswith(f"::{name}") and token.word and token.word.name.lower() == name:
                yield token, Place(analysis.path, end - len(name), end)


def files_with(project: Project, name: str, *known: str) -> list[str]:
    paths = dict.fromkeys([*known, *project.paths()])
    return [path for path in paths if name in (project.text(path) or "").lower()]


def occurrences(
    project: Project, analysis: FileAnalysis, offset: int, everywhere: bool = True
) -> list[Occurrence]:
    """The definition and the uses of the word at this offset."""
    token, form, shift = analysis.token_at(offset)
    if token is None or (word := token.word) is None:
        return []
    if is_local(word):
        uses = (one for one in form.tokens if one.word is word)
        return [
            Occurrence(Place(analysis.path, t.start + shift, t.end + shift), t.op == Op.NAME) for t in uses
        ]
    name, home = word.name.lower(), home_of(project, analysis, offset)
    known = [home.path] if home and project.is_forth(home.path) else []
    paths = files_with(project, name, analysis.path, *known) if everywhere else [analysis.path]
    homes: dict[Word, Place | None] = {}

    def is_it(other: Token, place: Place) -> bool:
        if home is None or other.word is None:
            return other.word is word
        if other.op == Op.NAME:
            return place == home
        if other.word not in homes:
            homes[other.word] = None if is_local(other.word) else _home(project, other.word)
        return homes[other.word] == home

    found = (pair for path in paths for pair in named(project.analyze(path), name))
    return [Occurrence(place, other.op == Op.NAME) for other, place in found if is_it(other, place)]


def stand_ins(project: Project, home: Place, name: str) -> list[Place]:
    """Where the same file tests for the word before defining it, or defines it for another system."""
    analysis = project.analyze(home.path)
    skipped = analysis.skipped_definitions
    others = {one.word.symbol for one in skipped if one.word.name.lower() == name}
    return [
        place
        for token, place in named(analysis, name)
        if (token.word.symbol in others if token.word else token.op == Op.MENTION)
    ]


class Call(NamedTuple):
    path: str
    definition: Definition
    """The caller or the one called."""
    places: list[Place]


def callers(project: Project, analysis: FileAnalysis, offset: int) -> list[Call]:
    calls: dict[tuple[str, int], Call] = {}
    for place, defining in occurrences(project, analysis, offset):
        caller = None if defining else project.analyze(place.path).definition_at(place.start)
        if caller:
            calls.setdefault((place.path, caller.start), Call(place.path, caller, [])).places.append(place)
    return list(calls.values())


def callees(project: Project, analysis: FileAnalysis, offset: int) -> list[Call]:
    caller, (form, shift) = analysis.definition_at(offset), analysis.form_at(offset)
    calls: dict[Word, Call] = {}
    for token in form.tokens:
        start, word = token.start + shift, token.word
        if (
            caller
            and caller.name_end <= start < caller.end
            and word
            and token.op != Op.NAME
            and not is_local(word)
        ):
            if word.symbol not in calls and (found := project.locate(word)):
                calls[word.symbol] = Call(found[0].path, found[1], [])
            if word.symbol in calls:
                calls[word.symbol].places.append(Place(analysis.path, start, token.end + shift))
    return list(calls.values())
