"""Loads the program that is debugged, as `run` and `test` would, and serves the debugger's process."""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from typing import BinaryIO

from runtime.debugger.checkpoints import Checkpoints
from runtime.debugger.course import Arrive, Course
from runtime.debugger.engine import EVERY_DEPTH, Engine, StartOver, Talk
from runtime.debugger.journal import Journal
from runtime.debugger.messages import CODE, Command, Ended, Launch, News, Ready
from runtime.debugger.tracker import CannotTakeOver, TrackedFrame
from runtime.errors import FAULTS, Bye, Quit, Stop, as_throw
from runtime.inputs import Input
from runtime.jobs import TestResult
from runtime.loading import Finished, Loader
from runtime.memory import STATE
from runtime.system import RECURSION_LIMIT
from runtime.tracing.sites import COMMENTS, Site
from runtime.words import Word
from runtime.wordsets.exception import catch


class _End(BaseException):
    def __init__(self, status: int) -> None:
        self.status = status


class Program(Engine):
    """One run."""

    def __init__(self, launch: Launch, course: Course, checkpoints: Checkpoints, talk: Talk) -> None:
        job, never = launch.job, float("inf")
        self.launch = launch
        self.loader = Loader(job, journal := Journal(job, course.log, course.typed), never, never)
        super().__init__(self.loader.forth, journal, course, checkpoints, talk)
        self.status = 0
        self._files: dict[Input, TrackedFrame] = {}
        self._has_entered = False
        self._test_has_run = False
        self.forth.arguments = [*launch.arguments]
        self.loader.harness.tested, self.loader.harness.checks = [job.path], job.checks
        self.forth.tester.on_open, self.forth.tester.report = self._open_test, self._report

    def execute(self) -> int:
        launch, interpreter = self.launch, self.forth.interpreter
        try:
            self.loader.load([launch.job.path], self._step)
            self.loader.harness.finish()
            for fault in self.loader.faults[:1] if launch.test_line is None else ():
                self._end_with(fault.message)
            interpreter.after_file = lambda path: None
            interpreter.load(CODE, launch.code.encode("utf-8", "replace"))
            if launch.test_line is not None and not self._test_has_run:
                self._end_with(f"no test on line {launch.test_line + 1} was run")
            if self.forth.definition:
                self._end_with(f"the definition of `{self.forth.definition.word.name}` has no `;`")
        except _End as end:
            self.status = end.status or self.status
        except CannotTakeOver as failure:
            self.step_instead(failure)
        # Only a program that does not repeat itself comes here.
        self.course.plan = None
        self.forth.close()
        self.flush()
        return self.status

    def _end_with(self, message: str) -> None:
        self.say(f"error: {message}")
        raise _End(1)

    # Words of files.

    def _step(self, source: Input, name: str) -> None:
        launch, line = self.launch, self.launch.test_line
        if name in COMMENTS:
            self.loader.harness.interpret(name)
            return
        is_own = source.path == launch.job.path
        if (
            line is not None
            and self._test_has_run
            and is_own
            and source.line > line
            and not self.forth.tester.test
        ):
            raise Finished
        if source not in self._files:
            self._files[source] = TrackedFrame(Word(os.path.basename(source.path), "file", lambda: None, 0))
            self._files[source].tick = self.now
        self.tick()
        try:
            self.within(self._files[source], lambda: self._interpret(source, name))
        except Bye as bye:
            raise _End(bye.status) from None
        except Quit:
            raise _End(0) from None
        except (*FAULTS, Stop) as error:
            self._fault(source, name, error)

    def _interpret(self, source: Input, name: str) -> None:
        forth, frame, plan = self.forth, self.frames[-1], self.course.plan
        if not (forth.definition and forth.fetch(STATE)):
            self.watch(source, name, lambda: self.loader.harness.interpret(name))
            return
        # A word that is only compiled is no step, unless it fails.
        column = len(source.text[: source.column].decode("utf-8", "replace"))
        site = Site(0, source.path, source.line, column, name)
        goal = plan.goal if isinstance(plan, Arrive) and plan.reason == "exception" else None
        if goal and (goal.tick, len(goal.path)) == (self.now, len(self.frames)):
            self.at_site(frame, site)
        try:
            self.watch(source, name, lambda: self.loader.harness.interpret(name))
        except FAULTS:
            if frame.tick != self.now:
                frame.site, frame.tick, self.failed_at = site, self.now, None
            raise

    def interpreted(self, site: Site, run: Callable[[], None]) -> None:
        if not self.forth.definition and not site.opens_definition:
            self.breaking.place(site)
        launch, course = self.launch, self.course
        at_test = launch.test_line is None or site.line == launch.test_line
        if not self._has_entered and (
            site.path == CODE if launch.code else site.path == launch.job.path and at_test
        ):
            self._has_entered = True
            if course.entry is None:
                course.entry = self.position()._replace(tick=self.now, path=())
                if launch.stop_on_entry:
                    course.stop_depth, course.stop_reason = EVERY_DEPTH, "entry"
        self.kinds.slots()
        self.at_site(self.frames[-1], site)
        effect = None if self._typed else self.kinds.effect_of(site.name)
        run()
        self.kinds.slots(effect)

    def placed(self, site: Site) -> None:
        self.breaking.place(site)

    def _fault(self, source: Input, name: str, error: BaseException) -> None:
        if _is_under_catch():
            raise error
        message = self.loader.explain(error)
        if not isinstance(error, Stop):
            message += f" ({as_throw(error).code})"
        in_test, one_test = self.forth.tester.test is not None, self.launch.test_line is not None
        if self.course.breakpoints.on_uncaught and not self.is_quiet and (in_test or not one_test):
            self.stop_before_this_word(self.failed_at or self.now, "exception", message)
        if not in_test:
            if not one_test or source.path == CODE:
                self._end_with(f"{source.path}:{source.line + 1}: in `{name}`: {message}")
            self.say(f"{source.path}:{source.line + 1}: in `{name}`: {message}")
        self.loader.recover(source, name, error)

    # Tests.

    def _open_test(self) -> None:
        assert self.forth.tester.test is not None
        place, line = self.forth.tester.test.result, self.launch.test_line
        is_own = place.path in (self.launch.job.path, CODE) or (line is None and self._has_entered)
        self.is_quiet = self.journal.muted = not is_own or line not in (None, place.line - 1)
        self.journal.output.clear()

    def _report(self, result: TestResult) -> None:
        was_quiet, self.is_quiet, self.journal.muted = self.is_quiet, False, False
        if was_quiet or self.console.is_running:
            return
        self._test_has_run = True
        wanted = self.course.breakpoints
        if result.status != "passed":
            self.status = 1
            # A throw has had its stop, if one is wanted.
            here = self.failed_at or self.here()
            if wanted.on_failed_test and (self.frames or self.failed_at):
                self.stop_before_this_word(here, "exception", f"test failed: {result.message}")
            self.say(f"{result.path}:{result.line}: test {result.status}: {result.message}")
        elif self.launch.test_line is not None:
            self.say("the test passed")


