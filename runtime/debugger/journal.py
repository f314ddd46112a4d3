"""A host that notes all that comes from outside, so that a run can be repeated and nothing is done twice."""

import io
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, TypeVar

from runtime.errors import Stop
from runtime.host import MOST_OUTPUT, Captured, Clock
from runtime.jobs import Job

T = TypeVar("T")
Log = list[tuple[object, Any]]
_SLICE = 0.05


class Journal(Captured):
    def __init__(self, job: Job, log: Log, typed: bytearray) -> None:
        super().__init__(job.folders, job.buffers)
        self.log: Log | None = log
        """None while nothing outside may be touched."""
        self.done = 0
        self.typed = typed
        """Input that the program has not yet read."""
        self.transcript = bytearray()
        self.printed = 0
        self.muted = False
        self.wait_for_input: Callable[[bool], None] = lambda whole_line: None
        self.poll: Callable[[], None] = lambda: None

    def once(self, deed: object, action: Callable[[], T], harmless: bool = False) -> T:
        """A program that does something else than last time has left its old future behind."""
        if self.log is None:
            if harmless:
                return action()
            raise Stop("it would have an effect outside the program, which a watch may not")
        if self.done == len(self.log) or self.log[self.done][0] != deed:
            del self.log[self.done :]
            try:
                outcome: T | OSError = action()
            except OSError as error:
                outcome = error.with_traceback(None)
            self.log.append((deed, outcome))
        noted: T | OSError = self.log[self.done][1]
        self.done += 1
        if isinstance(noted, OSError):
            raise noted
        return noted

    @contextmanager
    def apart(self, log: Log | None) -> Iterator[bytearray]:
        """For code that is not the program's own. Gives what it prints."""
        before = self.log, self.done, self.transcript, self.printed, self.muted, self.output[:]
        self.log, self.done, self.transcript, self.muted = log, 0, bytearray(), False
        try:
            yield self.transcript
        finally:
            self.log, self.done, self.transcript, self.printed, self.muted, self.output[:] = before

    def write(self, data: bytes) -> None:
        super().write(data)
        if not self.muted:
            self.transcript += data
            self.printed += len(data)
            del self.transcript[:-MOST_OUTPUT]

    def _take(self, whole_line: bool) -> bytes:
        while not self.typed:
            self.wait_for_input(whole_line)
        size = self.typed.find(b"\n") + 1 or len(self.typed) if whole_line else 1
        taken, self.typed[:size] = bytes(self.typed[:size]), b""
        return taken

    def key(self) -> bytes:
        return self.once("key", lambda: self._take(False))

    def read_line(self) -> bytes:
        return self.once("line", lambda: self._take(True))

    def has_key(self) -> bool:
        return self.once("key?", lambda: bool(self.typed), harmless=True)

    def sleep(self, seconds: float) -> None:
        def wait() -> None:
            end = time.monotonic() + seconds
            while (left := end - time.monotonic()) > 0:
                self.poll()
                time.sleep(min(left, _SLICE))

        self.once("ms", wait)

    def shell(self, command: str) -> int:
        def run() -> tuple[int, bytes]:
            host = Captured((), {})
            return host.shell(command), bytes(host.output)

        status, output = self.once(("shell", command), run)
        self.write(output)
        return status

    def clock(self, name: Clock) -> int:
        return self.once(name, lambda: Captured.clock(self, name), harmless=True)

    def find(self, name: str, including: str | None) -> str:
        return os.path.realpath(super().find(name, including))

    def is_file(self, path: str) -> bool:
        return self.once(("is file", path), lambda: os.path.isfile(path), harmless=True)

    def exists(self, path: str) -> bool:
        return self.once(("exists", path), lambda: os.path.exists(path), harmless=True)

    def names_in(self, folder: str) -> list[str]:
        return self.once(("list", folder), lambda: sorted(os.listdir(folder)), harmless=True)

    def remove(self, path: str) -> None:
        self.once(("remove", path), lambda: os.remove(path))

    def rename(self, old: str, new: str) -> None:
        self.once(("rename", old, new), lambda: os.replace(old, new))

    def open(self, path: str, mode: str) -> BinaryIO:
        path = os.path.abspath(os.path.expanduser(path))
        self.once(("open", path, mode), lambda: open(path, mode).close(), harmless=mode == "rb")
        return _File(self, path, mode != "rb")  # type: ignore[return-value]


class _File(io.RawIOBase):
    """It holds nothing open, so it is the same in a run that is repeated, and in a copy of the process."""

    def __init__(self, journal: Journal, path: str, writable: bool) -> None:
        self._journal = journal
        self._path = path
        self._writable = writable
        self._place = 0

    def _do(self, deed: tuple[object, ...], action: Callable[[BinaryIO], T], writes: bool = False) -> T:
        if writes and not self._writable:
            raise io.UnsupportedOperation

        def on_the_file() -> T:
            with open(self._path, "r+b") if writes else open(self._path, "rb") as file:
                file.seek(self._place)
                return action(file)

        return self._journal.once((self._path, self._place, *deed), on_the_file, harmless=not writes)

    def _advance(self, data: bytes) -> bytes:
        self._place += len(data)
        return data

    def read(self, size: int = -1) -> bytes:
        return self._advance(self._do(("read", size), lambda file: file.read(size)))

    def readline(self, size: int | None = -1) -> bytes:
        return self._advance(self._do(("line", size), lambda file: file.readline(size or -1)))

    def write(self, data: Any) -> int:
        self._do(("write", bytes(data)), lambda file: file.write(data), writes=True)
        return len(self._advance(bytes(data)))

    def truncate(self, size: int | None = None) -> int:
        return self._do(("truncate", size), lambda file: file.truncate(size), writes=True)

    def seek(self, offset: int, whence: int = 0) -> int:
        end = self._do(("size",), lambda file: file.seek(0, os.SEEK_END)) if whence == os.SEEK_END else 0
        if (place := offset + (0, self._place, end)[whence]) < 0:
            raise OSError(22, os.strerror(22))
        self._place = place
        return place
