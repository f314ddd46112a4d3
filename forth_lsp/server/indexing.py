"""Reads the whole workspace in the background, and finds symbols in it."""

import asyncio
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import NamedTuple

from lsprotocol import types

from forth_lsp.server.session import Session
from forth_lsp.server.symbols import symbol_kind
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace

_MOST_FOUND = 1000
_WORTH_SHOWING = 5
"""The fewest files for which progress is shown."""
_MOST_KEPT = 1_000_000
"""Characters of source whose analysis stays in memory."""


class _Symbol(NamedTuple):
    name: str
    kind: types.SymbolKind
    start: int
    end: int


class Index:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._files: dict[str, tuple[str, list[_Symbol]]] = {}
        """The text of each file when it was read. Only the analysis thread touches this."""
        self._held = 0
        self._turn = asyncio.Lock()

    async def update(self) -> None:
        session = self.session
        async with self._turn:
            paths = await session.in_workspace(self._outdated, background=True)
            shown = len(paths) >= _WORTH_SHOWING and session.supports("window.work_done_progress")
            token = str(uuid.uuid4())
            if shown:
                await session.work_done_progress.create_async(token)
            with self._progress(token, shown):
                for done, path in enumerate(paths):
                    await session.in_workspace(partial(self._read, path), background=True)
                    share = 100 * done // len(paths)
                    if shown and share != 100 * (done - 1) // len(paths):
                        report = types.WorkDoneProgressReport(
                            message=f"{done} of {len(paths)} files", percentage=share
                        )
                        session.work_done_progress.report(token, report)

    @contextmanager
    def _progress(self, token: str, shown: bool) -> Iterator[None]:
        progress = self.session.work_done_progress
        if shown:
            progress.begin(token, types.WorkDoneProgressBegin("Reading Forth files", percentage=0))
        try:
            yield
        finally:
            if shown:
                progress.end(token, types.WorkDoneProgressEnd())
                progress.tokens.pop(token, None)

    def _outdated(self, files: Workspace) -> list[str]:
        paths = files.paths()
        self._files = {path: self._files[path] for path in paths if path in self._files}
        return [
            path
            for path in paths
            if path not in self._files or self._files[path][0] != files.folder_of(path).read(path)
        ]

    def _read(self, path: str, files: Workspace) -> None:
        analysis = files.analyze(path)
        symbols = [
            _Symbol(one.word.name, symbol_kind(one.word), one.name_start, one.name_end)
            for one in analysis.definitions
        ]
        self._files[path] = analysis.text, symbols
        self._held += len(analysis.text)
        if self._held > _MOST_KEPT:
            self._held, folder = 0, files.folder_of(path)
            folder.project.keep_only(
                [path, *(one for one in files.buffers if files.folder_of(one) is folder)]
            )

    async def search(self, query: str) -> list[types.SymbolInformation]:
        await self.update()
        documents, encoding, query = (
            list(self.session.documents.values()),
            self.session.encoding,
            query.lower(),
        )

        def find(files: Workspace) -> list[types.SymbolInformation]:
            found = [
                (name != query, not name.startswith(query), query not in name, len(name), path, one)
                for path, (_, symbols) in self._files.items()
                for one in symbols
                if _has_in_order(name := one.name.lower(), query)
            ]
            views: dict[str, View] = {}
            answer = []
            for *_, path, (name, kind, start, end) in islice(sorted(found), _MOST_FOUND):
                if path not in views:
                    views[path] = View(files.folder_of(path), path, documents, encoding)
                document = views[path].document
                answer.append(
                    types.SymbolInformation(
                        types.Location(document.uri, document.range(start, end)), name, kind
                    )
                )
            return answer

        return await self.session.in_workspace(find)


def _has_in_order(name: str, query: str) -> bool:
    rest = iter(name)
    return all(letter in rest for letter in query)


def register(session: Session) -> Index:
    index = Index(session)

    @session.feature(types.WORKSPACE_SYMBOL)
    async def symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        return await index.search(params.query)

    return index
