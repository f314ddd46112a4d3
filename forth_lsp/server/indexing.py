"""Keeps a listing of every file of the workspace up to date, in the background."""

import asyncio
import time
import uuid
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, closing, suppress
from functools import partial
from itertools import count
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from analyzer.reader.load import Interrupted
from forth_lsp.indexer import Indexer, Listing, listing
from forth_lsp.server.analysis_thread import Stale
from forth_lsp.server.session import Session
from forth_lsp.workspace import Workspace

_WORTH_SHOWING = 5
"""The fewest new files for which progress is shown."""
_MOST_READ_HERE = 300_000
"""Characters of source. More would fill the server's heap, and collecting that holds up every thread."""
_PAUSE = 0.5
"""Seconds without an edit before any work is done."""
_REST = 10
"""Reading a large workspace all over again takes at most one part in so many of the time."""


class Entry(NamedTuple):
    listing: Listing
    version: int
    """Of the workspace, when the file was read."""


class _Round(NamedTuple):
    paths: list[str]
    apart: bool = False
    """Whether they are read in a process of their own."""
    new: int = 0
    routine: bool = False
    """Whether nothing suggests that the results have changed."""


def _release(waiting: Iterable[asyncio.Future[None]]) -> None:
    for one in waiting:
        if not one.done():
            one.set_result(None)


