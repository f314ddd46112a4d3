"""Diagnostics: pushed, or pulled where the client offers that."""

from lsprotocol import types

from analyzer.facts import Diagnostic
from forth_lsp.server.document import Document
from forth_lsp.server.session import Session
from forth_lsp.workspace import Workspace


def answer_pulls(session: Session) -> None:
    session.pulls = True
    options = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False)

    @session.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)
    async def pull(params: types.DocumentDiagnosticParams) -> types.RelatedFullDocumentDiagnosticReport:
        document = session.documents.get(params.text_document.uri)
        return types.RelatedFullDocumentDiagnosticReport(await _of(session, document) if document else [])


async def publish(session: Session, document: Document) -> None:
    if session.pulls:
        return
    # Edits pile up behind a long analysis, and only the last is worth another.
    if await session.in_workspace(lambda files: session.is_current(document)):
        found = await _of(session, document)
        if session.is_current(document):
            params = types.PublishDiagnosticsParams(document.uri, found, document.version)
            session.text_document_publish_diagnostics(params)


def clear(session: Session, uri: str) -> None:
    if not session.pulls:
        session.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


async def refresh(session: Session, document: Document | None = None) -> None:
    """Diagnostics have changed, though no buffer has."""
    abilities = session.client_capabilities.workspace
    if session.pulls and abilities and abilities.diagnostics and abilities.diagnostics.refresh_support:
        session.workspace_diagnostic_refresh(None)
    for one in [document] if document else list(session.documents.values()):
        await publish(session, one)


async def _of(session: Session, document: Document) -> list[types.Diagnostic]:
    def look_up(files: Workspace) -> tuple[list[Diagnostic], list[str]]:
        return files.analyze(document.path).diagnostics, files.folder_of(document.path).settings.problems

    found, problems = await session.in_workspace(look_up)
    for problem in problems:
        session.warn_once(problem)
    return [*(_converted(document, one) for one in found), *document.failures]


def _converted(document: Document, one: Diagnostic) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(types.Location(document.uri, document.range(start, end)), text)
        for start, end, text in one.labels
    ]
    return types.Diagnostic(
        range=document.range(one.start, one.end),
        message=f"{one.message}\n{one.help}" if one.help else one.message,
        severity=types.DiagnosticSeverity[one.severity.capitalize()],
        code=one.code,
        source="forth-lsp",
        related_information=related or None,
    )
