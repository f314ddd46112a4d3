"""Diagnostics: pushed, or pulled where the client offers that."""

from lsprotocol import types

from analyzer.facts import Diagnostic
from forth_lsp.server.document import Document
from forth_lsp.server.session import Session


def answer_pulls(session: Session) -> None:
    session.pulls = True
    options = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False)

    @session.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, options)
    def pull(params: types.DocumentDiagnosticParams) -> types.RelatedFullDocumentDiagnosticReport:
        return types.RelatedFullDocumentDiagnosticReport(_of(session, params.text_document.uri))


def publish(session: Session, uri: str) -> None:
    if not session.pulls:
        version = session.documents[uri].version if uri in session.documents else None
        session.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri, _of(session, uri), version)
        )


def refresh(session: Session, uri: str | None = None) -> None:
    """Diagnostics have changed, though no buffer has."""
    abilities = session.client_capabilities.workspace
    if session.pulls and abilities and abilities.diagnostics and abilities.diagnostics.refresh_support:
        session.workspace_diagnostic_refresh(None)
    for one in [uri] if uri else session.documents:
        publish(session, one)


def _of(session: Session, uri: str) -> list[types.Diagnostic]:
    document = session.documents.get(uri)
    if document is None:
        return []
    return [
        *(_converted(document, one) for one in session.analysis(document).diagnostics),
        *document.failures,
    ]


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
