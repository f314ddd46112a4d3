"""What the server knows: the open buffers, the workspace and the worker."""

import asyncio
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from analyzer.analysis import FileAnalysis
from forth_lsp import __version__
from forth_lsp.server.document import Document
from forth_lsp.workspace import Workspace
from runtime.jobs import Job
from runtime.worker import Worker

T = TypeVar("T")


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> Iterator[Any]:
        """pygls would edit its own copy, whose lines also end at form feeds, and alter the ranges."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class Session(LanguageServer):
    def __init__(self, flags: dict[str, Any]) -> None:
        super().__init__("forth-lsp", __version__, protocol_cls=_Protocol)
        self.flags = {name: value for name, value in flags.items() if value is not None}
        self.files = Workspace(self.flags)
        self.documents: dict[str, Document] = {}
        self.worker = Worker()
        self.pulls = False
        """Whether the client asks for diagnostics, so that none are pushed."""
        self._told: set[str] = set()

    @property
    def evaluates(self) -> bool:
        return self.files.overrides.get("evaluate") is not False

    def configure(self, settings: object) -> None:
        if isinstance(settings, dict):
            own = settings.get("forth-lsp", settings)
            chosen = dict(own) if isinstance(own, dict) else {}
            if not isinstance(chosen.get("include"), list):
                chosen.pop("include", None)
            self.files.overrides = {**self.files.overrides, **chosen, **self.flags}
            self.files.reload()

    def path_of(self, uri: str) -> str:
        """A buffer with no file is given a place in the workspace, so that its includes resolve."""
        if path := to_fs_path(uri) if uri.startswith("file:") else None:
            return os.path.normpath(path)
        return os.path.join(
            [*self.files.roots, os.getcwd()][0], "".join(c if c.isalnum() else "-" for c in uri)
        )

    def keep(self, document: Document) -> None:
        self.documents[document.uri] = document
        self.files.set_buffer(document.path, document.text)

    def analysis(self, document: Document) -> FileAnalysis:
        for problem in self.files.folder_of(document.path).settings.problems:
            if problem not in self._told:
                self._told.add(problem)
                self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, problem))
        return self.files.analyze(document.path)

    def job(self, path: str) -> Job:
        return self.files.folder_of(path).job(path)

    async def in_worker(self, ask: Callable[[threading.Event], T]) -> T:
        """Waits without blocking other messages. Cancelling the request stops the run."""
        cancel = threading.Event()
        try:
            return await asyncio.to_thread(ask, cancel)
        finally:
            cancel.set()
