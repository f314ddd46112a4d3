"""Rows of tests that pick one arm, where nothing is written for the case that none of them holds."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Exit, Graph
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role

_FEWEST_ARMS = 3
_LEAVING = (Exit.JUMP, Exit.RETURN, Exit.LEAVE)


class Dispatch(NamedTuple):
    last_test: Token
    counted: bool
    """Whether it has an arm for each number from 0 or from 1, as for the sides of a square."""


def without_default(graph: Graph[Token]) -> Iterator[Dispatch]:
    """Each `case`, and each row of `if` that compare with constants and exclude each other."""
    blocks = graph.blocks
    rows: dict[int, list[object]] = {}
    """By the block to which a row's last test goes when it fails: the values tested so far."""
    for block in blocks:
        after, cause = block.target, block.cause
        if not (after and cause and _is_test(block)) or blocks[after.index - 1].exit not in _LEAVING:
            continue
        rows[after.index] = [*rows.get(block.index, ()), _value_tested(block)]
    for block in blocks:
        if block.target and block.cause and _is_test(block) and _has_no_other_arm(block):
            values = [*rows.get(block.index, ()), _value_tested(block)]
            if len(values) >= _FEWEST_ARMS:
                runs: list[object] = [set(range(first, first + len(values))) for first in (0, 1)]
                yield Dispatch(block.cause, len(values) > _FEWEST_ARMS and set(values) in runs)


def _steps(block: Block[Token]) -> list[Token]:
    return [op for op in block.ops if op.op != Op.PROBE]


def _is_test(block: Block[Token]) -> bool:
    if block.exit is not Exit.BRANCH or block.cause is None:
        return block.exit is Exit.OF
    last = next((op.word for op in _steps(block)[-1:]), None)
    compares = block.cause.op == Role.IF and last is not None and last.primitive in ("=", "0=")
    return compares or block.cause.op in (Role.QUESTION_OF, Role.QUESTION_OF_DROP)


def _value_tested(block: Block[Token]) -> object:
    steps = _steps(block)
    if block.exit is Exit.BRANCH and steps:
        word = steps.pop().word
        if word and word.primitive == "0=":
            return 0
    return steps[-1].value[0].value if steps and steps[-1].op == Op.LITERAL and steps[-1].value else None


def _has_no_other_arm(test: Block[Token]) -> bool:
    assert test.target is not None and test.cause is not None
    after = test.target
    if test.cause.op != Role.IF:
        return [op.op for op in _steps(after)] == [Op.DROP]
    return after.label is not None and after.label.op == Role.THEN and not _is_test(after)
