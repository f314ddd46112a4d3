"""Runs a program on a clock that ticks the same whether a word is stepped or runs as compiled code.

A call in which nothing is to be seen runs compiled. If that changes, its Python frames are read at the next
tick, and the stepper takes over from there.
"""

import os
import sys
from ast import literal_eval
from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import repeat
from operator import length_hint
from types import FrameType
from typing import Any, NamedTuple

from analyzer.language.flow.graph import Block, Graph
from runtime.compiler.depths import RETURN_OPS, is_builtin, manner_of
from runtime.compiler.graphs import rewritten
from runtime.compiler.stacks import Stacks
from runtime.errors import FAULTS, Throw
from runtime.forth import Forth
from runtime.machine import DEEPEST_STACK
from runtime.tracing.sites import Site
from runtime.tracing.stepper import Frame, Stepper
from runtime.words import Op, Word

ALARM_TICKS = 2048
_DEEPEST = 20_000
_DEEPEST_COMPILED = 10_000
_REMEMBERED = 256
_STEPPED_CALLS = 20
"""A word with no loop is not worth compiling until it has been called so often."""
_SIMPLE = (*RETURN_OPS, "execute", "perform", "?dup", "pick", "roll", "depth", "fdepth", "throw")
_PASSING_ON = (
    "<string>",
    "python.py",
    "speculation.py",
    "support.py",
    "defining.py",
    "compiling.py",
    "tracker.py",
    "engine.py",
)
"""The files of the Python frames that only pass a call on, and so need not be resumed."""


class Position(NamedTuple):
    """One step of a run."""

    tick: int
    path: tuple[tuple[int, int], ...]
    """The line and column of each call, the outermost first."""


class TrackedFrame(Frame):
    __slots__ = ("history", "tick")

    def __init__(self, word: Word) -> None:
        super().__init__(word)
        self.tick: int | None = None
        """When it came to its site. None if that was in compiled code."""
        self.history: deque[tuple[int | None, Site | None]] = deque(maxlen=_REMEMBERED)
        """The steps before. One with no site is its start; one with no tick ends what is known."""


class _Safepoint(NamedTuple):
    place: tuple[int, int]
    may_be_copied: bool = False
    in_bulk: str = "pass_ticks(turns)"
    """The test that does its work for all turns of a loop at once."""

    def write(self, stacks: Stacks, word: Word) -> None:
        stacks.code.line("if next(fuel, True): safepoint()", held=stacks.held(self.place))


class _Suspended(NamedTuple):
    word: Word
    place: tuple[int, int]
    cells: list[int]
    floats: list[float]
    returns: list[int]
    locals: list[Any]


class _TakeOver(BaseException):
    held = True
    """So that no adapter puts the inputs of a word back."""

    def __init__(self, calls: list[_Suspended], then: Word | None) -> None:
        self.calls = calls
        self.then = then


class CannotTakeOver(BaseException):
    """Python code, such as that of `catch`, stands between two compiled words."""

    def __init__(self, words: set[tuple[str, int]], tick: int) -> None:
        self.words = words
        self.tick = tick


