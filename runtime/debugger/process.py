"""The client of the debugger's process."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable

from runtime.debugger.messages import News
from runtime.worker import python_for


class Process:
    def __init__(self, listener: Callable[[News | None], None]) -> None:
        """The listener is called on another thread, and with None at the end."""
        self._process = subprocess.Popen(
            python_for("runtime.debugger.program"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("FORTH_LSP_DEBUG") else subprocess.DEVNULL,
            start_new_session=True,
        )
        threading.Thread(target=self._listen, args=(listener,), daemon=True).start()

    def _listen(self, listener: Callable[[News | None], None]) -> None:
        assert self._process.stdout
        with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            while True:
                listener(pickle.load(self._process.stdout))
        listener(None)

    def send(self, message: object) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()

    def kill(self) -> None:
        """With its checkpoints, and any command that the program has started."""
        assert self._process.stdin
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
