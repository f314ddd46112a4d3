"""Keeps the recordings of programs while their files stay the same, and makes those that are missing."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from forth_lsp.server.analysis_thread import Stale
from forth_lsp.server.programs import Programs, known_effects, with_users
from forth_lsp.server.questions import Question
from forth_lsp.server.session import Session
from forth_lsp.workspace import Workspace
from runtime.freshness import is_fresh
from runtime.jobs import Record, Trial
from runtime.recording import Recording

_AFTER_THE_ANSWER = 0.1
"""Seconds. To start a run takes time from a hover that does not wait for it."""
_MOST_KEPT = 300
_MOST_BYTES = 128 << 20


class Answer(NamedTuple):
    recordings: list[Recording]
    """That of the file's own program comes first, if there is one yet."""
    trial: Recording | None
    pending: bool

    def has_run(self, path: str, place: tuple[int, int] | None) -> bool:
        records = (one.record(path, *place) for one in self.recordings) if place else ()
        return any(record and record.runs for record in records)


class _Run:
    task: "asyncio.Future[None]"

    def __init__(self, request: Record | Trial) -> None:
        self.request = request
        self.recording: Recording | None = None

    @property
    def size(self) -> int:
        return sum(map(len, self.recording.files.values())) if self.recording else 0

    def holds_for(self, request: Record | Trial) -> bool:
        buffers = request.job.buffers
        if self.recording and self.recording.seen:
            return is_fresh(self.recording.seen, buffers)
        return all(buffers.get(path) == text for path, text in self.request.job.buffers.items())


def _key(request: Record | Trial) -> object:
    return request.job.program, request[1:] if isinstance(request, Trial) else ()


class Recordings:
    """Used on the event loop alone."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._runs: dict[object, _Run] = {}
        self._turn = asyncio.Lock()
        self._news = asyncio.Event()
        self.on_news: Callable[[], None] = lambda: None
        self.asked_about: set[str] = set()
        """The files for which the user has wanted values."""

    def known(self, programs: Programs) -> Answer:
        """What there is now. Nothing runs."""
        if not programs.is_whole:
            programs = self._session.values.get((Programs, programs.own.job.path), programs)
        found = [self._fresh(one) for one in (programs.own, *programs.tests, *programs.others)]
        pending = not programs.is_whole or not all(one and one.finished for one in found)
        recordings = [one for one in found if one]
        # Else what a file runs while it loads would count once for each program that loads it.
        whole = [one for one in recordings if not any(one.is_part_of(other) for other in recordings)]
        return Answer(whole, None, pending)

    def answer(self, question: Question) -> Answer:
        answer = self.known(question.programs)
        if not (request := self._trial_for(question, answer)):
            return answer
        trial = self._fresh(request)
        return answer._replace(trial=trial, pending=answer.pending or trial is None)

    def _trial_for(self, question: Question | None, answer: Answer) -> Trial | None:
        """The usual inputs serve all of a body, but for a word that they do not reach."""
        if not (question and question.trial) or answer.has_run(question.path, question.head):
            return None
        usual = self._fresh(question.trial)
        record = usual and usual.result and usual.record(question.path, *question.place)
        missed = record and not record.runs and question.place != question.head
        return question.trial._replace(place=question.place) if missed else question.trial

    async def ask(self, question: Question, seconds: float) -> Answer:
        """Starts what is missing, which goes on in the background once the time is up."""
        self.asked_about.add(question.path)
        answer, clock = self.answer(question), asyncio.get_running_loop().time
        if not answer.pending:
            return answer
        self.start(question.programs, question, 0 if seconds else _AFTER_THE_ANSWER)
        deadline = clock() + seconds * (not answer.has_run(question.path, question.place))
        while answer.pending and clock() < deadline:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._news.wait(), deadline - clock())
            answer = self.answer(question)
        return answer

    def start(self, programs: Programs, question: Question | None = None, pause: float = 0) -> None:
        session, version = self._session, self._session.values
        if (
            key := (
                "started",
                programs.own.job.path,
                question and question.place,
                programs.is_whole,
                len(programs.tests),
            )
        ) in version:
            return

        def is_wanted() -> bool:
            return session.values is version and session.evaluates

        def add_effects(files: Workspace) -> Record:
            return programs.own._replace(effects=known_effects(files.analyze(programs.own.job.path)))

        def find_users(files: Workspace) -> Programs:
            return with_users(files.folder_of(programs.own.job.path), programs.own.job.path, version)

        def trials(whole: Programs) -> Iterator[Trial]:
            """The second depends on the first."""
            for _ in range(2):
                if request := self._trial_for(question, self.known(whole)):
                    yield request

        async def record(requests: Iterable[Record | Trial]) -> None:
            for request in requests:
                if is_wanted():
                    await asyncio.wait([self._run(request).task])

        async def in_turn() -> None:
            request, whole = programs.own, programs
            try:
                await asyncio.sleep(pause)
                if not self._fresh(request):
                    request = await session.in_workspace(add_effects, lambda: not is_wanted())
                if not is_wanted():
                    return
                own = self._run(request).task
                if not programs.is_whole and (Programs, programs.own.job.path) in version:
                    whole = await session.in_workspace(find_users, lambda: not is_wanted(), background=True)
                    self._tell()
                await asyncio.wait([own])
                await record(whole.tests[:1])
                await record(trials(whole))
                await record((*whole.tests[1:], *whole.others))
            except Stale:
                pass
            finally:
                del version[key]

        version[key] = True
        session.in_background(in_turn())

    def _tell(self) -> None:
        self._news.set()
        self._news = asyncio.Event()
        self.on_news()

    def _fresh(self, request: Record | Trial) -> Recording | None:
        run = self._runs.get(_key(request))
        return run.recording if run and run.holds_for(request) else None

    def _run(self, request: Record | Trial) -> _Run:
        size = sum(run.size for run in self._runs.values())
        for key, run in [*self._runs.items()]:
            wanted = key == _key(request)
            spare = (len(self._runs) > _MOST_KEPT or size > _MOST_BYTES) and run.task.done() and not wanted
            size -= run.size * spare
            if spare or ((wanted or not run.task.done()) and not run.holds_for(request)):
                self._runs.pop(key).task.cancel()
        if (key := _key(request)) not in self._runs:
            self._runs[key] = run = _Run(request)
            run.task = asyncio.ensure_future(self._record(run))
            self._session.in_background(run.task)
        self._runs[key] = run = self._runs.pop(key)
        return run

    async def _record(self, run: _Run) -> None:
        loop, worker = asyncio.get_running_loop(), self._session.hover_worker

        def take(recording: Recording) -> None:
            if recording.problem and run.recording:
                recording = run.recording._replace(finished=True, problem=recording.problem)
            run.recording = recording
            self._tell()

        def progress(recording: Recording) -> None:
            loop.call_soon_threadsafe(take, recording)

        async with self._turn:
            take(await self._session.in_worker(lambda cancel: worker.record(run.request, cancel, progress)))


@cache
def recordings_of(session: Session) -> Recordings:
    return Recordings(session)
