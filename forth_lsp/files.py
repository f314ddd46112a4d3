"""Finds Forth files on disk."""

import glob
import os
import re
import shutil
import stat
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from functools import cache

from analyzer.includes import SUFFIXES
from analyzer.text import decode

_OTHER_LANGUAGE = re.compile(
    r"(?im)^(?:#version \d|(?:namespace|open) [A-Z][\w.]*\s*$|module [\w.]+( =)?\s*$"
    r"|let (?:rec )?\w.* =|void main\s*\("
    r"|uniform \w+ \w+;| {6,}(?:subroutine \w+|program \w+\s*$|implicit (?:none|real|double)))"
)
_DEFINITION = re.compile(r"(?m)^\s*: +\S|^\\ ")


def forth_files(
    folder: str, most_entries: int | None = None, on_error: Callable[[OSError], None] | None = None
) -> Iterator[str]:
    """The files with a Forth suffix under a folder, hidden folders apart."""
    seen = 0
    for parent, folders, names in os.walk(folder, onerror=on_error):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "node_modules")
        yield from (os.path.join(parent, name) for name in sorted(names) if name.lower().endswith(SUFFIXES))
        seen += len(names) + len(folders)
        if most_entries and seen > most_entries:
            return


def is_excluded(path: str, folder: str | None, patterns: Sequence[str]) -> bool:
    if not folder or not patterns:
        return False
    relative = os.path.relpath(path, folder).replace(os.sep, "/")
    return any(fnmatch(relative, one) or fnmatch(relative, one.rstrip("/") + "/*") for one in patterns)


def is_forth(text: str) -> bool:
    """F#, GLSL, Fortran and binary files share our suffixes."""
    if text[:4096].count("\0") > 8:
        return False
    return bool(_DEFINITION.search(text)) or not _OTHER_LANGUAGE.search(text[:20_000])


def read_text(path: str) -> str:
    with open(path, "rb") as file:
        return decode(file.read())


def why_unreadable(path: str) -> str:
    try:
        if stat.S_ISREG(os.stat(path).st_mode):
            read_text(path)
    except OSError as error:
        return error.strerror or str(error)
    return "it is not a regular file"


def in_any_case(path: str) -> str | None:
    """The file that a path names on a system that ignores case."""
    parent, name = os.path.split(path)
    if os.path.exists(path) or not name:
        return path
    found = in_any_case(parent)
    try:
        names = sorted(os.listdir(found)) if found else []
    except OSError:
        return None
    return next((os.path.join(found or "", one) for one in names if one.lower() == name.lower()), None)


@cache
def gforth_library() -> tuple[str, ...]:
    command = shutil.which("gforth")
    if command is None:
        return ()
    prefix = glob.escape(os.path.dirname(os.path.dirname(os.path.realpath(command))))
    home = os.path.join(prefix, "share", "gforth")
    newest = sorted(glob.glob(os.path.join(home, "[0-9]*", "")))[-1:]
    return (*newest, *glob.glob(os.path.join(home, "site-forth", "")))


@cache
def gforth_image() -> tuple[str, ...]:
    """The files of an installed gforth's library that it has loaded before any program."""
    for folder in gforth_library():
        with suppress(OSError):
            names = re.findall(
                r"(?m)^(?:require|include) (\S+)", read_text(os.path.join(folder, "startup.fs"))
            )
            return tuple(os.path.join(folder, name) for name in names)
    return ()


def shown(path: str) -> str:
    """A path as the user knows it: relative to the working directory where it lies under it."""
    here = os.path.join(os.getcwd(), "")
    return path.removeprefix(here)
