"""Starts a function of ours in a Python process of its own."""

import os
import sys

# -I keeps the working directory, where a user's `runtime/` may lie, off the import path.
_START = "import os, sys; sys.path[:] = sys.argv[1:]; {priority}from {module} import serve; serve()"
_IDLE = "hasattr(os, 'nice') and os.nice(19); "


def command_to_serve(module: str, idle: bool = False) -> list[str]:
    """The command line that calls the module's `serve`."""
    start = _START.format(module=module, priority=_IDLE if idle else "")
    return [sys.executable, "-I", "-c", start, *map(os.path.abspath, sys.path)]


def has_second_core() -> bool:
    return (len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1) > 1
