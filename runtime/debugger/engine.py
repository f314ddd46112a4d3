"""Decides where a run stops. To go back, it has the run repeated up to the earlier step."""

import time
from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import NoReturn

from runtime.debugger.breaking import Breaking
from runtime.debugger.checkpoints import Checkpoints
from runtime.debugger.console import Console, Outcome
from runtime.debugger.course import Arrive, Course, Edit, Plan, Resume, Search
from runtime.debugger.journal import Journal, Log
from runtime.debugger.messages import (
    Answer,
    Breakpoint,
    Breakpoints,
    Call,
    Change,
    Command,
    Evaluate,
    Move,
    News,
    Printed,
    Ready,
    Row,
    Scope,
    Show,
    Stopped,
    Typed,
    Unprinted,
)
from runtime.debugger.origins import Origins
from runtime.debugger.rows import Rows
from runtime.debugger.tracker import CannotTakeOver, Position, TrackedFrame, Tracker
from runtime.display import TopLevelKinds
from runtime.errors import Stop
from runtime.forth import Forth
from runtime.tracing.sites import Site
from runtime.words import Word

EVERY_DEPTH = float("inf")
_POLL_SECONDS = 0.05
_LONGEST_WITHOUT_POLL = 0.5
_SECONDS_TO_A_POLL = 30
"""How many times as long as a poll takes the program runs before the next. On a busy machine that is long."""
_WIDENING = 32
_MOST_REPRINTED = 20_000
Talk = Callable[[News], Command | None]


class StartOver(BaseException):
    """No checkpoint is early enough."""


