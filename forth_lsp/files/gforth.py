"""The library of an installed gforth."""

import glob
import os
import re
import shutil
from contextlib import suppress
from functools import cache

from forth_lsp.files.reading import read_text


@cache
def gforth_library() -> tuple[str, ...]:
    command = shutil.which("gforth")
    # Windows looks in the working directory first, and gives such a path as relative.
    if command is None or not os.path.isabs(command):
        return ()
    prefix = glob.escape(os.path.dirname(os.path.dirname(os.path.realpath(command))))
    home = os.path.join(prefix, "share", "gforth")
    newest = sorted(glob.glob(os.path.join(home, "[0-9]*", "")))[-1:]
    return (*newest, *glob.glob(os.path.join(home, "site-forth", "")))


@cache
def gforth_image() -> tuple[str, ...]:
    """The files of the library that gforth has loaded before any program."""
    for folder in gforth_library():
        with suppress(OSError):
            names = re.findall(
                r"(?m)^(?:require|include) (\S+)", read_text(os.path.join(folder, "startup.fs"))
            )
            return tuple(os.path.realpath(os.path.join(folder, name)) for name in names)
    return ()
