"""Reads the whole workspace in the background, and finds symbols in it."""

import asyncio
import uuid
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from functools import partial
from itertools import count, islice

from lsprotocol import types

from forth_lsp.indexer import Indexer, Listing, listing
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace

_MOST_FOUND = 1000
_WORTH_SHOWING = 5
"""The fewest files for which progress is shown."""
_MOST_READ_HERE = 300_000
"""Characters of source. More would fill the server's heap, and collecting that holds up every thread."""


class Index:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._files: dict[str, Listing] = {}
        """Only the analysis thread touches this."""
        self._turn = asyncio.Lock()

    async def update(self) -> None:
        session = self.session
        async with self._turn:
            here, apart = await session.in_workspace(self._outdated, background=True)
            async with self._progress(len(here) + len(apart)) as advance:
                for path in here:
                    await session.in_workspace(partial(self._keep, path, None), background=True)
                    advance()
                if apart:
                    await self._read_apart(apart, advance)

    async def _read_apart(self, paths: list[str], advance: Callable[[], None]) -> None:
        session = self.session
        with closing(await session.in_workspace(partial(Indexer, paths=paths), background=True)) as indexer:
            for path in paths:
                found = await asyncio.to_thread(indexer.next_listing)
                await session.in_workspace(partial(self._keep, path, found), background=True)
                advance()

    @asynccontextmanager
    async def _progress(self, total: int) -> AsyncIterator[Callable[[], None]]:
        """Gives a function to call after each file."""
        if total < _WORTH_SHOWING or not self.session.supports("window.work_done_progress"):
            yield lambda: None
            return
        progress, token, counter = self.session.work_done_progress, str(uuid.uuid4()), count(1)

        def advance() -> None:
            done = next(counter)
            if (share := 100 * done // total) != 100 * (done - 1) // total:
                message = f"{done} of {total} files"
                progress.report(token, types.WorkDoneProgressReport(message=message, percentage=share))

        await progress.create_async(token)
        progress.begin(token, types.WorkDoneProgressBegin("Reading Forth files", percentage=0))
        try:
            yield advance
        finally:
            progress.end(token, types.WorkDoneProgressEnd())
            progress.tokens.pop(token, None)

    def _outdated(self, files: Workspace) -> tuple[list[str], list[str]]:
        """The files to read on the analysis thread, and those for a process of their own."""
        texts = {path: files.folder_of(path).read(path) or "" for path in files.paths()}
        self._files = {path: old for path, old in self._files.items() if old.text == texts.get(path)}
        outdated = [path for path in texts if path not in self._files]
        unopened = [path for path in outdated if path not in files.buffers]
        if sum(len(texts[path]) for path in unopened) <= _MOST_READ_HERE:
            return outdated, []
        return [path for path in outdated if path in files.buffers], unopened

    def _keep(self, path: str, found: Listing | None, files: Workspace) -> None:
        """What was found apart counts only if the file has not changed since."""
        text = files.folder_of(path).read(path) or ""
        if not found or found.text != text:
            found = listing(files.analyze(path))
        self._files[path] = Listing(text, found.symbols)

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
                        types.Location(document.uri, document.range(start, end)), name, types.SymbolKind[kind]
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
