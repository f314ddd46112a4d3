"""Rewrites a definition's blocks into ones that compile to faster code."""

from collections.abc import Callable

from analyzer.language.flow.graph import Block, Exit, Graph
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.machine import Machine
from runtime.words import Inline, Op, Word

_LONGEST_COPIED = 32


class Simplifier:
    def __init__(self, examine: Callable[[Word], None], forth: Machine) -> None:
        self.examine = examine
        self.builtin = forth.builtin
        self.latest = forth.latest
        self.bits = forth.bits

    def block(self, block: Block[Op]) -> None:
        ops, block.ops = block.ops, []
        for op in ops:
            self._add(block.ops, op)
        plain = block.exit is Exit.BRANCH and block.cause is None
        if plain and _ends_with(block, "?dup"):
            # Alone, `?dup` would make the depth vary.
            block.ops.pop()
            block.cause = Op("manner", "?dup")
        elif plain and _ends_with(block, "?dup", "0="):
            del block.ops[-2:]
            block.cause = Op("manner", "?dup 0=")

    def _add(self, ops: list[Op], op: Op) -> None:
        word: Word = op.value
        probed = len(ops) > 1 and ops[-1].kind == "probe"
        known = ops[-1 - probed].value if ops and ops[-1 - probed].kind == "literal" else -1
        if op.kind != "call":
            ops.append(op)
        elif word.kind == "constant":
            ops += [Op("float" if isinstance(one, float) else "literal", one) for one in word.held]
        elif word.kind == "create" and word is not self.latest:
            # Only the latest word can still be changed by `does>`.
            ops.append(Op("literal", word.body))
            if word.does:
                self._add(ops, Op("call", word.does, (word,), op.place))
        elif (
            is_builtin(word, "0=") and ops and ops[-1].kind == "call" and is_builtin(ops[-1].value, "compare")
        ):
            ops[-1] = ops[-1]._replace(value=self.builtin("str="))
        elif is_builtin(word, "throw"):
            ops.append(Op("throw"))
        elif is_builtin(word, "pick", "roll") and 0 <= known < 64:
            ops += [Op("drop"), Op(word.name, known)]
        elif is_builtin(word, "lshift", "rshift") and 0 < known < self.bits:
            text = f"{{0}} * {1 << known}" if word.name == "lshift" else f"{{u0}} >> {known}"
            ops += [Op("drop"), Op("inline", Inline("", (f"ring({text})",), "x1 -- x2"))]
        else:
            self.examine(word)
            if word.graph and _is_copied(word):
                within = (*op.within, word)
                copy = [one._replace(within=within + one.within) for one in word.graph.blocks[0].ops]
                ops += copy if word.counts else [Op("copy", True), *copy, Op("copy", False)]
            else:
                ops.append(op)


def _ends_with(block: Block[Op], *names: str) -> bool:
    last = block.ops[-len(names) :]
    return len(last) == len(names) and all(
        op.kind == "call" and is_builtin(op.value, name) for op, name in zip(last, names, strict=True)
    )


def follow_stores(graph: Graph[Op], after: Op) -> None:
    """Puts an operation after each that may write to memory."""
    for block in graph.blocks:
        ops, block.ops = block.ops, []
        for op in ops:
            quiet = op.kind != "call" or is_builtin(
                op.value, *RETURN_OPS, "sp@", "rp@", "fp@", "sp!", "rp!", "fp!"
            )
            quiet = quiet or (op.value.inline and not op.value.inline.statement)
            block.ops += [op] if quiet else [op, after]


def _is_copied(word: Word) -> bool:
    """Short straight words are copied into their callers."""
    assert word.graph is not None
    blocks = word.graph.blocks
    straight = len(blocks) == 1 and len(blocks[0].ops) <= _LONGEST_COPIED
    straight = straight and all(op.kind != "probe" or op.value.may_be_copied for op in blocks[0].ops)
    return (
        straight
        and (word.counts is not None or _only_runs_tokens(word))
        and not (word.local_count or word.frame_size)
    )


def _only_runs_tokens(word: Word) -> bool:
    """Whether its depths vary only by what `execute` and deferred words do."""
    assert word.graph is not None
    ops = word.graph.blocks[0].ops
    varying = [op.value for op in ops if op.kind == "call" and not op.value.counts]
    is_nested = any(op.kind == "copy" for op in ops)
    return (
        not is_nested
        and bool(varying)
        and all(one.kind == "defer" or is_builtin(one, "execute") for one in varying)
    )
