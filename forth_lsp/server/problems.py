"""Diagnostics for the files that are not open: pushed, or pulled by `workspace/diagnostic`."""

import hashlib
import os
from collections.abc import Callable
from urllib.parse import unquote

from lsprotocol import types

from analyzer.diagnostics.diagnostic import Diagnostic
from forth_lsp.indexer import Listing
from forth_lsp.server import diagnostics
from forth_lsp.server.document import Document
from forth_lsp.server.indexing import Index
from forth_lsp.server.session import Session

_Report = types.WorkspaceFullDocumentDiagnosticReport | types.WorkspaceUnchangedDocumentDiagnosticReport


class Problems:
    def __init__(self, session: Session, index: Index) -> None:
        self._session = session
        self._index = index
        self._found = session.workspace_problems
        self._naming: dict[str, str] = {}
        self._streams: list[Callable[[str], None]] = []
        index.on_listed, index.on_settled = self._listed, self._settled

    def _listed(self, path: str, listing: Listing) -> None:
        session = self._session
        self._found.pop(path, None)
        self._naming = {dialect: one for dialect, one in self._naming.items() if one in self._found}
        if faults := [one for one in listing.diagnostics if self._is_news(path, listing, one)]:
            document = Document(session.uri_of(path), path, 0, listing.text, session.encoding)
            self._found[path] = [diagnostics.converted(session, document, one) for one in faults]
        if not session.document_at(path):
            self._push(session.uri_of(path), self._found.get(path, []))
            for stream in self._streams:
                stream(path)

    def _is_news(self, path: str, listing: Listing, one: Diagnostic) -> bool:
        """A dialect that was detected is named on one file only."""
        return one.code != "other-dialect" or self._naming.setdefault(listing.dialect, path) == path

    def _settled(self, paths: set[str]) -> None:
        for path in self._found.keys() - paths:
            del self._found[path]
        shown = self._unopened()
        for uri in (self._session.published.keys() - self._session.documents.keys()) | shown.keys():
            self._push(uri, shown.get(uri, []))

    def _unopened(self) -> dict[str, list[types.Diagnostic]]:
        session = self._session
        return {
            session.uri_of(path): found
            for path, found in self._found.items()
            if not session.document_at(path)
        }

    def _push(self, uri: str, found: list[types.Diagnostic]) -> None:
        session = self._session
        if not found and uri in session.published:
            diagnostics.clear(session, uri)
        elif found and not session.pulls and session.published.get(uri) != found:
            session.published[uri] = found
            session.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found))

    async def pull(self, params: types.WorkspaceDiagnosticParams) -> types.WorkspaceDiagnosticReport:
        session, token = self._session, params.partial_result_token
        known = {one.uri: one.value for one in params.previous_result_ids}

        streamed: list[_Report] = []

        def send(reports: list[_Report]) -> None:
            assert token is not None
            streamed.extend(reports)
            known.update((one.uri, one.result_id or "") for one in reports)
            session.progress(
                types.ProgressParams(token, types.WorkspaceDiagnosticReportPartialResult(reports))
            )

        def stream(path: str) -> None:
            if path in self._found:
                send([_report(uri := session.uri_of(path), self._found[path], known.get(uri))])

        self._streams += [stream] * (token is not None)
        try:
            await self._index.settled(hurry=False)
        finally:
            self._streams = [one for one in self._streams if one is not stream]
        shown = self._unopened()
        # A client may write a URI otherwise than we do. It must not be told that such a file is clean.
        ours = {_plain(uri) for uri in (*shown, *session.documents)}
        shown |= {uri: [] for uri in known if _plain(uri) not in ours}
        by_plain = {_plain(uri): value for uri, value in known.items()}
        reports = [_report(uri, found, by_plain.get(_plain(uri))) for uri, found in shown.items()]
        if streamed:
            # Once a part has been sent, the protocol wants all of it that way.
            send(reports)
        return types.WorkspaceDiagnosticReport([] if streamed else reports)


def _plain(uri: str) -> str:
    return os.path.normcase(unquote(uri))


def _report(uri: str, found: list[types.Diagnostic], known: str | None) -> _Report:
    result = hashlib.sha256(repr(found).encode(errors="replace")).hexdigest()[:16]
    if result == known:
        return types.WorkspaceUnchangedDocumentDiagnosticReport(uri=uri, result_id=result, version=None)
    return types.WorkspaceFullDocumentDiagnosticReport(uri=uri, items=found, result_id=result, version=None)


def register(session: Session, index: Index) -> None:
    problems = Problems(session, index)

    @session.feature(types.WORKSPACE_DIAGNOSTIC)
    async def pull(params: types.WorkspaceDiagnosticParams) -> types.WorkspaceDiagnosticReport:
        return await problems.pull(params)
