"""The files that a command was asked to work on."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from analyzer.language.text import decode
from forth_lsp import files
from forth_lsp.cli import CannotRun
from forth_lsp.workspace import Workspace

STDIN = "<stdin>"


class Inputs:
    def __init__(self, arguments: Namespace) -> None:
        names = arguments.paths or ["."]
        for name in (*names, *(arguments.include or ())):
            if name != "-" and not os.path.exists(name):
                raise CannotRun(f"no such file or folder: {name}")
        folders = [os.path.abspath(name) for name in names if os.path.isdir(name)]
        self.workspace = Workspace(vars(arguments), folders)
        self.incomplete = False
        self.stdin_path = os.path.abspath(STDIN)
        self.stdin = sys.stdin.buffer.read() if "-" in names else b""
        self._force_exclude = arguments.force_exclude
        self.paths = list(dict.fromkeys(path for name in names for path in self._expand(name)))
        problems = (one for folder in self.workspace.folders.values() for one in folder.settings.problems)
        for problem in dict.fromkeys(problems):
            print(files.shown(problem), file=sys.stderr)

    def _expand(self, name: str) -> Iterator[str]:
        path = self.stdin_path if name == "-" else os.path.abspath(name)
        if name == "-":
            self.workspace.set_buffer(path, decode(self.stdin))
        in_folder = os.path.isdir(path)
        choosy = in_folder or self._force_exclude
        found = files.forth_files(
            path, on_error=lambda error: self._cannot_read(error.filename, error.strerror)
        )
        for one in found if in_folder else [path]:
            folder = self.workspace.folder_of(one)
            if choosy and folder.excludes(one):
                continue
            text = folder.read(one)
            if text is None:
                self._cannot_read(one, files.why_unreadable(one))
            elif not choosy or files.is_forth(one, text):
                yield one

    def _cannot_read(self, path: str, reason: str | None) -> None:
        print(f"forth-lsp: cannot read {files.shown(path)}: {reason}", file=sys.stderr)
        self.incomplete = True

    def __iter__(self) -> Iterator[str]:
        if len(self.paths) < 20 or not sys.stderr.isatty():
            return iter(self.paths)
        from rich.console import Console
        from rich.progress import track

        return iter(track(self.paths, "Reading", console=Console(stderr=True), transient=True))

    def status(self, faulty: bool) -> int:
        return 2 if self.incomplete else int(faulty)
