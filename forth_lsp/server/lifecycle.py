"""Start, settings, and the opening, changing and closing of buffers."""

from lsprotocol import types

from forth_lsp.server import diagnostics
from forth_lsp.server.document import Document
from forth_lsp.server.session import Session
from forth_lsp.settings import FILE_NAME, folder_with, read_settings


def register(session: Session) -> None:
    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        uris = [folder.uri for folder in params.workspace_folders or ()] or [params.root_uri or ""]
        session.files.roots = [session.path_of(uri) for uri in uris if uri]
        session.configure(params.initialization_options)
        abilities = params.capabilities.text_document
        if abilities and abilities.diagnostic is not None:
            diagnostics.answer_pulls(session)

    @session.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        session.worker.close()

    @session.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def configure(params: types.DidChangeConfigurationParams) -> None:
        session.configure(params.settings)
        diagnostics.refresh(session)

    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        encoding = types.PositionEncodingKind(session.workspace.position_encoding or "utf-16").value
        _rescan(session)
        session.keep(Document(item.uri, session.path_of(item.uri), item.version, item.text, encoding))
        if session.evaluates:
            session.worker.start()
        diagnostics.publish(session, item.uri)

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if document := session.documents.get(params.text_document.uri):
            for change in params.content_changes:
                document = document.edited(params.text_document.version, change)
            session.keep(document)
            diagnostics.publish(session, document.uri)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        _rescan(session)
        diagnostics.refresh(session)

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        if document := session.documents.pop(params.text_document.uri, None):
            session.files.set_buffer(document.path, None)
            diagnostics.publish(session, document.uri)


def _rescan(session: Session) -> None:
    """Notices what has changed on disk, in the sources or in a settings file."""
    files = session.files
    for folder in list(files.folders.values()):
        if folder.settings != read_settings(folder_with(FILE_NAME, folder.root)):
            files.reload()
            return
        folder.rescan()
