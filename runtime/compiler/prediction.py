"""Predicts the effects of the tokens that a definition will run, from those that are in view."""

from collections.abc import Callable, Iterator
from itertools import chain, islice, takewhile
from typing import NamedTuple

from analyzer.language.effect import Counts
from analyzer.language.flow.graph import Block, Graph
from runtime.compiler.depths import RETURN_OPS, Layout, Predicted, is_builtin, lay_out
from runtime.compiler.graphs import rewritten
from runtime.machine import Machine
from runtime.memory import FIRST_ADDRESS
from runtime.words import Op, Word

_LONGEST_TABLE = 64
_DEEPEST_TOKEN = 6


class Prediction(NamedTuple):
    """A definition whose depths are static, so long as its tokens have the predicted effects."""

    graph: Graph[Op]
    layout: Layout
    callees: "dict[Word, Prediction]"
    """Of the definitions that it calls."""


class Predictor:
    def __init__(
        self, forth: Machine, counts_of: Callable[[Word], Counts | None], may_call: Callable[[Word], bool]
    ) -> None:
        self._forth = forth
        self._counts_of = counts_of
        self._may_call = may_call
        self._known: dict[Word, Prediction | None] = {}

    def of(self, word: Word) -> Prediction | None:
        if word not in self._known:
            # So that a word that calls itself has none.
            self._known[word] = None
            self._known[word] = self._predict(word)
        return self._known[word]

    def give_up(self, word: Word) -> None:
        self._known[word] = None

    def _predict(self, word: Word) -> Prediction | None:
        if word.graph is None or word.frame_size or not self._may_call(word):
            return None
        predicted: dict[tuple[int, int], Op] = {}
        for block in word.graph.blocks:
            for index, op in enumerate(block.ops):
                if varies(op):
                    if (counts := self._effect(op.value, word.graph, block.ops[:index])) is None:
                        return None
                    call = Predicted(op.value, counts, block.index, index)
                    predicted[block.index, index] = op._replace(kind="predicted", value=call)

        def ops_of(block: Block[Op]) -> list[Op]:
            ops = (predicted.get((block.index, index), op) for index, op in enumerate(block.ops))
            return [op for op in ops if op.kind != "copy"]

        graph = rewritten(word.graph, ops_of)
        layout = lay_out(graph, word)
        called = (op.value.callee for op in predicted.values())
        callees = {one: prediction for one in called if (prediction := self._known.get(one))}
        return Prediction(graph, layout, callees) if predicted and layout.counts else None

    def _effect(self, callee: Word, graph: Graph[Op], before: list[Op]) -> Counts | None:
        if callee.kind == "defer" and callee.body:
            return self._shared_effect([*islice(self._table_at(callee.body), 1)])
        if is_builtin(callee, "execute"):
            return self._shared_effect(next(filter(None, self._tokens_in_view(graph, before)), []))
        prediction = self.of(callee)
        return prediction.layout.counts if prediction else None

    def _tokens_in_view(self, graph: Graph[Op], before: list[Op]) -> Iterator[list[Word]]:
        """The likeliest first: what a literal just before leads to, an input, or what any literal does."""
        near, far = (
            (op.value for op in ops if op.kind == "literal")
            for ops in (reversed(before), (op for block in graph.blocks for op in block.ops))
        )
        tokens = self._forth.dictionary.by_token
        inputs = (cell for cell in self._forth.cells[: -_DEEPEST_TOKEN - 1 : -1] if cell in tokens)
        for cell in chain(near, inputs, far):
            yield [tokens[cell]] if cell in tokens else [*islice(self._table_at(cell), _LONGEST_TABLE)]

    def _table_at(self, address: int) -> Iterator[Word]:
        forth, tokens = self._forth, self._forth.dictionary.by_token
        end = len(forth.memory.bytes) - forth.size if address >= FIRST_ADDRESS else address
        cells = map(forth.fetch, range(address, end, forth.size))
        return (tokens[cell] for cell in takewhile(tokens.__contains__, cells))

    def _shared_effect(self, words: list[Word]) -> Counts | None:
        effects = [counts for word in words if (counts := self._counts_of(word))]
        if not effects or len(effects) < len(words):
            return None
        cells, floats = max(one.cells_in for one in effects), max(one.floats_in for one in effects)
        shared = {widened(one, cells, floats) for one in effects}
        return shared.pop() if len(shared) == 1 else None


def varies(op: Op) -> bool:
    return op.kind == "call" and not op.value.counts and not is_builtin(op.value, *RETURN_OPS)


def widened(counts: Counts, cells: int, floats: int) -> Counts:
    """The same effect with at least so many inputs, of which it passes the deepest on."""
    cells, floats = max(cells - counts.cells_in, 0), max(floats - counts.floats_in, 0)
    return Counts(
        counts.cells_in + cells,
        counts.cells_out + cells,
        counts.floats_in + floats,
        counts.floats_out + floats,
    )
