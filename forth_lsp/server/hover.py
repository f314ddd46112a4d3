"""Hover: what a word is, the stack around it, and the values that it really gives."""

from typing import NamedTuple

from lsprotocol import types

from analyzer.assist.navigation import is_local
from analyzer.language.facts import Use
from forth_lsp.server import hover_text
from forth_lsp.server.questions import question
from forth_lsp.server.session import EVALUATION_IS_OFF, Session
from forth_lsp.workspace import Folder
from runtime.jobs import Observe, Sample, Values


class _Found(NamedTuple):
    use: Use
    paragraphs: list[str]
    request: Observe | Sample | None
    evaluates: bool


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        document = session.documents.get(params.text_document.uri)
        if document is None:
            return None
        path, offset, known = document.path, document.offset(params.position), session.values
        found = await session.in_workspace(lambda files: _look_up(files.folder_of(path), path, offset))
        if found is None:
            return None
        use, paragraphs, request, evaluates = found
        if request:
            key = document.uri, use.start
            values = known.get(key) or await _evaluate(session, request, evaluates)
            # Having no values may be passing trouble, such as a busy worker.
            if values.before:
                known[key] = values
            paragraphs += hover_text.evaluation(values, use)
        content = types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(paragraphs))
        return types.Hover(content, document.range(use.start, use.end))


def _look_up(folder: Folder, path: str, offset: int) -> _Found | None:
    analysis = folder.project.analyze(path)
    use = analysis.use_at(offset)
    if use is None or not use.effect_text:
        return None
    home = folder.project.locate(use.word) if use.word and not is_local(use.word) else None
    paragraphs = hover_text.description(use, home, analysis.step_at(offset), folder.root)
    return _Found(use, paragraphs, question(folder, analysis, use, home), folder.settings.evaluate)


async def _evaluate(session: Session, request: Observe | Sample, allowed: bool) -> Values:
    if not (session.evaluates and allowed):
        return Values(problem=EVALUATION_IS_OFF)
    return await session.in_worker(lambda cancel: session.hover_worker.values(request, cancel))
