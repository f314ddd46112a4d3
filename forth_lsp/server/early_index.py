"""Indexes the workspace on a second core while the server starts, which takes about as long.

Nothing waits for it or rests on it: a file that it has not reached, or that has changed, is indexed as usual.
"""

import gc
import json
import os
import pickle
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from pygls.uris import to_fs_path

from forth_lsp.processes import command_to_serve, has_second_core

if TYPE_CHECKING:
    from analyzer.index.files import FileIndex

_LEAST_ENTRIES = 40
"""A workspace with fewer files and folders is indexed sooner than a process starts."""


class EarlyIndex:
    def __init__(self, first_input: bytes, flags: dict[str, Any]) -> None:
        """The input is whatever the client has sent so far."""
        self._resources = ExitStack()
        self._process: subprocess.Popen[bytes] | None = None
        self._found: dict[tuple[str, str], FileIndex] = {}
        roots, settings = _announced(first_input)
        if has_second_core() and any(map(_is_large, roots)):
            with suppress(OSError), tempfile.TemporaryFile() as request:
                pickle.dump((roots, settings, flags), request)
                request.seek(0)
                # A pipe would fill up, as nobody reads it yet.
                self._output = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                self._process = subprocess.Popen(
                    command_to_serve(__name__), stdin=request, stdout=self._output, stderr=subprocess.DEVNULL
                )

    @property
    def has_begun(self) -> bool:
        return self._process is not None

    def take(self, path: str, dialect: str) -> "FileIndex | None":
        """The first call stops the process."""
        if self._stop():
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError), self._resources:
                self._output.seek(0)
                results = pickle.Unpickler(self._output)
                while True:
                    key, found = results.load()
                    self._found[key] = found
        return self._found.pop((path, dialect), None)

    def close(self) -> None:
        self._stop()
        self._resources.close()

    def _stop(self) -> bool:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
        return process is not None


def _announced(first_input: bytes) -> tuple[list[str], object]:
    """The folders and the settings in an `initialize` request, if that has come whole."""
    try:
        body = first_input.partition(b"\r\n\r\n")[2].decode(errors="replace")
        params = json.JSONDecoder().raw_decode(body)[0]["params"]
        uris = [one["uri"] for one in params.get("workspaceFolders") or ()] or [params["rootUri"]]
        paths = (to_fs_path(uri) for uri in uris if uri.startswith("file:"))
        return list(filter(None, paths)), params.get("initializationOptions")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return [], None


def _is_large(root: str) -> bool:
    with suppress(ValueError):
        counts = accumulate(len(folders) + len(files) for _, folders, files in os.walk(root))
        return any(count >= _LEAST_ENTRIES for count in counts)
    return False


def serve() -> None:
    gc.disable()
    # The server imports this module before these, which take a while.
    from analyzer.index.workspace import Index
    from forth_lsp.server.editor_settings import read_editor_settings
    from forth_lsp.workspace import Workspace

    roots, settings, flags = pickle.load(sys.stdin.buffer)
    files = Workspace(read_editor_settings(settings, roots[0])[0] | flags, roots)
    # One pickler for all files, so that they share their names.
    results = pickle.Pickler(sys.stdout.buffer)
    for folder in (files.folder_of(os.path.join(root, "_")) for root in files.roots):
        index = Index(folder.read, dialect := folder.project.options.indexed_dialect)
        for path in folder.files():
            results.dump(((path, dialect), index.of(path)))
    sys.stdout.buffer.flush()
    os._exit(0)
