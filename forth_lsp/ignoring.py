"""What git ignores. Git itself need not be installed."""

import os
import re
from collections.abc import Collection
from typing import TYPE_CHECKING

from analyzer.language.text import decode

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_NAME = ".gitignore"


class GitIgnore:
    def __init__(self, folder: str) -> None:
        self._rules: list[tuple[str, GitIgnoreSpec]] = []
        """Each file's patterns with its folder, the outermost first."""
        above, parent = [], os.path.abspath(folder)
        while not os.path.exists(os.path.join(parent, ".git")):
            if parent == (parent := os.path.dirname(parent)):
                return
            above.append(parent)
        self._read(parent, os.path.join(".git", "info", "exclude"))
        for one in reversed(above):
            self._read(one, _NAME)
        # A folder that is asked for by name is wanted, even if git ignores it.
        if self.matches(os.path.join(folder, "")):
            self._rules.clear()

    def enter(self, folder: str, names: Collection[str]) -> None:
        if _NAME in names:
            self._read(os.path.abspath(folder), _NAME)

    def _read(self, folder: str, name: str) -> None:
        try:
            with open(os.path.join(folder, name), "rb") as file:
                lines = [line for line in decode(file.read()).splitlines() if line.strip() and line[0] != "#"]
        except OSError:
            return
        if lines:
            from pathspec import GitIgnoreSpec

            self._rules.append(
                (os.path.join(folder, ""), GitIgnoreSpec.from_lines(filter(_is_pattern, lines)))
            )

    def matches(self, path: str) -> bool:
        """A folder's path ends with the separator."""
        if not self._rules:
            return False
        path = os.path.abspath(path) + os.sep * path.endswith(os.sep)
        for folder, rules in reversed(self._rules):
            if (
                path.startswith(folder)
                and (ignored := rules.check_file(path[len(folder) :]).include) is not None
            ):
                return ignored
        return False


def _is_pattern(line: str) -> bool:
    """Git passes over a line that it cannot read."""
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([line])
    except (ValueError, re.error):
        return False
    return True
