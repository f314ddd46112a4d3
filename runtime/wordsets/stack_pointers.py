"""The addresses of the stacks. They are not in memory, so these point into copies of their tops."""

import struct
from typing import Any

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import native

_MOST_COPIED = 64


class _Copy:
    def __init__(self, forth: Forth, stack: list[Any], item: struct.Struct) -> None:
        self.forth = forth
        self.stack = stack
        self.item = item
        self.room = 256 if forth.bits == 16 else 1 << 14
        self.bottom = forth.keep(bytes((self.room + 1) * item.size)) + self.room * item.size
        # The cell under the bottom serves as the variable that holds its address.
        forth.store(self.bottom, self.bottom)
        self.top = self.bottom
        self.copied = b""

    def pointer(self) -> int:
        if len(self.stack) > self.room:
            raise Throw(-9, "this stack is too deep to have an address")
        self.top = self.bottom - len(self.stack) * self.item.size
        self.copied = b"".join(map(self.item.pack, self.stack[: -_MOST_COPIED - 1 : -1]))
        self.forth.write(self.top, self.copied)
        return self.top

    def _item_at(self, address: int) -> Any:
        return self.item.unpack(self.forth.read(address, self.item.size))[0]

    def point_at(self, address: int) -> None:
        size = self.item.size
        depth = (self.bottom - address) // size
        if not 0 <= depth <= self.room:
            raise Throw(-9, "this is not an address in that stack")
        regained = range(len(self.stack) + 1, depth + 1)
        self.stack[depth:] = [self._item_at(self.bottom - place * size) for place in regained]

    def write_back(self) -> None:
        now, size = self.forth.read(self.top, len(self.copied)), self.item.size
        for start in range(0, len(now) * (now != self.copied), size):
            place = (self.bottom - self.top - start) // size - 1
            if now[start : start + size] != self.copied[start : start + size] and place < len(self.stack):
                self.stack[place] = self._item_at(self.top + start)
        self.copied = now


class _Copies:
    def __init__(self, forth: Forth) -> None:
        cell = forth.memory.cell
        self.cells, self.returns = _Copy(forth, forth.cells, cell), _Copy(forth, forth.returns, cell)
        self.floats = (
            self.cells if forth.target.unified_floats else _Copy(forth, forth.floats, struct.Struct("<d"))
        )


native("fp0")(lambda forth: forth.push(forth.part(_Copies).floats.bottom))
native("fp@", fixed=False)(lambda forth: forth.push(forth.part(_Copies).floats.pointer()))
native("fp!", fixed=False)(lambda forth: forth.part(_Copies).floats.point_at(forth.pop_unsigned()))
native("sp0")(lambda forth: forth.push(forth.part(_Copies).cells.bottom))
native("rp0")(lambda forth: forth.push(forth.part(_Copies).returns.bottom))
native("sp@", fixed=False)(lambda forth: forth.push(forth.part(_Copies).cells.pointer()))
native("rp@", fixed=False)(lambda forth: forth.push(forth.part(_Copies).returns.pointer()))
native("sp!", fixed=False)(lambda forth: forth.part(_Copies).cells.point_at(forth.pop_unsigned()))
native("rp!", fixed=False)(lambda forth: forth.part(_Copies).returns.point_at(forth.pop_unsigned()))


@native("?stack", fixed=False)
def write_back(forth: Forth) -> None:
    """Carries stores into the copies over to the stacks. A word with `sp@` or `rp@` does so unasked."""
    forth.part(_Copies).cells.write_back()
    forth.part(_Copies).returns.write_back()
    forth.part(_Copies).floats.write_back()
