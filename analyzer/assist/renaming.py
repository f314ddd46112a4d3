"""Renames a word, unless that would change what any name means."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from analyzer.assist.navigation import Place, files_with, home_of, is_local, named, occurrences, stand_ins
from analyzer.assist.unsure_uses import unsure_uses
from analyzer.diagnostics.diagnostic import Edit, edited
from analyzer.language.blocks import is_block_file
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word, builtins
from analyzer.model.analysis import NOT_WORDS, FileAnalysis
from analyzer.model.project import Project

_MOST_SHOWN = 8


class Refused(Exception):
    """Holds the reason, for the user."""


def renamable(project: Project, analysis: FileAnalysis, offset: int) -> Place:
    """The name at this offset."""
    token, _, shift = analysis.token_at(offset)
    if token is None or token.word is None:
        raise Refused("there is no defined word here")
    name, home = token.word.name, home_of(project, analysis, offset)
    if home is None:
        raise Refused(f"`{name}` belongs to the system")
    if not project.is_forth(home.path):
        raise Refused(f"`{name}` is defined in {_file_name(home.path)}, which is not Forth")
    if home.path != analysis.path and not project.sources.attends(home.path):
        raise Refused(f"`{name}` is defined outside the workspace")
    if (project.text(home.path) or "")[home.start : home.end].lower() != name.lower():
        raise Refused(f"the name of `{name}` is computed, not written")
    return Place(analysis.path, token.end + shift - len(name), token.end + shift)


def rename(project: Project, analysis: FileAnalysis, offset: int, new: str) -> dict[str, list[Edit]]:
    here = renamable(project, analysis, offset)
    if not new or any(char.isspace() or char < " " for char in new):
        raise Refused("a name cannot be empty or hold a blank")
    old, home = analysis.text[here.start : here.end].lower(), home_of(project, analysis, offset)
    token = analysis.token_at(offset)[0]
    assert home is not None and token is not None and token.word is not None
    places = {one.place for one in occurrences(project, analysis, offset)}
    if not is_local(token.word):
        places.update(stand_ins(project, home, old))
        _misses_nothing(project, home, old, places)
    edits: dict[str, list[Edit]] = {}
    for path, start, end in sorted(places):
        edits.setdefault(path, []).append(Edit(start, end, new))
    if len(new) != len(old) and any(is_block_file(path, project.text(path) or "") for path in edits):
        raise Refused("in a block file, a name of another length would move the lines after it")
    paths = [here.path] if is_local(token.word) else files_with(project, new.lower(), *edits)
    names: set[str] | None = {old, new.lower()}
    if not is_local(token.word) and _may_change_plans(project, analysis, token.word, new.lower()):
        paths = [*paths, *files_with(project, old)]
        paths, names = [*paths, *(user for path in paths for user in project.users_of(path))], None
    _keeps_meanings(project, dict.fromkeys([*edits, *paths]), edits, names, new)
    return edits


def _may_change_plans(project: Project, analysis: FileAnalysis, word: Word, new: str) -> bool:
    """Whether other names may then be taken for something else, or be supplied by other files."""
    old, known = word.name.lower(), builtins(analysis.target)
    shared = old in known or len(project.planner.index.definers(old)) > 1
    return bool(shared or word.acts or new in known or project.mentioning(new))


def _misses_nothing(project: Project, home: Place, name: str, places: set[Place]) -> None:
    analysis = project.analyze(home.path)
    form, shift = analysis.form_at(home.start)
    start = next((one.start for one in form.namings if one.name_start + shift == home.start), None)
    for other in form.namings:
        if other.start == other.name_start == start and name in other.word.name.lower():
            raise Refused(f"the name of `{other.word.name}` is made from `{name}`, and would change with it")
    if unsure := unsure_uses(project, home, name, places):
        shown = [f"{_shown(project, place)} ({why})" for place, why in unsure[:_MOST_SHOWN]]
        more = f", and in {len(unsure) - _MOST_SHOWN} more places" * (len(unsure) > _MOST_SHOWN)
        raise Refused(f"`{name}` may also be used on {', '.join(shown)}{more}")


def _keeps_meanings(
    project: Project, paths: Iterable[str], edits: dict[str, list[Edit]], names: set[str] | None, new: str
) -> None:
    """Reads the files again with the edits made, and compares what these names mean, or all names."""

    def moved(place: Place) -> tuple[str, int]:
        own = edits.get(place.path, [])
        earlier = bisect_left(own, (place.start,))
        return place.path, place.start + sum(len(text) - end + start for start, end, text in own[:earlier])

    def meanings() -> dict[Place, Place | str]:
        found: dict[Place, Place | str] = {}
        for analysis in map(project.analyze, paths):
            chosen = (pair for name in names for pair in named(analysis, name)) if names else _words(analysis)
            for token, place in chosen:
                other = "a number" if token.op == Op.LITERAL else "the built-in word" if token.word else ""
                found[place] = home_of(project, analysis, place.start) or other
                # The new name may give a meaning to its own undefined uses, and to nothing else.
                if not (
                    found[place] or names or analysis.text[place.start : place.end].lower() == new.lower()
                ):
                    found[place] = "nothing"
                if token.op == Op.NAME:
                    found[place] = place
        return found

    before = meanings()
    with project.proposing({path: edited(project.text(path) or "", own) for path, own in edits.items()}):
        after = {place[:2]: meaning for place, meaning in meanings().items()}
    for place, meaning in before.items():
        now = after.get(moved(place), "")
        if (
            meaning
            and (moved(meaning) if isinstance(meaning, Place) else meaning)
            != now[: 2 if isinstance(now, Place) else None]
        ):
            raise Refused(f"`{new}` is taken: the name on {_shown(project, place)} would mean something else")


def _words(analysis: FileAnalysis) -> Iterator[tuple[Token, Place]]:
    for form, shift in analysis.forms():
        for token in form.tokens:
            if token.op not in NOT_WORDS:
                yield token, Place(analysis.path, token.start + shift, token.end + shift)


def _shown(project: Project, place: Place) -> str:
    line = project.analyze(place.path).lines.position(place.start)[0] + 1
    return f"line {line} of {_file_name(place.path)}"


def _file_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2]
