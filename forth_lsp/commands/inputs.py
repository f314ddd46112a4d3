"""The files that a command was asked to work on."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from analyzer.text import decode
from forth_lsp import files
from forth_lsp.cli import CannotRun
from forth_lsp.workspace import Workspace

STDIN = "<stdin>"


class Inputs:
    def __init__(self, arguments: Namespace) -> None:
        for name in (*arguments.paths, *(arguments.include or ())):
            if name != "-" and not os.path.exists(name):
                raise CannotRun(f"no such file or folder: {name}")
        folders = [os.path.abspath(name) for name in arguments.paths if os.path.isdir(name)]
        self.workspace = Workspace(vars(arguments), folders)
        self.unreadable = False
        self.paths = list(dict.fromkeys(path for name in arguments.paths for path in self._expand(name)))
        problems = (one for folder in self.workspace.folders.values() for one in folder.settings.problems)
        for problem in dict.fromkeys(problems):
            print(files.shown(problem), file=sys.stderr)

    def _expand(self, name: str) -> Iterator[str]:
        path = os.path.abspath(STDIN if name == "-" else name)
        if name == "-":
            self.workspace.set_buffer(path, decode(sys.stdin.buffer.read()))
        in_folder = os.path.isdir(path)
        for one in files.forth_files(path) if in_folder else [path]:
            folder = self.workspace.folder_of(one)
            if in_folder and folder.excludes(one):
                continue
            text = folder.read(one)
            if text is None:
                print(f"forth-lsp: cannot read {files.shown(one)}", file=sys.stderr)
                self.unreadable = True
            elif not in_folder or files.is_forth(text):
                yield one

    def __iter__(self) -> Iterator[str]:
        if len(self.paths) < 20 or not sys.stderr.isatty():
            return iter(self.paths)
        from rich.console import Console
        from rich.progress import track

        return iter(track(self.paths, "Reading", console=Console(stderr=True), transient=True))

    def status(self, faulty: bool) -> int:
        return 2 if self.unreadable else int(faulty)
