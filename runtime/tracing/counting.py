"""Compiled code that counts its sites. Those that always run together share one counter."""

import re
from collections.abc import Callable
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Graph
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.compiler.graphs import rewritten
from runtime.compiler.stacks import Stacks
from runtime.tracing.sites import Site, Tracer
from runtime.words import Op, Word

_MAY_FAULT = re.compile(r"fetch|store|memory|read|wide|divmod|range|//|%")


class _Count(NamedTuple):
    counter: int
    may_be_copied: bool = True

    def write(self, stacks: Stacks, word: Word) -> None:
        stacks.code.line(f"counters[{self.counter:d}] += 1")


class Counters:
    def __init__(self, tracer: Tracer, may_leave: Callable[[Word], bool]) -> None:
        """`may_leave` tells after which calls the next word needs a counter of its own."""
        self._counts = tracer.counts
        self._may_leave = may_leave
        self._counters: list[int] = []
        self._shared: list[list[Site]] = []
        tracer.forth.compiler.namespace["counters"] = self._counters

    def of(self, *sites: Site) -> Op:
        self._counters.append(0)
        self._shared.append([*sites])
        return Op("probe", _Count(len(self._counters) - 1))

    def counted(self, graph: Graph[Op], head: Site) -> Graph[Op]:
        def ops_of(block: Block[Op]) -> list[Op]:
            ops, sharing = ([self.of(head)], True) if block.index == 0 else ([], False)
            for op in block.ops:
                if op.kind == "site" and sharing:
                    self._shared[-1].append(op.value)
                elif op.kind == "site":
                    ops.append(self.of(op.value))
                    sharing = True
                elif op.kind != "tick":
                    ops.append(op)
                    sharing &= not (op.kind == "throw" or (op.kind == "call" and self._may_leave(op.value)))
            return ops

        return rewritten(graph, ops_of)

    def settle(self) -> None:
        """Moves what has been counted to the counts of the sites."""
        for counter, count in enumerate(self._counters):
            for site in self._shared[counter] if count else ():
                self._counts[site.index] += count
            self._counters[counter] = 0


def may_throw(word: Word) -> bool:
    plain = (
        word.inline
        or word.kind in ("constant", "field", "value")
        or (word.kind == "create" and not word.does)
    )
    return not (plain or is_builtin(word, *RETURN_OPS, "?dup"))


def may_throw_or_fault(word: Word) -> bool:
    return may_throw(word) or bool(word.inline and _MAY_FAULT.search(str(word.inline[:2])))
