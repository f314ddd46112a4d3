"""Hover: what a word is, the stack around it, and the values that it really gives."""

from lsprotocol import types

from forth_lsp.server import hover_text
from forth_lsp.server.questions import question
from forth_lsp.server.session import Session
from runtime.jobs import Values


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        document = session.documents.get(params.text_document.uri)
        if document is None:
            return None
        analysis, offset = session.analysis(document), document.offset(params.position)
        use = analysis.use_at(offset)
        if use is None or not use.effect_text:
            return None
        folder = session.files.folder_of(document.path)
        home = folder.project.locate(use.word) if use.word else None
        parts = hover_text.description(use, home, analysis.step_at(offset), folder.root)
        request = question(folder, analysis, use, home) if session.evaluates else None
        if request:
            values: Values = await session.in_worker(lambda cancel: session.worker.values(request, cancel))
            parts += hover_text.evaluation(values, use)
        content = types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))
        return types.Hover(content, document.range(use.start, use.end))
