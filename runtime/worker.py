"""The client of the worker process, in which editor requests run so that they can be killed."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO

from runtime.covered import Covered
from runtime.jobs import Cover, Evaluate, Record, Request, RunTests, TestResult, Trial, Values, trouble
from runtime.recording import Recording, failure

_HOME = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_GRACE = 1.0
"""Seconds past a job's own limit, after which the child is taken to be stuck."""
_PACKING = 5.0
"""More seconds for a recording, which is large."""
_POLL = 0.02


def python_for(module: str) -> list[str]:
    """-I keeps the working directory and PYTHONPATH, where a user's `runtime/` may lie, off the path."""
    start = f"import sys; sys.path.append(sys.argv[1]); from {module} import serve; serve()"
    return [sys.executable, "-I", "-S", "-c", start, _HOME]


class _Unanswered(Exception):
    """Holds the reason."""


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            python_for("runtime.child"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.answers: queue.SimpleQueue[object] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(self.process.stdout,), daemon=True).start()

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.answers.put(pickle.load(pipe))
        self.answers.put(None)

    def send(self, request: Request) -> None:
        assert self.process.stdin
        pickle.dump(request, self.process.stdin)
        self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


class Worker:
    """Calls block, may come from any thread, and run one at a time. Setting `cancel` stops one.

    The child ends when its input closes, so it cannot outlive this process.
    """

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._child: _Child | None = None
        self._closed = False

    def start(self) -> None:
        """Starts the child ahead of the first request. No Forth runs."""
        with self._turn, contextlib.suppress(OSError):
            self._running()

    def run_tests(self, request: RunTests, cancel: threading.Event | None = None) -> list[TestResult]:
        try:
            answer = self._ask(request, "test_seconds", cancel)
        except _Unanswered as reason:
            return [trouble(request.job.path, request.line or 1, str(reason))]
        assert isinstance(answer, list)
        return answer

    def cover(
        self, request: Cover, cancel: threading.Event | None = None
    ) -> tuple[list[TestResult], Covered]:
        try:
            answer = self._ask(request, "test_seconds", cancel)
        except _Unanswered as reason:
            return [trouble(request.job.path, request.line or 1, str(reason))], Covered()
        assert isinstance(answer, tuple)
        return answer

    def values(self, request: Evaluate, cancel: threading.Event | None = None) -> Values:
        try:
            answer = self._ask(request, "hover_seconds", cancel)
        except _Unanswered as reason:
            return Values(problem=str(reason))
        assert isinstance(answer, Values)
        return answer

    def record(
        self,
        request: Record | Trial,
        cancel: threading.Event | None = None,
        progress: Callable[[Recording], None] = lambda recording: None,
    ) -> Recording:
        """`progress` is given what there is so far, now and then."""
        try:
            answer = self._ask(request, "test_seconds", cancel, progress)
        except _Unanswered as reason:
            return failure(str(reason))
        assert isinstance(answer, Recording)
        return answer

    def close(self) -> None:
        """Stops any request and ends the child for good."""
        self._closed = True
        with self._turn:
            self._discard()

    def _ask(
        self,
        request: Request,
        limit: str,
        cancel: threading.Event | None,
        progress: Callable[[Recording], None] = lambda recording: None,
    ) -> object:
        limits = request.job.limits
        allowed = getattr(limits, limit) + _GRACE + _PACKING * isinstance(request, Record | Trial)
        deadline = time.monotonic() + allowed
        while not self._turn.acquire(timeout=_POLL):
            self._check(cancel, deadline, "another evaluation is still running")
        try:
            self._check(cancel, float("inf"), "")
            late = f"the evaluation ran out of time ({limits.named(limit)})"
            answers = self._exchange(request, cancel, time.monotonic() + allowed, late)
            while isinstance(answer := next(answers), Recording) and not answer.finished:
                progress(answer)
            return answer
        finally:
            self._turn.release()

    def _exchange(
        self, request: Request, cancel: threading.Event | None, deadline: float, late: str
    ) -> Iterator[object]:
        try:
            child = self._running()
            child.send(request)
            while True:
                with contextlib.suppress(queue.Empty):
                    answer = child.answers.get(timeout=_POLL)
                    if answer is None:
                        raise _Unanswered("the evaluation ended without an answer")
                    yield answer
                self._check(cancel, deadline, late)
        except OSError as error:
            self._discard()
            raise _Unanswered(f"the worker could not be reached: {error.strerror}") from error
        except _Unanswered:
            self._discard()
            raise

    def _check(self, cancel: threading.Event | None, deadline: float, late: str) -> None:
        if self._closed or (cancel and cancel.is_set()):
            raise _Unanswered("the evaluation was cancelled")
        if time.monotonic() > deadline:
            raise _Unanswered(late)

    def _running(self) -> _Child:
        if self._child is None or self._child.process.poll() is not None:
            self._discard()
            self._child = _Child()
        return self._child

    def _discard(self) -> None:
        if self._child:
            self._child.kill()
            self._child = None
