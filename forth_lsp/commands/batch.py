"""Works through many files in bounded memory, and on two cores where that pays."""

import gc
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from forth_lsp.commands.inputs import Inputs

Result = TypeVar("Result")
_WORTH_A_PROCESS = 300_000
"""Characters of source."""
_MOST_BLOCKS = 3_500_000
"""Of memory, about 90 bytes each. Beyond that a process frees what the next file does not need."""
_WORTH_SHOWING = 20


def for_each_file(inputs: Inputs, job: Callable[[FileAnalysis], Result]) -> list[tuple[str, Result]]:
    """In the order of the inputs. No result depends on the order of the work, so files go by program."""
    gc.disable()  # Nearly all that an analysis makes stays in use until it is freed on purpose.
    batch = _Batch(inputs, job)
    size = sum(len(inputs.workspace.folder_of(path).read(path) or "") for path in inputs.paths)
    forks = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and size > _WORTH_A_PROCESS
    results = batch.on_two_cores() if forks and len(inputs.paths) > 1 else {}
    with _progress(len(inputs.paths)) as show:
        for path, result in batch.work(path for path in batch.paths if path not in results):
            results[path] = result
            show(len(results))
    return [(path, results[path]) for path in inputs.paths]


class _Batch(Generic[Result]):
    def __init__(self, inputs: Inputs, job: Callable[[FileAnalysis], Result]) -> None:
        self.workspace = inputs.workspace
        self.job = job
        self.paths = sorted(inputs.paths, key=lambda path: self._project(path).place_in_program(path))

    def _project(self, path: str) -> Project:
        return self.workspace.folder_of(path).project

    def work(self, paths: Iterator[str]) -> Iterator[tuple[str, Result]]:
        most = _MOST_BLOCKS
        for path in paths:
            if sys.getallocatedblocks() > most:
                self._project(path).keep_only(path)
                gc.collect()
                most = max(_MOST_BLOCKS, sys.getallocatedblocks() * 5 // 4)
            yield path, self.job(self.workspace.analyze(path))

    def on_two_cores(self) -> dict[str, Result]:
        """Each process starts at one end, so that neighbours, which share the most, mostly stay together."""
        context = multiprocessing.get_context("fork")
        try:
            left = context.Array("l", [0, len(self.paths)])
            ours, theirs = context.Pipe(duplex=False)
            gc.freeze()
            helper = context.Process(target=self._help, args=(left, theirs, os.getpid()), daemon=True)
            helper.start()
        except OSError:
            return {}
        theirs.close()
        results = {}
        with _progress(len(self.paths)) as show:
            for path, result in self.work(self._taken(left, from_end=False)):
                results[path] = result
                show(len(self.paths) - left[1] + left[0])
        # What it has not delivered is then done here, where an error can be told.
        with suppress(EOFError, OSError):
            results.update(ours.recv())
        helper.join()
        return results

    def _help(self, left: Any, pipe: Connection, parent: int) -> None:
        try:
            wanted = (path for path in self._taken(left, from_end=True) if os.getppid() == parent)
            pipe.send(dict(self.work(wanted)))
        finally:
            os._exit(0)

    def _taken(self, left: Any, from_end: bool) -> Iterator[str]:
        while True:
            with left.get_lock():
                if left[0] >= left[1]:
                    return
                place = left[1] - 1 if from_end else left[0]
                left[from_end] += -1 if from_end else 1
            yield self.paths[place]


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], object]]:
    if total < _WORTH_SHOWING or not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=total)
        yield lambda done: bar.update(task, completed=done)
