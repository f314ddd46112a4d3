"""Decides what to look for in the recordings about a hovered word."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzer.assist.navigation import is_local
from analyzer.assist.slots import slots_after, slots_before, typed_effect
from analyzer.language.effect import Slot
from analyzer.language.facts import Definition, Step, Use
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from forth_lsp.server.programs import Programs
from runtime.jobs import Trial

_RUNNABLE = frozenset(["colon", "does", "constant", "2constant", "fconstant", "value", "2value", "fvalue"])
_WITHOUT_VALUES = (Role.COLON, Role.COLON_NONAME, Role.OPEN_TEST, Role.TESTING)
Place = tuple[int, int]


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
