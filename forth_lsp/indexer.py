"""Lists the definitions of files: in a process of its own when they are many, so that no hover waits."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from analyzer.assist.outline import symbol_kind
from analyzer.model.analysis import FileAnalysis
from forth_lsp.cli import prepare_for_analysis
from forth_lsp.workspace import Workspace

# -I keeps the working directory, where a user's `runtime/` may lie, off the import path.
_START = "import sys; sys.path[:] = sys.argv[1:]; from forth_lsp.indexer import serve; serve()"
_MOST_KEPT = 1_000_000
"""Characters of source after which the process frees what it can."""


class Symbol(NamedTuple):
    name: str
    kind: str
    start: int
    end: int


class Listing(NamedTuple):
    text: str
    symbols: list[Symbol]


def listing(analysis: FileAnalysis) -> Listing:
    symbols = [
        Symbol(one.word.name, symbol_kind(one.word), one.name_start, one.name_end)
        for one in analysis.definitions
    ]
    return Listing(analysis.text, symbols)


class Indexer:
    """The process ends when its input closes, so it cannot outlive this one."""

    def __init__(self, files: Workspace, paths: Sequence[str]) -> None:
        self._request = pickle.dumps((files.overrides, files.roots, files.buffers, paths))
        self._process: subprocess.Popen[bytes] | None = None
        with contextlib.suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-c", _START, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )

    def next_listing(self) -> Listing | None:
        """Waits for the next file. None if the process is gone."""
        if process := self._process:
            assert process.stdin and process.stdout
            with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                if request := self._request:
                    self._request = b""
                    process.stdin.write(request)
                    process.stdin.flush()
                found: Listing = pickle.load(process.stdout)
                return found
        return None

    def close(self) -> None:
        if self._process:
            self._process.kill()
            with contextlib.suppress(OSError), self._process:
                self._process = None


def serve() -> None:
    overrides, roots, buffers, paths = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_input, daemon=True).start()
    if sys.platform != "win32":
        os.nice(10)
    prepare_for_analysis()
    files, held = Workspace(overrides, roots), 0
    files.buffers.update(buffers)
    # Files side by side use each other's words, so nothing is freed between them.
    for _, neighbours in groupby(paths, os.path.dirname):
        for path in neighbours:
            found = listing(files.analyze(path))
            pickle.dump(found, sys.stdout.buffer)
            sys.stdout.buffer.flush()
            held += len(found.text)
        if held > _MOST_KEPT:
            held = 0
            files.folder_of(path).project.keep_only(path)
    os._exit(0)


def _end_with_input() -> None:
    sys.stdin.buffer.read()
    os._exit(0)
