"""Writes the Python function of one definition: its branches, and its blocks between them."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Exit
from analyzer.language.words.dialects import Target
from runtime.compiler.bulk import BulkLoop
from runtime.compiler.code import Code
from runtime.compiler.depths import Layout, keeps_its_index, manner_of
from runtime.compiler.operations import Operations
from runtime.compiler.ranges import Range
from runtime.compiler.stacks import SMALL, Linear, Snapshot, Stacks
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
from runtime.compiler.support import STRETCH
from runtime.memory import FIRST_ADDRESS
from runtime.words import Op, Word

_FARTHEST = 1 << 32
_MOST_BLOCKS_COPIED = 10
"""Of a loop that holds another."""


class Manner(NamedTuple):
    metered: bool
    """Whether it looks at the clock as it runs."""
    nested: bool
    """Without this, or where the branches are tangled, one loop picks the block to run."""
    in_place: bool
    """Whether static inputs are read from the data stack, and replaced there by the results."""


class Hindsight(NamedTuple):
    """What is known of loops only once they have been written."""

    steps: dict[int, str]
    """For the last block of a `+loop`: its step, if that is a slot or local that it leaves alone."""
    addresses: dict[int, dict[str, int]]
    """For the first block of a small loop: the slots that it takes for addresses, with their widths."""


def write_function(
    word: Word, blocks: list[Block[Op]], layout: Layout, target: Target, manner: Manner
) -> "Emitter":
    emitter = Emitter(word, blocks, layout, target, manner, Hindsight({}, {}))
    again = any(emitter.found)
    while again:
        emitter = Emitter(word, blocks, layout, target, manner, emitter.found)
        again = emitter.has_assumed_too_much
    return emitter


class Emitter:
    def __init__(
        self,
        word: Word,
        blocks: list[Block[Op]],
        layout: Layout,
        target: Target,
        manner: Manner,
        known: Hindsight,
    ) -> None:
        self.word = word
        self.blocks = blocks
        self.layout = layout
        self.metered = manner.metered
        self.in_place = manner.in_place
        self.known = known
        self.found = known if any(known) else Hindsight({}, {})
        self.has_assumed_too_much = False
        self._steps: dict[int, str] = {}
        self._assumed: dict[int, dict[str, int]] = {}
        """The addresses of the loops around this point that have been tested at their start."""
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
        self._function(manner.nested)

    def _is_shared(self, index: int) -> bool:
        before = self.blocks[index - 1]
        falls_in = before.index in self.layout.entries and before.exit not in (*JUMPS, Exit.RETURN)
        return self.arrivals[index] + falls_in > 1

    def _function(self, nested: bool) -> None:
        code, stacks, counts = self.code, self.stacks, self.layout.counts
        inputs = stacks.cells.slots(counts.cells_in) + stacks.floats.slots(counts.floats_in) if counts else []
        tries = any(manner_of(block) == "try" for block in self.blocks)
        try:
            nodes = Structure(self.blocks, set(self.layout.entries)).nodes() if nested and not tries else None
        except Tangled:
            nodes = None
        with code.suite(f"def word({', '.join(inputs * (not self.in_place))})"), ExitStack() as around:
            for place, name in enumerate(inputs * self.in_place):
                code.line(f"{name} = S[{place - len(inputs)}]")
            if self.word.local_count:
                code.line("".join(f"l{slot} = " for slot in range(self.word.local_count)) + "0")
            if not self.layout.own_returns:
                code.line("mark = len(R); R.append(RETURN + mark)")
            if self.word.frame_size:
                around.enter_context(code.suite(f"with room({self.word.frame_size:d}) as frame"))
            ops = (op for block in self.reached for op in block.ops)
            if self.metered and any(
                op.kind == "predicted" or (op.kind == "call" and (op.value.graph or not op.value.counts))
                for op in ops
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
        step = self._counted_step(loop)
        is_straight = loop.end == loop.head + 1 and not self.metered
        bulk = BulkLoop.of(self.operations, self.blocks[loop.head], step) if step and is_straight else None
        if not bulk:
            self._loop_by_turns(loop, step)
            return
        with self.code.suite(f"if {bulk.guard()}"):
            bulk.write()
            if only_returns(self.blocks[loop.end]):
                self.stacks.enter(self.layout.entries[loop.end])
                self._return()
        with self.code.suite("else"):
            self._loop_by_turns(loop, step)

    def _loop_by_turns(self, loop: Loop, step: str | None) -> None:
        """A loop that walks through memory is written twice: its addresses are mostly tested only once."""
        stacks = self.stacks
        addresses = self.known.addresses.get(loop.head) if step else None
        if addresses and step:
            limit, index = stacks.returns.slots(self.layout.entries[loop.head][2])[-2:]
            tests = [f"{FIRST_ADDRESS} <= {name} <= {SMALL}" for name in addresses]
            tests += [f"not {name} & {size - 1}" for name, size in addresses.items() if size > 1]
            tests += [f"{index} < {limit} <= {SMALL} and {step} > 0"] * (index in addresses)
            with self.code.suite(f"if {' and '.join(tests)}"):
                self._assumed[loop.head] = addresses
                self._loop_once(loop, step)
                del self._assumed[loop.head]
            with self.code.suite("else"):
                self._loop_once(loop, step)
            return
        changes, outer, stacks.addresses = len(stacks.assigned), stacks.addresses, {}
        self._loop_once(loop, step)
        addresses, stacks.addresses = stacks.addresses, outer
        if any(self.known):
            return
        last = self._steps.get(loop.end - 1, "")
        if last.startswith(("s", "l")) and last not in stacks.assigned[changes:]:
            self.found.steps[loop.end - 1] = last
        inner = self.blocks[loop.head : loop.end - 1]
        inner_loops = sum(bool(one.target and one.target.index <= one.index) for one in inner)
        is_small = not inner_loops or (inner_loops == 1 and len(inner) <= _MOST_BLOCKS_COPIED)
        if stacks.bits > 16 and not loop.escapes and is_small:
            index = f"r{self.layout.entries[loop.head][2] - 1}"
            # Where ways meet inside a loop, a slot may hold another item.
            found = {
                name: size
                for name, size in addresses.items()
                if name == index or (name[0] == "s" and not inner)
            }
            self.found.addresses.update({loop.head: found} if found else {})

    def _loop_once(self, loop: Loop, step: str | None) -> None:
        stacks = self.stacks
        if loop.escapes:
            self.code.line(f"at{loop.head} = -1")
        outer = dict(stacks.indices), dict(stacks.scaled_indices)
        assumed = self._assumed.get(loop.head, {})
        stacks.indices.update({name: Range(FIRST_ADDRESS, _FARTHEST, size) for name, size in assumed.items()})
        with self._counting(loop, step) if step else self.code.suite("while True"):
            self._nodes(loop.body)
        stacks.indices, stacks.scaled_indices = outer
        if step and only_returns(self.blocks[loop.end]):
            with self.code.suite("else"):
                stacks.enter(self.layout.entries[loop.end])
                self._return()

    def _counted_step(self, loop: Loop) -> str | None:
        """Of a `do` loop that can be a `for` loop."""
        last = self.blocks[loop.end - 1]
        step = "1" if last.exit is Exit.LOOP else self.known.steps.get(last.index)
        if last.exit is Exit.PLUS_LOOP and manner_of(last) == "up" and last.ops[-1:]:
            step = (
                f"{last.ops[-1].value:d}" if last.ops[-1].kind == "literal" and last.ops[-1].value else step
            )
        plain = (
            loop.head in self.bounds
            and self.arrivals[loop.head] == 1
            and last.target is self.blocks[loop.head]
        )
        return (
            step
            if step and plain and keeps_its_index(self.blocks[loop.head : loop.end], self.layout)
            else None
        )

    @contextmanager
    def _counting(self, loop: Loop, step: str) -> Iterator[None]:
        stacks, code = self.stacks, self.code
        self.counted.add(loop.end - 1)
        self.meeting.add(loop.end)
        limit, index = stacks.returns.slots(self.layout.entries[loop.head][2])[-2:]
        (limits, starts), size = self.bounds[loop.head], int(step) if step[0] not in "sl" else 0
        low, high, unit = -stacks.half, stacks.half - 1, starts.unit
        if assumed := self._assumed.get(loop.head, {}).get(index):
            low, high, unit = FIRST_ADDRESS, SMALL, max(unit, assumed)
        elif size > 0 and starts.high < limits.low:
            low, high = starts.low, limits.high - 1
        stacks.indices[index] = bounds = Range(low, high, math.gcd(unit, size or 1))
        in_cells = size > 0 and bounds.unit == stacks.bits // 8 and not size % bounds.unit
        if low > -stacks.half and in_cells and self.layout.counts:
            # It counts in cells, which spares a shift at each access.
            shift, cell = bounds.unit.bit_length() - 1, f"q{index}"
            stacks.scaled_indices[index] = Linear(cell, bounds.unit, 0)
            end = f"{limit} + {bounds.unit - 1} >> {shift}"
            with code.suite(f"for {cell} in range({index} >> {shift}, {end}, {size >> shift})"):
                code.line(f"{index} = {cell} * {bounds.unit}", pure=index)
                yield
            return
        if size < 0:
            usual = f"range({index}, {limit} - 1, {step}) if {index} >= {limit}"
        else:
            usual = f"range({index}, {limit}, {step}) if {index} < {limit}" + f" and {step} > 0" * (not size)
        if not (self.metered or self.layout.counts):
            # Only a loop on the real stacks can fill them. They are looked at between stretches of it.
            self._meter()
            turns, _, test = usual.partition(" if ")
            is_short = f"{-STRETCH} < {limit} - {index} < {STRETCH}"
            usual = f"{turns} if {test} and {is_short} else stretches({turns}) if {test}"
        turns = f"{usual} else indices({index}, {limit}, {step})"
        if assumed and self.layout.counts:
            turns = f"range({index}, {limit}, {step})"
        with code.suite(f"for {index} in {turns}"):
            yield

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
        if not down:
            self._steps[block.index] = step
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
            if index <= block.index:
                self._check_assumptions(index)
            self.stacks.settle()
            if index <= block.index and (
                self.metered or not (self.layout.counts or block.index in self.counted)
            ):
                self._meter()
        else:
            self.carried[index] = self.stacks.snapshot()

    def _check_assumptions(self, head: int) -> None:
        """What held of a slot at the start of a loop must hold again at its end."""
        for slot, size in self._assumed.get(head, {}).items():
            if slot[0] == "s":
                bounds = self.stacks.range(self.stacks.cells.names[int(slot[1:])])
                if bounds.low < FIRST_ADDRESS or bounds.high > _FARTHEST or bounds.unit < size:
                    self.found.addresses[head] = {
                        name: size for name, size in self.found.addresses[head].items() if name != slot
                    }
                    self.has_assumed_too_much = True

    def _return(self) -> None:
        stacks = self.stacks
        if self.layout.counts and self.in_place:
            self._replace_inputs(self.layout.counts.cells_in)
        elif self.layout.counts:
            self.code.line(f"return {', '.join(stacks.exact(stacks.cells.names) + stacks.floats.names)}")
        else:
            stacks.spill()
            self.code.line(self.operations.leaving())

    def _replace_inputs(self, taken: int) -> None:
        code, stacks = self.code, self.stacks
        results = stacks.exact(stacks.cells.names)
        for place, name in enumerate(results[:taken]):
            if name != f"s{place}" or len(self.blocks) > 1:
                code.line(f"S[{place - taken}] = {name}")
        if (spare := taken - len(results)) > 0:
            code.line("S.pop()" if spare == 1 else f"del S[{-spare}:]")
        stacks.push(stacks.cells, results[taken:])
        stacks.push(stacks.floats, stacks.floats.names)
        code.line("return")
