"""Runs the user's own Forth in a stopped program."""

import re
import struct
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from runtime.compiler.depths import is_builtin
from runtime.debugger.journal import Journal, Log
from runtime.debugger.messages import Evaluate, Scope, Target
from runtime.debugger.tracker import TrackedFrame, Tracker
from runtime.errors import FAULTS, Bye, Quit, Stop, Throw, as_throw
from runtime.inputs import Input
from runtime.memory import STATE
from runtime.savepoint import saved
from runtime.words import Word

_SECONDS = {True: 10.0, False: 2.0}
"""For code whose effects last, and for a watch."""


class Outcome(NamedTuple):
    cells: list[int]
    floats: list[float]
    kept: int
    """How many cells at the bottom are as they were."""
    kept_floats: int
    printed: str = ""
    problem: str = ""


class Console:
    def __init__(self, tracker: Tracker, journal: Journal) -> None:
        self.tracker = tracker
        self.forth = tracker.forth
        self.journal = journal
        self.is_running = False
        self._plain: dict[tuple[str, int], list[Callable[[TrackedFrame], object]] | None] = {}

    def run(
        self, request: Evaluate, frame: TrackedFrame, log: Log | None, look: Callable[[Outcome], Any]
    ) -> Any:
        """`look` sees the Forth before anything is put back. Code that fails leaves no trace."""
        forth, tracker = self.forth, self.tracker
        restore, cells, floats, values = saved(forth), forth.cells[:], forth.floats[:], frame.locals[:]
        clock = tracker.now, tracker.alarm_at, tracker.stepped_depth, tracker.failed_at
        self.is_running, tracker.stepped_depth, problem = True, 0, ""
        forth.deadline = time.monotonic() + _SECONDS[request.lasting]
        with self.journal.apart(log) as printed:
            try:
                self._interpret(request.text, frame)
                if request.into:
                    self._store(request.into, frame, cells, floats)
            except (*FAULTS, Stop, Quit, Bye) as error:
                ends = isinstance(error, Quit | Bye)
                problem = (
                    "it ends the program"
                    if ends
                    else str(error)
                    if isinstance(error, Stop)
                    else as_throw(error).message
                )
            finally:
                self.is_running, forth.deadline = False, float("inf")
                tracker.now, tracker.alarm_at, tracker.stepped_depth, tracker.failed_at = clock
        kept = _same(cells, forth.cells), _same(floats, forth.floats)
        result = look(Outcome(forth.cells, forth.floats, *kept, printed.decode("utf-8", "replace"), problem))
        if problem or not request.lasting:
            restore()
            frame.locals[:] = values
        return result

    def holds(self, condition: str, frame: TrackedFrame) -> tuple[bool, str]:
        """And why it could not be told."""
        assert frame.site is not None
        if (key := (condition, frame.site.index)) not in self._plain:
            self._plain[key] = self._as_plain(condition, frame)
        if steps := self._plain[key]:
            cells, floats = self.forth.cells, self.forth.floats
            before = cells[:], floats[:]
            try:
                for step in steps:
                    step(frame)
                return bool(cells[-1]), ""
            except FAULTS:
                pass
            finally:
                cells[:], floats[:] = before

        def look(outcome: Outcome) -> tuple[bool, str]:
            problem = outcome.problem or "it leaves no flag" * (not outcome.cells)
            return bool(problem or outcome.cells[-1]), problem

        answer: tuple[bool, str] = self.run(Evaluate(condition), frame, None, look)
        return answer

    def _as_plain(self, condition: str, frame: TrackedFrame) -> list[Callable[[TrackedFrame], object]] | None:
        """A condition that only reads is tried at each hit with no savepoint."""
        forth, steps = self.forth, list[Callable[[TrackedFrame], object]]()
        for name in condition.split():
            word = forth.find(name)
            if _is_local(name, frame):
                steps.append(lambda frame, name=name: self._push_local(name, frame))  # type: ignore[misc]
            elif word and _only_reads(word):
                steps.append(lambda frame, word=word: word.run())  # type: ignore[misc]
            elif not word and name.removeprefix("-").isdecimal() and not forth.target.system.typed:
                (number,) = forth.interpreter.items_of(name)
                steps.append(lambda frame, number=number: forth.push(number))  # type: ignore[misc]
            else:
                return None
        return steps

    def _interpret(self, text: str, frame: TrackedFrame) -> None:
        forth, interpreter = self.forth, self.forth.interpreter

        def step(source: Input, name: str) -> None:
            self.tracker.tick()
            if source.path or forth.definition:
                interpreter.interpret_word(name)
            elif _is_local(name, frame):
                self._push_local(name, frame)
            elif name.lower() == "to" and _is_local(
                source.text[source.column :].decode().split()[1:2], frame
            ):
                self._set_local(interpreter.next_name(), frame)
            else:
                interpreter.interpret_word(name)

        before = interpreter.step, interpreter.after_file, forth.definition, forth.fetch(STATE)
        interpreter.step, interpreter.after_file, forth.definition = step, lambda path: None, None
        forth.store(STATE, 0)
        try:
            with interpreter.typed_as(frame.site.typed if frame.site and frame.word.steps else None):
                interpreter.load("", text.encode("utf-8", "replace"))
            if forth.definition:
                raise Throw(-39, "this definition has no `;`")
        finally:
            interpreter.step, interpreter.after_file, forth.definition = before[:3]
            forth.store(STATE, before[3])

    def _push_local(self, name: str, frame: TrackedFrame) -> None:
        assert frame.site is not None
        _, kind, slot = next(one for one in frame.site.locals if one.name == name.lower())
        if kind == "^":
            self.forth.push(frame.address + slot)
        elif kind == "f":
            self.forth.push_float(frame.locals[slot])
        else:
            self.forth.push(*frame.locals[slot : slot + width_of(kind)])

    def _set_local(self, name: str, frame: TrackedFrame) -> None:
        assert frame.site is not None
        _, kind, slot = next(one for one in frame.site.locals if one.name == name.lower())
        if kind == "^":
            raise Throw(-32, f"`{name}` is the address of a local: store into it with `!`")
        size = width_of(kind)
        frame.locals[slot : slot + size] = [self.forth.pop_float()] if kind == "f" else self.forth.take(size)

    def _store(self, target: Target, frame: TrackedFrame, cells: list[int], floats: list[float]) -> None:
        """Takes the result off, puts the stacks back, and stores it."""
        forth, (scope, index, size, is_float) = self.forth, target
        count = size if scope else max(size // forth.size, 1)
        if not is_float and _same(cells, forth.cells) > len(forth.cells) - count:
            raise Throw(-4, f"this must leave {'a cell' if count == 1 else f'{count} cells'}")
        values: list[Any] = [forth.pop_float()] if is_float else forth.take(count)
        forth.cells[:], forth.floats[:] = cells, floats
        if scope is None:
            data = (
                struct.pack("<d", one) if is_float else forth.memory.cell.pack(one) for one in values[::-1]
            )
            forth.write(index, b"".join(data)[:size])
            return
        stacks: dict[Scope, list[Any]] = {
            Scope.CELLS: forth.cells,
            Scope.FLOATS: forth.floats,
            Scope.RETURNS: forth.returns,
        }
        stacks.get(scope, frame.locals)[index : index + len(values)] = values


def width_of(kind: str) -> int:
    return int(kind) if kind.isdigit() else 1


def _is_local(name: str | list[str], frame: TrackedFrame) -> bool:
    lower = "".join(name).lower()
    return frame.site is not None and any(one.name == lower for one in frame.site.locals)


def _only_reads(word: Word) -> bool:
    plain = word.kind in ("constant", "value", "field") or (word.kind == "create" and not word.does)
    return (
        plain
        or is_builtin(word, "i", "j", "k", "r@")
        or bool(word.inline and not re.search("store|memory", word.inline.statement))
    )


def _same(before: list[Any], after: list[Any]) -> int:
    pairs = enumerate(zip(before, after, strict=False))
    return next((place for place, (a, b) in pairs if a != b and a == a), min(len(before), len(after)))
