"""A progress bar, for a terminal and many files."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_WORTH_SHOWING = 20


@contextmanager
def progress(total: int) -> Iterator[Callable[[int], object]]:
    """Gives a function that is told how many are done."""
    if total < _WORTH_SHOWING or not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # With no thread of its own, as the process may fork.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Reading", total=total)
        yield lambda done: bar.update(task, completed=done, refresh=True)
