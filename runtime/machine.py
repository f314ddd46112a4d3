"""The state of one Forth: its stacks, its memory and its dictionary."""

from __future__ import annotations

import struct
import time
from collections.abc import Callable
from functools import partial
from types import MethodType
from typing import TYPE_CHECKING, Any

from analyzer.words.dialects import Target
from analyzer.words.notation import effect_of
from analyzer.words.table import rows
from runtime.compiler.definition import Definition
from runtime.compiler.python import Compiler
from runtime.errors import Stop, Throw
from runtime.host import Host
from runtime.words import INLINES, NATIVES, Inline, Word

if TYPE_CHECKING:
    from runtime.interpreter import Interpreter
    from runtime.tester import Tester

FIRST_XT = 0x2000
DEEPEST_STACK = 1 << 20
FORTH_WORDLIST = 1
# The start of memory: system variables, then buffers, then the data space.
BASE, STATE, TO_IN, VERBOSE, BLK, WARNINGS, DPL, NEWLINE = range(64, 128, 8)
WORD_BUFFER, HOLD_START, HOLD_END, PAD, LINES = 128, 400, 800, 800, 1824


class Forth:
    interpreter: Interpreter
    tester: Tester

    def __init__(self, target: Target, host: Host, inlining: bool = True) -> None:
        self.target = target
        self.host = host
        self.bits = bits = target.cell_bits
        self.size = bits // 8
        self.mask, self.half = (1 << bits) - 1, 1 << (bits - 1)
        self.cell = struct.Struct({16: "<h", 32: "<i", 64: "<q"}[bits])
        self.cells: list[int] = []
        self.floats: list[float] = []
        self.returns: list[int] = []
        small = bits == 16
        self.data_start = LINES + (6 << 10 if small else 256 << 10)
        # Addresses are signed cells, so a 16-bit system has half of its address space.
        self.data_end = self.data_start + (16 << 10 if small else 8 << 20)
        self.most_memory = min(host.most_memory, self.half)
        self.memory = bytearray(self.data_end)
        self.here = self.data_start
        self.heap: dict[int, int] = {}
        self.free_blocks: dict[int, list[int]] = {}
        self.hold = HOLD_END
        self.holds: list[int] = []
        self.hold_end = HOLD_END
        self.precision = 15
        self.words: list[Word] = []
        self.wordlists: dict[int, dict[str, Word]] = {FORTH_WORDLIST: {}}
        self.order = [FORTH_WORDLIST, FORTH_WORDLIST]
        self.current = FORTH_WORDLIST
        self.latest: Word | None = None
        self.next_name: str | None = None
        self.definition: Definition | None = None
        self.messages: dict[int, str] = {}
        self.substitutions: dict[bytes, bytes] = {}
        self.files: dict[int, Any] = {}
        self.arguments: list[str] = []
        self.deadline = float("inf")
        self._rows = rows(target.dialect)
        self._builtins: dict[str, Word] = {}
        self.compiler = Compiler(self, inlining)
        self.store(BASE, 10)

    # Numbers and stacks.

    def wrap(self, value: int) -> int:
        return ((value + self.half) & self.mask) - self.half

    def push(self, *values: int) -> None:
        self.cells += [self.wrap(value) for value in values]

    def pop(self) -> int:
        return self.cells.pop()

    def take(self, count: int) -> list[int]:
        if not 0 <= count <= len(self.cells):
            raise Throw(-4)
        items = self.cells[len(self.cells) - count :]
        del self.cells[len(self.cells) - count :]
        return items

    def pop_double(self, signed: bool = True) -> int:
        high, low = self.pop(), self.pop()
        return ((high if signed else high & self.mask) << self.bits) | (low & self.mask)

    def push_double(self, value: int) -> None:
        self.push(value, value >> self.bits)

    def pop_float(self) -> float:
        if not self.floats:
            raise Throw(-45)
        return self.floats.pop()

    def tick(self) -> None:
        """Called now and then by metered code."""
        if time.monotonic() > self.deadline:
            raise Stop("it runs for too long")
        if len(self.cells) + len(self.floats) + len(self.returns) > DEEPEST_STACK:
            raise Throw(-3)

    # Memory.

    def fetch(self, address: int) -> int:
        value: int = self.cell.unpack_from(self.memory, address & self.mask)[0]
        return value

    def store(self, address: int, value: int) -> None:
        self.cell.pack_into(self.memory, address & self.mask, self.wrap(value))

    def region(self, address: int, length: int) -> slice:
        if length and not (length > 0 and 0 < address <= len(self.memory) - length):
            raise Throw(-9)
        return slice(address, address + length) if length else slice(0, 0)

    def read(self, address: int, length: int) -> bytes:
        return bytes(self.memory[self.region(address, length)])

    def write(self, address: int, data: bytes) -> None:
        self.memory[self.region(address, len(data))] = data

    def pop_bytes(self) -> bytes:
        return self.read(*self.take(2))

    def pop_text(self) -> str:
        return self.pop_bytes().decode("utf-8", "surrogateescape")

    def allot(self, size: int) -> int:
        start = self.here
        if not self.data_start <= start + size <= self.data_end:
            raise Throw(-8)
        self.here += size
        return start

    def append(self, data: bytes) -> int:
        start = self.allot(len(data))
        self.write(start, data)
        return start

    def align(self, size: int = 0) -> None:
        self.allot(-self.here % (size or self.size))

    def allocate(self, size: int) -> int:
        """The address of a new heap block, or zero."""
        room = max(-(-size // 8) * 8, 8)
        if self.free_blocks.get(room):
            address = self.free_blocks[room].pop()
        elif size < 0 or len(self.memory) + room > self.most_memory:
            return 0
        else:
            address = len(self.memory)
            self.memory += bytes(room)
        self.heap[address] = room
        return address

    def keep(self, data: bytes) -> int:
        """A lasting copy, outside the data space."""
        address = self.allocate(len(data))
        if not address:
            raise Throw(-8)
        self.write(address, data)
        return address

    def say(self, text: str) -> None:
        self.host.write(text.encode("utf-8", "surrogateescape"))

    # The dictionary.

    def new_word(self, name: str, kind: str, run: Callable[[], object]) -> Word:
        word = Word(name, kind, run, FIRST_XT + len(self.words))
        self.words.append(word)
        return word

    def reveal(self, word: Word) -> None:
        if word.name:
            self.wordlists[self.current][word.name.lower()] = word

    def word_of(self, xt: int) -> Word:
        if not 0 <= xt - FIRST_XT < len(self.words):
            raise Throw(-9, f"{xt} is not an execution token")
        return self.words[xt - FIRST_XT]

    def search(self, name: str, wordlist: int) -> Word | None:
        word = self.wordlists.get(wordlist, {}).get(name)
        return word or (self.builtin(name) if wordlist == FORTH_WORDLIST else None)

    def find(self, name: str) -> Word | None:
        name = name.lower()
        for wordlist in reversed(self.order):
            if word := self.search(name, wordlist):
                return word
        return None

    def builtin(self, name: str) -> Word | None:
        """Built-in words are made when they are first asked for, to keep the start quick."""
        if name in self._builtins or name not in self._rows:
            return self._builtins.get(name)
        row = self._rows[name]
        self._builtins[name] = word = self.new_word(name, "builtin", partial(_unsupported, name))
        word.immediate, word.compile_only = row.has("immediate"), row.has("compile-only")
        effect = effect_of(row.notation)
        if name in INLINES:
            word.inline = Inline(*INLINES[name], row.notation)
            word.run = partial(self.compiler.run_first, word)
        elif name in NATIVES:
            # Unlike a partial, a method takes no C stack, so recursion through `execute` can go deep.
            word.run = MethodType(NATIVES[name].action, self)
        word.missing = name not in INLINES and name not in NATIVES and name != "exit"
        if effect and not word.immediate and (name not in NATIVES or NATIVES[name].fixed):
            word.counts = effect.counts if effect.outcomes else None
        return word


def _unsupported(name: str) -> None:
    raise Throw(-21, f"`{name}` is known to the checker, but this Forth cannot run it")
