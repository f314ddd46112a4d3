"""One array of bytes: system variables, buffers, the data space, and a heap that grows."""

import struct
from collections.abc import Callable
from typing import Any

from runtime.errors import Throw

FIRST_ADDRESS = 64
"""Nothing lies below it, so that a null pointer is a fault."""
MOST_BYTES = 1 << 30
BASE, STATE, TO_IN, VERBOSE, BLK, WARNINGS, DPL, NEWLINE, HERE, CURRENT, SCR = range(64, 152, 8)
ARGC, ARGV, ASSERT_LEVEL, ERRORS, ERROR_XT, EXACT, REL_NEAR, ABS_NEAR, SPAN, CSP, SHELL_STATUS = range(
    152, 240, 8
)
HOLD_START, HOLD_END, PAD, PAD_END = 528, 928, 928, 1952

_FLOAT = struct.Struct("<d")
_GROWTH = _SPARE = 1 << 16
_FAR = 0x10_5700
"""Programs tell an address from a number by its size, and so does hover. No round number lies near."""


def least_size(bits: int) -> int:
    """The bytes that every memory has: up to the start of the data space."""
    return PAD_END + (6 << 10) if bits == 16 else _FAR + (256 << 10)


class Memory:
    def __init__(self, bits: int, most: int) -> None:
        self.mask, self.half = (1 << bits) - 1, 1 << (bits - 1)
        self.cell = struct.Struct({16: "<h", 32: "<i", 64: "<q"}[bits])
        small = bits == 16
        self.lines_start = PAD_END if small else _FAR
        self.data_start = least_size(bits)
        self.data_end = self.data_start + (32 << 10 if small else min(8 << 20, most // 16 * 8))
        self.most = min(max(most, self.data_end + _GROWTH), self.mask - 7, MOST_BYTES)
        self.bytes = bytearray(self.data_end)
        self.heap_end = self.data_end
        self._blocks: dict[int, int] = {}
        self._free: dict[int, list[int]] = {}
        self._names: dict[str, Any] = {}
        self.cells: Any = None
        """The bytes as aligned cells. It is replaced when the heap grows."""

    def publish(self, names: dict[str, Any]) -> None:
        """Gives generated code its views of the bytes, and keeps them up to date."""
        self._names = names
        with memoryview(self.bytes) as view:
            code: Any = self.cell.format[1]
            names.update(bytes=self.bytes, top=len(self.bytes), cells=view.cast(code), floats=view.cast("d"))
            self.cells = names["cells"]
            names.update(words=view.cast("H"), longs=view.cast("I"))

    def _release_views(self) -> None:
        for view in ("cells", "floats", "words", "longs"):
            self._names[view].release()

    def close(self) -> None:
        """Gives the bytes back at once. A Forth is full of cycles, so Python would keep them for long."""
        self._release_views()
        self.bytes.clear()

    def saved(self) -> Callable[[], None]:
        """Gives what puts back the parts that are in use, with some room past `here`."""
        here, heap_end = self.fetch(HERE) & self.mask, self.heap_end
        spans = (0, PAD_END), (self.lines_start, self.lines_start + _SPARE), (self.data_start, here + _SPARE)
        copies = [(start, self.bytes[start:end]) for start, end in (*spans, (self.data_end, heap_end))]
        blocks, free = dict(self._blocks), {room: [*starts] for room, starts in self._free.items()}

        def restore() -> None:
            for start, end in ((here, self.fetch(HERE) & self.mask), (heap_end, self.heap_end)):
                self.bytes[start:end] = bytes(len(self.bytes[start:end]))
            for start, copy in copies:
                self.bytes[start : start + len(copy)] = copy
            self.heap_end, self._blocks, self._free = heap_end, blocks, free

        return restore

    def _checked(self, address: int) -> int:
        if (address := address & self.mask) < FIRST_ADDRESS:
            raise Throw(-9)
        return address

    def fetch(self, address: int) -> int:
        if (address := address & self.mask) < FIRST_ADDRESS:
            raise Throw(-9)
        value: int = self.cell.unpack_from(self.bytes, address)[0]
        return value

    def store(self, address: int, value: int) -> None:
        if (address := address & self.mask) < FIRST_ADDRESS:
            raise Throw(-9)
        self.cell.pack_into(self.bytes, address, (value + self.half & self.mask) - self.half)

    def fetch_byte(self, address: int) -> int:
        return self.bytes[self._checked(address)]

    def store_byte(self, address: int, value: int) -> None:
        self.bytes[self._checked(address)] = value & 255

    def fetch_narrow(self, size: int, address: int) -> int:
        return int.from_bytes(self.read(address, size), "little")

    def store_narrow(self, size: int, address: int, value: int) -> None:
        self.write(address, value.to_bytes(size, "little"))

    def fetch_float(self, address: int) -> float:
        value: float = _FLOAT.unpack_from(self.bytes, self._checked(address))[0]
        return value

    def store_float(self, address: int, value: float) -> None:
        _FLOAT.pack_into(self.bytes, self._checked(address), value)

    def region(self, address: int, length: int) -> slice:
        address, length = address & self.mask, length & self.mask
        if length and not FIRST_ADDRESS <= address <= len(self.bytes) - length:
            raise Throw(-9)
        return slice(address, address + length) if length else slice(0, 0)

    def read(self, address: int, length: int) -> bytes:
        if address >= FIRST_ADDRESS and length >= 0 and address + length <= len(self.bytes):
            return bytes(self.bytes[address : address + length])
        return bytes(self.bytes[self.region(address, length)])

    def write(self, address: int, data: bytes) -> None:
        if len(data) > self.mask:
            raise Throw(-9)
        self.bytes[self.region(address, len(data))] = data

    def move(self, source: int, target: int, length: int) -> None:
        self.write(target, self.read(source, length))

    def copy_bytewise(self, source: int, target: int, length: int, period: int) -> None:
        """`period` is how far the target lies ahead, in the direction of copying. What is copied repeats."""
        if not 0 < period < length:
            self.move(source, target, length)
            return
        data, repeats = self.read(source, length), length // period + 1
        upward = target > source
        self.write(
            target, (data[:period] * repeats)[:length] if upward else (data[-period:] * repeats)[-length:]
        )

    def fill(self, address: int, length: int, value: int) -> None:
        region = self.region(address, length)
        self.bytes[region] = (value & 255).to_bytes() * (region.stop - region.start)

    def allocate(self, size: int) -> int:
        """The address of a new heap block, or zero."""
        size &= self.mask
        # Sizes come in steps of an eighth or so, which lets a freed block be used again.
        step = 8 if size < 256 else 1 << size.bit_length() - 4
        room = (size + step - 1) & -step or 8
        if self._free.get(room):
            address = self._free[room].pop()
        elif self._grow(self.heap_end + room):
            address, self.heap_end = self.heap_end, self.heap_end + room
        else:
            return 0
        self._blocks[address] = room
        return address

    def _grow(self, end: int) -> bool:
        # The record of a block takes memory too.
        if end + 128 * len(self._blocks) * (self.mask > 0xFFFF) > self.most:
            return False
        if end > len(self.bytes):
            self._release_views()
            try:
                self.bytes += bytes(min(end + _GROWTH, self.most) // 8 * 8 - len(self.bytes))
            except MemoryError:
                return False
            finally:
                self.publish(self._names)
        return True

    def room_at(self, address: int) -> int:
        """The size of the heap block that starts there, or zero."""
        return self._blocks.get(address & self.mask, 0)

    def release(self, address: int) -> bool:
        if room := self._blocks.pop(address & self.mask, 0):
            self._free.setdefault(room, []).append(address & self.mask)
        return bool(room)

    def resize(self, old: int, size: int) -> int:
        """The block's new address, or zero."""
        room = self.room_at(old)
        if room // 2 < size & self.mask <= room:
            return old
        new = self.allocate(size) if room or not old else 0
        if new and old:
            self.write(new, self.read(old, min(size & self.mask, room)))
            self.release(old)
        return new
