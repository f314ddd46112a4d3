"""The host of an evaluation from the editor: it reads only the given folders and writes only to memory."""

import errno
import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, BinaryIO

from runtime.errors import Stop, Throw
from runtime.freshness import Stamp, digest, status_of
from runtime.host import Captured
from runtime.jobs import Job
from runtime.letter_case import in_any_case

_TO_ALLOW = "the editor setting `allowed_folders` allows a folder"
_BYTES_A_FILE = 1024
"""What a file is taken to cost besides its content."""


class _Scratch(io.RawIOBase):
    """An open file in memory. All that are open under one name share their content."""

    def __init__(self, content: bytearray, spend: Callable[[int], None]) -> None:
        self._content = content
        self._spend = spend
        self._place = 0

    def readable(self) -> bool:
        return True

    writable = seekable = readable

    def seek(self, offset: int, whence: int = 0) -> int:
        place = offset + (0, self._place, len(self._content))[whence]
        if place < 0:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        self._place = place
        return place

    def readinto(self, buffer: Any) -> int:
        data = self._content[self._place : self._place + len(buffer)]
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)

    def write(self, data: Any) -> int:
        end = self._place + len(data)
        self.truncate(max(end, len(self._content)))
        self._content[self._place : end] = data
        self._place = end
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        size = self._place if size is None else size
        if size < 0:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        self._spend(size - len(self._content))
        self._content[size:] = bytes(max(size - len(self._content), 0))
        return size


class Sandbox(Captured):
    def __init__(self, job: Job) -> None:
        self._readable = tuple(
            os.path.join(form(folder), "")
            for folder in job.readable
            for form in (os.path.abspath, os.path.realpath)
        )
        buffers = {
            path: text for path, text in job.buffers.items() if path == job.path or self._is_readable(path)
        }
        super().__init__(job.folders, buffers, metered=True)
        self._limits = job.limits
        self.most_memory = int(job.limits.memory_mb * (1 << 20))
        self.memory_limit = job.limits.named("memory_mb")
        self._file_room = self.most_memory // 4
        self._home = os.path.dirname(job.plan[-1])
        self._files: dict[str, bytearray | None] = {}
        """Those that have been opened. None stands for a deleted one."""
        self.seen: dict[str, Stamp] = {}
        """All that the run has learnt from files, so that a change to them can be noticed."""

    def write(self, data: bytes) -> None:
        if len(self.output) + len(data) > self._limits.output_kb * 1024:
            self.output.clear()
            raise Stop(f"it prints too much ({self._limits.named('output_kb')})")
        self.output += data

    def key(self) -> bytes:
        raise Stop("it waits for input, which an evaluation does not have")

    def sleep(self, seconds: float) -> None:
        self.notes["`ms` did not wait"] = None

    def shell(self, command: str) -> int:
        raise Stop("it starts a shell command, which an evaluation cannot run")

    def variable(self, name: str) -> str:
        return ""

    @contextmanager
    def undoing_writes(self) -> Iterator[None]:
        files, room = self._files, self._file_room
        self._files = {path: content and content[:] for path, content in files.items()}
        try:
            yield
        finally:
            self._files, self._file_room = files, room

    def _spend(self, size: int) -> None:
        if size > self._file_room:
            raise Stop(
                f"its files are too large: they may take a quarter as much as memory ({self.memory_limit})"
            )
        self._file_room -= size

    def _is_readable(self, path: str) -> bool:
        return os.path.join(path, "").startswith(self._readable)

    def _real(self, path: str) -> str:
        """To look at a path outside would tell whether it exists, or on Windows reach another machine."""
        path = os.path.normpath(os.path.join(self._home, os.path.expanduser(path)))
        return os.path.realpath(path) if self._is_readable(path) else path

    def _allowed(self, path: str) -> str:
        if not self._is_readable(path):
            raise Stop(f"it reads `{path}`, which is outside the workspace; {_TO_ALLOW}")
        if path not in self.seen:
            self.seen[path] = (
                Stamp(None, digest(self.source(path))) if path in self.buffers else Stamp(status_of(path))
            )
        return path

    def find(self, name: str, including: str | None) -> str:
        tries = [self._real(path) for path in self.candidates(name, including)]
        inside = (path for path in tries if self._is_readable(path))
        for path in chain(tries, map(self._real, filter(None, map(in_any_case, inside)))):
            if path in self.buffers or self.is_file(path):
                return path
        self._allowed(tries[0])
        closed = [one for one in self.folders if not self._is_readable(one) and one != os.getcwd()]
        hint = (
            f"; `{closed[0]}` was not searched, as it is outside the workspace; {_TO_ALLOW}" if closed else ""
        )
        raise Throw(-38, f"the file `{name}` was not found{hint}")

    def source(self, path: str) -> bytes:
        text = super().source(path)
        status = None if path in self.buffers else self.seen.get(path, Stamp(None)).status
        if path in self.buffers or status:
            self.seen[path] = Stamp(status, digest(text))
        return text

    def is_file(self, path: str) -> bool:
        path = self._real(path)
        if path in self._files:
            return self._files[path] is not None
        return self._is_readable(path) and os.path.isfile(self._allowed(path))

    def exists(self, path: str) -> bool:
        path = self._real(path)
        return self.is_file(path) if path in self._files else os.path.exists(self._allowed(path))

    def _content(self, path: str) -> bytearray:
        if path not in self._files and os.path.isfile(self._allowed(path)):
            self._spend(os.path.getsize(path) + _BYTES_A_FILE)
            with open(path, "rb") as file:
                self._files[path] = bytearray(data := file.read())
            if path not in self.buffers:
                self.seen[path] = self.seen[path]._replace(digest=digest(data))
        if (content := self._files.get(path)) is None:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        return content

    def _change(self, path: str, content: bytearray | None) -> None:
        self._spend(_BYTES_A_FILE + len(path))
        self._files[path] = content
        self.notes["files were changed in memory only"] = None

    def open(self, path: str, mode: str) -> BinaryIO:
        if mode == "rb" and path in self.buffers:
            return io.BytesIO(self.source(path))
        path = self._real(path)
        if mode != "rb":
            self._change(path, bytearray() if mode.startswith("w") else self._content(path))
        file = _Scratch(self._content(path), self._spend)
        return io.BufferedReader(file) if mode == "rb" else file  # type: ignore[return-value]

    def names_in(self, folder: str) -> list[str]:
        folder = self._allowed(self._real(folder))
        made = (os.path.basename(path) for path in self._files if os.path.dirname(path) == folder)
        return sorted(
            name
            for name in {*os.listdir(folder), *made}
            if self._files.get(os.path.join(folder, name), 1) is not None
        )

    def remove(self, path: str) -> None:
        self._content(self._real(path))
        self._change(self._real(path), None)

    def rename(self, old: str, new: str) -> None:
        content = self._content(self._real(old))
        self._change(self._real(old), None)
        self._change(self._real(new), content)
