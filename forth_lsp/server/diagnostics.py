"""Diagnostics: pushed, or pulled where the client offers that."""

import asyncio
import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from lsprotocol import types

from analyzer.diagnostics.diagnostic import Diagnostic
from forth_lsp.server.analysis_thread import Stale
from forth_lsp.server.document import Document
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace

_PAUSE = 0.15


def answer_pulls(session: Session) -> None:
    session.pulls = True
    options = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=True)

    @session.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)
    async def pull(params: types.DocumentDiagnosticParams) -> types.RelatedFullDocumentDiagnosticReport:
        while document := session.documents.get(params.text_document.uri):
            with suppress(Stale):
                return types.RelatedFullDocumentDiagnosticReport(await _of(session, document))
        found = await session.looking_at(params.text_document.uri, lambda view: _of_unopened(session, view))
        return types.RelatedFullDocumentDiagnosticReport(found or [])


def _of_unopened(session: Session, view: View) -> list[types.Diagnostic]:
    """Editors ask once more when a file is closed, and then show that answer."""
    wanted = session.settings.get("workspace_diagnostics", True)
    if not wanted or not view.folder.is_opened or view.document.path not in view.folder.all_forth_files():
        return []
    return [converted(session, view.document, one) for one in view.analysis.diagnostics]


async def publish(session: Session, document: Document, unless_the_same: bool = False) -> None:
    if session.pulls:
        return
    with suppress(Stale):
        found = await _of(session, document)
        if session.is_current(document) and not (
            unless_the_same and session.published.get(document.uri) == found
        ):
            session.published[document.uri] = found
            params = types.PublishDiagnosticsParams(document.uri, found, document.version)
            session.text_document_publish_diagnostics(params)


async def follow_edit(session: Session, document: Document) -> None:
    """The other buffers may depend on this one. They can wait for a pause in the typing."""
    await publish(session, document)
    if any(one is not document for one in session.documents.values()):
        await asyncio.sleep(_PAUSE)
        if session.documents.get(document.uri, document) is document:
            await refresh(session, unless_the_same=True)


def clear(session: Session, uri: str) -> None:
    session.published.pop(uri, None)
    if not session.pulls:
        session.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


async def refresh(session: Session, document: Document | None = None, unless_the_same: bool = False) -> None:
    """What is shown for a buffer has changed, though the buffer has not."""
    if session.pulls and session.supports("workspace.diagnostics.refresh_support"):
        session.workspace_diagnostic_refresh(None)
    if not document and session.supports("workspace.inlay_hint.refresh_support"):
        session.workspace_inlay_hint_refresh(None)
    if not document and session.supports("workspace.semantic_tokens.refresh_support"):
        session.workspace_semantic_tokens_refresh(None)
    for one in [document] if document else list(session.documents.values()):
        await publish(session, one, unless_the_same)


async def _of(session: Session, document: Document) -> list[types.Diagnostic]:
    def look_up(files: Workspace) -> tuple[list[Diagnostic], list[str]]:
        with nullcontext() if session.has_analysed else _without_collecting():
            found = files.analyze(document.path).diagnostics
        session.has_analysed = True
        return found, files.folder_of(document.path).settings.problems

    session.turn_to(document)
    found, problems = await session.in_workspace(look_up, stale=lambda: not session.is_current(document))
    for problem in problems:
        session.warn_once(problem)
    return [*(converted(session, document, one) for one in found), *document.failures]


@contextmanager
def _without_collecting() -> Iterator[None]:
    """The first analysis builds the index and the tables, which all stay in use."""
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()


def converted(session: Session, document: Document, one: Diagnostic) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(document.uri, document.range(start, end)), text or "the value comes from here"
        )
        for start, end, text in one.labels
    ]
    page = session.explanations.uri(one.code)
    return types.Diagnostic(
        range=document.range(one.start, one.end),
        message=f"{one.message}\nhelp: {one.help}" if one.help else one.message,
        severity=types.DiagnosticSeverity[one.severity.capitalize()],
        code=one.code,
        code_description=types.CodeDescription(page) if page else None,
        source="forth-lsp",
        related_information=related or None,
    )
