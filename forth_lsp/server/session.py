"""What the server knows: the open buffers, the workspace and the workers.

Handlers run on the event loop and never wait there. The workspace is not thread-safe, so all work on it
goes to one thread, in the order of the messages.
"""

import asyncio
import json
import logging
import os
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import FeatureRequestError, JsonRpcException, JsonRpcInternalError, JsonRpcParseError
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from forth_lsp import __version__
from forth_lsp.server.document import Document
from forth_lsp.server.protocol import Protocol
from forth_lsp.workspace import Workspace
from runtime.jobs import Values
from runtime.worker import Worker

T = TypeVar("T")
EVALUATION_IS_OFF = "the `evaluate` setting is off"
_log = logging.getLogger(__name__)


class Session(LanguageServer):
    protocol: Protocol

    def __init__(self, flags: dict[str, Any]) -> None:
        super().__init__("forth-lsp", __version__, protocol_cls=Protocol)
        self.flags = {name: value for name, value in flags.items() if value is not None}
        self.initial_settings: dict[str, Any] = {}
        self.evaluates = True
        self.root = os.getcwd()
        self.documents: dict[str, Document] = {}
        self.values: dict[tuple[str, int], Values] = {}
        """What hovers have found since the last change, by document and offset."""
        self.hover_worker = Worker()
        self.test_worker = Worker()
        """A second one, so that a long test run does not take the values from hover."""
        self.pulls = False
        """Whether the client asks for diagnostics, so that none are pushed."""
        self._files = Workspace(self.flags)
        self._analysis_thread = ThreadPoolExecutor(1)
        self._background: set[asyncio.Future[Any]] = set()
        self._told: set[str] = set()

    def path_of(self, uri: str) -> str:
        """A buffer with no file is given a place in the workspace, so that its includes resolve."""
        if path := to_fs_path(uri) if uri.startswith("file:") else None:
            return os.path.normpath(path)
        return os.path.join(self.root, "".join(c if c.isalnum() else "-" for c in uri))

    def is_current(self, document: Document) -> bool:
        return self.documents.get(document.uri) is document

    def in_workspace(self, work: Callable[[Workspace], T]) -> Awaitable[T]:
        """The work sees every change made before this call, and none made after."""
        return asyncio.wrap_future(self._analysis_thread.submit(work, self._files))

    def change(self, work: Callable[[Workspace], None]) -> None:
        # A new table, so that a hover under way fills the old one.
        self.values = {}
        self.in_background(self.in_workspace(work))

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
        self._analysis_thread.shutdown(wait=False, cancel_futures=True)
        self.hover_worker.close()
        self.test_worker.close()
