"""Finds the loops and the `if`s in a flow graph, as Python has no other way to branch."""

from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Exit
from runtime.words import Op

STRAIGHT = (Exit.FALL, Exit.DO)
JUMPS = (Exit.JUMP, Exit.LEAVE)
# Python refuses deeper code.
_DEEPEST_LOOP = 15
_DEEPEST_INDENT = 80


class Tangled(Exception):
    """The branches do not nest."""


class Step(NamedTuple):
    """A block. If it branches: what follows on the way to the next block, and on the way to its target."""

    block: Block[Op]
    onward: list["Node"]
    taken: list["Node"]


@dataclass
class Loop:
    head: int
    end: int
    """The first block after it."""
    depth: int
    body: list["Node"] = field(default_factory=list)
    ends: bool = False
    escapes: set[int] = field(default_factory=set)
    """Where it goes when it is left for any other block than `end`."""


class Escaped(NamedTuple):
    """After a loop: whether it was left for this block."""

    loop: Loop
    target: int
    onward: list["Node"]
    taken: list["Node"]


class Go(NamedTuple):
    """To the head of the innermost loop, or out of it."""

    loop: Loop
    target: int


Node = Step | Loop | Escaped | Go


def only_returns(block: Block[Op]) -> bool:
    return block.exit is Exit.RETURN and not block.ops


class Structure:
    def __init__(self, blocks: list[Block[Op]], reached: set[int]) -> None:
        self.blocks = blocks
        self.reached = reached
        self.indent = 0
        self.loop_ends = {
            block.target.index: self._next(block.index + 1)
            for block in blocks
            if block.index in reached and block.target and block.target.index <= block.index
        }

    def nodes(self) -> list[Node]:
        return self._span(0, len(self.blocks), None, None)

    def _next(self, index: int) -> int:
        while index < len(self.blocks) and index not in self.reached:
            index += 1
        return index

    def _span(
        self, at: int, end: int, follow: int | None, loop: Loop | None, left: tuple[Loop, ...] = ()
    ) -> list[Node]:
        """The blocks up to `end`. What comes after these nodes is the block `follow`."""
        self.indent += 1
        if self.indent > _DEEPEST_INDENT:
            raise Tangled
        nodes = self._sequence(at, end, follow, loop, left)
        self.indent -= 1
        return nodes

    def _sequence(
        self, at: int, end: int, follow: int | None, loop: Loop | None, left: tuple[Loop, ...]
    ) -> list[Node]:
        nodes: list[Node] = []
        while left or at < end:
            if left:
                # The loop stands here once for each of its escapes that is still to be tested.
                target = sorted(left[0].escapes)[len(left) - 1]
                onward, taken, at = self._fork(at, target, end, follow, loop, left[1:])
                nodes.append(Escaped(left[0], target, onward, taken))
                left = left[1:] if not onward else ()
            elif at in self.loop_ends and not (loop and loop.head == at):
                inner = Loop(at, self.loop_ends[at], loop.depth + 1 if loop else 1)
                if inner.end > end or inner.depth > _DEEPEST_LOOP:
                    raise Tangled
                inner.body = self._span(at, inner.end, None, inner)
                nodes.append(inner)
                if not inner.ends and not inner.escapes:
                    return nodes
                at, left = inner.end, (inner,) * len(inner.escapes)
            elif (block := self.blocks[at]).target is None or block.exit in STRAIGHT:
                nodes.append(Step(block, [], []))
                if block.exit is Exit.RETURN:
                    return nodes
                at += 1
            elif block.exit in JUMPS:
                nodes.append(Step(block, [], []))
                if not at < block.target.index == self._next(at + 1) < end:
                    return nodes + self._go(block.target.index, follow, loop)
                at = block.target.index
            else:
                onward, taken, at = self._fork(at + 1, block.target.index, end, follow, loop)
                nodes.append(Step(block, onward, taken))
            if at < 0:
                return nodes
        return nodes + self._go(at, follow, loop)

    def _fork(
        self,
        at: int,
        target: int,
        end: int,
        follow: int | None,
        loop: Loop | None,
        left: tuple[Loop, ...] = (),
    ) -> tuple[list[Node], list[Node], int]:
        """Both arms of a branch, and the block at which they meet: -1 where that is `follow`."""
        if not at <= target < end:
            if target == follow and not only_returns(self.blocks[target]):
                return self._span(at, end, follow, loop, left), [], -1
            return [], self._go(target, None, loop), at
        beyond = [
            block.target.index
            for block in self.blocks[at:target]
            if block.target and block.index in self.reached
        ]
        join = max([target, *(one for one in beyond if one < end or one == follow)])
        onward = self._span(at, target, join, loop, left)
        return onward, self._span(target, min(join, end), join, loop), join if join < end else -1

    def _go(self, target: int, follow: int | None, loop: Loop | None) -> list[Node]:
        if loop and target == loop.end:
            loop.ends = True
        if target == follow or target >= len(self.blocks) or only_returns(self.blocks[target]):
            return []
        if loop is None or loop.head < target < loop.end:
            raise Tangled
        if target not in (loop.head, loop.end):
            loop.escapes.add(target)
        return [Go(loop, target)]
