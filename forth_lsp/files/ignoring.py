"""What git ignores. Git itself need not be installed."""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache

from forth_lsp.files.disk import Disk

_NAME, _EXCLUDE = FILE_NAMES = ".gitignore", "exclude"

_Rules = list[tuple[re.Pattern[str], bool]]
"""Each pattern with whether it ignores, the strongest first."""


class GitIgnore:
    def __init__(self, disk: Disk, folder: str) -> None:
        self._disk = disk
        self._rules: list[tuple[str, _Rules]] = []
        """Each file's rules with its folder, the outermost first."""
        above, parent = [], folder
        while not disk.kind(os.path.join(parent, ".git")):
            if parent == (parent := os.path.dirname(parent)):
                return
            above.append(parent)
        self._read(parent, os.path.join(".git", "info", _EXCLUDE))
        for one in reversed(above):
            self._read(one, _NAME)
        # A folder that is asked for by name is wanted, even if git ignores it.
        if any(self.matches(os.path.join(one, "")) for one in (folder, *above[:-1])):
            self._rules.clear()

    def enter(self, folder: str, names: Collection[str]) -> None:
        if _NAME in names:
            self._read(folder, _NAME)

    def _read(self, folder: str, name: str) -> None:
        text = self._disk.read(self._disk.identity(os.path.join(folder, name)))
        if text and (rules := _parsed(text)):
            self._rules.append((os.path.join(folder, ""), rules))

    def matches(self, path: str) -> bool:
        """A folder's path ends with the separator. The walk has found that its parent is not ignored."""
        for folder, rules in reversed(self._rules):
            if path.startswith(folder):
                relative = path[len(folder) :].replace(os.sep, "/")
                for pattern, ignores in rules:
                    # A pattern that names a parent has had its say there.
                    match = pattern.search(relative)
                    if match and (not match.lastgroup or match.end(match.lastgroup) == len(relative)):
                        return ignores
        return False


@lru_cache(maxsize=256)
def _parsed(text: str) -> _Rules:
    lines = [line for line in text.splitlines() if line.strip() and line[0] != "#"]
    if not lines:
        return []
    from pathspec import GitIgnoreSpec

    rules = []
    for line in reversed(lines):
        # Git passes over a line that it cannot read.
        with suppress(ValueError, re.error):
            rules += [
                (one.regex, bool(one.include))
                for one in GitIgnoreSpec.from_lines([line]).patterns
                if one.regex
            ]
    return rules
