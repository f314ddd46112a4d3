"""Writes the Python text of one definition.

Within a block the top of each stack is a list of Python names. Where depths are static these flow from
block to block in locals; otherwise they are written to the real stacks at each branch and unknown call.
Nothing from the source enters the text but numbers: words are reached by their tokens.
"""

import re
from collections.abc import Iterator
from itertools import count

from analyzer.effect import Counts, Kind, Slot
from analyzer.flow.graph import Block, Exit, Graph
from analyzer.words.notation import effect_of
from runtime.compiler.depths import RETURN_OPS, Layout
from runtime.words import Inline, Op, Word

_TRUE_OR_FALSE = re.compile(r"flag\((.*)\)")


class _Stack:
    def __init__(self, emitter: "Emitter", prefix: str, real: str, static: bool, base: int = 0) -> None:
        self.emitter = emitter
        self.prefix = prefix
        self.real = real
        self.static = static
        self.base = base
        self.names: list[str] = []

    def enter(self, depth: int) -> None:
        self.names = self.slots(depth + self.base) if self.static else []

    def slots(self, size: int) -> list[str]:
        return [f"{self.prefix}{place}" for place in range(size)]

    def take(self, number: int) -> list[str]:
        while len(self.names) < number:
            self.names.insert(0, self.emitter.value("fpop()" if self.real == "F" else f"{self.real}.pop()"))
        taken = self.names[len(self.names) - number :]
        del self.names[len(self.names) - number :]
        return taken

    def spill(self, names: list[str]) -> None:
        if len(names) == 1:
            self.emitter.line(f"{self.real}.append({names[0]})")
        elif names:
            self.emitter.line(f"{self.real}.extend(({', '.join(names)}))")


