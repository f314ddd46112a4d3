"""Sleeping copies of the process, from which a run can be repeated sooner than from its start."""

import contextlib
import os
import pickle
import signal
import sys
import time
from typing import NamedTuple

_MOST_KEPT = 8
_LEAST_SECONDS = 0.02
_SECONDS_TO_A_FORK = 25
"""How many times as long as a fork takes the program runs before the next."""
_SHARE_OF_THE_RUN = 0.04
_MOST_SECONDS = 0.4
"""The pages that a program writes are copied after each fork, so they grow rarer as it goes on."""


class _Copy(NamedTuple):
    tick: int
    process: int
    pipe: int


class Checkpoints:
    """Where there is no `fork`, there are none. A copy ends when no live process holds its pipe."""

    def __init__(self, wanted: bool) -> None:
        self._wanted = wanted and sys.platform != "win32"
        self._kept: list[_Copy] = []
        self._due = 0.0
        self._gap = _LEAST_SECONDS

    def is_due(self) -> bool:
        return self._wanted and time.process_time() >= self._due

    def take(self, tick: int) -> object:
        """None at once. In a copy that is woken, it returns again, with what `wake` was given."""
        news = None
        while self._wanted and sys.platform != "win32":
            start, (reading, writing) = time.process_time(), os.pipe()
            try:
                process = os.fork()
            except OSError:
                self._wanted = False
                break
            if process:
                os.close(reading)
                self._kept.append(_Copy(tick, process, writing))
                self._thin_out(tick)
                now = time.process_time()
                self._gap = min(self._gap * (1 + _SHARE_OF_THE_RUN), _MOST_SECONDS)
                self._due = now + max(self._gap, _SECONDS_TO_A_FORK * (now - start))
                break
            os.close(writing)
            with open(reading, "rb") as pipe:
                try:
                    alive, news = pickle.load(pipe)
                except (EOFError, pickle.UnpicklingError):
                    os._exit(0)
            for copy in set(self._kept) - set(alive):
                os.close(copy.pipe)
            self._kept = alive
        return news

    def wake(self, tick: int, news: object) -> None:
        """Hands over to the latest copy from before a tick, and ends. It returns if there is none."""
        while self._kept:
            copy = self._kept.pop()
            if copy.tick <= tick:
                with contextlib.suppress(BrokenPipeError):
                    with open(copy.pipe, "wb") as pipe:
                        pickle.dump((self._kept, news), pipe)
                    os._exit(0)
            else:
                _end(copy)
        self._due = 0.0

    def _thin_out(self, now: int) -> None:
        """Leaves gaps that grow with age."""
        if len(kept := self._kept) > _MOST_KEPT:
            gaps = range(1, len(kept) - 1)
            place = min(
                gaps, key=lambda n: (kept[n + 1].tick - kept[n - 1].tick) / (now - kept[n + 1].tick + 1)
            )
            _end(kept.pop(place))

    def close(self) -> None:
        while self._kept:
            _end(self._kept.pop())


def _end(copy: _Copy) -> None:
    os.close(copy.pipe)
    with contextlib.suppress(ProcessLookupError, ChildProcessError):
        os.kill(copy.process, signal.SIGTERM)
        os.waitpid(copy.process, 0)
