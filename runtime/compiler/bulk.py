"""Writes a straight `do` loop that only reads along memory, or only fills it, with slices of that memory."""

import re
from collections.abc import Collection

from analyzer.language.flow.graph import Block, Exit
from runtime.compiler.code import Code
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.compiler.operations import Operations
from runtime.compiler.ranges import Range
from runtime.compiler.stacks import Access, Linear, Stacks
from runtime.words import Op, Word

_FEWEST_TURNS = 12
_UNWRAPPED = 1 << 160
_GROWTH = 1 << 130
"""A sum that grows by less than this in a turn is wrapped only after the loop."""
_PLAIN = frozenset("literal float local float-local to-local to-float-local drop pick roll inline".split())
_NAME = re.compile(r"\b[sfrlt]\d+\b")
_HARMLESS = re.compile(r"if \(|l\d+ = ")
"""A wrap, or a store to a local."""


class BulkLoop:
    """It is written apart, with a name in place of each item that it reads."""

    def __init__(
        self, outer: Operations, block: Block[Op], step: str, unwrapped: Collection[str] = ()
    ) -> None:
        self._outer, self._block, self._step = outer, block, step
        self._body = outer.code.apart()
        self._stacks = stacks = Stacks(self._body, outer.layout, outer.stacks.bits)
        stacks.indices = dict.fromkeys(unwrapped, Range(-_UNWRAPPED, _UNWRAPPED))
        stacks.enter(outer.layout.entries[block.index])
        self._limit, self._index = stacks.returns.names[-2:]
        self._accesses: dict[Access, str] = {}
        stacks.accesses = self._accesses
        operations = Operations(outer.word, outer.layout, stacks, outer.primitives.float_cells)
        for op in block.ops:
            if op.kind != "probe":
                operations.write(op)
        stacks.cells.take(block.exit is Exit.PLUS_LOOP)
        self._ends = {
            slot: name
            for stack in (stacks.cells, stacks.floats)
            for slot, name in zip(stack.slots(len(stack.names)), stack.names, strict=True)
            if slot != name
        }
        self._changing = {self._index, *self._ends, *stacks.assigned}
        self._strides = {self._index: step}
        for slot in {one.address.name for one in self._accesses}.intersection(self._ends):
            if (form := stacks.linear.get(self._ends[slot])) and form[:2] == (slot, 1) and form.offset > 0:
                self._strides[slot] = f"{form.offset:d}"

    @classmethod
    def of(cls, outer: Operations, block: Block[Op], step: str) -> "BulkLoop | None":
        if not (outer.layout.counts and outer.stacks.bits > 16 and all(map(_is_plain, block.ops))):
            return None
        loop = cls(outer, block, step)
        if step.startswith("-") or not loop._is_possible():
            return None
        sums = [slot for slot, name in loop._ends.items() if loop._stacks.wrapped(name) != name]
        loop = cls(outer, block, step, sums)
        return loop if loop._is_possible() else None

    def _is_possible(self) -> bool:
        accesses = [*self._accesses]
        if not any(one.address.name in self._strides for one in accesses):
            return False
        if not all(one.address.scale > 0 and self._stride(one.address) for one in accesses):
            return False
        if not any(one.stored for one in accesses):
            return all(line.pure or _HARMLESS.match(line.text) for line in self._body.lines)
        is_alone = len(accesses) == 1 and self._changing <= self._strides.keys()
        return is_alone and self._is_fixed(accesses[0].stored) and all(one.pure for one in self._body.lines)

    def _is_fixed(self, expression: str) -> bool:
        return not any(name[0] == "t" or name in self._changing for name in _NAME.findall(expression))

    def _stride(self, address: Linear) -> str | None:
        if address.name in self._strides:
            return f"{self._strides[address.name]} * {address.scale:d}"
        return "0" if self._is_fixed(address.name) else None

    def guard(self) -> str:
        """Whether the loop is long enough, and stays in memory. It names the turns and each slice."""
        span, step = f"{self._limit} - {self._index}", self._step
        tests = [f"{span} >= {_FEWEST_TURNS} * {step} > 0", f"(turns := ({span} - 1) // {step} + 1)"]
        for number, (_, size, address, _) in enumerate(self._accesses):
            stride = self._stride(address)
            reach = f"{size}, 1" if stride == "0" else f"{stride}, turns"
            first = f"{address.name} * {address.scale:d} + {address.offset:d}"
            tests.append(f"(slice{number} := strided({size}, {first}, {reach}))")
        return " and ".join([*tests, *(op.value.in_bulk for op in self._block.ops if op.kind == "probe")])

    def write(self) -> None:
        code, stacks = self._outer.code, self._stacks
        pointers = sorted(self._strides.keys() - {self._index})
        ends = {slot: code.value(f"{slot} + turns * {self._strides[slot]}") for slot in pointers}
        width, _, _, stored = next(iter(self._accesses))
        if stored:
            code.line(f"{width}s[slice0] = filling({width}s, {stored}, turns)")
        else:
            self._write_reads(code)
        for slot in sorted(stacks.indices.keys() | ends.keys()):
            code.line(f"{slot} = ({ends.get(slot, slot)} + {stacks.half} & {stacks.mask}) - {stacks.half}")

    def _write_reads(self, code: Code) -> None:
        stacks, names = self._stacks, self._stacks.cells.names
        for place, slot in enumerate(stacks.cells.slots(len(names))):
            if slot in self._strides:
                names[place] = slot
        for slot, name in zip(stacks.cells.slots(len(names)), names, strict=True):
            is_small = abs(stacks.range(name)).high < _UNWRAPPED + _GROWTH
            if slot in stacks.indices and is_small and names.count(name) == 1:
                stacks.bounded(name, stacks.any_cell)
        stacks.settle()
        lines = self._body.finished()[1]
        used = {name for line in lines for name in _NAME.findall(line.text)}
        series = {name: f"count({name}, {stride})" for name, stride in self._strides.items() if name in used}
        for number, (access, name) in enumerate(self._accesses.items()):
            if self._stride(access.address) == "0":
                code.line(f"{name}, = {access.width}s[slice{number}]")
            else:
                series[name] = f"{access.width}s[slice{number}]"
        source = ", ".join(series.values())
        with code.suite(f"for {', '.join(series)} in {f'zip({source})' if len(series) > 1 else source}"):
            for line in lines:
                code.line(line.text)


def _is_plain(op: Op) -> bool:
    if op.kind == "probe":
        return hasattr(op.value, "in_bulk")
    if op.kind != "call":
        return op.kind in _PLAIN
    word: Word = op.value
    return is_builtin(word, *RETURN_OPS) or bool(word.inline and word.inline.statement[:6] in ("", "store("))
