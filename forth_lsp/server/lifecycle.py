"""Start, settings, and the opening, changing and closing of buffers."""

import asyncio
import os
from contextlib import suppress
from functools import cache
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from forth_lsp.server import diagnostics
from forth_lsp.server.document import Document
from forth_lsp.server.editor_settings import SECTION, has_our_settings, read_editor_settings
from forth_lsp.server.session import Session
from forth_lsp.workspace import Workspace


def register(session: Session) -> None:
    asking: list[asyncio.Future[None]] = []

    @cache
    def start_worker() -> None:
        """Once, and ahead of the first hover, which then has its whole second."""

        async def after_the_diagnostics() -> None:
            await session.in_workspace(lambda files: None, background=True)
            await asyncio.to_thread(session.hover_worker.start)

        session.in_background(after_the_diagnostics())

    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        uris = [folder.uri for folder in params.workspace_folders or ()] or [params.root_uri or ""]
        roots = [session.spelling_of(uri) for uri in uris if uri] or list(filter(None, [params.root_path]))
        session.root = roots[0] if roots else session.root
        session.change(lambda files: files.open(roots))
        session.initial_settings = _valid(session, params.initialization_options)
        _configure(session, {})
        if params.process_id and os.name == "posix" and _is_running(params.process_id):
            session.in_background(_end_with(session, params.process_id))
        abilities = params.capabilities.text_document
        # Neovim pulls only a buffer that is edited, so it would miss test failures and all other files.
        is_neovim = params.client_info is not None and params.client_info.name == "Neovim"
        if abilities and abilities.diagnostic is not None and not is_neovim:
            diagnostics.answer_pulls(session)

    @session.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        session.was_shut_down = True
        session.close()

    @session.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def configure(params: types.DidChangeConfigurationParams) -> None:
        sent = params.settings
        for question in asking:
            question.cancel()
        asking.clear()
        if has_our_settings(sent):
            _reconfigure(session, sent)
        elif session.supports("workspace.configuration"):
            asking.append(asyncio.ensure_future(_ask_for_settings(session)))
            session.in_background(asking[-1])
        elif sent == {}:
            _reconfigure(session, sent)

    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path, spelling = session.path_of(item.uri), session.spelling_of(item.uri)
        session.change(lambda files: (files.rescan(), files.admit(spelling)))
        # Its faults may have been shown under another name.
        if (
            uri := session.uri_of(path)
        ) != item.uri and uri in session.published.keys() - session.documents.keys():
            diagnostics.clear(session, uri)
        _keep(session, Document(item.uri, path, item.version, item.text, session.encoding))
        if session.evaluates:
            start_worker()

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        if document := session.documents.get(params.text_document.uri):
            for change in params.content_changes:
                document = document.edited(params.text_document.version, change)
            _keep(session, document)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        session.change(Workspace.rescan)
        session.in_background(diagnostics.refresh(session))

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        if document := session.documents.pop(params.text_document.uri, None):
            twin = session.document_at(document.path)
            session.change(lambda files: files.set_buffer(document.path, twin.text if twin else None))
            # The faults of a file of the workspace stay in view.
            if (
                twin
                or document.path not in session.workspace_problems
                or session.uri_of(document.path) != document.uri
            ):
                diagnostics.clear(session, document.uri)
            session.in_background(diagnostics.refresh(session, unless_the_same=True))


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass
    return True


async def _end_with(session: Session, editor: int) -> None:
    """The end of the input tells this too, unless another process has inherited the pipe."""
    while _is_running(editor):
        await asyncio.sleep(1)
    session.close()
    os._exit(1)


def _keep(session: Session, document: Document) -> None:
    session.keep(document)
    session.in_background(diagnostics.follow_edit(session, document))


async def _ask_for_settings(session: Session) -> None:
    """Without an answer, the settings stay as they are."""
    with suppress(JsonRpcException):
        question = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        answer = await session.workspace_configuration_async(question)
        if answer and isinstance(answer[0], dict):
            _reconfigure(session, {SECTION: answer[0]})


def _reconfigure(session: Session, sent: object) -> None:
    _configure(session, _valid(session, sent))
    session.in_background(diagnostics.refresh(session))


def _valid(session: Session, sent: object) -> dict[str, Any]:
    settings, problems = read_editor_settings(sent, session.root)
    for problem in problems:
        session.warn_once(problem)
    return settings


def _configure(session: Session, latest: dict[str, Any]) -> None:
    session.settings = chosen = session.initial_settings | latest
    include = [*session.flags.get("include", ()), *chosen.get("include", ())]
    session.change(lambda files: files.override(chosen | session.flags | {"include": include}))
