"""Bytes to and from a process or a serial port."""

import errno
import os
import queue
import select
import shlex
import shutil
import signal
import subprocess
import sys
import threading
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import NamedTuple

from runtime.errors import MESSAGES
from runtime.link.faults import Crashed, Lost, Unreachable

SERIAL = "serial:"
SETTLE_SECONDS = 0.05
"""A system that has been silent for so long has finished what it was saying."""
_PROGRAMS = ("gforth", "gforth-fast", "pforth", "ueforth", "sf", "vfxlin")
_CRASHES = {"SIGFPE": MESSAGES[-10], "SIGSEGV": MESSAGES[-9], "SIGBUS": MESSAGES[-9]}
_MOST_READ = 1 << 16
_WRITE_SECONDS = 5
_EXIT_SECONDS = 0.5
# If we are killed, this reads the end of its input, and takes the system with us.
_WATCHDOG = 'read line; kill -s KILL -- "-$0"'


class Transport(ABC):
    name: str
    advice: str
    """What to check when it gives no sensible answer."""

    @abstractmethod
    def read(self) -> bytes:
        """All that has come, or nothing after a silence of SETTLE_SECONDS. Raises Lost, as `write` does."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def interrupt(self) -> None:
        self.write(b"\x03")

    def reopen(self) -> None:
        """Tries to find a system again that has gone away on purpose."""
        return


class Process(Transport):
    """It gets a pseudo-terminal where there are such, as many systems hold back what they write to a pipe."""

    advice = "is it a Forth that reads its standard input?"

    def __init__(self, command: str, folder: str | None) -> None:
        self.name = f"`{command}`"
        words = _command_words(command)
        # Our lines are not for the user's history.
        variables = os.environ | {"TERM": "dumb", "GFORTHHIST": os.devnull}
        theirs, self._input, self._output = _channel()
        try:
            self._process = subprocess.Popen(
                words,
                stdin=theirs[0],
                stdout=theirs[1],
                stderr=theirs[1],
                cwd=folder,
                env=variables,
                start_new_session=True,
            )
        except OSError as error:
            self._close_channel()
            raise Unreachable(f"{self.name} could not be started: {error.strerror}") from None
        finally:
            for one in set(theirs):
                os.close(one)
        self._watchdog = None
        self._ahead: queue.Queue[bytes] = queue.Queue(1)
        if sys.platform != "win32":
            watch = ["/bin/sh", "-c", _WATCHDOG, str(self._process.pid)]
            quiet = subprocess.DEVNULL
            self._watchdog = subprocess.Popen(
                watch, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
            )
        else:
            # There, only a thread can wait for a pipe with a time limit.
            threading.Thread(target=self._read_ahead, daemon=True).start()

    def _read_now(self) -> bytes:
        """Nothing at the end, which a pseudo-terminal tells by an error."""
        try:
            return os.read(self._output, _MOST_READ)
        except OSError:
            return b""

    def _read_ahead(self) -> None:
        while data := self._read_now():
            self._ahead.put(data)
        self._ahead.put(b"")

    def read(self) -> bytes:
        if self._output < 0:
            data = b""
        elif sys.platform == "win32":
            try:
                data = self._ahead.get(timeout=SETTLE_SECONDS)
            except queue.Empty:
                return b""
        elif select.select([self._output], [], [], SETTLE_SECONDS)[0]:
            data = self._read_now()
        else:
            return b""
        if not data:
            raise self._loss()
        return data

    def write(self, data: bytes) -> None:
        try:
            # A system that reads nothing must not hold us up for ever.
            if sys.platform == "win32" or select.select([], [self._input], [], _WRITE_SECONDS)[1]:
                os.write(self._input, data)
                return
        except (OSError, ValueError):
            raise self._loss() from None
        raise Lost(f"{self.name} takes no more input")

    def _loss(self) -> Lost:
        status = self.wait()
        if status is None or status >= 0:
            return Lost(f"{self.name} has ended" + (f" with status {status}" if status else ""))
        cause = {int(one): one.name for one in signal.Signals}.get(-status, f"signal {-status}")
        if cause in _CRASHES:
            return Crashed(_CRASHES[cause], f"{self.name} died of {cause}")
        return Lost(f"{self.name} was ended by {cause}")

    def wait(self) -> int | None:
        """Gives it a moment to end by itself."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        return self._process.returncode

    def interrupt(self) -> None:
        if sys.platform == "win32":
            super().interrupt()
        else:
            self._process.send_signal(signal.SIGINT)

    def _close_channel(self) -> None:
        for one in {self._input, self._output}:
            os.close(one)
        self._input = self._output = -1

    def close(self) -> None:
        if self._output < 0:
            return
        if self._watchdog:
            self._watchdog.communicate()
        self._process.kill()
        self._process.wait()
        self._close_channel()


