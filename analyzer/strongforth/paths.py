"""Carries the types along the edges of a flow graph while it is built, and checks where edges meet."""

from collections.abc import Callable

from analyzer.language.flow.control import Control
from analyzer.language.flow.graph import Block, Exit
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.strongforth.overloading import Parked, Stack
from analyzer.strongforth.types import Type, listed


class Paths:
    def __init__(self, fault: Callable[[str, str], None]) -> None:
        self.control = Control()
        self._fault = fault
        self._entering: dict[Block[Token], Stack] = {}
        self._leaving: dict[Block[Token], Stack] = {}
        """Along each forward branch that has no target yet."""

    def step(self, token: Token, stack: Stack, index: Type) -> Stack:
        """The stack after a control word, which has taken its inputs. `index` is the last of them."""
        blocks = self.control.graph.blocks
        block = blocks[-1]
        self.control.step(token)
        stack, jumping = _along_edges(block.exit, stack, index)
        if jumping and block.target in self._entering:
            words = f"at {token.quoted} the loop starts with", "but comes back with"
            if self._meet(self._entering[block.target], jumping, *words) is None:
                stack = stack.lost()
        elif jumping:
            self._leaving[block] = jumping
        for origin in [origin for origin in self._leaving if origin.target]:
            other = self._leaving.pop(origin)
            met = self._meet(stack, other, f"at {token.quoted} one path has", "and another")
            stack = met or min(stack, other, key=lambda one: len(one.parked)).lost()
        if token.op in (Role.BEGIN, Role.DO, Role.QUESTION_DO):
            self._entering[self.control.stack[-1].block] = stack
        return stack

    def _meet(self, one: Stack, other: Stack, opening: str, closing: str) -> Stack | None:
        """What holds on both paths, or None once their difference has been reported."""
        if one.dead or other.dead:
            return one if other.dead else other
        longer, shorter = sorted((one, other), key=lambda stack: (-len(stack.items), stack.open))
        extra = len(longer.items) - len(shorter.items)
        if longer.items[extra:] != shorter.items or (extra and not shorter.open):
            self._fault("path-mismatch", f"{opening} {one} {closing} {other}")
            return None
        first, second = ([item.type for item in stack.parked] for stack in (one, other))
        # An empty type is one that an earlier fault has hidden.
        if len(first) != len(second) or any(a and b and a != b for a, b in zip(first, second, strict=True)):
            message = f"{opening} {listed(first)} on the return stack {closing} {listed(second)}"
            self._fault("return-stack", message)
            return None
        return longer


def _along_edges(exit: Exit, stack: Stack, index: Type) -> tuple[Stack, Stack | None]:
    """On the way to the next block, and on the way to the target."""
    dead = stack._replace(dead=True)
    loops = [place for place, item in enumerate(stack.parked) if item.is_loop]
    outside = stack._replace(parked=stack.parked[: loops[-1]]) if loops else stack
    inside = stack._replace(parked=(*stack.parked, Parked(index, True)))
    edges: dict[Exit, tuple[Stack, Stack | None]] = {
        Exit.FALL: (stack, None),
        Exit.JUMP: (dead, stack),
        Exit.BRANCH: (stack, stack),
        Exit.OF: (stack, stack.changed(0, index) if index else stack.lost()),
        Exit.DO: (inside, None),
        Exit.QUESTION_DO: (inside, stack),
        Exit.LOOP: (outside, stack),
        Exit.PLUS_LOOP: (outside, stack),
        Exit.LEAVE: (dead, outside),
        Exit.RETURN: (dead, None),
    }
    return edges[exit]
