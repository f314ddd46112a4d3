"""The stacks, memory and dictionary of one Forth, and the operations on them that the word sets share."""

import struct
import time
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import Any, Protocol, Self, TypeVar

from analyzer.language.words.dialects import Target
from analyzer.language.words.table import Row
from runtime.compiler.definition import Definition
from runtime.dictionary import FORTH_WORDLIST, Dictionary
from runtime.errors import Throw, TooLong, as_throw
from runtime.host import Host
from runtime.memory import ASSERT_LEVEL, BASE, CURRENT, HERE, WARNINGS, Memory
from runtime.words import Word

T = TypeVar("T")
DEEPEST_STACK = 1 << 20
_FLOAT = struct.Struct("<d")
_BYTES_A_WORD = 1024


class BuiltInWords(Protocol):
    @property
    def rows(self) -> Mapping[str, Row]: ...

    def find(self, name: str) -> Word | None:
        """The word of the dialect."""

    def own(self, name: str) -> Word:
        """The word as the runtime has it, whether or not the dialect does."""


class Machine:
    built_ins: BuiltInWords

    def __init__(self, target: Target, host: Host) -> None:
        self.target = target
        self.host = host
        self.bits = bits = target.cell_bits
        self.size = bits // 8
        self.mask, self.half = (1 << bits) - 1, 1 << (bits - 1)
        self.cells: list[int] = []
        self.floats: list[float] = []
        self.returns: list[int] = []
        self.memory = memory = Memory(bits, host.most_memory)
        self.fetch, self.store, self.read, self.write = memory.fetch, memory.store, memory.read, memory.write
        self._float_cells = struct.Struct(f"<{64 // bits}{memory.cell.format[1]}")
        most_words = host.most_memory // _BYTES_A_WORD
        self.dictionary = Dictionary(lambda name: self.built_ins.find(name), self.mask, most_words)
        self.find, self.word_of = self.dictionary.find, self.dictionary.word_of
        self.latest: Word | None = None
        self.next_name: str | None = None
        self.definition: Definition | None = None
        self.messages: dict[int, str] = {}
        """What each throw code last meant."""
        self.abort_messages: list[str] = []
        self.output: Callable[[bytes], object] = host.write
        self.text_output: Callable[[bytes], object] = lambda data: self.output(data)
        """What words that print text call. It goes through `type` once a program has changed that."""
        self.arguments: list[str] = []
        self.deadline = float("inf")
        self.time_limit = ""
        """The setting behind the deadline, for messages."""
        self.on_compiled: Callable[[Word], None] = lambda word: None
        """Told of each colon definition, quotation and `does>` part, once its graph is whole."""
        self.literals: dict[int, int] = {}
        """The length of the string literal at each address."""
        self._parts: dict[object, Any] = {}
        self.store(BASE, target.system.base)
        self.store(HERE, memory.data_start)
        self.store(CURRENT, FORTH_WORDLIST)
        self.store(ASSERT_LEVEL, 1)
        self.store(WARNINGS, -1)

    def part(self, kind: Callable[[Self], T]) -> T:
        """The state that one word set keeps, which is made when it is first used."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: T = self._parts[kind]
        return part

    def saved_parts(self) -> Callable[[], None]:
        """Gives what puts each part back as it is now."""
        parts = dict(self._parts)
        states = [vars(part) if hasattr(part, "__dict__") else part for part in parts.values()]
        copies = [
            (
                state,
                {
                    key: copy(value) if type(value) in (list, dict, set) else value
                    for key, value in state.items()
                },
            )
            for state in states
            if isinstance(state, dict)
        ]

        def restore() -> None:
            self._parts = parts
            for state, before in copies:
                state.clear()
                state.update(before)

        return restore

    def close(self) -> None:
        """Ends this Forth, and writes out the files that the program has left open."""
        for part in self._parts.values():
            if hasattr(part, "close"):
                part.close()
        self.memory.close()

    # Numbers and stacks.

    def wrap(self, value: int) -> int:
        return ((value + self.half) & self.mask) - self.half

    def push(self, *values: int) -> None:
        for value in values:
            self.cells.append(((value + self.half) & self.mask) - self.half)

    def pop(self) -> int:
        return self.cells.pop()

    def pop_unsigned(self) -> int:
        return self.cells.pop() & self.mask

    def pop_return(self) -> int:
        if not self.returns:
            raise Throw(-6)
        return self.returns.pop()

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

    def cells_of(self, value: float) -> tuple[int, ...]:
        """A float as it lies on a unified stack. The top cell is the one at the lowest address."""
        return self._float_cells.unpack(_FLOAT.pack(value))[::-1]

    def float_of(self, cells: Sequence[int]) -> float:
        value: float = _FLOAT.unpack(self._float_cells.pack(*cells[::-1]))[0]
        return value

    def float_items(self, value: float) -> tuple[int | float, ...]:
        """What stands for a float on the stacks."""
        return self.cells_of(value) if self.target.unified_floats else (value,)

    def pop_float(self) -> float:
        if self.floats:
            return self.floats.pop()
        if not self.target.unified_floats:
            raise Throw(-45)
        return self.float_of(self.take(self.target.float_cells))

    def push_float(self, value: float) -> None:
        if self.target.unified_floats:
            self.cells += self.cells_of(value)
        else:
            self.floats.append(value)

    def tick(self) -> None:
        """Called now and then by code that loops."""
        if time.monotonic() > self.deadline:
            raise TooLong(self.time_limit)
        for stack, code in ((self.cells, -3), (self.returns, -5), (self.floats, -44)):
            if len(stack) > DEEPEST_STACK:
                raise Throw(code)

    def thrown(self, code: int) -> Throw:
        return Throw(code, self.messages.get(code, ""))

    def caught(self, error: BaseException, depths: tuple[int, int, int]) -> None:
        """Gives the stacks the depths that they had, and leaves the throw code."""
        throw = as_throw(error)
        self.messages[throw.code] = throw.message
        cells, floats = throw.held or ((), ())
        self.cells += cells
        self.floats += floats
        self.cells[depths[0] :] = [0] * (depths[0] - len(self.cells))
        self.floats[depths[1] :] = [0.0] * (depths[1] - len(self.floats))
        del self.returns[depths[2] :]
        self.push(throw.code)

    # Memory.

    def pop_bytes(self) -> bytes:
        return self.read(*self.take(2))

    def pop_text(self) -> str:
        return self.pop_bytes().decode("utf-8", "surrogateescape")

    def push_bytes(self, data: bytes) -> None:
        self.push(self.keep(data), len(data))

    def push_text(self, text: str) -> None:
        """A string of the system's own, which is kept once however often it is asked for."""
        data, kept = text.encode("utf-8", "surrogateescape"), self._parts.setdefault(bytes, {})
        if data not in kept or self.read(kept[data], len(data)) != data:
            kept[data] = self.keep(data)
        self.push(kept[data], len(data))

    def keep_literal(self, data: bytes, end: bytes = b"") -> int:
        address = self.keep(data + end)
        self.literals[address] = len(data)
        return address

    @property
    def here(self) -> int:
        return self.fetch(HERE) & self.mask

    def allot(self, size: int) -> int:
        start = self.here
        if not self.memory.data_start <= start + size <= self.memory.data_end:
            raise Throw(-8)
        self.store(HERE, start + size)
        return start

    def append(self, data: bytes) -> int:
        start = self.allot(len(data))
        self.write(start, data)
        return start

    def align(self, size: int = 0) -> None:
        self.append(b" " * (-self.here % (size or self.size)))

    def keep(self, data: bytes) -> int:
        """A lasting copy, outside the data space."""
        address = self.memory.allocate(len(data)) if len(data) <= self.mask else 0
        if not address:
            raise Throw(-8, "there is no memory left")
        self.write(address, data)
        return address

    def say(self, text: str) -> None:
        self.text_output(text.encode("utf-8", "surrogateescape"))

    # Words.

    def reveal(self, word: Word) -> None:
        self.dictionary.reveal(word, self.fetch(CURRENT))

    def builtin(self, name: str) -> Word:
        return self.built_ins.own(name)
