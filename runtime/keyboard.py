"""Standard input, a key or a line at a time. On a terminal a key needs no Enter and is not echoed."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_pending = bytearray()
"""Read but not yet taken. Python's own buffer would hide it from `select`."""

if sys.platform == "win32":
    import _winapi
    import msvcrt

    @contextmanager
    def _unbuffered() -> Iterator[None]:
        if os.isatty(0) and not _pending and msvcrt.kbhit():
            _pending.extend(msvcrt.getwch().encode())
        yield

    def _is_ready() -> bool:
        if os.isatty(0):
            return False
        try:
            return _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))[0] != 0
        except OSError:
            # A file, or a pipe whose other end is closed: to read either does not wait.
            return True

    def _read_keys() -> bytes:
        return msvcrt.getwch().encode() if os.isatty(0) else _read()

else:
    import select
    import termios
    import tty

    @contextmanager
    def _unbuffered() -> Iterator[None]:
        if not os.isatty(0):
            yield
            return
        before = termios.tcgetattr(0)
        tty.setcbreak(0, termios.TCSANOW)
        try:
            yield
        finally:
            termios.tcsetattr(0, termios.TCSANOW, before)

    def _is_ready() -> bool:
        return sys.stdin is not None and bool(select.select([0], [], [], 0)[0])

    def _read_keys() -> bytes:
        return _read()


def _read() -> bytes:
    return os.read(0, 1 << 16) if sys.stdin is not None else b""


def _take(count: int) -> bytes:
    taken = bytes(_pending[:count])
    del _pending[:count]
    return taken


def is_waiting() -> bool:
    with _unbuffered():
        if not _pending and _is_ready():
            _pending.extend(_read_keys())
    return bool(_pending)


def key() -> bytes:
    with _unbuffered():
        if not _pending:
            _pending.extend(_read_keys())
    return _take(1)


def line() -> bytes:
    while b"\n" not in _pending and (more := _read()):
        _pending.extend(more)
    return _take(_pending.find(b"\n") + 1 or len(_pending))
