"""What a Forth may do outside itself: all that the user may, or little in the sandbox."""

import io
import os
import sys
import time
from collections.abc import Mapping, Sequence
from typing import BinaryIO

from analyzer import includes
from analyzer.text import decode
from runtime.errors import Stop, Throw

MOST_OUTPUT = 1 << 20
_LARGEST_FILE = 32 << 20


class Host:
    most_memory = 1 << 30
    metered = False
    """Whether compiled code must look at the clock as it runs."""

    def __init__(self, folders: Sequence[str] = (), buffers: Mapping[str, str] | None = None) -> None:
        self.folders = folders
        self.buffers = buffers or {}

    def write(self, data: bytes) -> None:
        sys.stdout.buffer.write(data)

    def key(self, line: bool = False) -> bytes:
        sys.stdout.buffer.flush()
        return sys.stdin.buffer.readline() if line else sys.stdin.buffer.read(1)

    def sleep(self, seconds: float) -> None:
        sys.stdout.buffer.flush()
        time.sleep(seconds)

    def find(self, name: str, including: str | None) -> str:
        for path in includes.candidates(name, including, [*self.folders, os.getcwd()]):
            if path in self.buffers or os.path.isfile(path):
                return os.path.abspath(path)
        raise Throw(-38, f"the file `{name}` was not found")

    def source(self, path: str) -> bytes:
        if path in self.buffers:
            return self.buffers[path].encode("utf-8", "replace")
        try:
            with self.open(path, "rb") as file:
                data = file.read()
        except OSError as error:
            raise Throw(-37, f"`{path}` could not be read: {error.strerror}") from error
        return decode(data).encode() if data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")) else data

    def open(self, path: str, mode: str) -> BinaryIO:
        return open(path, mode)  # type: ignore[return-value]

    def remove(self, path: str) -> None:
        os.remove(path)

    def rename(self, old: str, new: str) -> None:
        os.rename(old, new)


class Captured(Host):
    """The user's rights, with the output kept back."""

    def __init__(self, folders: Sequence[str], buffers: Mapping[str, str]) -> None:
        super().__init__(folders, buffers)
        self.output = bytearray()

    def write(self, data: bytes) -> None:
        self.output += data
        del self.output[:-MOST_OUTPUT]

    def key(self, line: bool = False) -> bytes:
        return b""


class _Scratch(io.BytesIO):
    def __init__(self, files: dict[str, bytes | None], path: str, data: bytes) -> None:
        super().__init__(data)
        self._files, self._path = files, path

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self._fit(self.tell() + len(data))
        return super().write(data)

    def truncate(self, size: int | None = None) -> int:
        self._fit(size or 0)
        return super().truncate(size)

    def _fit(self, size: int) -> None:
        if size > _LARGEST_FILE:
            raise Stop("it writes too large a file")

    def flush(self) -> None:
        self._files[self._path] = self.getvalue()


class Sandbox(Captured):
    """Reads only the given folders, writes only to memory, and has no input."""

    most_memory = 256 << 20
    metered = True

    def __init__(
        self, folders: Sequence[str], buffers: Mapping[str, str], readable: Sequence[str], home: str
    ):
        super().__init__(folders, buffers)
        self._readable = tuple(os.path.join(os.path.realpath(folder), "") for folder in readable)
        self._home = home
        self._written: dict[str, bytes | None] = {}

    def write(self, data: bytes) -> None:
        if len(self.output) + len(data) > MOST_OUTPUT:
            self.output.clear()
            raise Stop("it prints too much")
        self.output += data

    def key(self, line: bool = False) -> bytes:
        raise Stop("it waits for input, which an evaluation does not have")

    def sleep(self, seconds: float) -> None:
        pass

    def _real(self, path: str) -> str:
        return os.path.realpath(os.path.join(self._home, path))

    def _content(self, path: str) -> bytes:
        if path in self._written:
            if (data := self._written[path]) is None:
                raise FileNotFoundError(path)
            return data
        if not path.startswith(self._readable):
            raise Stop(f"it reads `{path}`, which is outside the workspace")
        if not os.path.isfile(path):
            raise FileNotFoundError(path)
        if os.path.getsize(path) > _LARGEST_FILE:
            raise Stop(f"it reads `{path}`, which is too large")
        with open(path, "rb") as file:
            return file.read()

    def open(self, path: str, mode: str) -> BinaryIO:
        path = self._real(path)
        if mode == "rb":
            return io.BytesIO(self._content(path))
        file = _Scratch(self._written, path, b"" if mode.startswith("w") else self._content(path))
        file.flush()
        return file

    def remove(self, path: str) -> None:
        self._content(self._real(path))
        self._written[self._real(path)] = None

    def rename(self, old: str, new: str) -> None:
        self._written[self._real(new)] = self._content(self._real(old))
        self.remove(old)
