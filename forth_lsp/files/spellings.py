"""The way back from a file's identity to the path that the user knows it by."""

import os

from forth_lsp.files.policy import is_within


class Spellings:
    """Other threads may call `of`."""

    def __init__(self) -> None:
        self._known: dict[str, str] = {}

    def add(self, identity: str, spelling: str) -> None:
        """Of a file, or of a folder with all that it holds. The first stays."""
        self._known.setdefault(identity, spelling)

    def of(self, path: str) -> str:
        folder = path
        while folder not in self._known:
            if folder == (folder := os.path.dirname(folder)):
                return path
        return moved(path, folder, self._known[folder])


def moved(path: str, old: str, new: str) -> str:
    """A path in one folder, as the same path in another."""
    rest = path[len(old) :].lstrip(os.sep)
    return os.path.join(new, rest) if rest else new


def shown(path: str) -> str:
    """Relative to the working directory where it lies under it."""
    here = os.getcwd()
    return moved(path, here, "") if path != here and is_within(path, here) else path
