"""The one walk over a folder."""

import os
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from functools import cached_property

from forth_lsp.files.disk import Disk, Kind
from forth_lsp.files.ignoring import GitIgnore
from forth_lsp.files.policy import is_within
from forth_lsp.files.recognition import ALL_SUFFIXES


class Listing:
    """What a folder holds, but for hidden folders and what git ignores. Links to folders are not entered.

    A file is given by its place in the folder, which for a link is not its identity.
    """

    def __init__(self, disk: Disk, root: str, most_entries: int | None = None) -> None:
        self.links: dict[str, str] = {}
        """The identity that each link leads to."""
        self.unreadable: list[str] = []
        """Folders."""
        self._ignore = GitIgnore(disk, root)
        self._others: list[str] = []
        self._ignored_folders: list[str] = []
        self.with_forth_suffix = list(self._walk(disk, root, most_entries))
        # A pattern such as `forth`, meant for the program that is built, also fits the folder of its source.
        for folder in self._ignored_folders[:] if not self.with_forth_suffix else ():
            if os.path.basename(folder).lower().endswith("forth"):
                self.with_forth_suffix += self._walk(disk, folder, most_entries)

    @cached_property
    def others(self) -> list[str]:
        return [path for path in self._others if not self._ignore.matches(path)]

    def _walk(self, disk: Disk, root: str, most_entries: int | None) -> Iterator[str]:
        seen, waiting = 0, [root]
        while waiting and not (most_entries and seen >= most_entries):
            parent, folders = waiting.pop(), list[str]()
            entries, prefix = disk.entries(parent), os.path.join(parent, "")
            if parent in disk.errors:
                self.unreadable.append(parent)
            self._ignore.enter(parent, entries)
            for name, kind in sorted(entries.items()):
                path = prefix + name
                if kind is Kind.FOLDER:
                    if name[0] != "." and name != "node_modules":
                        (self._ignored_folders if self._ignore.matches(path + os.sep) else folders).append(
                            path
                        )
                    continue
                if kind is Kind.LINK:
                    target = self.links[path] = disk.identity(path)
                    if disk.kind(target) is Kind.FOLDER or is_within(root, target):
                        continue
                if not name.lower().endswith(ALL_SUFFIXES):
                    self._others.append(path)
                elif not self._ignore.matches(path):
                    yield path
            waiting += reversed(folders)
            seen += len(entries) + 1


def is_excluded(path: str, folder: str | None, patterns: Sequence[str]) -> bool:
    if not folder or not patterns or not is_within(path, folder):
        return False
    relative = path[len(folder) :].lstrip(os.sep).replace(os.sep, "/")
    return any(fnmatch(relative, one) or fnmatch(relative, one.rstrip("/") + "/*") for one in patterns)
