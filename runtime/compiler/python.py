"""Turns a word's flow graph into a Python function, when the word first runs."""

from collections.abc import Callable, Iterable
from functools import partial
from types import CodeType
from typing import Any

from analyzer.language.flow.graph import Exit, Graph
from runtime.compiler.adapters import adapter
from runtime.compiler.code import Held, Line
from runtime.compiler.depths import Layout, is_builtin, lay_out
from runtime.compiler.emitter import Manner, write_function
from runtime.compiler.simplify import Simplifier, follow_stores
from runtime.compiler.speculation import Speculator
from runtime.compiler.support import namespace
from runtime.errors import Throw
from runtime.machine import Machine
from runtime.words import Op, Word


class Compiler:
    def __init__(self, forth: Machine, optimising: bool) -> None:
        self.forth = forth
        self.optimising = optimising
        """Without it every definition takes the general path, which the tests hold against the other."""
        self.namespace = namespace(forth)
        forth.memory.publish(self.namespace)
        self.graph_of: Callable[[Word, Graph[Op]], Graph[Op]] = lambda word, steps: steps
        """Gives the graph to compile for a word that a stepper has."""
        self._layouts: dict[Word, Layout] = {}
        self._general: dict[Word, Callable[[], object]] = {}
        self._origins: dict[int, tuple[CodeType, Word, list[Line]]] = {}
        self.speculator = Speculator(self)

    def run_first(self, word: Word) -> object:
        """Stands in for a word's `run` until it is compiled."""
        if word.graph:
            word.run = self.compiled(word)
        else:
            graph: Graph[Op] = Graph()
            graph.emit(Op("call", word))
            graph.blocks[0].exit = Exit.RETURN
            word.run = self._on_stacks(word, graph, Layout({0: (0, 0, 0)}, word.counts, True))
        return word.run()

    def words_at(self, code: CodeType, line: int) -> tuple[Word, ...]:
        """The word that a line of Python belongs to, then those that were copied into it."""
        if id(code) not in self._origins:
            return ()
        _, word, lines = self._origins[id(code)]
        return word, *lines[line - 1].within

    def held_at(self, code: CodeType, line: int) -> tuple[Word | None, Held | None]:
        if id(code) not in self._origins:
            return None, None
        _, word, lines = self._origins[id(code)]
        return word, lines[line - 1].held

    def keeps_own_returns(self, word: Word) -> bool:
        """Whether its compiled code leaves the real return stack alone."""
        self.examine(word)
        return self._layouts[word].own_returns

    def _direct_first(self, word: Word, *inputs: object) -> object:
        return self._direct(word)(*inputs)

    def _direct(self, word: Word) -> Callable[..., Any]:
        """What takes a word's inputs as arguments, and returns its results."""
        self.examine(word)
        if word.graph and isinstance(self.namespace[name := f"d{word.xt}"], partial):
            self.namespace[name] = self.function(word, word.graph, self._layouts[word])
        function: Callable[..., Any] = self.namespace[f"d{word.xt}"]
        return function

    def examine(self, word: Word) -> None:
        """Finds a word's depths, after those of the words that it calls."""
        if word.examined or word.graph is None:
            return
        word.examined = True
        if word.steps:
            word.graph = self.graph_of(word, word.steps)
        simplifier = Simplifier(self.examine, self.forth)
        for block in word.graph.blocks:
            simplifier.block(block)
        called = {op.value for block in word.graph.blocks for op in block.ops if op.kind == "call"}
        if not word.steps and any(is_builtin(one, "sp@", "rp@", "fp@") for one in called):
            follow_stores(word.graph, Op("call", self.forth.builtin("?stack")))
        layout = lay_out(word.graph, word)
        if not self.optimising:
            layout = layout._replace(counts=None)
        word.counts, word.reach = layout.counts, layout.reach
        word.shares_returns = layout.leaves_returns or any(is_builtin(one, "rp@", "rp!") for one in called)
        word.leaves_caller, word.may_need_less = layout.reach > 0, layout.may_need_less
        ops = (op for block in word.graph.blocks for op in block.ops)
        word.throws = any(op.kind == "throw" or (op.kind == "call" and op.value.throws) for op in ops)
        self._layouts[word] = layout
        self.namespace[f"d{word.xt}"] = partial(self._direct_first, word)

    def compiled(self, word: Word) -> Callable[[], object]:
        """What runs a definition on the real stacks."""
        self.examine(word)
        if word.graph and not word.compiled:
            speculative = self.speculator.compiled(word) if self.optimising and not word.counts else None
            word.compiled = speculative or self._on_stacks(word, word.graph, self._layouts[word])
            if not word.steps:
                word.run = word.compiled
        assert word.compiled is not None
        return word.compiled

    def forget(self, words: Iterable[Word]) -> None:
        """Has them compiled anew when they are next called, also by code that is running."""
        for word in words:
            if word.examined:
                word.examined, word.compiled, word.counts = False, None, None
                self.namespace[f"d{word.xt}"] = partial(self._direct_first, word)
                self._general.pop(word, None)

    def function(
        self, word: Word, graph: Graph[Op], layout: Layout, in_place: bool = False
    ) -> Callable[..., Any]:
        emitter = write_function(
            word,
            graph.blocks,
            layout,
            self.forth.target,
            Manner(self.forth.host.metered, self.optimising, in_place),
        )
        text, origins = emitter.code.finished()
        operations = emitter.operations
        self.namespace.update({f"w{one.xt}": one for one in operations.called})
        self.namespace.update({name: self.speculator.table(one) for name, one in operations.tables.items()})
        exec(compile(text, "<forth>", "exec"), self.namespace)
        function: Callable[..., Any] = self.namespace.pop("word")
        self._origins[id(function.__code__)] = function.__code__, word, origins
        return function

    def _on_stacks(self, word: Word, graph: Graph[Op], layout: Layout) -> Callable[[], object]:
        """Most words can work on the top of the data stack in place, which spares a call."""
        counts = layout.counts
        if counts is None or not (counts.floats_in or word.throws or word.may_need_less or word.steps):
            return self.function(word, graph, layout, in_place=counts is not None)
        function = self._direct(word) if word.graph else self.function(word, graph, layout)
        run: Callable[[], None] = adapter(counts)(
            function, self.forth.cells, self.forth.floats, lambda: self._run_short(word)
        )
        return run

    def _run_short(self, word: Word) -> None:
        """The path that is taken may need less than the deepest one does."""
        if word.graph is None:
            raise Throw(-4 if word.counts and len(self.forth.cells) < word.counts.cells_in else -45)
        self.general(word)()

    def general(self, word: Word) -> Callable[[], object]:
        """What runs a definition by the general path."""
        assert word.graph is not None
        if word not in self._general:
            layout = lay_out(word.graph, word)._replace(counts=None)
            self._general[word] = self.function(word, word.graph, layout)
        return self._general[word]
