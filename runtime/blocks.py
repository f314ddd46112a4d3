"""The block file, and the buffers that hold its blocks."""

import contextlib

from analyzer.language.blocks import BLOCK_SIZE
from runtime.errors import Throw
from runtime.machine import Machine

_BUFFERS = 8
_MOST_BLOCKS = 1 << 20


class Blocks:
    def __init__(self, forth: Machine) -> None:
        self.forth = forth
        self.path = "blocks.fb"
        self.buffers: dict[int, int] = {}
        """The address of each block in memory. The last is the current one."""
        self.updated: set[int] = set()
        self.loaded: set[int] = set()
        self._spare = [forth.keep(bytes(BLOCK_SIZE)) for _ in range(_BUFFERS)]

    def use(self, path: str) -> None:
        self.save()
        self.empty()
        self.path, self.loaded = path, set()

    def text(self, number: int) -> bytes:
        """A block as it is now. What the file lacks is blank."""
        if not 0 <= number < _MOST_BLOCKS:
            raise Throw(-35)
        if number in self.buffers:
            return self.forth.read(self.buffers[number], BLOCK_SIZE)
        try:
            with self.forth.host.open(self.path, "rb") as file:
                file.seek(number * BLOCK_SIZE)
                return file.read(BLOCK_SIZE).ljust(BLOCK_SIZE)
        except FileNotFoundError:
            return b" " * BLOCK_SIZE
        except OSError as error:
            raise Throw(
                -33, f"block {number} of `{self.path}` could not be read: {error.strerror}"
            ) from error

    def address(self, number: int) -> int:
        if number not in self.buffers:
            text = self.text(number)
            if not self._spare:
                self._save(oldest := next(iter(self.buffers)))
                self._spare.append(self.buffers.pop(oldest))
            self.buffers[number] = self._spare.pop()
            self.forth.write(self.buffers[number], text)
        self.buffers[number] = self.buffers.pop(number)
        return self.buffers[number]

    def update(self) -> None:
        if not self.buffers:
            raise Throw(-35, "there is no current block to update")
        self.updated.add(next(reversed(self.buffers)))

    def _save(self, number: int) -> None:
        if number not in self.updated:
            return
        host = self.forth.host
        try:
            with host.open(self.path, "r+b" if host.exists(self.path) else "w+b") as file:
                size = file.seek(0, 2)
                file.seek(min(size, number * BLOCK_SIZE))
                file.write(b" " * (number * BLOCK_SIZE - size) + self.text(number))
        except OSError as error:
            raise Throw(
                -34, f"block {number} of `{self.path}` could not be written: {error.strerror}"
            ) from error
        self.updated.remove(number)

    def save(self) -> None:
        for number in sorted(self.updated):
            self._save(number)

    def close(self) -> None:
        with contextlib.suppress(Throw):
            self.save()

    def empty(self) -> None:
        self._spare += self.buffers.values()
        self.buffers, self.updated = {}, set()
