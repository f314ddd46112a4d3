"""What a Forth may do outside itself, when it has the user's rights."""

import io
import os
import sys
import time
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import BinaryIO, Literal

from analyzer.language import includes
from analyzer.language.blocks import is_block_file
from analyzer.language.text import decode, with_blank_mark
from runtime.errors import Throw
from runtime.letter_case import in_any_case
from runtime.memory import MOST_BYTES

MOST_OUTPUT = 1 << 20
Clock = Literal["day", "steady", "user", "system"]


class Host:
    most_memory = MOST_BYTES
    memory_limit = ""
    """The setting behind `most_memory`, for messages."""
    has_input = True
    metered = False
    """Whether compiled code must look at the clock as it runs."""

    def __init__(self, folders: Sequence[str] = (), buffers: Mapping[str, str] | None = None) -> None:
        self.folders = list(folders)
        self.buffers = buffers or {}
        self._on_terminal = os.isatty(1)

    def write(self, data: bytes) -> None:
        sys.stdout.buffer.write(data)
        if self._on_terminal:
            self.flush()

    def write_error(self, data: bytes) -> None:
        self.flush()
        sys.stderr.buffer.write(data)
        sys.stderr.buffer.flush()

    def flush(self) -> None:
        sys.stdout.buffer.flush()

    def key(self) -> bytes:
        """The next byte, or nothing at the end of the input."""
        from runtime import keyboard

        self.flush()
        return keyboard.key()

    def has_key(self) -> bool:
        from runtime import keyboard

        self.flush()
        return keyboard.is_waiting()

    def read_line(self) -> bytes:
        from runtime import keyboard

        self.flush()
        return keyboard.line()

    def sleep(self, seconds: float) -> None:
        self.flush()
        time.sleep(seconds)

    def shell(self, command: str) -> int:
        import subprocess

        self.flush()
        return subprocess.run(command, shell=True).returncode

    def variable(self, name: str) -> str:
        return os.environ.get(name, "")

    def clock(self, name: Clock) -> int:
        """In nanoseconds: the time of day, a steady clock, or processor time of the user or the system."""
        if name in ("user", "system"):
            return int(os.times()[name == "system"] * 1e9)
        return time.time_ns() if name == "day" else time.monotonic_ns()

    def candidates(self, name: str, including: str | None) -> list[str]:
        return list(includes.candidates(os.path.expanduser(name), including, [*self.folders, os.getcwd()]))

    def find(self, name: str, including: str | None) -> str:
        tries = self.candidates(name, including)
        for path in chain(tries, filter(None, map(in_any_case, tries))):
            if path in self.buffers or self.is_file(path):
                return os.path.abspath(path)
        raise Throw(-38, f"the file `{name}` was not found")

    def source(self, path: str) -> bytes:
        if path in self.buffers:
            return with_blank_mark(self.buffers[path]).encode("utf-8", "replace")
        try:
            with self.open(path, "rb") as file:
                data = file.read()
        except OSError as error:
            raise Throw(-37, f"`{path}` could not be read: {error.strerror}") from error
        # A name must be the same in every file and buffer, however each is saved.
        plain = data.isascii() or is_block_file(path, data.decode("latin-1"))
        return data if plain else decode(data).encode("utf-8", "replace")

    def is_file(self, path: str) -> bool:
        return os.path.isfile(path)

    def exists(self, path: str) -> bool:
        return os.path.exists(path)

    def open(self, path: str, mode: str) -> BinaryIO:
        if mode == "rb" and path in self.buffers:
            return io.BytesIO(self.source(path))
        return open(os.path.expanduser(path), mode)  # type: ignore[return-value]

    def names_in(self, folder: str) -> list[str]:
        return sorted(os.listdir(folder))

    def remove(self, path: str) -> None:
        os.remove(path)

    def rename(self, old: str, new: str) -> None:
        os.replace(old, new)


class Captured(Host):
    """The user's rights, with no input and with the output kept back."""

    has_input = False

    def __init__(self, folders: Sequence[str], buffers: Mapping[str, str], metered: bool = False) -> None:
        super().__init__(folders, buffers)
        self.metered = metered
        self.output = bytearray()
        self.notes: dict[str, None] = {}
        """What was done otherwise than the program asked."""

    def write(self, data: bytes) -> None:
        self.output += data
        del self.output[:-MOST_OUTPUT]

    def write_error(self, data: bytes) -> None:
        self.write(data)

    def flush(self) -> None:
        pass

    def key(self) -> bytes:
        return b""

    def has_key(self) -> bool:
        return False

    def read_line(self) -> bytes:
        return self.key()

    def shell(self, command: str) -> int:
        import subprocess

        pipe = subprocess.PIPE
        done = subprocess.run(
            command, shell=True, stdin=subprocess.DEVNULL, stdout=pipe, stderr=subprocess.STDOUT
        )
        self.write(done.stdout)
        return done.returncode
