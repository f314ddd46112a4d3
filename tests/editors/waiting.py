"""Waits for what an editor does in its own time."""

import time

PATIENCE_SECONDS = 150
"""Only a failure takes this long."""


def eventually(look):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found
