"""Hover: what a word is, the stack around it, and the values that it really gives."""

from typing import Any, NamedTuple

from lsprotocol import types

from analyzer.assist.contents import contents_of
from analyzer.assist.navigation import is_local
from forth_lsp.server import hover_text, questions, value_text
from forth_lsp.server.programs import programs_of
from forth_lsp.server.questions import Question
from forth_lsp.server.recordings import recordings_of
from forth_lsp.server.session import Session
from forth_lsp.server.view import View

_QUICK_TO_LOAD = 20_000
"""Characters. In a larger file, a hover inside a body gives the checker's stacks and does not wait."""


class _Found(NamedTuple):
    range: types.Range
    paragraphs: list[str]
    questions: list[Question] | None
    """The second is for a word that did not run where it stands. None where evaluation is off."""
    waits: bool


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        known, evaluates = session.values, session.evaluates
        found = await session.looking_at(
            params.text_document.uri, lambda view: _look_up(view, params.position, known, evaluates)
        )
        if found is None:
            return None
        paragraphs = found.paragraphs
        if found.questions is None:
            paragraphs.append(f"*No values:* {session.why_evaluation_is_off}.")
        for place, question in enumerate(found.questions or ()):
            seconds = question.programs.own.job.limits.hover_seconds * found.waits
            answer = await recordings_of(session).ask(question, seconds)
            told, has_values = value_text.paragraphs(question, answer)
            if not place or has_values or answer.pending:
                paragraphs += ["Elsewhere:"] * (place and has_values and not question.is_value) + told
            if has_values or answer.pending:
                break
        return types.Hover(session.markup("\n\n".join(paragraphs)), found.range)


def _look_up(
    view: View, position: types.Position, known: dict[object, Any], evaluates: bool
) -> _Found | None:
    analysis, folder, offset = view.analysis, view.folder, view.document.offset(position)
    use = analysis.use_at(offset)
    if use is None or not use.effect_text:
        return None
    home = folder.project.locate(use.word) if use.word and not is_local(use.word) else None
    step = analysis.step_at(offset)
    paragraphs = hover_text.description(use, home, step, folder.root)
    if use.word and (held := contents_of(analysis, use.word)) and (held.text or held.stores):
        paragraphs.append(hover_text.contents(held, folder.root))
    waits = use.interpreted or use.defining or home is not None or len(analysis.text) <= _QUICK_TO_LOAD
    found = _Found(view.document.range(use.start, use.end), paragraphs, [], waits)
    if not questions.has_values(use):
        return found
    if not (evaluates and folder.settings.evaluate):
        return found._replace(questions=None)
    asked = []
    if not (use.defining or use.mentioned):
        asked.append(questions.about_token(analysis, use, step, programs_of(folder, analysis.path, known)))
    if home and questions.is_runnable(home[1]):
        asked.append(questions.about_definition(*home, programs_of(folder, home[0].path, known)))
    return found._replace(questions=asked)
