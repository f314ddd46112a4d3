"""Loading source files, and the File-Access word set."""

import contextlib
import errno
import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice
from typing import BinaryIO

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.inputs import Input
from runtime.registry import inlines, native, phrases

_READ_ONLY, _READ_WRITE = 0, 2
_STDIN, _STDOUT, _STDERR = 1, 2, 3
_MOST_OPEN = 1000


class Files:
    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.open: dict[int, BinaryIO] = {}
        self.names: dict[int, str] = {}
        self.folders: dict[int, list[str]] = {}
        self.output = _STDOUT
        self._last = _STDERR

    def new_id(self) -> int:
        if len(self.open) + len(self.folders) >= _MOST_OPEN:
            raise OSError(errno.EMFILE, os.strerror(errno.EMFILE))
        while True:
            self._last = self._last + 1 if self._last + 1 < self.forth.half else _STDERR + 1
            if self._last not in self.open and self._last not in self.folders:
                return self._last

    def add(self, name: str, mode: str) -> int:
        fileid = self.new_id()
        self.open[fileid], self.names[fileid] = self.forth.host.open(name, mode), name
        return fileid

    def source_id(self) -> int:
        source = self.forth.interpreter.input
        if source.path and source.block is None and not source.fileid:
            source.fileid = self.new_id()
        return source.fileid

    def source(self, fileid: int) -> Input | None:
        """The file with this id, if it is being loaded."""
        return next((one for one in self.forth.interpreter.inputs if fileid and one.fileid == fileid), None)

    def writer(self, fileid: int) -> Callable[[bytes], object]:
        host = self.forth.host
        return {_STDOUT: host.write, _STDERR: host.write_error}.get(fileid) or self.open[fileid].write

    def close(self) -> None:
        for file in self.open.values():
            with contextlib.suppress(OSError):
                file.close()


inlines({"r/o": str(_READ_ONLY), "r/w": str(_READ_WRITE), "w/o": "4", "bin": "{0} | 1"})
inlines({"stdin infile-id": str(_STDIN), "stdout": str(_STDOUT), "stderr": str(_STDERR)})
native("included")(lambda forth: forth.interpreter.include(forth.pop_text()))
native("required")(lambda forth: forth.interpreter.include(forth.pop_text(), once=True))
native("include")(lambda forth: forth.interpreter.include(forth.interpreter.next_name()))
native("require needs")(lambda forth: forth.interpreter.include(forth.interpreter.next_name(), once=True))
native("outfile-id")(lambda forth: forth.push(forth.part(Files).output))
native("filename-match")(lambda forth: forth.push(-fnmatchcase(*[forth.pop_text(), forth.pop_text()][::-1])))
phrases(
    {
        "file-eof?": "dup file-position throw rot file-size throw d>=",
        "slurp-file": "r/o open-file throw dup >r slurp-fid r> close-file throw",
    }
)


def ior_of(forth: Forth, error: Exception, name: str) -> int:
    """The standard's code, whose message becomes that of this fault."""
    code = -38 if isinstance(error, FileNotFoundError) else -37
    reason = error.strerror if isinstance(error, OSError) else None
    forth.messages[code] = f"{f'`{name}`: ' * bool(name)}{reason or 'this file is not open for that'}"
    return code


def _reporting(
    names: str, inputs: int, results: int, named: bool = False
) -> Callable[[Callable[..., object]], None]:
    """Registers a word that gives an ior above its results, which are zero when it fails."""

    def register(job: Callable[..., object]) -> None:
        def action(forth: Forth) -> None:
            cells = forth.take(inputs)
            name = forth.interpreter.text((cells[0], cells[1])) if named else ""
            try:
                answer = job(forth, *((name, *cells[2:]) if named else cells))
                forth.push(*(answer if isinstance(answer, tuple) else ()), 0)
            except BrokenPipeError:
                raise
            except (OSError, KeyError, ValueError, OverflowError) as error:
                forth.push(*[0] * results, ior_of(forth, error, name))

        native(names)(action)

    return register


def _file(forth: Forth, fileid: int) -> BinaryIO:
    return forth.part(Files).open[fileid]


@_reporting("open-file", 3, 1, named=True)
def open_file(forth: Forth, name: str, method: int) -> tuple[int]:
    return (forth.part(Files).add(name, "rb" if method & ~1 == _READ_ONLY else "r+b"),)


@_reporting("create-file", 3, 1, named=True)
def create_file(forth: Forth, name: str, method: int) -> tuple[int]:
    return (forth.part(Files).add(name, "w+b"),)


@_reporting("close-file", 1, 0)
def close_file(forth: Forth, fileid: int) -> None:
    forth.part(Files).names.pop(fileid)
    forth.part(Files).open.pop(fileid).close()


@_reporting("read-file", 3, 1)
def read_file(forth: Forth, address: int, room: int, fileid: int) -> tuple[int]:
    forth.memory.region(address, room)
    if fileid == _STDIN:
        data = b"".join(islice(iter(forth.host.key, b""), room & forth.mask))
    else:
        data = _file(forth, fileid).read(room & forth.mask)
    forth.write(address, data)
    return (len(data),)