class Index:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.entries: dict[str, Entry] = {}
        """Only the analysis thread touches this, and the three below."""
        self._changed_names: set[str] = set()
        self._affected: set[str] = set()
        self._large = False
        self.on_listed: Callable[[str, Listing], None] = lambda path, found: None
        self.on_settled: Callable[[set[str]], None] = lambda paths: None
        """Gets all the files that there are."""
        self._waiting: dict[asyncio.Future[None], bool] = {}
        self._rested_at = 0.0

    async def settled(self, hurry: bool) -> None:
        """Waits for all that the changes so far are likely to affect."""
        done = asyncio.get_running_loop().create_future()
        self._waiting[done] = hurry
        self.session.wake_index.set()
        try:
            await done
        finally:
            del self._waiting[done]

    async def follow(self) -> None:
        session = self.session
        while True:
            await self._pause()
            session.wake_index.clear()
            waiting = list(self._waiting)
            try:
                rest = await self._one_round(waiting)
            except Exception as error:
                session.report_server_error(error, Index)
                _release(waiting)
                rest = None
            with suppress(TimeoutError):
                await asyncio.wait_for(session.wake_index.wait(), rest)

    async def _one_round(self, waiting: list[asyncio.Future[None]]) -> float | None:
        """The seconds until the next is due, if nothing changes."""
        work, paths = await self.session.in_workspace(self._plan, background=True)
        if work.routine:
            self.on_settled(paths)
            _release(waiting)
            if not work.paths:
                return None
            if (rest := self._rested_at - time.monotonic()) > 0:
                return rest
        await self._read(work)
        return 0

    async def _pause(self) -> None:
        while time.monotonic() < self.session.changed_at + _PAUSE and not any(self._waiting.values()):
            await asyncio.sleep(_PAUSE / 10)

    async def _read(self, work: _Round) -> None:
        async with self._progress(len(work.paths) if work.new >= _WORTH_SHOWING else 0) as advance:
            if work.apart:
                await self._read_apart(work, advance)
                return
            for path in work.paths:
                await self._read_here(path)
                advance()

    async def _read_here(self, path: str) -> None:
        await self._pause()
        session, since = self.session, self.session.changed_at

        def read(files: Workspace) -> Listing:
            try:
                found = listing(files, path, self._large)
            except Interrupted:
                raise
            except Exception:
                self._keep(path, Entry(Listing(files.folder_of(path).read(path) or ""), files.version), files)
                raise
            self._keep(path, Entry(found, files.version), files)
            return found

        try:
            self.on_listed(path, await session.in_workspace(read, lambda: session.changed_at != since, True))
        except Stale:
            pass
        except Exception as error:
            session.report_server_error(error, Index)

    async def _read_apart(self, work: _Round, advance: Callable[[], None]) -> None:
        session, start, since = self.session, time.monotonic(), self.session.changed_at
        indexer, version = await session.in_workspace(
            lambda files: (Indexer(files, work.paths), files.version), background=True
        )
        with closing(indexer):
            for path in work.paths:
                if (found := await asyncio.to_thread(indexer.next_listing)) is None:
                    await self._read_here(path)
                elif await session.in_workspace(
                    partial(self._keep, path, Entry(found, version)), background=True
                ):
                    self.on_listed(path, found)
                advance()
                if work.routine and session.changed_at != since:
                    break
                if work.routine:
                    # One that asks now has nothing to wait for.
                    _release(self._waiting)
                elif await session.in_workspace(lambda files: files.reloaded > version, background=True):
                    return
        if work.routine or work.new:
            self._rested_at = time.monotonic() + _REST * (time.monotonic() - start)

    @asynccontextmanager
    async def _progress(self, total: int) -> AsyncIterator[Callable[[], None]]:
        """Gives a function to call after each file."""
        if not total or not self.session.supports("window.work_done_progress"):
            yield lambda: None
            return
        progress, token, counter = self.session.work_done_progress, str(uuid.uuid4()), count(1)

        def advance() -> None:
            done = next(counter)
            if (share := 100 * done // total) != 100 * (done - 1) // total:
                message = f"{done} of {total} files"
                progress.report(token, types.WorkDoneProgressReport(message=message, percentage=share))

        with suppress(JsonRpcException):
            await progress.create_async(token)
        progress.begin(token, types.WorkDoneProgressBegin("Reading Forth files", percentage=0))
        try:
            yield advance
        finally:
            progress.end(token, types.WorkDoneProgressEnd())
            progress.tokens.pop(token, None)

    # On the analysis thread.

    def _plan(self, files: Workspace) -> tuple[_Round, set[str]]:
        texts = {path: files.folder_of(path).read(path) or "" for path in files.paths()}
        for path in self.entries.keys() - texts.keys():
            self._changed_names.update(name for name, _ in self.entries.pop(path).listing.effects)
        self._large = (
            sum(len(text) for path, text in texts.items() if path not in files.buffers) > _MOST_READ_HERE
        )
        return self._next_round(files, texts), set(texts)

    def _next_round(self, files: Workspace, texts: dict[str, str]) -> _Round:
        entries = self.entries
        new = {path for path in texts if path not in entries or entries[path].version < files.reloaded}
        due = new | {path for path in texts.keys() - new if entries[path].listing.text != texts[path]}
        # A definition can matter to a file that never names it, so in the end every file is read again.
        old = {
            path for path in texts.keys() - due if files.checks_all and entries[path].version < files.version
        }
        for path in old - self._affected if self._changed_names else ():
            if files.interrupted():
                raise Interrupted
            if not self._changed_names.isdisjoint(texts[path].lower().split()):
                self._affected.add(path)
        self._changed_names.clear()
        due |= {path for path in old if not self._large or path in files.buffers or path in self._affected}
        if here := [path for path in texts if path in due and (not self._large or path in files.buffers)]:
            return _Round(here, new=len(new.intersection(here)))
        if due:
            return _Round([path for path in texts if path in due], apart=True, new=len(new))
        return _Round(sorted(old, key=lambda path: (entries[path].version, path)), apart=True, routine=True)

    def _keep(self, path: str, entry: Entry, files: Workspace) -> bool:
        """Whether the file still has that text."""
        if path in self.entries or self._rested_at:
            before = self.entries[path].listing.effects if path in self.entries else frozenset()
            self._changed_names.update(name for name, _ in before ^ entry.listing.effects)
        self._affected.discard(path)
        self.entries[path] = entry
        return entry.listing.text == files.folder_of(path).read(path)
