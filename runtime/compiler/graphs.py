"""Copies of a flow graph with other operations, or with another way in."""

from collections.abc import Callable
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Exit, Graph
from runtime.compiler.stacks import Stacks
from runtime.words import Op, Word


class Text(NamedTuple):
    """A probe that is one line of Python."""

    line: str
    may_be_copied: bool = False

    def write(self, stacks: Stacks, word: Word) -> None:
        stacks.code.line(self.line)


def rewritten(graph: Graph[Op], ops_of: Callable[[Block[Op]], list[Op]]) -> Graph[Op]:
    """A graph with the same branches, and other operations between them."""
    copy: Graph[Op] = Graph()
    copy.blocks = [Block(block.index, block.label) for block in graph.blocks]
    for new, old in zip(copy.blocks, graph.blocks, strict=True):
        new.ops, new.exit, new.cause = ops_of(old), old.exit, old.cause
        new.target = old.target and copy.blocks[old.target.index]
    return copy


def insert_block(graph: Graph[Op], index: int, ops: list[Op]) -> Block[Op]:
    block: Block[Op] = Block(index, None)
    graph.blocks.insert(index, block)
    block.ops = ops
    for place in range(index, len(graph.blocks)):
        graph.blocks[place].index = place
    return block


def start_at(graph: Graph[Op], block: Block[Op], ops: list[Op]) -> None:
    """Makes the graph start with these operations, and go on at one of its blocks."""
    start = insert_block(graph, 0, ops)
    start.exit, start.target = Exit.JUMP, block


def resuming(word: Word, to_returns: Word, returns: int) -> list[Op]:
    """What takes the locals from the name `resumed`, and the return cells from the data stack."""
    names = "".join(f"l{slot}, " for slot in range(word.local_count))
    return [Op("probe", Text(f"[{names}] = resumed")), *[Op("call", to_returns)] * returns]
