"""Loads a file in its context, and goes on past whatever fails."""

import sys
import time
from collections.abc import Callable, Iterable
from typing import Self

from runtime.errors import FAULTS, Bye, Quit, Stop, Throw, Undefined, as_throw
from runtime.harness import Harness
from runtime.host import Captured
from runtime.inputs import Input
from runtime.jobs import Fault, Job
from runtime.memory import STATE, TO_IN
from runtime.styles import OPENERS
from runtime.system import RECURSION_LIMIT, new_forth
from runtime.tester import CLOSERS

_LEAST_SECONDS = 0.02
_MOST_FAULTS = 10_000
_OUT_OF_MEMORY = (-8, -59, -61)


Watch = Callable[[Input, str, Callable[[], None]], None]
"""Is given each word of a file, with what interprets it."""


class Finished(BaseException):
    """Nothing more needs to be loaded."""


class Loader:
    def __init__(self, job: Job, host: Captured, seconds_a_word: float, seconds: float) -> None:
        self.job = job
        self.host = host
        self.forth = new_forth(job.target, host)
        self.interpreter = self.forth.interpreter
        self.interpreter.skipped = job.skipped
        self.harness = Harness(self.forth, host)
        self.seconds_a_word = seconds_a_word
        self.deadline = time.monotonic() + seconds
        self.time_limit = ""
        """The setting behind the deadline, for messages."""
        self.faults: list[Fault] = []
        self.gave_up: Fault | None = None
        self.watch: Watch = lambda source, name, run: run()
        self._progress: dict[Input, tuple[tuple[int, int], float]] = {}
        self._unloaded: set[str] = set()
        self._unfinished: dict[str, Fault] = {}
        """For each name whose definition has failed, the fault that began it all."""

    @classmethod
    def in_sandbox(cls, job: Job, host: Captured, brief: bool = False) -> Self:
        """With the time that a test run has, or that a hover has."""
        loader = cls(job, host, 0, 0)
        loader.limit_time(brief, time.monotonic())
        return loader

    def limit_time(self, brief: bool, start: float) -> None:
        name, share, parts = ("hover_seconds", "a third", 3) if brief else ("test_seconds", "a sixth", 6)
        seconds = getattr(self.job.limits, name)
        self.seconds_a_word, self.deadline = seconds / parts, start + seconds
        self.time_limit, self.forth.time_limit = (
            self.job.limits.named(name),
            self.job.limits.named(name, share),
        )

    def load(self, wanted: Iterable[str], step: Callable[[Input, str], None] | None = None) -> None:
        """Follows the job's plan until these files have been loaded. `step` takes over from our own."""
        sys.setrecursionlimit(max(RECURSION_LIMIT, sys.getrecursionlimit()))
        self._unloaded = set(wanted)
        self.interpreter.step, self.interpreter.after_file = step or self._step, self._after_file
        for path in self.job.plan:
            try:
                self.interpreter.include(path, once=True)
            except Finished:
                return
            except (Throw, Stop) as error:
                self.faults.append(Fault(path, 1, self.explain(error)))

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
            late = f"loading takes too long ({self.time_limit})"
            problem = "too much fails" if len(self.faults) > _MOST_FAULTS else late
            self.faults.append(Fault(source.path, source.line + 1, problem))
            self.gave_up = self.faults[-1]
            raise Finished
        outer = self.forth.deadline
        started = time.monotonic()
        try:
            self._allow_time_for(source)
            self.watch(source, name, lambda: self._interpret(name))
        except (*FAULTS, Stop, Quit, Bye) as error:
            self.recover(source, name, error)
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

    def recover(self, source: Input, name: str, error: BaseException) -> None:
        forth, interpreter = self.forth, self.interpreter
        test, definition = forth.tester.test, forth.definition
        interpreter.recover()
        if test:
            forth.tester.fail(self.explain(error))
            if name.lower() not in (*CLOSERS, test.closer):
                opener = next((one for one, closer in OPENERS.items() if closer == test.closer), "{")
                self._skip_to({*CLOSERS, test.closer}, opener)
            return
        if not isinstance(error, Bye | Quit):
            self.faults.append(Fault(source.path, source.line + 1, self.explain(error)))
            if definition:
                self._unfinished[definition.word.name.lower()] = self._cause(error) or self.faults[-1]
        if definition and name != ";":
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

    def _cause(self, error: BaseException) -> Fault | None:
        return self._unfinished.get(error.name.lower()) if isinstance(error, Undefined) else None

    def explain(self, error: BaseException) -> str:
        if isinstance(error, Bye | Quit):
            return "it ends the program"
        if isinstance(error, Stop):
            return str(error)
        throw = as_throw(error)
        if cause := self._cause(error):
            return f"{throw.message}, because of a fault at {cause.told(self.interpreter.file.path)}"
        if throw.code in _OUT_OF_MEMORY and self.host.memory_limit:
            return f"{throw.message} ({self.host.memory_limit})"
        return throw.message
