"""What the server knows: the open buffers, the workspace and the workers.

Handlers run on the event loop and never wait there. The workspace is not thread-safe, so all work on it
goes to one thread, in the order of the messages.
"""

import asyncio
import json
import logging
import os
import threading
import time
from collections.abc import Awaitable, Callable
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInternalError, JsonRpcParseError
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from forth_lsp import __version__
from forth_lsp.files.disk import Disk
from forth_lsp.server.analysis_thread import AnalysisThread
from forth_lsp.server.document import Document
from forth_lsp.server.early_index import EarlyIndex
from forth_lsp.server.explanations import Explanations
from forth_lsp.server.markup import plain_text
from forth_lsp.server.protocol import Protocol
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace
from runtime.worker import Worker

T = TypeVar("T")
_log = logging.getLogger(__name__)


class Session(LanguageServer):
    protocol: Protocol

    def __init__(self, flags: dict[str, Any], early: EarlyIndex) -> None:
        super().__init__("forth-lsp", __version__, protocol_cls=Protocol)
        self.flags = flags
        self.initial_settings: dict[str, Any] = {}
        self.root = os.getcwd()
        self.documents: dict[str, Document] = {}
        self.values: dict[object, Any] = {}
        """What hovers have found since the last change."""
        self.hover_worker = Worker()
        self.test_worker = Worker()
        """A second one, so that a long test run does not take the values from hover."""
        self.pulls = False
        """Whether the client asks for diagnostics, so that none are pushed."""
        self.settings: dict[str, Any] = {}
        """The editor's settings that are in force."""
        self.has_analysed = False
        self.was_shut_down = False
        """The protocol asks for exit status 1 without it."""
        self.explanations = Explanations()
        self.published: dict[str, list[types.Diagnostic]] = {}
        self.workspace_problems: dict[str, list[types.Diagnostic]] = {}
        """What the background has found, by path."""
        self.changed_at = time.monotonic()
        self.wake_index = asyncio.Event()
        self.on_close: list[Callable[[], None]] = []
        workspace = Workspace(self.flags)
        workspace.earlier_index = early.take
        self._spellings = workspace.spellings
        self._analysis_thread = AnalysisThread(workspace)
        self._background: set[asyncio.Future[Any]] = set()
        self._told: set[str] = set()

    def spelling_of(self, uri: str) -> str:
        """A buffer with no file is given a place in the workspace, so that its includes resolve."""
        if path := to_fs_path(uri) if uri.startswith("file:") else None:
            # A Windows path, on another system, is relative.
            return os.path.abspath(os.path.join(os.sep, path))
        return os.path.join(self.root, "".join(c if c.isalnum() else "-" for c in uri))

    def path_of(self, uri: str) -> str:
        """The identity of the file."""
        if document := self.documents.get(uri):
            return document.path
        return Disk([spelling := self.spelling_of(uri)]).identity(spelling)

    def document_at(self, path: str) -> Document | None:
        return next((one for one in reversed(self.documents.values()) if one.path == path), None)

    def uri_of(self, path: str) -> str:
        """As the user knows the file."""
        document = self.document_at(path)
        return document.uri if document else Path(self._spellings.of(path)).as_uri()

    def keep(self, document: Document) -> None:
        """The file has this text from now on. One that is open under two names has that of the last used."""
        self.documents.pop(document.uri, None)
        self.documents[document.uri] = document
        self.change(lambda files: files.set_buffer(document.path, document.text))

    def turn_to(self, document: Document) -> None:
        if self.is_current(document) and (last := self.document_at(document.path)) is not document:
            if last and last.text == document.text:
                self.documents[document.uri] = self.documents.pop(document.uri)
            else:
                self.keep(document)

    def is_current(self, document: Document) -> bool:
        return self.documents.get(document.uri) is document

    @property
    def evaluates(self) -> bool:
        return self.trusted and bool(self.settings.get("evaluate", True))

    @property
    def trusted(self) -> bool:
        return bool(self.settings.get("trusted", True))

    @property
    def why_evaluation_is_off(self) -> str:
        return "the `evaluate` setting is off" if self.trusted else "this workspace is not trusted"

    @property
    def encoding(self) -> str:
        return types.PositionEncodingKind(self.workspace.position_encoding or "utf-16").value

    def capability(self, path: str) -> Any:
        """What the client declares, given as in `workspace.diagnostics.refresh_support`; else None."""
        return reduce(
            lambda part, name: part and getattr(part, name), path.split("."), self.client_capabilities
        )

    def supports(self, path: str) -> bool:
        return bool(self.capability(path))

    def markup(
        self, markdown: str, offered: str = "text_document.hover.content_format"
    ) -> types.MarkupContent:
        """As plain text for a client that does not list Markdown in that capability."""
        if types.MarkupKind.Markdown in (self.capability(offered) or ()):
            return types.MarkupContent(types.MarkupKind.Markdown, markdown)
        return types.MarkupContent(types.MarkupKind.PlainText, plain_text(markdown))

    def in_workspace(
        self, work: Callable[[Workspace], T], stale: Callable[[], bool] = bool, background: bool = False
    ) -> Awaitable[T]:
        """Unless in the background, the work sees every change made before this call, and none made after."""
        return asyncio.wrap_future(self._analysis_thread.submit(work, stale, background))

    def answers(self, method: str, options: object = None) -> Callable[[Callable[[View, Any], object]], None]:
        """Registers a request about a document. Its handler runs on the analysis thread."""

        def register(handler: Callable[[View, Any], object]) -> None:
            async def answer(params: Any) -> object:
                uri = (getattr(params, "text_document", None) or params.item).uri
                return await self.looking_at(uri, lambda view: handler(view, params))

            self.feature(method, options)(answer)

        return register

    async def looking_at(self, uri: str, work: Callable[[View], T]) -> T | None:
        """The file need not be open. None if it cannot be read."""
        if document := self.documents.get(uri):
            self.turn_to(document)
        documents, encoding, spelling = list(self.documents.values()), self.encoding, self.spelling_of(uri)

        def look(files: Workspace) -> T | None:
            path = document.path if document else files.admit(spelling)
            folder = files.folder_of(path)
            if (text := folder.read(path)) is None:
                return None
            return work(View(folder, path, [Document(uri, path, 0, text, encoding), *documents], encoding))

        return await self.in_workspace(look)

    def change(self, work: Callable[[Workspace], object]) -> None:
        self.changed()
        self.in_background(self.in_workspace(work))

    def changed(self) -> None:
        # A new table, so that a hover under way fills the old one.
        self.values = {}
        self.changed_at = time.monotonic()
        self.wake_index.set()

    async def in_worker(self, ask: Callable[[threading.Event], T]) -> T:
        """Cancelling the request stops the run."""
        cancel = threading.Event()
        try:
            return await asyncio.to_thread(ask, cancel)
        finally:
            cancel.set()

    def in_background(self, work: Awaitable[object]) -> None:
        def finished(future: asyncio.Future[Any]) -> None:
            self._background.discard(future)
            if not future.cancelled() and isinstance(error := future.exception(), Exception):
                self.report_server_error(error, JsonRpcInternalError)

        self._background.add(future := asyncio.ensure_future(work))
        future.add_done_callback(finished)

    def warn_once(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))

    def report_server_error(self, error: Exception, source: object) -> None:
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError) and source is JsonRpcException:
            self.protocol.refuse(None, JsonRpcParseError(f"the message is not JSON: {error}"))
        elif isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            _log.error("internal error: %s %s", error, getattr(error, "data", ""), exc_info=error)
            if source is not FeatureRequestError:
                self.warn_once(f"forth-lsp met an internal error, which is in its log: {error}")

    def close(self) -> None:
        self._analysis_thread.close()
        self.hover_worker.close()
        self.test_worker.close()
        while self.on_close:
            self.on_close.pop()()
        for future in list(self._background):
            future.cancel()
        self.explanations.close()
