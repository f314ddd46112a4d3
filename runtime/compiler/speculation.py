"""Runs a loop over tokens with its stack slots in locals, for as long as their effects are as predicted.

Each token is looked up among those of the predicted effect. If it is not one of them, every call that
relies on the prediction hands over its items, and goes on in code for the general path.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from analyzer.language.effect import Counts
from analyzer.language.flow.graph import Exit, Graph
from runtime.compiler.adapters import adapter
from runtime.compiler.depths import Layout, lay_out
from runtime.compiler.graphs import insert_block, resuming, rewritten, start_at
from runtime.compiler.prediction import Prediction, Predictor, varies, widened
from runtime.compiler.simplify import Simplifier
from runtime.machine import Machine
from runtime.words import Op, Word

Run = Callable[[], object]


class Compiling(Protocol):
    forth: Machine
    namespace: dict[str, Any]

    def examine(self, word: Word) -> None: ...

    def function(self, word: Word, graph: Graph[Op], layout: Layout) -> Callable[..., Any]: ...

    def general(self, word: Word) -> Run: ...


class _Suspended(NamedTuple):
    word: Word
    block: int
    op: int
    cells: tuple[int, ...]
    floats: tuple[float, ...]
    returns: tuple[int, ...]
    locals: tuple[Any, ...]


class _Misprediction(BaseException):
    held = True
    """So that no adapter puts the inputs of a word back."""

    def __init__(self) -> None:
        self.calls: list[_Suspended] = []
        """The outermost last."""

    def within(self, *call: Any) -> "_Misprediction":
        self.calls.append(_Suspended(*call))
        return self


class Speculator:
    def __init__(self, compiler: Compiling) -> None:
        self._compiler = compiler
        self._forth = compiler.forth
        self.may_call: Callable[[Word], bool] = lambda word: not (word.does or word).steps
        """Whether a word may be called past its `run`, which a stepper may have."""
        self._predictor = Predictor(
            self._forth, lambda word: self._as_token(word)[1].counts, lambda word: self.may_call(word)
        )
        self._tables: dict[Counts, dict[int, Callable[..., Any]]] = {}
        self._functions: dict[Word, Callable[..., Any]] = {}
        self._suspended: list[_Suspended] = []
        self._callee = Word("", "action", self._resume, 0)
        self._callee.leaves_caller = True
        compiler.namespace.update(admit=self._admit, Misprediction=_Misprediction)

    def table(self, counts: Counts) -> dict[int, Callable[..., Any]]:
        """For the tokens that have been found to have this effect, what takes their inputs as arguments."""
        return self._tables.setdefault(counts, {})

    def forget_tokens(self) -> None:
        for table in self._tables.values():
            table.clear()

    def compiled(self, word: Word) -> Run | None:
        """None for a word that has nothing to gain, or whose tokens cannot be predicted."""
        assert word.graph is not None
        blocks, forth, general = word.graph.blocks, self._forth, self._compiler.general
        loops = (blocks[one.target.index : one.index + 1] for one in blocks if one.target)
        if not any(varies(op) for loop in loops for one in loop for op in one.ops):
            return None
        if not (prediction := self._predictor.of(word)):
            return None
        function = self._function(word, prediction)
        adapted = adapter(prediction.layout.counts)(
            function, forth.cells, forth.floats, lambda: general(word)()
        )

        def run() -> object:
            try:
                return adapted()
            except _Misprediction as miss:
                self._suspended = miss.calls
            for call in self._suspended:
                self._predictor.give_up(call.word)
            word.compiled = general(word)
            if not word.steps:
                word.run = word.compiled
            return self._resume()

        return run

    def _function(self, word: Word, prediction: Prediction) -> Callable[..., Any]:
        if word not in self._functions:
            self._functions[word] = self._compiler.function(word, prediction.graph, prediction.layout)
            for callee, its in prediction.callees.items():
                self._compiler.namespace[f"p{callee.xt}"] = self._function(callee, its)
        return self._functions[word]

    def _as_token(self, word: Word) -> tuple[Graph[Op], Layout]:
        self._compiler.examine(word)
        if (graph := word.graph) is None:
            graph = Graph()
            graph.emit(Op("call", word))
            graph.blocks[0].exit = Exit.RETURN
            Simplifier(self._compiler.examine, self._forth).block(graph.blocks[0])
        return graph, lay_out(graph, word if word.graph else self._callee)

    def _admit(self, token: int, *effect: int) -> Callable[..., Any] | None:
        word, wanted = self._forth.dictionary.by_token.get(token), Counts(*effect)
        # `does>` can still change the latest word.
        if word is None or (word is self._forth.latest and word.body) or not self.may_call(word):
            return None
        graph, layout = self._as_token(word)
        if not layout.counts or widened(layout.counts, wanted.cells_in, wanted.floats_in) != wanted:
            return None
        function = self._compiler.function(word, graph, layout._replace(counts=wanted))
        self.table(wanted)[token] = function
        return function

    def _resume(self) -> object:
        """Goes on with the outermost call, whose first step is to go on with the next."""
        call, forth = self._suspended.pop(), self._forth
        assert call.word.graph is not None
        graph = rewritten(call.word.graph, lambda block: block.ops)
        block = graph.blocks[call.block]
        first, *rest = block.ops[call.op :]
        marks = [op for op in block.ops[: call.op] if op.kind == "copy"]
        ops = [*resuming(call.word, forth.builtin(">r"), len(call.returns)), *marks[-1:] * (len(marks) % 2)]
        ops += [first._replace(value=self._callee) if self._suspended else first, *rest]
        end = insert_block(graph, block.index + 1, [])
        end.exit, end.target, end.cause = block.exit, block.target, block.cause
        block.exit, block.target, block.cause = Exit.FALL, None, None
        start_at(graph, end, ops)
        function = self._compiler.function(call.word, graph, lay_out(graph, call.word)._replace(counts=None))
        forth.cells += call.cells + call.returns[::-1]
        forth.floats += call.floats
        self._compiler.namespace["resumed"] = call.locals
        return function()
