"""Writes the Python function of one definition: its branches, and its blocks between them."""

import math
from collections import Counter
from contextlib import ExitStack

from analyzer.language.flow.graph import Block, Exit
from analyzer.language.words.dialects import Target
from runtime.compiler.code import Code
from runtime.compiler.depths import Layout, keeps_its_index, manner_of
from runtime.compiler.operations import Operations
from runtime.compiler.ranges import Range
from runtime.compiler.stacks import Snapshot, Stacks
from runtime.compiler.structure import (
    JUMPS,
    STRAIGHT,
    Escaped,
    Go,
    Loop,
    Node,
    Step,
    Structure,
    Tangled,
    only_returns,
)
from runtime.words import Op, Word


class Emitter:
    def __init__(
        self, word: Word, blocks: list[Block[Op]], layout: Layout, target: Target, metered: bool
    ) -> None:
        self.word = word
        self.blocks = blocks
        self.layout = layout
        self.metered = metered
        self.code = Code()
        self.stacks = Stacks(self.code, layout, target.cell_bits)
        self.operations = Operations(word, layout, self.stacks, target.float_cells)
        self.reached = [block for block in blocks if block.index in layout.entries]
        self.arrivals = Counter(block.target.index for block in self.reached if block.target)
        self.meeting = {0} | {one.index for one in blocks if only_returns(one)}
        """The blocks that expect every item in its slot. Any other goes on from the one way into it."""
        for block in self.reached:
            if block.target and (block.target.index <= block.index or self._is_shared(block.target.index)):
                self.meeting.add(block.target.index)
        self.carried: dict[int, Snapshot] = {}
        self.counted: set[int] = set()
        """The last blocks of the `do` loops that are Python `for` loops."""
        self.bounds: dict[int, list[Range]] = {}

    def _is_shared(self, index: int) -> bool:
        before = self.blocks[index - 1]
        falls_in = before.index in self.layout.entries and before.exit not in (*JUMPS, Exit.RETURN)
        return self.arrivals[index] + falls_in > 1

    def function(self, nested: bool) -> None:
        """Without `nested`, or where the branches are tangled, one loop picks the block to run."""
        code, stacks, counts = self.code, self.stacks, self.layout.counts
        inputs = stacks.cells.slots(counts.cells_in) + stacks.floats.slots(counts.floats_in) if counts else []
        tries = any(manner_of(block) == "try" for block in self.blocks)
        try:
            nodes = Structure(self.blocks, set(self.layout.entries)).nodes() if nested and not tries else None
        except Tangled:
            nodes = None
        with code.suite(f"def word({', '.join(inputs)})"), ExitStack() as around:
            if self.word.local_count:
                code.line("".join(f"l{slot} = " for slot in range(self.word.local_count)) + "0")
            if not self.layout.own_returns:
                code.line("mark = len(R); R.append(RETURN + mark)")
            if self.word.frame_size:
                around.enter_context(code.suite(f"with room({self.word.frame_size:d}) as frame"))
            ops = (op for block in self.reached for op in block.ops)
            if self.metered and any(
                op.kind == "call" and (op.value.graph or not op.value.counts) for op in ops
            ):
                self._meter()
            if nodes is None:
                self._dispatch(tries)
            else:
                self._nodes(nodes)

    def _meter(self) -> None:
        self.code.line("if next(clock): tick()")

    # Blocks in a row.

    def _dispatch(self, tries: bool) -> None:
        code = self.code
        code.line("at = 0; handlers = []" if tries else "at = 0")
        with code.suite("while True"):
            with ExitStack() as guard:
                if tries:
                    guard.enter_context(code.suite("try"))
                with ExitStack() as section:
                    for block in self.reached:
                        if block.index == 0 or self.arrivals[block.index]:
                            # Control falls from one test into the next; a branch sets `at` and starts over.
                            section.close()
                            section.enter_context(code.suite(f"if at <= {block.index}"))
                        self._step(Step(block, [], []), dispatched=True)
            if tries:
                with code.suite("except FAULTS as error"):
                    code.line("if not handlers: raise")
                    code.line("at, depths = handlers[-1]; tick(); caught(error, depths)")

    # Nested blocks.

    def _nodes(self, nodes: list[Node]) -> None:
        for node in nodes:
            if isinstance(node, Step):
                self._step(node)
            elif isinstance(node, Loop):
                self._loop(node)
            elif isinstance(node, Go):
                if node.target not in (node.loop.head, node.loop.end):
                    self.code.line(f"at{node.loop.head} = {node.target}")
                self.code.line("continue" if node.target == node.loop.head else "break")
            else:
                self._escaped(node)

    def _escaped(self, node: Escaped) -> None:
        with self.code.suite(f"if at{node.loop.head} == {node.target}"):
            self._nodes(node.taken)
        with self.code.suite("else"):
            self._nodes(node.onward)

    def _loop(self, loop: Loop) -> None:
        if loop.escapes:
            self.code.line(f"at{loop.head} = -1")
        outer = dict(self.stacks.indices)
        with self.code.suite(self._counting(loop) or "while True"):
            self._nodes(loop.body)
        self.stacks.indices = outer
        if loop.end - 1 in self.counted and only_returns(self.blocks[loop.end]):
            with self.code.suite("else"):
                self.stacks.enter(self.layout.entries[loop.end])
                self._return()

    def _counting(self, loop: Loop) -> str | None:
        """The heading of a `for` loop, if this is a `do` loop with a known step."""
        last = self.blocks[loop.end - 1]
        step = 1 if last.exit is Exit.LOOP else 0
        if last.exit is Exit.PLUS_LOOP and manner_of(last) == "up" and last.ops[-1:]:
            step = last.ops[-1].value if last.ops[-1].kind == "literal" else 0
        plain = (
            loop.head in self.bounds
            and self.arrivals[loop.head] == 1
            and last.target is self.blocks[loop.head]
        )
        if not (step and plain and keeps_its_index(self.blocks[loop.head : loop.end], self.layout)):
            return None
        self.counted.add(last.index)
        self.meeting.add(loop.end)
        limit, index = self.stacks.returns.slots(self.layout.entries[loop.head][2])[-2:]
        limits, starts = self.bounds[loop.head]
        bounded = step > 0 and starts.high < limits.low
        low, high = (starts.low, limits.high - 1) if bounded else (-self.stacks.half, self.stacks.half - 1)
        self.stacks.indices[index] = Range(low, high, math.gcd(starts.unit, step))
        if step > 0:
            usual = f"range({index}, {limit}, {step:d}) if {index} < {limit}"
        else:
            usual = f"range({index}, {limit} - 1, {step:d}) if {index} >= {limit}"
        return f"for {index} in {usual} else indices({index}, {limit}, {step:d})"

    # One block.

    def _step(self, step: Step, dispatched: bool = False) -> None:
        block, stacks = step.block, self.stacks
        if block.index in self.meeting:
            stacks.enter(self.layout.entries[block.index])
        else:
            stacks.restore(self.carried[block.index])
        for op in block.ops:
            self.operations.write(op)
        self.code.within = ()
        if block.exit is Exit.RETURN:
            self._return()
        elif block.exit in STRAIGHT:
            if block.exit is Exit.DO:
                self._start_loop(block, stacks.cells.take(2))
            self._edge(block, block.index + 1)
        elif block.exit in JUMPS:
            stacks.returns.take(2 * (block.exit is Exit.LEAVE))
            self._jump(step, dispatched)
        elif block.index in self.counted:
            stacks.cells.take(block.exit is Exit.PLUS_LOOP)
            self._jump(step, dispatched)
        elif manner_of(block) == "try":
            self._try(block)
        else:
            self._branch(step, dispatched)

    def _start_loop(self, block: Block[Op], parameters: list[str]) -> None:
        self.stacks.returns.names += self.stacks.exact(parameters)
        self.bounds[block.index + 1] = [self.stacks.range(name) for name in parameters]

    def _try(self, block: Block[Op]) -> None:
        assert block.target is not None
        self.stacks.cells.take(1)
        self.stacks.spill()
        self.meeting.add(block.target.index)
        self.code.line(f"handlers.append(({block.target.index}, (len(S), len(F), len(R))))")
        self._edge(block, block.index + 1)

    def _branch(self, step: Step, dispatched: bool) -> None:
        block, stacks = step.block, self.stacks
        cells, manner = stacks.cells, manner_of(block)
        kept: list[str] = []
        if block.exit is Exit.BRANCH:
            (flag,) = kept = stacks.exact(cells.take(1))
            onward = f"not {flag}" if manner == "?dup 0=" else stacks.tests.get(flag, flag)
        elif block.exit is Exit.OF:
            kept = stacks.exact(cells.take(2))
            onward = f"{kept[0]} == {kept[1]}"
        elif block.exit is Exit.QUESTION_DO:
            kept = stacks.exact(cells.take(2))
            onward = f"not ({manner.format(*kept, M=stacks.mask)})"
        else:
            onward = f"not ({self._count(block)})"
        before = stacks.snapshot()
        with self.code.suite(f"if {onward}"):
            stacks.assume(onward, True)
            if block.exit is Exit.QUESTION_DO:
                self._start_loop(block, kept)
            elif block.exit in (Exit.LOOP, Exit.PLUS_LOOP):
                stacks.returns.take(2)
            elif manner == "?dup":
                cells.names += kept
            self._edge(block, block.index + 1)
            self._nodes(step.onward)
        stacks.restore(before)
        with self.code.suite("else"):
            stacks.assume(onward, False)
            if block.exit is Exit.OF or manner == "?dup 0=":
                cells.names.append(kept[0])
            self._jump(step, dispatched)

    def _count(self, block: Block[Op]) -> str:
        """Steps the index, and gives the test for going round again."""
        stacks, mask = self.stacks, self.stacks.mask
        (step,) = stacks.exact(stacks.cells.take(1)) if block.exit is Exit.PLUS_LOOP else ["(1)"]
        limit, index = stacks.exact(stacks.returns.take(2))
        down = manner_of(block) == "down"
        after = self.code.value(f"{index} {'-' if down else '+'} {step}")
        if down:
            goes_on = f"({index} - {limit}) & {mask} > {step} & {mask}"
        else:
            goes_on = f"0 <= (({index} - {limit}) & {mask}) + {step} <= {mask}"
        # The test wraps the index, which on the usual way lies before the limit and needs no wrapping.
        usual = (
            f"{limit} < {after} and {after} < {index}" if down else f"{index} < {after} and {after} < {limit}"
        )
        stacks.returns.names += [limit, after]
        return f"{usual} or {goes_on} and ({after} := wrap({after})) is not None"

    def _jump(self, step: Step, dispatched: bool) -> None:
        assert step.block.target is not None
        self._edge(step.block, step.block.target.index)
        if dispatched:
            self.code.line(f"at = {step.block.target.index}; continue")
        self._nodes(step.taken)

    def _edge(self, block: Block[Op], index: int) -> None:
        if only_returns(self.blocks[index]):
            self._return()
        elif index in self.meeting:
            self.stacks.settle()
            # Only a loop on the real stacks can fill them.
            if index <= block.index and (self.metered or not self.layout.counts):
                self._meter()
        else:
            self.carried[index] = self.stacks.snapshot()

    def _return(self) -> None:
        stacks = self.stacks
        if self.layout.counts:
            self.code.line(f"return {', '.join(stacks.exact(stacks.cells.names) + stacks.floats.names)}")
        else:
            stacks.spill()
            self.code.line(self.operations.leaving())