class Emitter:
    def __init__(self, word: Word, graph: Graph[Op], layout: Layout, bits: int, metered: bool) -> None:
        self.word = word
        self.graph = graph
        self.layout = layout
        self.bits = bits
        self.mask, self.half = (1 << bits) - 1, 1 << (bits - 1)
        self.metered = metered
        counts = layout.counts
        self.cells = _Stack(self, "s", "S", counts is not None, counts.cells_in if counts else 0)
        self.floats = _Stack(self, "f", "F", counts is not None, counts.floats_in if counts else 0)
        self.returns = _Stack(self, "r", "R", layout.own_returns)
        self.stacks = self.cells, self.floats, self.returns
        self.lines: list[str] = []
        self.indent = 1
        self.serial = count()
        self.tests: dict[str, str] = {}
        """For the flag made by the latest line: the comparison, which a branch can use directly."""

    def line(self, text: str) -> None:
        self.tests.clear()
        self.lines.append(" " * self.indent + text)

    def value(self, expression: str) -> str:
        name = f"t{next(self.serial)}"
        self.line(f"{name} = {expression}")
        return name

    def wrapped(self, expression: str) -> str:
        name = self.value(expression)
        self.line(f"if not {-self.half} <= {name} < {self.half}: {name} = wrap({name})")
        return name

    def function(self) -> str:
        counts, blocks = self.layout.counts, self.graph.blocks
        inputs = self.cells.slots(counts.cells_in) + self.floats.slots(counts.floats_in) if counts else []
        for slot in range(self.word.local_count):
            self.line(f"l{slot} = 0")
        if not self.layout.own_returns:
            self.line("mark = len(R); R.append(0)")
        self.meter()
        reached = [block for block in blocks if block.index in self.layout.entries]
        targets = {block.target.index for block in reached if block.target}
        if targets:
            self.line("at = 0")
            self.line("while True:")
        for block in reached:
            if targets and (block.index in targets or block.index == 0):
                # Control falls from one test into the next; a branch sets `at` and starts over.
                self.indent = 2
                self.line(f"if at <= {block.index}:")
                self.indent = 3
                self.line("pass")
            self.block(block)
        return "\n".join([f"def word({', '.join(inputs)}):", *self.lines])

    def meter(self) -> None:
        if self.metered:
            self.line("if not next(clock) & 1023: tick()")

    def block(self, block: Block[Op]) -> None:
        for stack, depth in zip(self.stacks, self.layout.entries[block.index], strict=True):
            stack.enter(depth)
        for op in block.ops:
            self.op(op)
        self.exit(block)

    def settle(self) -> None:
        """Puts every item where the next block expects it."""
        moves = []
        for stack in self.stacks:
            if stack.static:
                slots = stack.slots(len(stack.names))
                moves += [(slot, name) for slot, name in zip(slots, stack.names, strict=True) if slot != name]
                stack.names = slots
            else:
                stack.spill(stack.names)
                stack.names = []
        if moves:
            self.line(" = ".join(", ".join(side) for side in zip(*moves, strict=True)))

    def jump(self, block: Block[Op], condition: str | None) -> None:
        """Goes to the target, with the stacks as they are now, and leaves them so for the other way."""
        assert block.target is not None
        before = [stack.names[:] for stack in self.stacks]
        if condition:
            self.line(f"if {condition}:")
            self.indent += 1
        self.settle()
        if block.target.index <= block.index:
            self.meter()
        self.line(f"at = {block.target.index}; continue")
        self.indent -= bool(condition)
        for stack, names in zip(self.stacks, before, strict=True):
            stack.names = names

    def exit(self, block: Block[Op]) -> None:
        cells, returns, exit = self.cells, self.returns, block.exit
        manner = block.cause.value if block.cause else None
        if exit is Exit.RETURN:
            self.leave()
            return
        if exit in (Exit.JUMP, Exit.LEAVE):
            returns.take(2 * (exit is Exit.LEAVE))
            self.jump(block, None)
            return
        if exit is Exit.BRANCH:
            (flag,) = cells.take(1)
            if flag in self.tests and not any(flag in stack.names for stack in self.stacks):
                flag = self.tests[flag]
                self.lines.pop()
            self.jump(block, f"not ({flag})")
        elif exit is Exit.OF:
            selector, case = cells.take(2)
            cells.names.append(selector)
            self.jump(block, f"{selector} != {case}")
            cells.take(1)
        elif exit in (Exit.DO, Exit.QUESTION_DO):
            limit, index = cells.take(2)
            if exit is Exit.QUESTION_DO:
                self.jump(block, str(manner).format(limit, index, M=self.mask))
            returns.names += [limit, index]
        elif exit is not Exit.FALL:
            self.count(block, manner == "down")
        self.settle()

    def count(self, block: Block[Op], down: bool) -> None:
        step = self.cells.take(1)[0] if block.exit is Exit.PLUS_LOOP else "1"
        limit, index = self.returns.take(2)
        after = self.wrapped(f"{index} {'-' if down else '+'} {step}")
        self.returns.names += [limit, after]
        if down:
            self.jump(block, f"({index} - {limit}) & {self.mask} > {step} & {self.mask}")
        elif step == "1":
            self.jump(block, f"{after} != {limit}")
        else:
            self.jump(block, f"0 <= (({index} - {limit}) & {self.mask}) + {step} <= {self.mask}")
        self.returns.take(2)

    def leave(self) -> None:
        if self.layout.counts:
            self.line(f"return {', '.join(self.cells.names + self.floats.names)}")
            return
        self.settle()
        self.line("return" if self.layout.own_returns else "return unwind(mark)")

    def op(self, op: Op) -> None:
        kind, value = op
        stack = self.floats if "float" in kind else self.cells
        if kind == "literal":
            stack.names.append(f"({value:d})")
        elif kind == "float":
            stack.names.append(f"float('{float(value)!r}')" if value - value else f"({float(value)!r})")
        elif kind.startswith("to-"):
            self.line(f"l{value:d} = {stack.take(1)[0]}")
        elif kind.endswith("local"):
            stack.names.append(self.value(f"l{value:d}"))
        elif kind in ("pick", "roll"):
            names = stack.take(value + 1)
            stack.names += [*names[kind == "roll" :], names[0]]
        elif kind == "does":
            self.line(f"does({value.xt})")
        else:
            self.call(value)

    def call(self, word: Word) -> None:
        counts = self.layout.counts if word is self.word else word.counts
        if word.kind == "builtin" and word.name in RETURN_OPS:
            self.return_op(word.name)
        elif word.inline:
            self.inline(word.inline)
        elif counts and word.graph and not word.leaves_caller:
            inputs = self.cells.take(counts.cells_in) + self.floats.take(counts.floats_in)
            self.results(counts, f"d{word.xt}({', '.join(inputs)})")
        elif counts and self.cells.static:
            self.cells.spill(self.cells.take(counts.cells_in))
            self.floats.spill(self.floats.take(counts.floats_in))
            self.line(f"w{word.xt}.run()")
            for stack, number in ((self.cells, counts.cells_out), (self.floats, counts.floats_out)):
                stack.names += [self.value(f"{stack.real}.pop()") for _ in range(number)][::-1]
        else:
            for stack in self.stacks:
                if not stack.static:
                    stack.spill(stack.take(len(stack.names)))
            if word.leaves_caller:
                self.line(f"if w{word.xt}.run(): return{'' if self.layout.own_returns else ' unwind(mark)'}")
            else:
                self.line(f"w{word.xt}.run()")

    def results(self, counts: Counts, call: str) -> None:
        names = [f"t{next(self.serial)}" for _ in range(counts.cells_out + counts.floats_out)]
        self.line(f"{', '.join(names)} = {call}" if names else call)
        self.cells.names += names[: counts.cells_out]
        self.floats.names += names[counts.cells_out :]

    def return_op(self, name: str) -> None:
        taken, left, returns_taken, returns_left = RETURN_OPS[name]
        items = self.returns.take(returns_taken)
        self.returns.names += self.cells.take(taken) if taken else items[:returns_left]
        self.cells.names += items[:left]

    def inline(self, inline: Inline) -> None:
        effect = effect_of(inline.notation)
        assert effect is not None
        cells, floats = self.cells.take(len(effect.cells)), self.floats.take(len(effect.floats))
        (cell_slots, float_slots), inputs = effect.outcomes[0], cells + floats
        constants = {"M": self.mask, "B": self.bits, "C": self.bits // 8}
        if inline.statement:
            self.line(inline.statement.format(*inputs, **constants))
        expressions = iter(result.format(*inputs, **constants) for result in inline.results)
        self.cells.names += self.outputs(cell_slots, cells, expressions)
        self.floats.names += self.outputs(float_slots, floats, expressions)

    def outputs(self, slots: tuple[Slot, ...], inputs: list[str], expressions: Iterator[str]) -> list[str]:
        names: list[str] = []
        for slot in slots:
            if slot.source is not None:
                names.append(inputs[slot.source])
                continue
            expression = next(expressions)
            if test := _TRUE_OR_FALSE.fullmatch(expression):
                names.append(self.value(f"-1 if {test[1]} else 0"))
                self.tests[names[-1]] = test[1]
            elif expression.startswith("wrap(") and slot.kind is not Kind.FLOAT:
                names.append(self.wrapped(expression.removeprefix("wrap")))
            else:
                names.append(expression if expression.isdigit() else self.value(expression))
        return names
