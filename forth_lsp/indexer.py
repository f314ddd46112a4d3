"""Lists the definitions and faults of files: when they are many, in a process that no edit waits for."""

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
from analyzer.diagnostics.diagnostic import Diagnostic
from forth_lsp.cli import prepare_for_analysis
from forth_lsp.processes import command_to_serve
from forth_lsp.workspace import Workspace

_MOST_KEPT = 1_000_000
"""Characters of source after which the process frees what it can."""


class Symbol(NamedTuple):
    name: str
    kind: str
    start: int
    end: int


class Listing(NamedTuple):
    text: str
    symbols: Sequence[Symbol] = ()
    diagnostics: Sequence[Diagnostic] = ()
    effects: frozenset[tuple[str, str]] = frozenset()
    """Each name with its effect, to tell which other files a change is likely to reach."""
    dialect: str = ""


def listing(files: Workspace, path: str, with_effects: bool) -> Listing:
    analysis = files.analyze(path)
    symbols = [
        Symbol(one.word.name, symbol_kind(one.word), one.name_start, one.name_end)
        for one in analysis.definitions
    ]
    if not files.checks_all or files.folder_of(path).excludes(path):
        return Listing(analysis.text, symbols)
    effects = ((one.word.name.lower(), one.effect_text) for one in analysis.definitions if with_effects)
    return Listing(analysis.text, symbols, analysis.diagnostics, frozenset(effects), analysis.target.dialect)


class Indexer:
    """The process ends when its input closes, so it cannot outlive this one."""

    def __init__(self, files: Workspace, paths: Sequence[str]) -> None:
        self._request = pickle.dumps((files.overrides, [*files.roots.values()], files.buffers, paths))
        self._process: subprocess.Popen[bytes] | None = None
        with contextlib.suppress(OSError):
            self._process = subprocess.Popen(
                command_to_serve(__name__, idle=True),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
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
    prepare_for_analysis()
    files, held = Workspace(overrides, roots), 0
    files.buffers.update(buffers)
    for root in files.roots:
        files.folder_of(os.path.join(root, "_")).files()  # Finds the links that bring files in.
    # Files side by side use each other's words, so nothing is freed between them.
    for _, neighbours in groupby(paths, os.path.dirname):
        for path in neighbours:
            found = listing(files, path, with_effects=True)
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
