"""The analyzer opens no file itself."""

import os
from collections.abc import Iterable, Sequence
from typing import Protocol

from analyzer.index.files import FileIndex


class Sources(Protocol):
    """Paths are absolute, and each file has only one."""

    def read(self, path: str) -> str | None: ...
    def resolve(self, name: str, including: str) -> str | None: ...
    def files(self) -> Sequence[str]: ...
    def other_files(self) -> Sequence[str]:
        """Those of the workspace that have no Forth suffix."""

    def earlier_index(self, path: str, dialect: str) -> FileIndex | None:
        """One that was made elsewhere, perhaps of another text."""

    def interrupted(self) -> bool:
        """Whether to stop reading, by raising Interrupted."""

    def attends(self, path: str) -> bool:
        """Whether anyone looks at this file, so that what `[if]` skips in it is worth reading."""


def shared_folders(path: str, origin: str) -> int:
    """How many folders two paths start with alike."""
    count = 0
    for ours, theirs in zip(path.split(os.sep)[:-1], origin.split(os.sep)[:-1], strict=False):
        if ours != theirs:
            break
        count += 1
    return count


def nearest_first(paths: Iterable[str], origin: str) -> list[str]:
    return sorted(paths, key=lambda one: (-shared_folders(one, origin), one.count(os.sep), one))
