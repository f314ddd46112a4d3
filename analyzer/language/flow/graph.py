"""Blocks of straight code and the branches between them.

Control words do not nest in general, so a graph is built as Forth compiles: a forward branch is left
open and resolved later, and a backward branch goes to a place marked earlier.
"""

from enum import Enum, auto
from typing import Generic, TypeVar

Op = TypeVar("Op")


class Exit(Enum):
    """How a block ends. Control goes on to the next block unless it is said to go to the target."""

    FALL = auto()
    JUMP = auto()
    """Always to the target."""
    BRANCH = auto()
    """Takes a flag; to the target when it is zero."""
    OF = auto()
    """Takes a cell and compares it with the one under it: if equal drops that too, else to the target."""
    DO = auto()
    """Moves the limit and the index to the return stack."""
    QUESTION_DO = auto()
    """As DO, but drops both and goes to the target when there is nothing to count."""
    LOOP = auto()
    """Counts; to the target while the loop goes on, else drops the loop's two cells."""
    PLUS_LOOP = auto()
    """As LOOP, and takes the step."""
    LEAVE = auto()
    """Drops the loop's two cells; always to the target."""
    RETURN = auto()


class Block(Generic[Op]):
    __slots__ = ("cause", "exit", "index", "label", "ops", "target")

    def __init__(self, index: int, label: Op | None) -> None:
        self.index = index
        self.label = label
        """The control word at which the block starts."""
        self.ops: list[Op] = []
        self.exit = Exit.FALL
        self.cause: Op | None = None
        """The control word at which the block ends."""
        self.target: Block[Op] | None = None


class Graph(Generic[Op]):
    """The blocks of one definition in source order. The last one is still being compiled into."""

    __slots__ = ("blocks",)

    def __init__(self) -> None:
        self.blocks: list[Block[Op]] = [Block(0, None)]

    def emit(self, op: Op) -> None:
        self.blocks[-1].ops.append(op)

    def mark(self, label: Op | None = None) -> Block[Op]:
        """Starts a block that a branch can go to."""
        block = Block(len(self.blocks), label)
        self.blocks.append(block)
        return block

    def branch(self, exit: Exit, cause: Op | None = None, target: Block[Op] | None = None) -> Block[Op]:
        """Ends the current block and returns it. With no target, `resolve` gives it one later."""
        block = self.blocks[-1]
        block.exit, block.cause, block.target = exit, cause, target
        self.mark(cause)
        return block

    def resolve(self, origin: Block[Op], label: Op | None = None) -> None:
        """Sends an open forward branch to here."""
        here = self.blocks[-1]
        if here.ops:
            here = self.mark(label)
        elif label is not None:
            here.label = label
        origin.target = here
