"""Loading source files, and the File-Access word set."""

import os
from collections.abc import Callable
from functools import partial
from typing import BinaryIO

from runtime.errors import Throw
from runtime.machine import (
    Forth,
)
from runtime.words import inlines, native

_READ_ONLY = 0
inlines({"r/o": str(_READ_ONLY), "r/w": "2", "w/o": "4", "bin": "{0} | 1"})
native("included")(lambda forth: forth.interpreter.include(forth.pop_text()))
native("required")(lambda forth: forth.interpreter.include(forth.pop_text(), once=True))
native("include")(lambda forth: forth.interpreter.include(forth.interpreter.next_name()))
native("require needs")(lambda forth: forth.interpreter.include(forth.interpreter.next_name(), once=True))


def _reporting(names: str, inputs: int, results: int) -> Callable[[Callable[..., object]], None]:
    """Registers a word that gives an ior above its results, which are zero when it fails."""

    def register(job: Callable[..., object]) -> None:
        def action(forth: Forth) -> None:
            try:
                answer = job(forth, *forth.take(inputs))
                forth.push(*(answer if isinstance(answer, tuple) else ()), 0)
            except (OSError, KeyError, ValueError) as error:
                forth.push(*[0] * results, -38 if isinstance(error, FileNotFoundError) else -37)

        native(names)(action)

    return register


def _name(forth: Forth, address: int, length: int) -> str:
    return forth.interpreter.text((address, length))


def _opened(forth: Forth, file: BinaryIO) -> tuple[int]:
    fileid = max(forth.files, default=2) + 1
    forth.files[fileid] = file
    return (fileid,)


@_reporting("open-file", 3, 1)
def open_file(forth: Forth, address: int, length: int, method: int) -> tuple[int]:
    mode = "rb" if method & ~1 == _READ_ONLY else "r+b"
    return _opened(forth, forth.host.open(_name(forth, address, length), mode))


@_reporting("create-file", 3, 1)
def create_file(forth: Forth, address: int, length: int, method: int) -> tuple[int]:
    return _opened(forth, forth.host.open(_name(forth, address, length), "w+b"))


@_reporting("close-file", 1, 0)
def close_file(forth: Forth, fileid: int) -> None:
    with forth.files.pop(fileid) as file:
        file.flush()


@_reporting("read-file", 3, 1)
def read_file(forth: Forth, address: int, room: int, fileid: int) -> tuple[int]:
    forth.region(address, room)
    forth.write(address, data := forth.files[fileid].read(room))
    return (len(data),)


@_reporting("read-line", 3, 2)
def read_line(forth: Forth, address: int, room: int, fileid: int) -> tuple[int, int]:
    file = forth.files[fileid]
    start, line = file.tell(), file.readline(room + 2)
    text = line.removesuffix(b"\n").removesuffix(b"\r")
    if len(text) >= room:
        text = text[:room]
        file.seek(start + room)
    forth.write(address, text)
    return len(text), -bool(line)


def _write(forth: Forth, address: int, length: int, fileid: int, end: bytes = b"") -> None:
    data = forth.read(address, length) + end
    (forth.host if fileid == _STDOUT else forth.files[fileid]).write(data)


def _as_double(forth: Forth, value: int) -> tuple[int, int]:
    return value, value >> forth.bits


@_reporting("file-size", 1, 2)
def file_size(forth: Forth, fileid: int) -> tuple[int, int]:
    file = forth.files[fileid]
    place, size = file.tell(), file.seek(0, os.SEEK_END)
    file.seek(place)
    return _as_double(forth, size)


@_reporting("file-status", 2, 1)
def file_status(forth: Forth, address: int, length: int) -> tuple[int]:
    forth.host.open(_name(forth, address, length), "rb").close()
    return (_READ_ONLY,)


_STDOUT = 2
inlines({"stdout": str(_STDOUT)})
_reporting("write-file", 3, 0)(_write)
_reporting("write-line", 3, 0)(partial(_write, end=b"\n"))
_reporting("flush-file", 1, 0)(lambda forth, fileid: fileid == _STDOUT or forth.files[fileid].flush())
_reporting("file-position", 1, 2)(lambda forth, fileid: _as_double(forth, forth.files[fileid].tell()))
_reporting("reposition-file", 3, 0)(
    lambda forth, low, high, fileid: forth.files[fileid].seek(high << forth.bits | low & forth.mask)
)
_reporting("resize-file", 3, 0)(
    lambda forth, low, high, fileid: forth.files[fileid].truncate(high << forth.bits | low & forth.mask)
)
_reporting("delete-file", 2, 0)(lambda forth, *name: forth.host.remove(_name(forth, *name)))
_reporting("rename-file", 4, 0)(
    lambda forth, *names: forth.host.rename(_name(forth, *names[:2]), _name(forth, *names[2:]))
)


@native("slurp-file")
def slurp_file(forth: Forth) -> None:
    name = forth.pop_text()
    try:
        with forth.host.open(name, "rb") as file:
            data = file.read()
    except OSError as error:
        raise Throw(-38, f"`{name}` could not be read") from error
    forth.push(forth.keep(data), len(data))