def _command_words(command: str) -> list[str]:
    try:
        words = shlex.split(command, posix=sys.platform != "win32")
    except ValueError as error:
        raise Unreachable(f"`{command}` is not a command line: {str(error).lower()}") from None
    if not words:
        raise Unreachable("no system is named: give a command line, or serial:PORT")
    name = os.path.expanduser(words[0].strip('"'))
    if not (program := _program(name)):
        is_port = name.startswith("/dev/") or name.upper().rstrip("0123456789") == "COM"
        hint = f"; for a board, write {SERIAL}{name}" if is_port else ""
        raise Unreachable(f"the program `{name}` was not found{hint}")
    return [program, *words[1:]]


def _program(name: str) -> str | None:
    """A bare name is never looked up in the working folder, which may be a workspace."""
    folders = [""] if os.path.dirname(name) else filter(os.path.isabs, os.get_exec_path())
    found = (shutil.which(os.path.join(folder, name)) for folder in folders)
    return next((os.path.abspath(one) for one in found if one), None)


def _channel() -> tuple[tuple[int, int], int, int]:
    """The system's input and output, and our ends of those."""
    if sys.platform == "win32":
        (their_input, our_input), (our_output, their_output) = os.pipe(), os.pipe()
        return (their_input, their_output), our_input, our_output
    import termios
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    termios.tcsetwinsize(theirs, (10_000, 10_000))
    return (theirs, theirs), ours, ours


class SerialPort(Transport):
    def __init__(self, address: str, baud: int) -> None:
        import serial  # Only those who have a board wait for it.

        port, mark, rate = address.rpartition("@")
        if mark and not (rate.isdecimal() and int(rate)):
            raise Unreachable(f"`{rate}` is not a baud rate; write {SERIAL}PORT@115200")
        self.name, baud = (port, int(rate)) if mark else (address, baud)
        if not self.name:
            raise Unreachable(f"no port is named; {_ports_here()}")
        self.advice = f"is {baud} the right baud rate, and is the board at its prompt?"
        try:
            self._port = serial.serial_for_url(
                self.name, baud, timeout=SETTLE_SECONDS, exclusive=True, do_not_open=True
            )
            if "://" not in self.name:
                self._port.write_timeout = _WRITE_SECONDS
            self._port.open()
        except (OSError, ValueError, OverflowError) as error:
            raise Unreachable(self._refusal(error)) from None

    def _refusal(self, error: Exception) -> str:
        code = getattr(error, "errno", None)
        if code in (errno.EBUSY, errno.EAGAIN) or (code is None and sys.platform == "win32"):
            return (
                f"the port {self.name} is busy: close the terminal or the editor that has it open ({error})"
            )
        if code in (errno.ENOENT, errno.ENXIO, errno.ENODEV):
            return f"the port {self.name} was not found: is the board plugged in? ({_ports_here()})"
        if code == errno.EACCES:
            return f"you have no permission for the port {self.name}; on Linux, join the group that owns it"
        return f"the port {self.name} could not be opened: {error}"

    def read(self) -> bytes:
        try:
            first = self._port.read(1)
            return first + self._port.read(self._port.in_waiting) if first else b""
        except (OSError, TypeError):
            raise self._loss() from None

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError:
            raise self._loss() from None

    def _loss(self) -> Lost:
        return Lost(f"the port {self.name} has gone: was the board unplugged?")

    def reopen(self) -> None:
        self.close()
        with suppress(OSError):
            self._port.open()

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()


class Choice(NamedTuple):
    system: str
    label: str
    detail: str


def systems_here() -> list[Choice]:
    """The installed Forths and the serial ports. Nothing is started or opened."""
    programs = [Choice(name, name, path) for name in _PROGRAMS if (path := _program(name))]
    return programs + _ports()


def _ports() -> list[Choice]:
    from serial.tools.list_ports import comports

    ports = sorted(comports(), key=lambda port: (port.vid is None, port.device))
    return [Choice(SERIAL + one.device, one.device, one.description.replace("n/a", "")) for one in ports]


def _ports_here() -> str:
    names = ", ".join(port.label for port in _ports())
    return f"the ports here are {names}" if names else "this machine has no serial port now"
