"""The worker process: answers requests until its input closes."""

import gc
import os
import pickle
import queue
import sys
import threading

from runtime import evaluation, testing
from runtime.jobs import Request, RunTests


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
        answer = testing.in_sandbox(request) if isinstance(request, RunTests) else evaluation.values(request)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        # A Forth is full of cycles, and may hold much memory.
        gc.collect()
