"""The host of an evaluation from the editor: it reads only the given folders and writes only to memory."""

import errno
import io
import os
from collections.abc import Callable
from typing import Any, BinaryIO

from runtime.errors import Stop
from runtime.host import Captured
from runtime.jobs import Job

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
        super().__init__(job.folders, job.buffers, metered=True)
        self.most_memory = int(job.limits.memory_mb * (1 << 20))
        self._most_output = int(job.limits.output_kb * 1024)
        self._file_room = self.most_memory // 4
        self._readable = tuple(os.path.join(os.path.realpath(folder), "") for folder in job.readable)
        self._home = os.path.dirname(job.plan[-1])
        self._files: dict[str, bytearray | None] = {}
        """Those that have been opened. None stands for a deleted one."""

    def write(self, data: bytes) -> None:
        if len(self.output) + len(data) > self._most_output:
            self.output.clear()
            raise Stop("it prints too much")
        self.output += data

    def key(self) -> bytes:
        raise Stop("it waits for input, which an evaluation does not have")

    def sleep(self, seconds: float) -> None:
        self.notes["`ms` did not wait"] = None

    def shell(self, command: str) -> int:
        raise Stop("it starts a shell command, which an evaluation cannot run")

    def variable(self, name: str) -> str:
        return ""

    def _spend(self, size: int) -> None:
        if size > self._file_room:
            raise Stop("its files are too large for an evaluation")
        self._file_room -= size

    def _real(self, path: str) -> str:
        path = os.path.join(self._home, os.path.expanduser(path))
        # On Windows, even to look at a network path would reach another machine.
        if os.path.splitdrive(path)[0].startswith(("\\\\", "//")) and not path.startswith(self._readable):
            raise Stop(f"it uses `{path}`, which is outside the workspace")
        return os.path.realpath(path)

    def _allowed(self, path: str) -> str:
        if not os.path.join(path, "").startswith(self._readable):
            raise Stop(f"it reads `{path}`, which is outside the workspace")
        return path

    def is_file(self, path: str) -> bool:
        path = self._real(path)
        return self._files[path] is not None if path in self._files else os.path.isfile(path)

    def exists(self, path: str) -> bool:
        path = self._real(path)
        return self.is_file(path) if path in self._files else os.path.exists(self._allowed(path))

    def _content(self, path: str) -> bytearray:
        if path not in self._files and os.path.isfile(self._allowed(path)):
            self._spend(os.path.getsize(path) + _BYTES_A_FILE)
            with open(path, "rb") as file:
                self._files[path] = bytearray(file.read())
        if (content := self._files.get(path)) is None:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        return content

    def _change(self, path: str, content: bytearray | None) -> None:
        self._spend(_BYTES_A_FILE + len(path))
        self._files[path] = content
        self.notes["files were changed in memory only"] = None

    def open(self, path: str, mode: str) -> BinaryIO:
        if mode == "rb" and path in self.buffers:
            return super().open(path, mode)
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
