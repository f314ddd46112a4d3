"""Turns a word's flow graph into a Python function, when the word first runs."""

from __future__ import annotations

import itertools
import struct
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from analyzer.effect import Counts
from analyzer.flow.graph import Exit, Graph
from runtime import ieee
from runtime.compiler.depths import Layout, lay_out
from runtime.compiler.emitter import Emitter
from runtime.errors import Throw
from runtime.words import Op, Word

if TYPE_CHECKING:
    from runtime.machine import Forth

_LONGEST_COPIED = 12


class Compiler:
    def __init__(self, forth: Forth, inlining: bool) -> None:
        self.forth = forth
        self.inlining = inlining
        """Without it every definition takes the general path, which the tests hold against the other."""
        self._layouts: dict[Word, tuple[Graph[Op], Layout]] = {}
        self._globals: dict[str, Any] = {
            "S": forth.cells,
            "F": forth.floats,
            "R": forth.returns,
            "m": forth.memory,
            "get": forth.cell.unpack_from,
            "put": forth.cell.pack_into,
            "fget": struct.Struct("<d").unpack_from,
            "fput": struct.Struct("<d").pack_into,
            "wrap": forth.wrap,
            "fpop": forth.pop_float,
            "tick": forth.tick,
            "clock": itertools.count(),
            "unwind": self._unwind,
            "does": self._does,
            "ieee": ieee,
        }

    def run_first(self, word: Word) -> object:
        """Stands in for a word's `run` until it is compiled."""
        if word.graph:
            self._compile(word)
        else:
            graph: Graph[Op] = Graph()
            graph.emit(Op("call", word))
            graph.blocks[0].exit = Exit.RETURN
            word.run = self._function(word, graph, Layout({0: (0, 0, 0)}, None, True, False))
        return word.run()

    def _direct_first(self, word: Word, *inputs: object) -> object:
        self._compile(word)
        return self._globals[f"d{word.xt}"](*inputs)

    def _examine(self, word: Word) -> None:
        """Finds a word's depths, after those of the words that it calls."""
        if word.examined or word.graph is None:
            return
        word.examined = True
        graph: Graph[Op] = Graph()
        graph.blocks = word.graph.blocks
        for block in graph.blocks:
            block.ops = self._simplified(block.ops, word)
        layout = lay_out(graph, word)
        if not self.inlining:
            layout = layout._replace(counts=None)
        word.counts, word.leaves_caller = layout.counts, layout.drops_caller
        self._layouts[word] = graph, layout
        self._globals[f"d{word.xt}"] = partial(self._direct_first, word)

    def _simplified(self, ops: list[Op], owner: Word) -> list[Op]:
        result: list[Op] = []
        for op in ops:
            word: Word = op.value
            if op.kind != "call":
                result.append(op)
            elif word.kind == "constant":
                result += [Op("float" if isinstance(one, float) else "literal", one) for one in word.held]
            elif word.kind == "create" and word is not self.forth.latest:
                # Only the latest word can still be changed by `does>`.
                result.append(Op("literal", word.body))
                result += self._simplified([Op("call", word.does)], owner) if word.does else []
            elif word.kind == "builtin" and word.name in ("pick", "roll") and _is_small(result[-1:]):
                result[-1] = Op(word.name, result[-1].value)
            else:
                self._examine(word)
                result += word.graph.blocks[0].ops if word.graph and self._is_copied(word) else [op]
        return result

    def _is_copied(self, word: Word) -> bool:
        """Short straight words are copied into their callers."""
        assert word.graph is not None
        blocks = word.graph.blocks
        straight = len(blocks) == 1 and len(blocks[0].ops) <= _LONGEST_COPIED
        return straight and word.counts is not None and not word.local_count

    def _compile(self, word: Word) -> None:
        self._examine(word)
        if word not in self._layouts:
            return
        graph, layout = self._layouts.pop(word)
        function = self._function(word, graph, layout)
        self._globals[f"d{word.xt}"] = function
        word.run = self._on_stacks(function, layout.counts) if layout.counts else function

    def _function(self, word: Word, graph: Graph[Op], layout: Layout) -> Callable[..., Any]:
        text = Emitter(word, graph, layout, self.forth.bits, self.forth.host.metered).function()
        for block in graph.blocks:
            self._globals.update({f"w{op.value.xt}": op.value for op in block.ops if op.kind == "call"})
        exec(compile(text, "<forth>", "exec"), self._globals)
        function: Callable[..., Any] = self._globals.pop("word")
        return function

    def _on_stacks(self, function: Callable[..., Any], counts: Counts) -> Callable[[], None]:
        cells, floats = self.forth.cells, self.forth.floats
        cells_in, cells_out, floats_in, floats_out = counts

        def run() -> None:
            below, floats_below = len(cells) - cells_in, len(floats) - floats_in
            if below < 0 or floats_below < 0:
                # The path that is taken may need less than the deepest one does.
                self._run_short(function, counts)
                return
            inputs = cells[below:] + floats[floats_below:]
            del cells[below:], floats[floats_below:]
            try:
                outputs = function(*inputs)
            except BaseException:
                cells[below:], floats[floats_below:] = inputs[:cells_in], inputs[cells_in:]  # type: ignore[assignment]
                raise
            if cells_out + floats_out == 1:
                (cells if cells_out else floats).append(outputs)
            elif outputs:
                cells.extend(outputs[:cells_out])
                floats.extend(outputs[cells_out:])

        return run

    def _run_short(self, function: Callable[..., Any], counts: Counts) -> None:
        word = next(w for w in self.forth.words if self._globals.get(f"d{w.xt}") is function)
        assert word.graph is not None
        word.counts = None
        try:
            general = self._function(word, word.graph, lay_out(word.graph, word)._replace(counts=None))
        finally:
            word.counts = counts
        general()

    def _unwind(self, mark: int) -> bool:
        """Ends a word that keeps its return address on the real stack. True if it has dropped it."""
        returns = self.forth.returns
        if len(returns) > mark + 1:
            raise Throw(-25)
        dropped = len(returns) <= mark
        del returns[mark:]
        return dropped

    def _does(self, xt: int) -> None:
        forth = self.forth
        word, behaviour = forth.latest, forth.word_of(xt)
        if word is None or word.body is None:
            raise Throw(-31)
        address = word.body

        def run() -> None:
            forth.cells.append(address)
            behaviour.run()

        word.kind, word.does, word.run, word.inline, word.counts = "create", behaviour, run, None, None


def _is_small(ops: list[Op]) -> bool:
    return bool(ops) and ops[0].kind == "literal" and 0 <= ops[0].value < 64
