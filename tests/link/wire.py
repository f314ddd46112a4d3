"""Stands in for a serial cable: a pseudo-terminal, with a program or a Python function at its far end."""

import os
import select
import socket
import subprocess
import threading
import time
import tty
from contextlib import contextmanager, suppress


class Cable:
    def __init__(self, baud=None):
        self.far, self._near = os.openpty()
        tty.setraw(self._near)
        self.port = os.ttyname(self._near)
        self.system = f"serial:{self.port}"
        self.sent, self.answered = bytearray(), bytearray()
        self.is_cut = False
        self._seconds_a_byte = 10 / baud if baud else 0
        self._threads = []

    def read(self, source=None):
        """What comes next, or nothing once the cable is cut."""
        source = self.far if source is None else source
        with suppress(OSError):
            while not self.is_cut:
                if select.select([source], [], [], 0.02)[0]:
                    data = os.read(source, 4096)
                    if self._seconds_a_byte:
                        time.sleep(len(data) * self._seconds_a_byte)
                    (self.sent if source == self.far else self.answered).extend(data)
                    return data
        return b""

    def write(self, data):
        while data and not self.is_cut:
            if select.select([], [self.far], [], 0.02)[1]:
                data = data[os.write(self.far, data[:512]) :]

    def lines(self):
        text = b""
        while data := self.read():
            *whole, text = (text + data).split(b"\r")
            yield from (line.decode() for line in whole)

    def serve(self, work):
        self._threads.append(threading.Thread(target=work, daemon=True))
        self._threads[-1].start()

    def unplug(self):
        if not self.is_cut:
            self.is_cut = True
            for thread in self._threads:
                if thread is not threading.current_thread():
                    thread.join(2)
            os.close(self.far)
            os.close(self._near)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.unplug()


@contextmanager
def behind_a_port(*command, baud=None, on_pipes=False):
    if on_pipes:
        near, far = socket.socketpair()
        ours, theirs = near.detach(), far.detach()
    else:
        ours, theirs = os.openpty()
        tty.setraw(theirs)
    variables = os.environ | {"GFORTHHIST": os.devnull}
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=variables)
    try:
        with Cable(baud) as cable:
            cable.serve(lambda: [os.write(ours, data) for data in iter(cable.read, b"")])
            cable.serve(lambda: [cable.write(data) for data in iter(lambda: cable.read(ours), b"")])
            yield cable
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
