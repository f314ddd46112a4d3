"""Where the name in an `include` may lead. The checker and the runtime search alike."""

import os.path
from collections.abc import Iterator, Sequence
from itertools import product

SUFFIXES = (".fs", ".fth", ".4th", ".f", ".frt", ".fr", ".forth", ".sf", ".zf")
UPLOAD_FOLDERS = ("mcu", "target", "lib")
"""Where e4thcom and its kin look for the file of a `#include` or `#require`."""


def unquoted(name: str) -> str:
    """A file may also be named after a word such as `S"` or `>`."""
    return name[1:-1] if len(name) > 2 and name[0] + name[-1] in ('""', "<>") else name


def candidates(name: str, including: str | None, folders: Sequence[str]) -> Iterator[str]:
    """The paths to try in order: beside the including file, then in each folder.

    Some systems add the suffix themselves, so a name without one is then tried with each, folder by folder.
    """
    name = name.replace("\\", "/").removeprefix("~+/")
    name = os.path.expanduser(name) if name.startswith("~/") else name
    bases = [os.path.dirname(including), *folders] if including else folders
    for suffixes in [("",)] if name.lower().endswith(SUFFIXES) else [("",), SUFFIXES]:
        for base, suffix in product(bases, suffixes):
            yield os.path.normpath(os.path.join(base, name + suffix))
