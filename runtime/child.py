"""The worker process: answers requests until its input closes."""

import contextlib
import gc
import os
import pickle
import queue
import sys
import threading

from runtime import evaluation, testing
from runtime.jobs import Cover, Limits, Record, Request, RunTests, Trial
from runtime.tracing.runs import Runs
from runtime.tracing.trials import try_out

_PYTHONS_SHARE_MB = 256


def _limit_process(limits: Limits) -> None:
    """A second line behind the runtime's own count of memory, where the system offers one."""
    if sys.platform != "win32":
        import resource

        # Room for a copy of all that a program may allocate.
        size = int(3 * limits.memory_mb + _PYTHONS_SHARE_MB) << 20
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (size, resource.getrlimit(resource.RLIMIT_DATA)[1]))


def _send(answer: object) -> None:
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _answer(request: Request, runs: Runs) -> object:
    if isinstance(request, Cover):
        return testing.cover_in_sandbox(request)
    if isinstance(request, Record):
        return runs.record(request, _send)
    if isinstance(request, Trial):
        return try_out(runs.loaded(Record(request.job, {})), request)
    return testing.in_sandbox(request) if isinstance(request, RunTests) else evaluation.evaluate(request)


def serve() -> None:
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        # A thread of its own notices the end of the server even in the middle of a run.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    runs = Runs()
    gc.freeze()
    # A recording makes many small objects that stay alive.
    gc.set_threshold(200_000, 50, 1000)
    threading.Thread(target=listen, daemon=True).start()
    while True:
        request = requests.get()
        _limit_process(request.job.limits)
        _send(_answer(request, runs))
        # A Forth is full of cycles, and may hold much memory.
        gc.collect()
