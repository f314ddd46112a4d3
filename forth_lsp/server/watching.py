"""Follows what changes outside the buffers: files on disk, settings files and workspace folders."""

import asyncio
import time

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from analyzer.index.foreign_syntax import ASSEMBLER_SUFFIXES, C_SUFFIXES
from forth_lsp.files import ALL_SUFFIXES
from forth_lsp.server import diagnostics, indexing, problems, search
from forth_lsp.server.session import Session
from forth_lsp.settings import FILE_NAME
from forth_lsp.workspace import Workspace

_LEAST_PAUSE = 1.0
_PAUSE_A_SCAN = 30
"""Looking for changes takes at most one part in so many of the time."""


def register(session: Session) -> None:
    index = indexing.Index(session)
    problems.register(session, index)
    search.register(session, index)

    @session.feature(types.INITIALIZED)
    def initialized(params: types.InitializedParams) -> None:
        session.in_background(index.follow())
        watches = session.supports("workspace.did_change_watched_files.dynamic_registration")
        session.in_background(_ask_to_watch(session) if watches else _poll(session))

    @session.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def files_changed(params: types.DidChangeWatchedFilesParams) -> None:
        session.change(Workspace.rescan)
        session.in_background(diagnostics.refresh(session))

    @session.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def folders_changed(params: types.DidChangeWorkspaceFoldersParams) -> None:
        added, removed = (
            [session.spelling_of(one.uri) for one in side]
            for side in (params.event.added, params.event.removed)
        )
        session.change(
            lambda files: files.open([*(one for one in files.roots.values() if one not in removed), *added])
        )
        session.in_background(diagnostics.refresh(session))


async def _ask_to_watch(session: Session) -> None:
    suffixes = ",".join(
        suffix[1:]
        for one in (*ALL_SUFFIXES, *C_SUFFIXES, *ASSEMBLER_SUFFIXES)
        for suffix in (one, one.upper())
    )
    watchers = [
        *map(types.FileSystemWatcher, (f"**/*.{{{suffixes}}}", f"**/{FILE_NAME}", "**/.gitignore")),
        # Of a folder that is moved or deleted, editors tell only its own name.
        types.FileSystemWatcher("**/*", types.WatchKind.Delete),
    ]
    options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
    wish = types.Registration("forth-files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
    try:
        await session.client_register_capability_async(types.RegistrationParams([wish]))
    except JsonRpcException:
        await _poll(session)


async def _poll(session: Session) -> None:
    """For editors that do not watch files for us."""

    def scan(files: Workspace) -> tuple[bool, float]:
        start = time.monotonic()
        return files.rescan(), time.monotonic() - start

    seconds = 0.0
    while True:
        await asyncio.sleep(max(_LEAST_PAUSE, _PAUSE_A_SCAN * seconds))
        changed, seconds = await session.in_workspace(scan, background=True)
        if changed:
            session.changed()
            await diagnostics.refresh(session)
