"""The worker process: answers requests until its input closes."""

import os
import pickle
import queue
import sys
import threading

from runtime.evaluation import answer
from runtime.jobs import Request


def serve() -> None:
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        # A thread of its own notices the end of the server even in the middle of a run.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(answer(requests.get()), sys.stdout.buffer)
        sys.stdout.buffer.flush()
