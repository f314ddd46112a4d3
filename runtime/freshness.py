"""Tells whether the files that a run has read are still as they were."""

import hashlib
import os
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from analyzer.language.text import with_blank_mark

Status = tuple[int, int, int]


class Stamp(NamedTuple):
    status: Status | None
    """None for a file that was missing, or was taken from the editor."""
    digest: bytes = b""
    """Of a file that was loaded as source."""


def status_of(path: str) -> Status | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def digest(source: bytes) -> bytes:
    return hashlib.blake2b(source.replace(b"\r\n", b"\n"), digest_size=16).digest()


@lru_cache(maxsize=256)
def _digest_of_buffer(text: str) -> bytes:
    return digest(with_blank_mark(text).encode("utf-8", "replace"))


def is_fresh(seen: Mapping[str, Stamp], buffers: Mapping[str, str]) -> bool:
    """To open a file in the editor changes nothing, so long as its text is that of the disk."""
    for path, stamp in seen.items():
        if path in buffers and (stamp.digest or not stamp.status):
            if stamp.digest != _digest_of_buffer(buffers[path]):
                return False
        elif stamp.status != status_of(path) or (stamp.digest and not stamp.status):
            return False
    return True