class Engine(Tracker):
    def __init__(
        self, forth: Forth, journal: Journal, course: Course, checkpoints: Checkpoints, talk: Talk
    ) -> None:
        super().__init__(forth)
        self.journal = journal
        self.course = course
        self.console = Console(self, journal)
        self.breaking = Breaking(self, self.console, self.say)
        self.kinds = TopLevelKinds(forth, {})
        self.is_quiet = False
        """While another test runs than the one that is debugged."""
        self._checkpoints = checkpoints
        self._talk = talk
        self._poll_at = time.monotonic() + _POLL_SECONDS
        self._edits_done = 0
        self._found: Arrive | None = None
        self._origins: Origins | None = None
        journal.wait_for_input, journal.poll = self._wait_for_input, self._poll_in_a_word
        self._follow(course)

    def _follow(self, course: Course) -> None:
        self.course, self._found, self._origins = course, None, None
        self.journal.log, self.journal.typed = course.log, course.typed
        self.breaking.set(course.breakpoints.all)
        self._aim()

    def say(self, text: str) -> None:
        """Something of our own, in the console."""
        if not self.course.plan:
            self.flush()
            self._talk(Printed(text + "\n", by_program=False))

    def flush(self) -> None:
        journal, course = self.journal, self.course
        if (new := journal.printed - course.shown) > 0 and not self.console.is_running:
            self._talk(Printed(journal.transcript[-new:].decode("utf-8", "replace")))
            course.shown = journal.printed

    # What is stepped.

    def is_watched(self, word: Word) -> bool:
        plan = self.course.plan
        unseen = plan and not (isinstance(plan, Search) and plan.move is Move.BACK_TO_BREAKPOINT)
        armed = not unseen and not (plan and self.now < plan.start)
        return (word.path, word.line) in self.course.stepped_words or (armed and self.breaking.is_in(word))

    def _aim(self) -> None:
        """Sets how deep calls are stepped, and the tick at which that changes."""
        course, plan, now = self.course, self.course.plan, self.now
        exact = [edit.position.tick for edit in course.edits[self._edits_done :][:1]] + (
            [plan.goal.tick] if plan else []
        )
        if any(now >= tick for tick in exact):
            self.stepped_depth = EVERY_DEPTH
        elif plan and now < plan.start:
            self.stepped_depth = 0
        elif isinstance(plan, Search) and plan.move is not Move.BACK_TO_ORIGIN:
            by_depth = len(plan.goal.path) if plan.move is Move.BACK else 0
            self.stepped_depth = EVERY_DEPTH if self.breaking.data and not by_depth else by_depth
        else:
            self.stepped_depth = EVERY_DEPTH if plan or self.breaking.data else course.stop_depth
        changes = [tick for tick in (*exact, plan.start if plan else 0) if tick > now]
        self.alarm_at, self.needed_at = min([self.alarm_at, *changes]), min(changes, default=float("inf"))

    def on_alarm(self) -> None:
        if self.console.is_running:
            return
        plan = self.course.plan
        is_near = isinstance(plan, Arrive) and self.now == plan.start
        if (is_near or self._checkpoints.is_due()) and isinstance(
            course := self._checkpoints.take(self.now), Course
        ):
            self._follow(course)
        if (plan := self.course.plan) and self.now == plan.start:
            self.breaking.set(self.course.breakpoints.all)
        if not plan and self.course.stop_reason == "pause" and self.stepped_depth and not self.is_compiled:
            # A loop that `evaluate` has compiled has no sites.
            self.stop("pause")
        elif time.monotonic() > self._poll_at:
            self.poll()
        self._aim()

    def at_site(self, frame: TrackedFrame, site: Site) -> None:
        if self.console.is_running:
            return
        is_first = frame.site is None
        frame.history.append((frame.tick, frame.site))
        frame.site, frame.tick, self.failed_at = site, self.now, None
        course = self.course
        if self._edits_done < len(course.edits):
            self._redo_edits()
        if course.plan:
            self._replay(course.plan, frame, site, is_first)
            return
        found = self.breaking.at(frame, site, is_first)
        stopping = (
            self.breaking.stopping(found, frame, course.hits, True) if found and not self.is_quiet else []
        )
        if stopping:
            self.stop(*_told(stopping))
        elif len(self.frames) <= course.stop_depth and not (self.is_quiet and course.stop_reason != "pause"):
            self.stop(course.stop_reason)

    # Going back.

    def go_back(self, plan: Plan, start: int | None = None) -> NoReturn:
        self.flush()
        self.course.plan = plan
        self._checkpoints.wake(plan.start if start is None else min(start, plan.start), self.course)
        raise StartOver

    def stop_before_this_word(self, here: Position | int, reason: str, text: str) -> None:
        """For trouble in the middle of a word. In compiled code, the run must first find that word again."""
        course = self.course
        if isinstance(here, int):
            if course.plan is None:
                self.go_back(Resume(Position(here + 1, ()), lead=1))
        elif here != course.told_fault and (course.plan is None or isinstance(course.plan, Resume)):
            course.told_fault = here
            self.go_back(Arrive(here, reason, text))

    def step_instead(self, failure: CannotTakeOver) -> NoReturn:
        course, left = self.course, self.course.left_from
        course.stepped_words |= failure.words
        goal = left if left and left.tick == self.now else Position(self.now, ())
        self.go_back(course.plan or Resume(goal), failure.tick)

    def _is_at(self, goal: Position) -> bool:
        return self.now > goal.tick or (self.now == goal.tick and (not goal.path or goal == self.position()))

    def _redo_edits(self) -> None:
        edits = self.course.edits
        while self._edits_done < len(edits) and self._is_at(edits[self._edits_done].position):
            _, request, log = edits[self._edits_done]
            self._edits_done += 1
            self.console.run(request, self._frame(request.frame), log, lambda outcome: None)
            self._aim()

    def _replay(self, plan: Plan, frame: TrackedFrame, site: Site, is_first: bool) -> None:
        course = self.course
        if self.now < plan.start:
            return
        if isinstance(plan, Search):
            self._search(plan, frame, site, is_first)
        elif self._is_at(plan.goal):
            course.plan = None
            self.breaking.set(course.breakpoints.all)
            if isinstance(plan, Arrive):
                self._forget_the_future(plan)
                self.stop(plan.reason, plan.text, plan.breakpoints)
            elif plan.goal.path:
                self._aim()
            else:
                self._aim()
                frame.tick, frame.site = frame.history.pop()
                self.at_site(frame, site)

    def _forget_the_future(self, plan: Arrive) -> None:
        course, journal = self.course, self.journal
        del course.edits[self._edits_done :]
        course.stepped_from = None
        for number, ticks in course.hits.items():
            del ticks[
                bisect_left(ticks, self.now + (number in plan.breakpoints or plan.reason == "exception")) :
            ]
        if journal.printed < course.shown:
            course.shown = journal.printed
            self._talk(Unprinted(journal.transcript[-_MOST_REPRINTED:].decode("utf-8", "replace")))

    def _search(self, plan: Search, frame: TrackedFrame, site: Site, is_first: bool) -> None:
        course = self.course
        if plan.move is Move.BACK_TO_ORIGIN:
            self._origins = self._origins or Origins(self)
            self._origins.step()
        if not self._is_at(plan.goal):
            if plan.move is Move.BACK and len(self.frames) <= len(plan.goal.path):
                self._found = Arrive(self.position())
            elif plan.move is Move.BACK_TO_BREAKPOINT and not self.is_quiet:
                found = self.breaking.at(frame, site, is_first)
                if stopping := self.breaking.stopping(found, frame, course.hits, False):
                    self._found = Arrive(self.position(), *_told(stopping))
            return
        if self._origins and self._origins.makers and (maker := self._origins.makers[-1]):
            self._found = Arrive(maker)
        if self._found is None and plan.start > 1:
            self.go_back(plan._replace(ticks=plan.ticks * _WIDENING))
        first = course.entry if course.entry and course.entry.tick <= plan.goal.tick else Position(1, ())
        lost = Arrive(plan.goal, "step", "no word of the program made this item")
        self.go_back(self._found or (lost if self._origins else Arrive(first, "entry")))

    def _remember_the_way_here(self) -> None:
        """The next run may pass these steps in compiled code."""
        before = self.course.before
        for depth in range(max(len(self.frames) - 50, 0), len(self.frames)):
            frame, outer = self.frames[depth], self.position(depth)
            steps: list[Position | None] = []
            for tick, site in (*frame.history, (frame.tick, frame.site)):
                if tick is not None and site:
                    steps.append(Position(tick, (*outer.path, (site.line, site.column))))
                else:
                    known = tick is not None and depth and self.frames[depth - 1].tick is not None
                    steps.append(outer if known and self.frames[depth - 1].site else None)
            for earlier, later in pairwise(steps):
                if earlier and later:
                    before.setdefault(later, earlier)

    # Talking to the user.

    def stop(self, reason: str, text: str = "", breakpoints: tuple[int, ...] = ()) -> None:
        course, here = self.course, self.position()
        if course.stepped_from and reason == "step":
            course.before[here] = course.stepped_from
        course.stop_reason = "step"
        self.flush()
        frames = [frame for frame in reversed(self.frames) if frame.site]
        calls = [_call(frame.word, frame.site) for frame in frames if frame.site]
        self._talk(Stopped(reason, text, calls, breakpoints))
        while True:
            command = self._talk(Ready.WAITING)
            if command is Move.BACK_TO_ORIGIN and not self.forth.cells:
                self._talk(Answer(problem="the data stack is empty"))
            elif isinstance(command, Move) and command is not Move.PAUSE:
                self._talk(Answer())
                return self._move(command, here)
            else:
                self._talk(self._serve(command, stopped=True))

    def _move(self, move: Move, here: Position) -> None:
        course, depth = self.course, len(self.frames)
        depths = {Move.CONTINUE: 0, Move.OVER: depth, Move.IN: EVERY_DEPTH, Move.OUT: depth - 1}
        if move in depths:
            course.stop_depth, course.left_from = depths[move], here
            course.stepped_from = here if move in (Move.OVER, Move.IN) else None
            self._poll_at = time.monotonic() + _POLL_SECONDS
            self._aim()
            return
        self._remember_the_way_here()
        course.told_fault = None
        if move is Move.BACK and here in course.before:
            self.go_back(Arrive(course.before[here]))
        self.go_back(Search(here, move))

    def poll(self) -> None:
        start = time.monotonic()
        self.flush()
        while (command := self._talk(Ready.POLLING)) is not None:
            self._talk(self._serve(command, stopped=False))
        now = time.monotonic()
        self._poll_at = now + min(
            max(_POLL_SECONDS, _SECONDS_TO_A_POLL * (now - start)), _LONGEST_WITHOUT_POLL
        )

    def _poll_in_a_word(self) -> None:
        if not self.console.is_running:
            self.poll()
            self._pause_in_a_word()

    def _pause_in_a_word(self) -> None:
        if self.course.stop_reason == "pause":
            here = self.here()
            self.go_back(Arrive(Position(here, ()) if isinstance(here, int) else here, "pause"))

    def _wait_for_input(self, whole_line: bool) -> None:
        if self.console.is_running:
            raise Stop("it waits for input, which only the program can")
        self.flush()
        command = self._talk(Ready.FOR_INPUT)
        if isinstance(command, Typed) and not whole_line and command.text != "\n":
            command = Typed(command.text.removesuffix("\n"))
        self._talk(self._serve(command, stopped=False))
        self._pause_in_a_word()

    def _serve(self, command: Command | None, stopped: bool) -> Answer:
        course = self.course
        if isinstance(command, Breakpoints):
            course.breakpoints = command
            self.breaking.set(command.all)
        elif isinstance(command, Typed):
            course.typed += command.text.encode("utf-8", "replace")
        elif command is Move.PAUSE:
            if not stopped and not isinstance(course.plan, Arrive | Search):
                course.stop_depth, course.stop_reason, course.stepped_from = EVERY_DEPTH, "pause", None
        elif not stopped:
            return Answer(problem="the program is running")
        elif isinstance(command, Show):
            return Answer(self._rows(command))
        elif isinstance(command, Evaluate):
            return self._evaluate(command)
        elif isinstance(command, Change):
            return self._change(command)
        return Answer()

    def _rows(self, show: Show) -> list[Row]:
        if show.what is Scope.CELLS and not self.frames[-1].word.steps:
            show = show._replace(slots=[one._replace(name="") for one in self.kinds.slots()])
        return Rows(self).of(show, self._frame(show.frame))

    def _change(self, change: Change) -> Answer:
        row = next((one for one in self._rows(change.show) if one.name == change.name), None)
        if row is None or row.target is None:
            return Answer(
                problem=f"`{change.name}` cannot be changed" if row else f"there is no `{change.name}` here"
            )
        answer = self._evaluate(Evaluate(change.text, change.show.frame, True, row.target))
        rows = [one for one in self._rows(change.show) if one.target == row.target]
        return Answer(rows or [Row(row.name, change.text)], answer.problem)

    def _frame(self, number: int) -> TrackedFrame:
        frames = [frame for frame in self.frames if frame.site] or self.frames
        return frames[max(len(frames) - 1 - number, 0)]

    def _evaluate(self, request: Evaluate) -> Answer:
        frame, log = self._frame(request.frame), Log()
        names = [one.name for one in frame.site.locals] if frame.site else []
        word = (
            None
            if request.lasting or request.text.lower() in names
            else self.forth.find(request.text.strip())
        )
        if word and (row := Rows(self).variable(word)):
            return Answer([row])

        def look(outcome: Outcome) -> Answer:
            return Answer([Rows(self).result(outcome, request.lasting)], outcome.problem)

        answer: Answer = self.console.run(request, frame, log if request.lasting else None, look)
        if request.lasting and not answer.problem:
            self.course.edits.append(Edit(self.position(), request, log))
            self._edits_done += 1
            # What followed may now go otherwise.
            self.course.before = {
                step: last for step, last in self.course.before.items() if step.tick <= self.now
            }
            self.breaking.stores(frame.site)
        return answer


def _told(stopping: list[Breakpoint]) -> tuple[str, str, tuple[int, ...]]:
    first = stopping[0]
    reason = "data breakpoint" if first.data else "function breakpoint" if first.word else "breakpoint"
    return reason, first.data and f"{first.data} was stored to", tuple(one.id for one in stopping)


def _call(word: Word, site: Site) -> Call:
    return Call(
        word.name or word.title or "a word with no name", site.path, site.line, site.column, site.name
    )
