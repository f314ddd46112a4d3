"""The worker process: answers requests until its input closes."""

import contextlib
import gc
import os
import pickle
import queue
import sys
import threading

from runtime import evaluation, testing
from runtime.jobs import Limits, Request, RunTests

_PYTHONS_SHARE_MB = 256


def _limit_process(limits: Limits) -> None:
    """A second line behind the runtime's own count of memory, where the system offers one."""
    if sys.platform != "win32":
        import resource

        # Room for a copy of all that a program may allocate.
        size = int(3 * limits.memory_mb + _PYTHONS_SHARE_MB) << 20
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (size, resource.getrlimit(resource.RLIMIT_DATA)[1]))


def serve() -> None:
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        # A thread of its own notices the end of the server even in the middle of a run.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    gc.freeze()
    threading.Thread(target=listen, daemon=True).start()
    while True:
        request = requests.get()
        _limit_process(request.job.limits)
        answer = testing.in_sandbox(request) if isinstance(request, RunTests) else evaluation.values(request)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        # A Forth is full of cycles, and may hold much memory.
        gc.collect()
