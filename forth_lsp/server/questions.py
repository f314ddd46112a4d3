"""Decides what to ask the worker about a hovered word."""

from analyzer.language.effect import Effect
from analyzer.language.facts import Definition, Use
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from forth_lsp.workspace import Folder
from runtime.jobs import Observe, Sample

_RUNNABLE = frozenset(["colon", "does", "constant", "2constant", "fconstant", "value", "2value", "fvalue"])


def known_effects(analysis: FileAnalysis) -> dict[str, Effect]:
    return {one.word.name.lower(): one.word.effect for one in analysis.definitions if one.word.effect}


def question(
    folder: Folder, analysis: FileAnalysis, use: Use, home: tuple[FileAnalysis, Definition] | None
) -> Observe | Sample | None:
    word = use.word
    if use.interpreted and not use.defining and not use.mentioned:
        if word and word.role in (Role.COLON, Role.COLON_NONAME, Role.OPEN_TEST, Role.TESTING):
            return None
        effects = known_effects(analysis)
        if word and word.effect:
            effects[word.name.lower()] = word.effect
        return Observe(folder.job(analysis.path), *analysis.lines.position(use.start), effects)
    if word is None or home is None or word.category not in _RUNNABLE or word.immediate or word.acts:
        return None
    file, definition = home
    line = file.lines.position(definition.name_start)[0]
    job = folder.job(analysis.path)
    return Sample(
        job, definition.word.name, file.path, line, definition.effect, file.takes_numbers(definition)
    )
