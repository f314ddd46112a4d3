"""The one thread that works on the workspace, which is not safe to share."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple, TypeVar

from analyzer.reader.load import Interrupted
from forth_lsp.workspace import Workspace

T = TypeVar("T")
_STACK_BYTES = 64 << 20


class Stale(Exception):
    """The work was given up, as nobody wants its result any more."""


class _Job(NamedTuple):
    work: Callable[[Workspace], Any]
    stale: Callable[[], bool]
    result: Future[Any]


class AnalysisThread:
    """Jobs run in order. One in the background runs when no other waits, and steps aside for any."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._urgent: deque[_Job] = deque()
        self._background: deque[_Job] = deque()
        self._wake = threading.Condition()
        self._closed = False
        # The default on macOS is too small for deeply nested includes.
        usual = threading.stack_size(_STACK_BYTES)
        threading.Thread(target=self._serve, daemon=True).start()
        threading.stack_size(usual)

    def submit(
        self, work: Callable[[Workspace], T], stale: Callable[[], bool], background: bool
    ) -> Future[T]:
        job = _Job(work, stale, Future())
        with self._wake:
            (self._background if background else self._urgent).append(job)
            self._wake.notify()
        return job.result

    def close(self) -> None:
        with self._wake:
            self._closed = True
            self._wake.notify()

    def _serve(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._closed or self._urgent or self._background)
                if self._closed:
                    return
                yields = not self._urgent
                job = (self._urgent or self._background).popleft()
            self._run(job, yields)

    def _run(self, job: _Job, yields: bool) -> None:
        def unwanted() -> bool:
            return self._closed or job.result.cancelled() or job.stale()

        self._workspace.interrupted = lambda: unwanted() or (yields and bool(self._urgent))
        try:
            if unwanted():
                raise Interrupted
            answer = job.work(self._workspace)
        except Interrupted:
            if not unwanted():
                self._background.appendleft(job)
            elif job.result.set_running_or_notify_cancel():
                job.result.set_exception(Stale())
        except Exception as error:
            if job.result.set_running_or_notify_cancel():
                job.result.set_exception(error)
        else:
            if job.result.set_running_or_notify_cancel():
                job.result.set_result(answer)
