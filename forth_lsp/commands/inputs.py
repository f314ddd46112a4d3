"""The files that a command was asked to work on."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from analyzer.language.text import decode
from forth_lsp.cli import CannotRun
from forth_lsp.commands.progress import progress
from forth_lsp.files import ALL_SUFFIXES, shown
from forth_lsp.files.listing import Listing
from forth_lsp.files.policy import is_within
from forth_lsp.files.recognition import is_forth
from forth_lsp.files.spellings import moved
from forth_lsp.workspace import Workspace

STDIN = "<stdin>"


class Inputs:
    def __init__(self, arguments: Namespace) -> None:
        names = arguments.paths or ["."]
        for name in (*names, *(arguments.include or ())):
            if name != "-" and not os.path.exists(name):
                raise CannotRun(f"no such file or folder: {name}")
        self.workspace = Workspace(vars(arguments), [name for name in names if os.path.isdir(name)])
        self.incomplete = False
        self.stdin_path = self.workspace.disk.identity(STDIN)
        self.stdin = sys.stdin.buffer.read() if "-" in names else b""
        self.linked_in: set[str] = set()
        """The files that lie outside the folder in which a link to them was found."""
        self._force_exclude = arguments.force_exclude
        self._spellings: dict[str, str] = {}
        for name in names:
            if name == "-":
                self.workspace.set_buffer(self.stdin_path, decode(self.stdin))
                self._spellings[self.stdin_path] = STDIN
            elif os.path.isdir(name):
                self._add_folder(name)
            else:
                self._add_file(name)
        self.paths = list(self._spellings)
        problems = (one for folder in self.workspace.folders.values() for one in folder.settings.problems)
        for problem in dict.fromkeys(problems):
            print(shown(problem), file=sys.stderr)

    def shown(self, path: str) -> str:
        """As the user named it, or the folder that holds it."""
        return shown(self._spellings.get(path) or self.workspace.spellings.of(path))

    def _add_file(self, name: str) -> None:
        path, spelling, here = self.workspace.admit(name), os.path.abspath(name), os.getcwd()
        if self._takes(path, spelling, self._force_exclude):
            self._spellings[path] = spelling
            if not self._force_exclude:
                self.linked_in.discard(path)
            elif is_within(spelling, here) and not is_within(path, here):
                self.linked_in.add(path)

    def _add_folder(self, name: str) -> None:
        workspace, spelled_root = self.workspace, os.path.abspath(name)
        listing = Listing(workspace.disk, root := workspace.admit(name))
        for folder in listing.unreadable:
            self._cannot_read(folder, moved(folder, root, spelled_root))
        bare = (
            place
            for place in listing.others
            if place not in listing.links and "." not in os.path.basename(place)
        )
        included = [place for place in bare if workspace.folder_of(place).is_forth_without_suffix(place)]
        places, found = dict.fromkeys([*listing.with_forth_suffix, *included]), False
        for place in places:
            path, spelling = listing.links.get(place, place), moved(place, root, spelled_root)
            if path != place:
                workspace.found_link(place, path)
            # A file that is here under its own name goes by that.
            if (path == place or path not in places) and self._takes(path, spelling, True):
                found = True
                if path not in self._spellings and not is_within(path, root):
                    self.linked_in.add(path)
                self._spellings.setdefault(path, spelling)
        if not found and not self.incomplete:
            why = "those with its suffixes are excluded or in other languages"
            why = why if places else f"looked for {' '.join(ALL_SUFFIXES)}, outside what git ignores"
            print(f"forth-lsp: no Forth files in {name}: {why}", file=sys.stderr)

    def _takes(self, path: str, spelling: str, choosy: bool) -> bool:
        folder = self.workspace.folder_of(path)
        if choosy and folder.excludes(path):
            return False
        if (text := folder.read(path)) is None:
            self._cannot_read(path, spelling)
            return False
        return not choosy or is_forth(spelling, text)

    def _cannot_read(self, path: str, spelling: str) -> None:
        print(
            f"forth-lsp: cannot read {shown(spelling)}: {self.workspace.disk.errors[path]}", file=sys.stderr
        )
        self.incomplete = True

    def __iter__(self) -> Iterator[str]:
        with progress(len(self.paths)) as show:
            for done, path in enumerate(self.paths):
                show(done)
                yield path

    def status(self, faulty: bool) -> int:
        return 2 if self.incomplete else int(faulty)
