"""The text interpreter."""

import re
from collections.abc import Callable, Container, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import cycle

from analyzer.language.blocks import BLOCK_SIZE, LINE_SIZE, code_blocks, is_block_file
from analyzer.language.effect import Slot
from analyzer.language.flow.graph import Exit
from analyzer.language.numbers import Double, read_literal
from runtime.blocks import Blocks
from runtime.compiler.definition import Definition
from runtime.display import stacks
from runtime.errors import FAULTS, Place, Throw, Undefined, as_throw
from runtime.inputs import LINES_A_BLOCK, Input
from runtime.machine import Machine
from runtime.memory import BASE, BLK, DPL, STATE, TO_IN
from runtime.words import EXITS, Word

_FIRST_LINE = re.compile(rb"[^\r\n]*")
_NAME = re.compile(rb"[^\x00- ]+")
_DEEPEST_INPUT = 200
_ALSO_INTERPRETED = ("[']", "[char]", 'c"', 'abort"', "[:", "does>", ")")
TypedView = Callable[[Sequence[int], Sequence[float]], str]


class Interpreter:
    def __init__(self, forth: Machine) -> None:
        self.forth = forth
        self.inputs = [Input(forth.memory.lines_start, 0)]
        self.input = self.inputs[0]
        self.loaded: dict[str, None] = {}
        self.skipped: Container[str] = ()
        self.name = ""
        self._clock = cycle([False] * 63 + [True])
        self._state = STATE // forth.size
        self.step: Callable[[Input, str], None] | None = None
        """Takes each word of a file. An evaluation puts its own here, to watch and to recover."""
        self.after_file: Callable[[str], None] = lambda path: None

    @property
    def file(self) -> Input:
        return next((one for one in reversed(self.inputs) if one.lines is not None), self.inputs[0])

    # Parsing.

    def _rest(self) -> tuple[int, int]:
        source = self.input
        used = self.forth.fetch(TO_IN) & self.forth.mask
        return source.address + min(used, source.length), source.address + source.length

    def parse_name(self) -> tuple[int, int]:
        start, end = self._rest()
        match = _NAME.search(self.forth.memory.bytes, start, end)
        start, stop = match.span() if match else (end, end)
        self.forth.store(TO_IN, min(stop + 1, end) - self.input.address)
        return start, stop - start

    def parse(self, delimiter: int, skip_leading: bool = False) -> tuple[int, int]:
        if delimiter == 32 and skip_leading:
            return self.parse_name()
        (start, end), memory = self._rest(), self.forth.memory.bytes
        while skip_leading and start < end and memory[start] == delimiter:
            start += 1
        mark = (
            chr(delimiter).encode("utf-8", "replace")
            if 255 < delimiter < 0x110000
            else bytes([delimiter & 255])
        )
        stop = memory.find(mark, start, end)
        stop = end if stop < 0 else stop
        self.forth.store(TO_IN, min(stop + len(mark), end) - self.input.address)
        return start, stop - start

    def parse_line(self) -> tuple[int, int]:
        start, end = self._rest()
        if self.input.block is not None:
            # The space after the word may already belong to the next line.
            last = max(start - self.input.address - 2, 0)
            end = max(start, min(end, self.input.address + (last // LINE_SIZE + 1) * LINE_SIZE))
        self.forth.store(TO_IN, end - self.input.address)
        return start, end - start

    def text(self, span: tuple[int, int]) -> str:
        return self.forth.read(*span).decode("utf-8", "surrogateescape")

    def next_name(self, any_line: bool = False) -> str:
        while not (name := self.text(self.parse_name())) and any_line and self.next_line():
            pass
        return name

    def next_word(self) -> Word:
        name = self.next_name()
        if word := self.forth.find(name):
            return word
        raise _undefined(name) if name else Throw(-16)

    # Inputs.

    def next_line(self) -> bool:
        """Like `refill`, but a search for the end of something stops at the end of a block."""
        return self.input.block is None and self.refill()

    def refill(self) -> bool:
        source = self.input
        if source.block is not None:
            self.go_to_block(source.block + 1)
            return True
        if source.lines is None:
            return False
        if source.line + 1 >= len(source.lines):
            if not source.more or (line := source.more()) is None:
                return False
            source.lines.append(line.rstrip(b"\r\n"))
        source.line += 1
        self._fill(source.lines[source.line])
        return True

    def go_to_block(self, number: int) -> None:
        blocks, source = self.forth.part(Blocks), self.input
        text = blocks.text(number)
        blocks.loaded.add(number)
        source.block, source.line = number, number * LINES_A_BLOCK
        source.lines = [text[start : start + LINE_SIZE] for start in range(0, BLOCK_SIZE, LINE_SIZE)]
        self.forth.store(BLK, number)
        self._fill(text)

    def _fill(self, text: bytes) -> None:
        if self.input.address + len(text) > self.forth.memory.data_start:
            raise Throw(-18, "there is no room for this line: it is too long, or inputs nest too deep")
        self.forth.write(self.input.address, text)
        self.input.length = len(text)
        self.forth.store(TO_IN, 0)

    def within(self, source: Input, job: Callable[[], object]) -> None:
        forth = self.forth
        if len(self.inputs) > _DEEPEST_INPUT:
            raise Throw(-5, f"includes and `evaluate` nest more than {_DEEPEST_INPUT} deep")
        used, block, name = forth.fetch(TO_IN), forth.fetch(BLK), self.name
        self.inputs.append(source)
        self.input = source
        forth.store(TO_IN, 0)
        forth.store(BLK, 0)
        try:
            job()
        except FAULTS as error:
            throw = as_throw(error)
            if source.lines is not None and not throw.place:
                throw.place = Place(source.path, source.line + 1, self.name)
            raise throw from None
        finally:
            self.inputs.pop()
            self.input, self.name = self.inputs[-1], name
            forth.store(TO_IN, used)
            forth.store(BLK, block)

    def new_file(self, path: str, text: bytes) -> Input:
        return Input(self.file.address + self.file.length, 0, path, text.splitlines())

    def include(self, name: str, once: bool = False) -> None:
        path = self.forth.host.find(name, self.file.path or None)
        if not (once and path in self.loaded) and path not in self.skipped:
            self.loaded[path] = None
            text = self.forth.host.source(path)
            if is_block_file(path, text.decode("latin-1")):
                self._load_blocks(path, text)
            else:
                self.load(path, text)
            self.after_file(path)

    def load(self, path: str, text: bytes) -> None:
        if text.startswith((b"#!", b" #!")):
            text = _FIRST_LINE.sub(b"", text, 1)
        self.within(self.new_file(path, text), self.read_lines)

    def read_lines(self) -> None:
        while self.refill():
            self.interpret()

    def load_block(self, number: int) -> None:
        def read_block() -> None:
            self.go_to_block(number)
            self.interpret()

        self.within(self.new_file(self.forth.part(Blocks).path, b""), read_block)

    def _load_blocks(self, path: str, text: bytes) -> None:
        """Loads in turn each block that no earlier one has loaded."""
        blocks = self.forth.part(Blocks)
        before = blocks.path, blocks.loaded
        blocks.use(path)
        try:
            for number in code_blocks(text.decode("latin-1")):
                if number not in blocks.loaded:
                    self.load_block(number)
        finally:
            if self.file.block is not None:
                blocks.use(before[0])
                blocks.loaded = before[1]

    # Interpreting and compiling.

    def interpret(self) -> None:
        # Every word of every file passes here, so `parse_name` is written out.
        source, memory, mask = self.input, self.forth.memory, self.forth.mask
        to_in, address = TO_IN // self.forth.size, source.address
        while match := _NAME.search(
            memory.bytes, address + min(memory.cells[to_in] & mask, source.length), address + source.length
        ):
            start, stop = match.span()
            name = match[0].decode("utf-8", "surrogateescape")
            memory.cells[to_in] = self.forth.wrap(min(stop + 1 - address, source.length))
            if next(self._clock):
                self.forth.tick()
            if source.lines is None:
                self.interpret_word(name)
                continue
            source.column, self.name = start - address, name
            if source.block is not None:
                source.line, source.column = divmod(source.block * BLOCK_SIZE + source.column, LINE_SIZE)
            if self.step:
                self.step(source, name)
            else:
                self.interpret_word(name)

    def interpret_word(self, name: str) -> None:
        forth = self.forth
        compiling = forth.definition if forth.memory.cells[self._state] else None
        if compiling and compiling.locals and name.lower() in compiling.locals:
            self.compile_local(compiling, *compiling.locals[name.lower()])
        elif not (word := forth.find(name)):
            self.number(name)
        elif compiling and word.compilation:
            word.compilation.run()
        elif compiling and not word.immediate:
            self.compile(word)
        elif not forth.definition and _only_compiles(word):
            raise Throw(-14, f"`{name}` works only inside a definition")
        else:
            word.run()

    def compile_local(self, definition: Definition, kind: str, slot: int) -> None:
        if kind == "^":
            definition.emit("frame", slot)
        for place in range(slot, slot + {"^": 0, "2": 2, "4": 4}.get(kind, 1)):
            definition.emit("float-local" if kind == "f" else "local", place)
        if kind == "xt":
            definition.emit("call", self.forth.builtin("execute"))

    def compile(self, word: Word) -> None:
        if self.forth.definition is None:
            raise Throw(-14)
        word = word if word.xt == word.nt else self.forth.word_of(word.xt)
        if word.kind == "builtin" and word.name in EXITS:
            self.forth.definition.graph.branch(Exit.RETURN)
        else:
            self.forth.definition.emit("call", word)

    def number(self, name: str) -> None:
        self.literal(*self.items_of(name))

    def items_of(self, name: str) -> tuple[int | float, ...]:
        forth = self.forth
        number = read_literal(
            name, forth.fetch(BASE), forth.target, strict=forth.target.dialect == "forth2012"
        )
        if number is None:
            raise _undefined(name)
        if isinstance(number, float):
            return forth.float_items(number)
        forth.store(DPL, number.decimals if isinstance(number, Double) else -1)
        return (number.value, number.value >> forth.bits) if isinstance(number, Double) else (number,)

    def literal(self, *values: int | float) -> None:
        """Leaves the values now, or compiles them."""
        forth = self.forth
        if forth.definition and forth.fetch(STATE):
            self.compile_literal(*values)
            return
        for value in values:
            if isinstance(value, float):
                forth.floats.append(value)
            else:
                forth.push(value)

    def compile_literal(self, *values: int | float) -> None:
        if (definition := self.forth.definition) is None:
            raise Throw(-14)
        for value in values:
            definition.emit(
                *(("float", value) if isinstance(value, float) else ("literal", self.forth.wrap(value)))
            )

    def shown(self, slots: Sequence[Slot] = ()) -> str:
        """The stacks, as a programmer reads them."""
        return stacks(self.forth, self.forth.cells, self.forth.floats, slots)

    def typed_view(self) -> TypedView | None:
        """In a dialect with types: what shows the stacks by the types that they have at this place."""
        return None

    def typed_as(self, view: TypedView | None) -> AbstractContextManager[None]:
        """For code that is interpreted while a definition is stopped where it has that view."""
        return nullcontext()

    def typed_names(self) -> list[str]:
        """The words of a dialect that keeps its own dictionary."""
        return []

    def prepared(self, word: Word) -> Callable[[], object]:
        """What runs a word on the inputs that are on the stacks."""
        return word.run

    def recover(self) -> None:
        """Starts afresh after an uncaught throw."""
        forth = self.forth
        del forth.cells[:], forth.floats[:], forth.returns[:]
        forth.definition = None
        forth.store(STATE, 0)


def _only_compiles(word: Word) -> bool:
    return (
        word.compile_only and word.immediate and word.kind == "builtin" and word.name not in _ALSO_INTERPRETED
    )


def _undefined(name: str) -> Undefined:
    if name.isascii():
        return Undefined(name)
    from analyzer.diagnostics.look_alikes import look_alike  # Too slow to import at every start.

    found = look_alike(name, 0)
    return Undefined(name, f"; {found.message.replace('this is', 'it has', 1)}" if found else "")
