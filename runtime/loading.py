"""Loads a file in its context, and goes on past whatever fails."""

import sys
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from runtime.errors import FAULTS, Bye, Quit, Stop, Throw, as_throw
from runtime.harness import Harness
from runtime.host import Captured
from runtime.inputs import Input
from runtime.jobs import Job
from runtime.memory import STATE, TO_IN
from runtime.system import RECURSION_LIMIT, new_forth
from runtime.tester import CLOSERS

_LEAST_SECONDS = 0.02
_MOST_FAULTS = 10_000


class Finished(BaseException):
    """Nothing more needs to be loaded."""


class Fault(NamedTuple):
    """Something that failed outside any test."""

    path: str
    line: int
    message: str


class Loader:
    def __init__(self, job: Job, host: Captured, seconds_a_word: float, seconds: float) -> None:
        self.job = job
        self.host = host
        self.forth = new_forth(job.target, host)
        self.interpreter = self.forth.interpreter
        self.harness = Harness(self.forth, host)
        self.seconds_a_word = seconds_a_word
        self.deadline = time.monotonic() + seconds
        self.faults: list[Fault] = []
        self.watch: Callable[[Input, str, Callable[[], None]], None] = lambda source, name, run: run()
        self._progress: dict[Input, tuple[tuple[int, int], float]] = {}
        self._unloaded: set[str] = set()

    def load(self, wanted: Iterable[str]) -> None:
        """Follows the job's plan until these files have been loaded."""
        sys.setrecursionlimit(RECURSION_LIMIT)
        self._unloaded = set(wanted)
        self.interpreter.step, self.interpreter.after_file = self._step, self._after_file
        for path in self.job.plan:
            try:
                self.interpreter.include(path, once=True)
            except Finished:
                return
            except (Throw, Stop) as error:
                self.faults.append(Fault(path, 1, explain(error)))

    def _after_file(self, path: str) -> None:
        if (test := self.forth.tester.test) and test.result.path == path:
            self.harness.finish()
        self._unloaded.discard(path)
        if not self._unloaded:
            raise Finished

    def allow_time(self) -> None:
        now = time.monotonic()
        self.forth.deadline = now + min(self.seconds_a_word, max((self.deadline - now) / 2, _LEAST_SECONDS))

    def _allow_time_for(self, source: Input) -> None:
        """Text that is read again, as in a `[do]` loop, shares the time of the last new word."""
        place = source.line, source.column
        furthest, self.forth.deadline = self._progress.get(source, ((-1, 0), 0))
        if place > furthest:
            self.allow_time()
            self._progress[source] = place, self.forth.deadline
        else:
            self.forth.tick()

    def _step(self, source: Input, name: str) -> None:
        if time.monotonic() > self.deadline or len(self.faults) > _MOST_FAULTS:
            problem = "too much fails" if len(self.faults) > _MOST_FAULTS else "loading takes too long"
            self.faults.append(Fault(source.path, source.line + 1, problem))
            raise Finished
        outer = self.forth.deadline
        started = time.monotonic()
        try:
            self._allow_time_for(source)
            self.watch(source, name, lambda: self._interpret(name))
        except (*FAULTS, Stop, Quit, Bye) as error:
            self._recover(source, name, error)
        finally:
            # The word that includes this file does not pay for the words in it.
            self.forth.deadline = outer + time.monotonic() - started

    def _interpret(self, name: str) -> None:
        definition, source = self.forth.definition, self.interpreter.input
        if definition and name == ":" and source.column == 0 and self.forth.fetch(STATE):
            self.faults.append(
                Fault(source.path, source.line + 1, f"`{definition.word.name}` above has no `;`")
            )
            self.interpreter.recover()
        self.harness.interpret(name)

    def _recover(self, source: Input, name: str, error: BaseException) -> None:
        forth, interpreter = self.forth, self.interpreter
        test, compiling = forth.tester.test, forth.definition is not None
        interpreter.recover()
        if test:
            forth.tester.fail(explain(error))
            if name.lower() not in (*CLOSERS, test.closer):
                self._skip_to({*CLOSERS, test.closer}, "t{" if test.closer == "}t" else "{")
            return
        if not isinstance(error, Bye | Quit):
            self.faults.append(Fault(source.path, source.line + 1, explain(error)))
        if compiling and name != ";":
            self._skip_to({";"}, ":")
        else:
            interpreter.parse_line()

    def _skip_to(self, closers: set[str], opener: str) -> None:
        """Skips the rest of a test or a definition, but not the start of the next."""
        interpreter = self.interpreter
        while (name := interpreter.next_name(any_line=True)) and name.lower() not in closers:
            if name == "\\":
                interpreter.parse_line()
            elif name.lower() == opener:
                line = self.forth.read(interpreter.input.address, self.forth.fetch(TO_IN))
                self.forth.store(TO_IN, line.rindex(name.encode()))
                return


def explain(error: BaseException) -> str:
    if isinstance(error, Bye | Quit):
        return "it ends the program"
    return str(error) if isinstance(error, Stop) else as_throw(error).message
