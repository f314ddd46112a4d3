"""Runs a flow graph one operation at a time, on the real stacks, so that all is in view between two words."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Generic, TypeVar

from analyzer.language.flow.graph import Block, Exit, Graph
from runtime.compiler.depths import is_builtin, manner_of
from runtime.compiler.simplify import follow_stores
from runtime.compiler.support import LEAVE, RETURN, set_behaviour, unwind
from runtime.errors import FAULTS, Throw
from runtime.forth import Forth
from runtime.tracing.sites import Site, Tracer
from runtime.words import Op, Word

TICK = Op("tick")
"""Stands at the head of each loop, and of each word that may call others without end."""


class Frame:
    """One call of a definition."""

    __slots__ = ("address", "handlers", "locals", "mark", "site", "word")

    def __init__(self, word: Word) -> None:
        self.word = word
        self.locals: list[Any] = [0] * word.local_count
        self.site: Site | None = None
        """The word that it is at."""
        self.mark = 0
        """Where its return address lies on the return stack."""
        self.address = 0
        """Of its locals that have one."""
        self.handlers: list[tuple[Block[Op], tuple[int, int, int]]] = []


F = TypeVar("F", bound=Frame)


class Stepper(Tracer, Generic[F]):
    def __init__(self, forth: Forth) -> None:
        super().__init__(forth)
        self.ticking: set[Word] = set()

    def at_site(self, frame: F, site: Site) -> None:
        raise NotImplementedError

    def at_tick(self, frame: F, block: Block[Op]) -> bool:
        """Whether it has run the rest of the definition by other means."""
        raise NotImplementedError

    def call(self, word: Word) -> object:
        raise NotImplementedError

    def defined(self, word: Word, graph: Graph[Op]) -> None:
        called = {op.value for block in graph.blocks for op in block.ops if op.kind == "call"}
        if any(is_builtin(one, "sp@", "rp@", "fp@") for one in called):
            follow_stores(graph, Op("call", self.forth.builtin("?stack")))
        heads = {block.target for block in graph.blocks if block.target and block.target.index <= block.index}
        if any(map(self._may_tick, called)):
            heads.add(graph.blocks[0])
        for head in heads:
            head.ops.insert(0, TICK)
        if heads:
            self.ticking.add(word)
        word.steps, word.run = graph, lambda: self.call(word)

    def _may_tick(self, word: Word) -> bool:
        word = word.does or word
        unknown = word.kind in ("colon", "forward") and word.steps is None
        return word in self.ticking or unknown or word.leaves_caller

    def run(
        self,
        frame: F,
        block: int = 0,
        start: int = 0,
        returns: Sequence[int] = (),
        callee: Callable[[], object] | None = None,
    ) -> object:
        """To take over in the middle: from an operation, with cells on the return stack, after a call."""
        forth, word = self.forth, frame.word
        assert word.steps is not None
        frame.mark = mark = len(forth.returns)
        forth.returns += (RETURN + mark, *returns)
        if word.frame_size:
            frame.address = forth.keep(bytes(word.frame_size))
        try:
            if callee is None or callee() is not LEAVE:
                self._guarded(frame, word.steps.blocks, word.steps.blocks[block], start)
        finally:
            if frame.address:
                forth.memory.release(frame.address)
        return unwind(forth, mark)

    def _guarded(self, frame: F, blocks: list[Block[Op]], block: Block[Op], start: int) -> None:
        while True:
            try:
                return self._blocks(frame, blocks, block, start)
            except FAULTS as error:
                if not frame.handlers:
                    raise
                (block, depths), start = frame.handlers[-1], 0
                self.forth.tick()
                self.forth.caught(error, depths)

    def _blocks(self, frame: F, blocks: list[Block[Op]], block: Block[Op], start: int) -> None:
        cells, at_site = self.forth.cells, self.at_site
        ops = block.ops[start:]
        while True:
            for op in ops:
                kind, value = op.kind, op.value
                if kind == "site":
                    at_site(frame, value)
                elif kind == "call":
                    if value.run() is LEAVE:
                        return
                elif kind == "literal":
                    cells.append(value)
                elif kind == "tick":
                    if self.at_tick(frame, block):
                        return
                else:
                    self._other(frame, kind, value)
            if block.exit is Exit.RETURN:
                return
            jumps = block.exit is not Exit.FALL and self._jumps(frame, block)
            block = block.target if jumps and block.target else blocks[block.index + 1]
            ops = block.ops

    def _other(self, frame: F, kind: str, value: Any) -> None:
        forth = self.forth
        if kind == "local":
            forth.cells.append(frame.locals[value])
        elif kind == "to-local":
            frame.locals[value] = forth.cells.pop()
        elif kind == "float":
            forth.floats.append(value)
        elif kind == "float-local":
            forth.floats.append(float(frame.locals[value]))
        elif kind == "to-float-local":
            frame.locals[value] = forth.pop_float()
        elif kind == "frame":
            forth.push(frame.address + value)
        elif kind == "does":
            set_behaviour(forth, value.xt)
        elif kind == "endtry":
            frame.handlers.pop()
        elif forth.cells.pop():
            raise Throw(-2, forth.abort_messages[value])

    def _jumps(self, frame: F, block: Block[Op]) -> bool:
        forth, exit = self.forth, block.exit
        cells, returns = forth.cells, forth.returns
        if exit is Exit.BRANCH:
            flag = cells.pop()
            if block.cause and block.target:
                # Only `try` has a manner before the graph is simplified.
                frame.handlers.append((block.target, (len(cells), len(forth.floats), len(returns))))
            return not flag
        if exit is Exit.JUMP:
            return True
        if exit is Exit.OF:
            differs = cells.pop() != cells[-1]
            if not differs:
                cells.pop()
            return differs
        if exit in (Exit.DO, Exit.QUESTION_DO):
            limit, index = forth.take(2)
            if exit is Exit.QUESTION_DO and _skips(manner_of(block), forth.mask)(limit, index):
                return True
            returns += limit, index
            return False
        step = cells.pop() if exit is Exit.PLUS_LOOP else 1
        index, limit = forth.pop_return(), forth.pop_return()
        if exit is Exit.LEAVE:
            return True
        if manner_of(block) == "down":
            goes_on, step = (index - limit) & forth.mask > step & forth.mask, -step
        else:
            goes_on = 0 <= ((index - limit) & forth.mask) + step <= forth.mask
        if goes_on:
            returns += limit, forth.wrap(index + step)
        return goes_on


@cache
def _skips(test: str, mask: int) -> Callable[[int, int], bool]:
    skips: Callable[[int, int], bool] = eval(f"lambda limit, index: {test.format('limit', 'index', M=mask)}")
    return skips
