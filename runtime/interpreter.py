"""The text interpreter, and the inputs that it reads."""

import re
from collections.abc import Callable

from analyzer.flow.graph import Exit
from analyzer.numbers import Double, read_number
from runtime.errors import FAULTS, Throw, as_throw
from runtime.machine import BASE, DPL, LINES, STATE, TO_IN, Forth
from runtime.words import Word

_NAME = re.compile(rb"[^\x00- ]+")
_DEEPEST_INPUT = 200


class Input:
    """A file, whose current line is copied to `address`, or a string that is already there."""

    def __init__(self, address: int, length: int, path: str = "", lines: list[bytes] | None = None) -> None:
        self.address = address
        self.length = length
        self.path = path
        self.lines = lines
        self.line = -1
        self.column = 0
        """Where the word being interpreted starts, in bytes."""


class Interpreter:
    def __init__(self, forth: Forth) -> None:
        self.forth = forth
        self.inputs = [Input(LINES, 0)]
        self.loaded: set[str] = set()
        self.name = ""
        self.step: Callable[[Input, str], None] = lambda _, name: self.interpret_word(name)
        """Takes each word of a file. An evaluation puts its own here, to watch and to recover."""
        self.after_file: Callable[[str], None] = lambda path: None

    @property
    def input(self) -> Input:
        return self.inputs[-1]

    @property
    def file(self) -> Input:
        return next((one for one in reversed(self.inputs) if one.lines is not None), self.inputs[0])

    def _rest(self) -> tuple[int, int]:
        source = self.input
        used = self.forth.fetch(TO_IN) & self.forth.mask
        return source.address + min(used, source.length), source.address + source.length

    def parse_name(self) -> tuple[int, int]:
        start, end = self._rest()
        match = _NAME.search(self.forth.memory, start, end)
        start, stop = match.span() if match else (end, end)
        self.forth.store(TO_IN, min(stop + 1, end) - self.input.address)
        return start, stop - start

    def parse(self, delimiter: int, skip_leading: bool = False) -> tuple[int, int]:
        if delimiter == 32 and skip_leading:
            return self.parse_name()
        (start, end), memory = self._rest(), self.forth.memory
        while skip_leading and start < end and memory[start] == delimiter:
            start += 1
        stop = memory.find(delimiter & 255, start, end)
        stop = end if stop < 0 else stop
        self.forth.store(TO_IN, min(stop + 1, end) - self.input.address)
        return start, stop - start

    def text(self, span: tuple[int, int]) -> str:
        return self.forth.read(*span).decode("utf-8", "surrogateescape")

    def next_name(self, any_line: bool = False) -> str:
        while not (name := self.text(self.parse_name())) and any_line and self.refill():
            pass
        return name

    def next_word(self) -> Word:
        name = self.next_name()
        if word := self.forth.find(name):
            return word
        raise Throw(-13, f"`{name}` is not defined") if name else Throw(-16)

    def skip_line(self) -> None:
        self.forth.store(TO_IN, self.input.length)

    def refill(self) -> bool:
        source = self.input
        if source.lines is None or source.line + 1 >= len(source.lines):
            return False
        source.line += 1
        line = source.lines[source.line]
        if source.address + len(line) > self.forth.data_start:
            raise Throw(-18, "this line is too long")
        self.forth.write(source.address, line)
        source.length = len(line)
        self.forth.store(TO_IN, 0)
        return True

    def within(self, source: Input, job: Callable[[], object]) -> None:
        if len(self.inputs) > _DEEPEST_INPUT:
            raise Throw(-5, f"includes and `evaluate` nest more than {_DEEPEST_INPUT} deep")
        used = self.forth.fetch(TO_IN)
        self.inputs.append(source)
        self.forth.store(TO_IN, 0)
        try:
            job()
        except FAULTS as error:
            throw = as_throw(error)
            if source.lines is not None and not throw.place:
                throw.place = f"{source.path}:{source.line + 1}: in `{self.name}`"
            raise throw from None
        finally:
            self.inputs.pop()
            self.forth.store(TO_IN, used)

    def include(self, name: str, once: bool = False) -> None:
        path = self.forth.host.find(name, self.file.path or None)
        if not (once and path in self.loaded):
            self.loaded.add(path)
            self.load(path, self.forth.host.source(path))
            self.after_file(path)

    def load(self, path: str, text: bytes) -> None:
        def read_lines() -> None:
            while self.refill():
                self.interpret()

        self.within(Input(self.file.address + self.file.length, 0, path, text.splitlines()), read_lines)

    def interpret(self) -> None:
        source = self.input
        while (span := self.parse_name())[1]:
            self.forth.tick()
            if source.lines is None:
                self.interpret_word(self.text(span))
            else:
                source.column = span[0] - source.address
                self.name = self.text(span)
                self.step(source, self.name)

    def interpret_word(self, name: str) -> None:
        forth = self.forth
        compiling = forth.fetch(STATE) and forth.definition
        if compiling and name.lower() in compiling.locals:
            kind, slot = compiling.locals[name.lower()]
            for cell in range(slot, slot + 1 + (kind == "d")):
                compiling.emit("float-local" if kind == "f" else "local", cell)
        elif word := forth.find(name):
            if compiling and not word.immediate:
                self.compile(word)
            elif word.compile_only and word.immediate and not forth.definition and word.name not in _LITERALS:
                raise Throw(-14, f"`{name}` works only inside a definition")
            else:
                word.run()
        else:
            self.number(name)

    def compile(self, word: Word) -> None:
        if self.forth.definition is None:
            raise Throw(-14)
        if word.kind == "builtin" and word.name == "exit":
            self.forth.definition.graph.branch(Exit.RETURN)
        else:
            self.forth.definition.emit("call", word)

    def number(self, name: str) -> None:
        forth = self.forth
        number = read_number(name, forth.fetch(BASE), strict=forth.target.dialect == "forth2012")
        if number is None:
            raise Throw(-13, f"`{name}` is not defined")
        if isinstance(number, Double):
            forth.store(DPL, number.decimals)
            self.literal(number.value, number.value >> forth.bits)
        else:
            self.literal(number)

    def literal(self, *values: int | float) -> None:
        """Leaves the values now, or compiles them."""
        forth = self.forth
        compiling = forth.definition if forth.fetch(STATE) else None
        for value in values:
            if compiling:
                compiling.emit(
                    *(("float", value) if isinstance(value, float) else ("literal", forth.wrap(value)))
                )
            elif isinstance(value, float):
                forth.floats.append(value)
            else:
                forth.push(value)

    def recover(self) -> None:
        """Starts afresh after an uncaught throw."""
        forth = self.forth
        del forth.cells[:], forth.floats[:], forth.returns[:]
        forth.definition = None
        forth.store(STATE, 0)


_LITERALS = ("[']", "[char]", 'c"', 'abort"')