class Tracker(Stepper[TrackedFrame]):
    def __init__(self, forth: Forth) -> None:
        super().__init__(forth)
        self.frames: list[TrackedFrame] = []
        self.now = 0
        self.alarm_at = 1
        self.needed_at: float = 1
        """The first tick at which the alarm must be on time."""
        self.stepped_depth: float = 0
        """Calls down to this depth are stepped."""
        self.failed_at: Position | int | None = None
        """The step that is throwing, or in compiled code its tick."""
        self._compiled_from: tuple[FrameType, int] | None = None
        self._fuel: Iterator[bool] = iter(())
        self._may_compile: dict[Word, bool] = {}
        self._calls: Counter[Word] = Counter()
        forth.compiler.graph_of = _with_safepoints
        forth.compiler.speculator.may_call = self._can_run_compiled
        forth.compiler.namespace.update(
            safepoint=self._safepoint, pass_ticks=self._pass_ticks, tick=lambda: None
        )

    def on_alarm(self) -> None:
        """Is called at `alarm_at`, which it may bring forward from the next multiple of ALARM_TICKS."""

    def is_watched(self, word: Word) -> bool:
        """Whether it must always be stepped."""
        return False

    def watches_changed(self) -> None:
        self._may_compile.clear()
        self.forth.compiler.speculator.forget_tokens()

    @property
    def is_compiled(self) -> bool:
        return self._compiled_from is not None

    def position(self, depth: int | None = None) -> Position:
        frames = self.frames[:depth]
        tick = frames[-1].tick if frames else None
        path = tuple((frame.site.line, frame.site.column) if frame.site else (-1, 0) for frame in frames)
        return Position(self.now if tick is None else tick, path)

    def here(self) -> Position | int:
        if self.is_compiled:
            return self.alarm_at - 1 - length_hint(self._fuel)
        return self.position()

    # The clock.

    def tick(self) -> None:
        if self.is_compiled:
            # Such as a file that a compiled word includes.
            self._take_over(None)
        self.now += 1
        if self.now >= self.alarm_at:
            self._alarm()

    def at_tick(self, frame: TrackedFrame, block: Block[Op]) -> bool:
        self.tick()
        return False

    def _alarm(self) -> None:
        self.alarm_at = self.now + ALARM_TICKS - self.now % ALARM_TICKS
        self.on_alarm()
        if not self.now % ALARM_TICKS:
            self.forth.tick()

    def _refuel(self) -> None:
        self._fuel = self.forth.compiler.namespace["fuel"] = repeat(
            False, max(self.alarm_at - self.now - 1, 0)
        )

    def _pass_ticks(self, ticks: int) -> bool:
        now = self.alarm_at - 1 - length_hint(self._fuel) + ticks
        if now >= self.alarm_at:
            # An overflow must be found at the same tick in every run.
            if now >= self.needed_at or len(self.forth.cells) > DEEPEST_STACK:
                return False
            self.alarm_at = now + 1
        self.now = now
        self._refuel()
        return True

    def _safepoint(self) -> None:
        self.now, changes = self.alarm_at, len(self._may_compile)
        try:
            self._alarm()
        finally:
            self._refuel()
        if len(self.frames) < self.stepped_depth or len(self._may_compile) < changes or _is_very_deep():
            self._take_over(None)

    # Calls.

    def defined(self, word: Word, graph: Graph[Op]) -> None:
        super().defined(word, graph)
        may_compile = self._may_compile

        def run() -> object:
            if self._compiled_from and may_compile.get(word) and word.compiled:
                return word.compiled()
            return self.call(word)

        word.run = run

    def call(self, word: Word) -> object:
        if self.is_compiled:
            if not self._can_run_compiled(word):
                self._take_over(word)
            return self.forth.compiler.compiled(word)()
        self._calls[word] += 1
        worth_it = word in self.ticking or self._calls[word] > _STEPPED_CALLS
        if (
            worth_it
            and self.stepped_depth <= len(self.frames) < _DEEPEST_COMPILED
            and self._can_run_compiled(word)
        ):
            return self._run_compiled(word)
        frame = TrackedFrame(word)
        frame.tick = self.now
        return self.within(frame, lambda: self.run(frame))

    def within(self, frame: TrackedFrame, run: Callable[[], object]) -> object:
        if len(self.frames) >= _DEEPEST:
            raise Throw(-5)
        self.frames.append(frame)
        try:
            return run()
        except FAULTS:
            self.failed_at = self.failed_at or self.position()
            raise
        finally:
            self.frames.pop()

    def _can_run_compiled(self, word: Word) -> bool:
        word = word.does or word
        if (known := self._may_compile.get(word)) is not None:
            return known
        self._may_compile[word] = True
        if graph := word.steps or word.graph:
            called = {op.value for block in graph.blocks for op in block.ops if op.kind == "call"}
            fine = not (word.frame_size or any(manner_of(block) == "try" for block in graph.blocks))
            fine = fine and not self.is_watched(word) and all(map(self._can_run_compiled, called))
            if fine and word.steps:
                fine = self.forth.compiler.keeps_own_returns(word)
            elif fine:
                fine = not any(one.leaves_caller or one.steps for one in called)
        else:
            fine = word.kind not in ("builtin", "action") or bool(word.counts) or is_builtin(word, *_SIMPLE)
        self._may_compile[word] = fine
        return fine

    def _run_compiled(self, word: Word) -> object:
        self._compiled_from = sys._getframe(), self.now
        self._refuel()
        try:
            return self.forth.compiler.compiled(word)()
        except _TakeOver as signal:
            calls, then = signal.calls, signal.then
        except FAULTS:
            self.failed_at = self.here()
            raise
        finally:
            self.now, self._compiled_from = self.alarm_at - 1 - length_hint(self._fuel), None
        for call in reversed(calls):
            self.forth.cells += call.cells
            self.forth.floats += call.floats
            self._may_compile[call.word] = self._may_compile.get(call.word, False) and then is None
        return self._resume(calls, then)

    def _take_over(self, then: Word | None) -> None:
        assert self._compiled_from is not None
        (outermost, tick), calls, blocked = self._compiled_from, [], False
        frame: FrameType | None = sys._getframe()
        while frame and frame is not outermost:
            word, held = self.forth.compiler.held_at(frame.f_code, frame.f_lineno)
            if word and word.steps and held:
                names = frame.f_locals
                cells, floats, returns = ([self._value(name, names) for name in one] for one in held[1:])
                own = [names[f"l{slot}"] for slot in range(word.local_count)]
                calls.append(_Suspended(word, held.place, cells, floats, returns, own))
            else:
                blocked |= os.path.basename(frame.f_code.co_filename) not in _PASSING_ON
                if word and word.steps:
                    calls.append(_Suspended(word, (0, 0), [], [], [], []))
            frame = frame.f_back
        if blocked:
            raise CannotTakeOver({(call.word.path, call.word.line) for call in calls}, tick)
        raise _TakeOver(calls, then)

    def _value(self, name: str, names: dict[str, Any]) -> Any:
        value = names[name] if name in names else literal_eval(name.replace("+-", "-"))
        return self.forth.wrap(value) if isinstance(value, int) else value

    def _resume(self, calls: list[_Suspended], then: Word | None) -> object:
        """`calls` has the outermost last."""
        if not calls:
            return then and then.run()
        word, (block, start), _, _, returns, own = calls.pop()
        assert word.steps is not None
        frame = TrackedFrame(word)
        frame.locals = own
        before = (
            *(op for one in word.steps.blocks[:block] for op in one.ops),
            *word.steps.blocks[block].ops[:start],
        )
        frame.site = next((op.value for op in reversed(before) if op.kind == "site"), None)
        return self.within(
            frame, lambda: self.run(frame, block, start, returns, lambda: self._resume(calls, then))
        )


def _with_safepoints(word: Word, steps: Graph[Op]) -> Graph[Op]:
    def ops_of(block: Block[Op]) -> list[Op]:
        placed = ((op, (block.index, index)) for index, op in enumerate(block.ops, 1) if op.kind != "site")
        return [
            Op("probe", _Safepoint(place)) if op.kind == "tick" else op._replace(place=place)
            for op, place in placed
        ]

    return rewritten(steps, ops_of)


def _is_very_deep() -> bool:
    try:
        sys._getframe(_DEEPEST_COMPILED // 2)
    except ValueError:
        return False
    return True
