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

from analyzer.language.blocks import BLOCK_SUFFIXES
from analyzer.language.includes import SUFFIXES
from analyzer.language.limits import LARGEST_FILE
from analyzer.language.text import decode
from forth_lsp.ignoring import GitIgnore

ALL_SUFFIXES = (*SUFFIXES, *BLOCK_SUFFIXES)
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_OTHER_LANGUAGE = re.compile(
    r"(?im)^[ \t]*(?:#version \d|#light|#ifdef gl_es|precision \w+p float;|(?:namespace|open) [A-Z][\w.]*\s*$"
    r"|module [\w.]+( =)?\s*$|let (?:rec |mutable |inline )?\w.* =|type \w+.* =\s*$|\[<\w+>\]|printfn \""
    r"|void main\s*\(|(?:uniform|varying|in|out) (?:vec|mat|float|sampler)\w* \w+;"
    r"|(?:subroutine|(?:real|integer|double precision) function) \w+ *(?:\(.*\))?\s*$|program \w+\s*$"
    r"|implicit (?:none|real|double))"
)
_DEFINITION = re.compile(r"(?m)^[ \t]*:[ \t]+\S+\s[^;]{0,5000}(?<!\S);(?!\S)|^\\ ")


def forth_files(
    folder: str, most_entries: int | None = None, on_error: Callable[[OSError], None] | None = None
) -> Iterator[str]:
    """The files with a Forth suffix under a folder, but for hidden folders and what git ignores."""
    seen, ignore = 0, GitIgnore(folder)
    for parent, folders, names in os.walk(folder, onerror=on_error):
        ignore.enter(parent, names)
        visible = (name for name in folders if not name.startswith(".") and name != "node_modules")
        folders[:] = sorted(name for name in visible if not ignore.matches(os.path.join(parent, name, "")))
        paths = (os.path.join(parent, name) for name in sorted(names) if name.lower().endswith(ALL_SUFFIXES))
        yield from (path for path in paths if not ignore.matches(path))
        seen += len(names) + len(folders)
        if most_entries and seen > most_entries:
            return


def is_excluded(path: str, folder: str | None, patterns: Sequence[str]) -> bool:
    if not folder or not patterns:
        return False
    relative = os.path.relpath(path, folder).replace(os.sep, "/")
    return any(fnmatch(relative, one) or fnmatch(relative, one.rstrip("/") + "/*") for one in patterns)


def is_forth(path: str, text: str) -> bool:
    """F#, GLSL, Fortran and binary files share our suffixes."""
    head = text[:4096]
    padded = path.lower().endswith(BLOCK_SUFFIXES)
    if len(_BINARY.findall(head)) > 8 + len(head) // 100 or (
        not padded and head.rstrip("\0").count("\0") > 8
    ):
        return False
    return bool(_DEFINITION.search(text)) or not _OTHER_LANGUAGE.search(text[:20_000])


def read_text(path: str) -> str:
    with open(path, "rb") as file:
        # Enough to pass the limit in any encoding, so that a huge file is not read whole.
        return decode(file.read(4 * LARGEST_FILE + 8))


def why_unreadable(path: str) -> str:
    try:
        if stat.S_ISREG(os.stat(path).st_mode):
            read_text(path)
    except OSError as error:
        return error.strerror or str(error)
    return "it is not a regular file"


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
