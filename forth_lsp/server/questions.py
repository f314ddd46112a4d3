"""Decides what to look for in the recordings about a hovered word, and which programs to record."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from analyzer.assist.navigation import is_local
from analyzer.assist.slots import slots_after, slots_before, typed_effect
from analyzer.language.effect import Effect, Slot
from analyzer.language.facts import Definition, Step, Use
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from forth_lsp.workspace import Folder
from runtime.jobs import Job, Record, Trial
from runtime.styles import seems_to_have_tests

_RUNNABLE = frozenset(["colon", "does", "constant", "2constant", "fconstant", "value", "2value", "fvalue"])
_WITHOUT_VALUES = (Role.COLON, Role.COLON_NONAME, Role.OPEN_TEST, Role.TESTING)
_MOST_OTHER_PROGRAMS = 6
_USERS_AT_ONCE = 4
Place = tuple[int, int]


class Programs(NamedTuple):
    """Those that may run a file's words."""

    own: Record
    tests: tuple[Record, ...] = ()
    others: tuple[Record, ...] = ()
    is_whole: bool = True


class Question(NamedTuple):
    path: str
    place: Place
    programs: Programs
    before: Sequence[Slot] = ()
    """The topmost cells, as the checker sees them."""
    after: Sequence[Sequence[Slot]] = ()
    """The same for each way in which the word may end."""
    lines: range = range(0)
    """Of the definition that it is in, or names."""
    head: Place | None = None
    """The name of that definition."""
    trial: Trial | None = None
    interpreted: bool = False
    is_value: bool = False


def known_effects(analysis: FileAnalysis) -> dict[str, Effect]:
    return {one.word.name.lower(): one.word.effect for one in analysis.definitions if one.word.effect}


def programs_of(folder: Folder, path: str, known: dict[object, Any]) -> Programs:
    """`known` lasts until the next change. `with_users` must add the programs, where users are many."""
    if (key := (Programs, path)) not in known:
        own = Record(
            _loading(folder, folder.job(path)), known_effects(folder.project.analyze(path)), keep=True
        )
        known[key] = Programs(own, is_whole=False)
        if len(folder.project.users_of(path)) <= _USERS_AT_ONCE:
            with_users(folder, path, known)
    programs: Programs = known[key]
    return programs


def with_users(folder: Folder, path: str, known: dict[object, Any]) -> Programs:
    """This may read each program that uses the file."""
    programs: Programs = known[Programs, path]
    if programs.is_whole:
        return programs
    project, own = folder.project, programs.own.job
    users = {one: seems_to_have_tests(project.text(one) or "", own.checks) for one in project.users_of(path)}
    # Those that name the file come before those that only stand in a program with it.
    untested = sorted(
        (one for one in users if not users[one]), key=lambda one: not _names(project.text(one), path)
    )
    tested = dict.fromkeys((tuple(project.load_plan(one)) for one in users if users[one]), True)
    for one in untested[: 2 * _MOST_OTHER_PROGRAMS]:
        tested.setdefault(tuple(project.load_plan(one)), False)
    # A plan that another begins with tells nothing more.
    begun = {plan[:size] for plan in (own.plan, *tested) for size in range(1, len(plan))} | {own.plan}
    records = [Record(_loading(folder, own._replace(plan=plan)), {}) for plan in tested if plan not in begun]
    known[Programs, path] = programs = Programs(
        programs.own,
        tuple(one for one in records if tested[one.job.plan]),
        tuple(one for one in records if not tested[one.job.plan])[:_MOST_OTHER_PROGRAMS],
    )
    return programs


def _names(text: str | None, path: str) -> bool:
    return os.path.basename(path) in (text or "")


def _loading(folder: Folder, job: Job) -> Job:
    """A program is the same whichever of its files asks for it."""
    return job._replace(folders=tuple(folder.search_folders(job.plan[-1])))


def has_values(use: Use) -> bool:
    word = use.word
    if use.defining or use.mentioned:
        return word is not None and not is_local(word) and word.category in _RUNNABLE
    return not (use.interpreted and word and word.role in _WITHOUT_VALUES)


def about_token(analysis: FileAnalysis, use: Use, step: Step | None, programs: Programs) -> Question:
    """The stacks around one word where it stands."""
    effect = use.word.effect if use.word else None
    asked = Question(analysis.path, analysis.lines.position(use.start), programs, is_value=_is_value(use))
    outer = analysis.definition_at(use.start)
    if use.interpreted:
        outcomes = [one.cells for one in effect.outcomes if _is_users(use)] if effect else []
        before = effect.cells if effect and _is_users(use) else slots_before(None, use.word)
        return asked._replace(
            programs=Programs(programs.own), before=before, after=outcomes, interpreted=True
        )
    if outer and outer.word.category == "colon":
        asked = about_definition(analysis, outer, programs)._replace(
            place=asked.place, is_value=asked.is_value
        )
    return asked._replace(before=slots_before(step, use.word), after=[slots_after(step)])


def about_definition(analysis: FileAnalysis, definition: Definition, programs: Programs) -> Question:
    """The stacks around each call of a word."""
    head, effect, word = analysis.lines.position(definition.name_start), definition.effect, definition.word
    effect = typed_effect(word, effect, analysis.target)
    name = analysis.text[definition.name_start : definition.name_end]
    trial = Trial(
        programs.own.job, (name, analysis.path, head[0]), effect, analysis.takes_numbers(definition)
    )
    return Question(
        analysis.path,
        head,
        programs if word.category == "colon" else Programs(programs.own),
        effect.cells if effect else (),
        [outcome.cells for outcome in effect.outcomes] if effect else (),
        range(analysis.lines.position(definition.start)[0], analysis.lines.position(definition.end)[0] + 1),
        head,
        trial,
        is_value=word.category.endswith(("constant", "value")),
    )


def is_runnable(definition: Definition) -> bool:
    return definition.word.category in _RUNNABLE


def _is_users(use: Use) -> bool:
    return use.word is not None and use.word.row is None


def _is_value(use: Use) -> bool:
    return use.word is not None and use.word.category.endswith(("constant", "value"))