def _is_under_catch() -> bool:
    """A program may catch what a file that it includes throws."""
    frame = sys._getframe().f_back
    while frame and frame.f_code is not catch.__code__:
        frame = frame.f_back
    return frame is not None


def serve() -> None:
    """The pipes are taken from standard input and output, which a shell command must not reach."""
    commands, news = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    try:
        _serve(commands, news)
    except (EOFError, BrokenPipeError):
        os._exit(0)


def _serve(commands: BinaryIO, news: BinaryIO) -> None:
    def talk(message: News) -> Command | None:
        try:
            news.write(pickle.dumps(message))
            news.flush()
            command: Command | None = pickle.load(commands) if isinstance(message, Ready) else None
        except (EOFError, OSError):
            os._exit(0)
        return command

    launch, breakpoints = pickle.load(commands)
    os.chdir(launch.cwd)
    sys.setrecursionlimit(2 * RECURSION_LIMIT)
    gc.freeze()
    course = Course(bytearray(launch.input.encode("utf-8", "replace")), breakpoints=breakpoints)
    checkpoints = Checkpoints(launch.checkpoints)
    while True:
        program = Program(launch, course, checkpoints, talk)
        try:
            status = program.execute()
        except StartOver:
            course = program.course
            program.forth.memory.close()
        else:
            checkpoints.close()
            talk(Ended(status))
            return