def _line(forth: Forth, fileid: int, room: int) -> bytes | None:
    if source := forth.part(Files).source(fileid):
        if source.line + 1 >= len(source.lines or ()):
            return None
        source.line += 1
        return source.text[:room]
    if fileid == _STDIN:
        return line.rstrip(b"\r\n")[:room] if (line := forth.host.read_line()) else None
    file = _file(forth, fileid)
    line = file.readline(room + 2)
    text = line.removesuffix(b"\n").removesuffix(b"\r")
    if len(text) >= room:
        file.seek(room - len(line), os.SEEK_CUR)
    return text[:room] if line else None


@_reporting("read-line", 3, 2)
def read_line(forth: Forth, address: int, room: int, fileid: int) -> tuple[int, int]:
    line = _line(forth, fileid, room & forth.mask)
    forth.write(address, line or b"")
    return len(line or b""), -(line is not None)


def _write(forth: Forth, address: int, length: int, fileid: int, end: bytes = b"") -> None:
    forth.part(Files).writer(fileid)(forth.read(address, length) + end)


def _as_double(forth: Forth, value: int) -> tuple[int, int]:
    return value, value >> forth.bits


@_reporting("file-size", 1, 2)
def file_size(forth: Forth, fileid: int) -> tuple[int, int]:
    file = _file(forth, fileid)
    place, size = file.tell(), file.seek(0, os.SEEK_END)
    file.seek(place)
    return _as_double(forth, size)


@_reporting("file-status", 2, 1, named=True)
def file_status(forth: Forth, name: str) -> tuple[int]:
    if not forth.host.exists(name):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
    return (_READ_WRITE,)


@_reporting("flush-file", 1, 0)
def flush_file(forth: Forth, fileid: int) -> None:
    (forth.host if fileid in (_STDOUT, _STDERR) else _file(forth, fileid)).flush()


_reporting("write-file", 3, 0)(_write)
_reporting("write-line", 3, 0)(partial(_write, end=b"\n"))
_reporting("emit-file", 2, 0)(
    lambda forth, char, fileid: forth.part(Files).writer(fileid)(bytes([char & 255]))
)
_reporting("file-position", 1, 2)(lambda forth, fileid: _as_double(forth, _file(forth, fileid).tell()))
_reporting("reposition-file", 3, 0)(
    lambda forth, low, high, fileid: _file(forth, fileid).seek(high << forth.bits | low & forth.mask)
)
_reporting("resize-file", 3, 0)(
    lambda forth, low, high, fileid: _file(forth, fileid).truncate(high << forth.bits | low & forth.mask)
)
_reporting("delete-file", 2, 0, named=True)(lambda forth, name: forth.host.remove(name))
_reporting("rename-file", 4, 0, named=True)(
    lambda forth, old, *new: forth.host.rename(old, forth.interpreter.text(new))
)
_reporting("close-dir", 1, 0)(lambda forth, folder: forth.part(Files).folders.pop(folder))


@_reporting("open-dir", 2, 1, named=True)
def open_folder(forth: Forth, name: str) -> tuple[int]:
    files = forth.part(Files)
    files.folders[folder := files.new_id()] = [".", "..", *forth.host.names_in(name)][::-1]
    return (folder,)


@_reporting("read-dir", 3, 2)
def read_folder(forth: Forth, address: int, room: int, folder: int) -> tuple[int, int]:
    names = forth.part(Files).folders[folder]
    name = os.fsencode(names.pop())[:room] if names else b""
    forth.write(address, name)
    return len(name), -bool(name)


def _rest(forth: Forth, fileid: int, most: int | None = None) -> bytes:
    """Reads on, for a word that throws where others give an ior."""
    try:
        if fileid == _STDIN:
            return forth.host.key() if most else b"".join(iter(forth.host.read_line, b""))
        return _file(forth, fileid).read(most or -1)
    except (OSError, KeyError, ValueError) as error:
        raise forth.thrown(ior_of(forth, error, "")) from error


native("slurp-fid")(lambda forth: forth.push_bytes(_rest(forth, forth.pop())))
native("key-file")(lambda forth: forth.push((_rest(forth, forth.pop(), 1) or [-1])[0]))


def _with_file(forth: Forth, job: Callable[[], object]) -> None:
    fileid = forth.pop()
    text = _rest(forth, fileid)
    name = forth.part(Files).names.get(fileid)
    source = forth.interpreter.new_file(os.path.abspath(name) if name else "", text)
    source.fileid = fileid
    try:
        forth.interpreter.within(source, job)
    finally:
        if file := forth.part(Files).open.pop(fileid, None):
            file.close()


native("include-file")(lambda forth: _with_file(forth, forth.interpreter.read_lines))
native("execute-parsing-file")(lambda forth: _with_file(forth, forth.word_of(forth.pop()).run))


@native("outfile-execute")
def with_output(forth: Forth) -> None:
    (xt, fileid), files = forth.take(2), forth.part(Files)
    before = forth.output, files.output

    def write(data: bytes) -> None:
        try:
            files.writer(fileid)(data)
        except (OSError, KeyError, ValueError) as error:
            raise forth.thrown(ior_of(forth, error, "")) from error

    forth.output, files.output = write, fileid
    try:
        forth.word_of(xt).run()
    finally:
        forth.output, files.output = before


@native("included?")
def is_included(forth: Forth) -> None:
    try:
        path = forth.host.find(forth.pop_text(), forth.interpreter.file.path or None)
    except Throw:
        path = ""
    forth.push(-(path in forth.interpreter.loaded))
