"""Loads a file in its context, and goes on past whatever fails."""

import os
import sys
import time
from collections.abc import Callable

from runtime.errors import FAULTS, Bye, Quit, Stop, Throw, as_throw
from runtime.host import Captured, Sandbox
from runtime.interpreter import Input
from runtime.jobs import Job
from runtime.machine import STATE, TO_IN
from runtime.system import RECURSION_LIMIT, new_forth
from runtime.tester import CLOSERS


class Finished(BaseException):
    """Nothing more needs to be loaded."""


class Loader:
    """With a time for each word it is sandboxed; without, it has the user's rights."""

    def __init__(self, job: Job, seconds_a_word: float | None, seconds: float = float("inf")) -> None:
        self.job = job
        home = os.path.dirname(job.plan[-1])
        self.host = (
            Captured(job.folders, job.buffers)
            if seconds_a_word is None
            else Sandbox(job.folders, job.buffers, job.readable, home)
        )
        self.forth = new_forth(job.target, self.host)
        self.interpreter = self.forth.interpreter
        self.seconds_a_word = seconds_a_word or float("inf")
        self.deadline = time.monotonic() + seconds
        self.faults: list[tuple[str, int, str]] = []
        """The file, line and message of each fault outside a test."""
        self.watch: Callable[[Input, str, Callable[[], None]], None] = lambda source, name, run: run()

    def load(self) -> None:
        sys.setrecursionlimit(RECURSION_LIMIT)
        self.interpreter.step, self.interpreter.after_file = self._step, self._after_file
        for path in self.job.plan:
            try:
                self.interpreter.include(path, once=True)
            except Finished:
                return
            except (Throw, Stop) as error:
                self.faults.append((path, 1, explain(error)))

    def _after_file(self, path: str) -> None:
        if path == self.job.path:
            raise Finished

    def allow_time(self) -> None:
        now = time.monotonic()
        self.forth.deadline = now + min(self.seconds_a_word, max((self.deadline - now) / 2, 0.02))

    def _step(self, source: Input, name: str) -> None:
        if time.monotonic() > self.deadline:
            self.faults.append((source.path, source.line + 1, "loading takes too long"))
            raise Finished
        self.allow_time()
        try:
            self.watch(source, name, lambda: self._interpret(name))
        except (*FAULTS, Stop, Quit, Bye) as error:
            self._recover(source, error)
        # The next word, or the rest of an including line, gets its own time.
        self.forth.deadline = float("inf")

    def _interpret(self, name: str) -> None:
        """Tests go to our tester even where the file has loaded its own."""
        forth, tester, lower = self.forth, self.forth.tester, name.lower()
        if forth.definition and name == ":" and self.interpreter.input.column == 0:
            file = self.interpreter.file
            self.faults.append((file.path, file.line + 1, f"`{forth.definition.word.name}` above has no `;`"))
            self.interpreter.recover()
        if forth.definition is None:
            rest = forth.read(self.interpreter.input.address, self.interpreter.input.length).split()
            if lower == "t{" or (lower == "{" and b"->" in rest and b"}" in rest):
                return tester.open("}" if lower == "{" else "}t")
            if lower == "testing":
                return tester.testing()
            if tester.test and lower == "->":
                return tester.arrow()
            if tester.test and self._closes(lower):
                return tester.close()
        elif lower in ("t{", "->", "}t") and self._has_own_tester() and forth.fetch(STATE):
            return forth.definition.emit("call", forth.builtin(lower))
        return self.interpreter.interpret_word(name)

    def _has_own_tester(self) -> bool:
        closer = self.forth.find("}t")
        return closer is not None and closer.kind != "builtin"

    def _closes(self, name: str) -> bool:
        tester = self.forth.tester
        return name in CLOSERS or bool(tester.test and tester.actual and name == tester.test.closer)

    def _recover(self, source: Input, error: BaseException) -> None:
        forth, interpreter = self.forth, self.interpreter
        test, compiling = forth.tester.test, forth.definition is not None
        interpreter.recover()
        if test:
            forth.tester.fail(explain(error))
            self._skip_to({*CLOSERS, test.closer}, "t{")
            return
        if not isinstance(error, Bye | Quit):
            self.faults.append((source.path, source.line + 1, explain(error)))
        if compiling and interpreter.name != ";":
            self._skip_to({";"}, ":")
        else:
            interpreter.skip_line()

    def _skip_to(self, closers: set[str], opener: str) -> None:
        """Skips the rest of a test or a definition, but not the start of the next."""
        interpreter = self.interpreter
        while (name := interpreter.next_name(any_line=True)) and name.lower() not in closers:
            if name == "\\":
                interpreter.skip_line()
            elif name.lower() == opener:
                line = self.forth.read(interpreter.input.address, self.forth.fetch(TO_IN))
                self.forth.store(TO_IN, line.rindex(name.encode()))
                return


def explain(error: BaseException) -> str:
    if isinstance(error, Bye | Quit):
        return "it ends the program"
    return str(error) if isinstance(error, Stop) else as_throw(error).message
