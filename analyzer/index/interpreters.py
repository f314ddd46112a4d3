"""Finds a Forth that the repository implements in another language. Its Forth files are written for that."""

import re
from collections.abc import Callable, Iterable

_SOURCE = re.compile(r"(?i).*\.(?:c|cc|cpp|h|hpp|cs|go|hs|java|js|jl|kt|lua|ml|py|rb|rs|swift|ts|zig|s|asm)")
_NOT_ITS_OWN = re.compile(
    r"(?i)[/\\](?:node_modules|docs?|site-packages|\.\w+)[/\\]|\.min\.|highlight|lexers?\b"
)
_PRIMITIVES = [re.compile(rf"""(?i)(["']){name}\1""") for name in ("dup", "swap", "drop")]
_MOST_FILES = 100


def interpreter_among(paths: Iterable[str], read: Callable[[str], str | None]) -> str | None:
    """The first that spells out the words which every Forth has."""
    sources = [path for path in paths if _SOURCE.fullmatch(path) and not _NOT_ITS_OWN.search(path)]
    for path in sorted(sources, key=lambda one: (len(one), one))[:_MOST_FILES]:
        text = read(path) or ""
        if all(pattern.search(text) for pattern in _PRIMITIVES):
            return path
    return None
