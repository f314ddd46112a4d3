"""Works through many files in bounded memory, and on two cores where that pays.

This process first reads what several programs share, while forks of it do the job on the files read so far.
Then it and one fork take the rest from opposite ends. So hardly anything is read twice.
"""

import gc
import multiprocessing
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from forth_lsp.commands.inputs import Inputs
from forth_lsp.commands.progress import progress
from forth_lsp.processes import has_second_core

Result = TypeVar("Result")
_WORTH_A_PROCESS = 100_000
"""Characters of source."""
_MOST_BLOCKS = 3_600_000
"""Of memory, about 85 bytes each. Beyond that, shared files are freed unless the next file needs them."""
_HUGE = 300_000
"""Characters. Such files, mostly tables of registers, come last and take the room of the shared ones."""
_WIDELY_SHARED = 10
"""Programs."""
_SPARE_BLOCKS = 800_000
"""How far the memory grows before the files that no other program reads are freed."""


def for_each_file(inputs: Inputs, job: Callable[[FileAnalysis], Result]) -> list[tuple[str, Result]]:
    """In the order of the inputs. No result depends on the order of the work, so files go by program."""
    gc.disable()  # Nearly all that an analysis makes stays in use until it is freed on purpose.
    try:
        with progress(len(inputs.paths)) as show:
            results = _Batch(inputs, job, show).run()
    finally:
        gc.freeze()
        gc.enable()
    return [(path, results[path]) for path in inputs.paths]


class _Batch(Generic[Result]):
    def __init__(
        self, inputs: Inputs, job: Callable[[FileAnalysis], Result], show: Callable[[int], object]
    ) -> None:
        self._workspace = inputs.workspace
        self._job = job
        self._show = show
        projects, wanted = dict.fromkeys(map(self._project, inputs.paths)), set(inputs.paths)
        shared = [path for one in projects for path in one.shared_files(_WIDELY_SHARED) if path in wanted]
        huge = {path for path in wanted.difference(shared) if self._size(path) > _HUGE}
        by_program = sorted(
            wanted, key=lambda path: (path in huge, self._project(path).place_in_program(path))
        )
        self._ordinary = len(wanted) - len(huge)
        self._paths, self._shared = list(dict.fromkeys([*shared, *by_program])), len(set(shared))
        self._kept: set[str] = set()
        """The shared files that are in memory."""
        self._most_blocks, self._weighed = _MOST_BLOCKS, 0
        self._ends = list(accumulate(map(self._size, self._paths), initial=0))
        self._results: dict[str, Result] = {}
        self._helper: tuple[BaseProcess, Connection] | None = None
        self._left: Any = None
        """Shared with the helper: the start and end of the run of files that nobody has taken."""
        if sys.platform == "linux" and has_second_core() and self._ends[-1] > _WORTH_A_PROCESS:
            with suppress(OSError):
                self._left = multiprocessing.get_context("fork").Array("l", 2)

    def _project(self, path: str) -> Project:
        return self._workspace.folder_of(path).project

    def _size(self, path: str) -> int:
        return len(self._project(path).text(path) or "")

    def run(self) -> dict[str, Result]:
        start = 0
        for place, path in enumerate(self._paths[: self._shared]):
            if self._is_full(path):
                self._finish(start, start := place)
                self._kept.clear()
                self._free(path)
            self._workspace.analyze(path)
            self._kept.add(path)
            self._offer(place + 1)
        gc.freeze()
        self._most_blocks = max(sys.getallocatedblocks() + _SPARE_BLOCKS, _MOST_BLOCKS * 3 // 4)
        self._offer(self._ordinary)
        self._finish(start, self._ordinary)
        for path in self._paths[self._ordinary :][-1:]:
            gc.unfreeze()
            self._kept.clear()
            self._most_blocks = 0
            self._free(path)
            self._offer(len(self._paths))
            self._finish(self._ordinary, len(self._paths))
        return self._results

    def _is_full(self, path: str) -> bool:
        """Counting the blocks takes as long as reading a small file."""
        self._weighed += self._size(path)
        if self._weighed < _WORTH_A_PROCESS:
            return False
        self._weighed = 0
        return sys.getallocatedblocks() > self._most_blocks

    def _free(self, path: str) -> None:
        project = self._project(path)
        project.keep_only(path, *(one for one in self._kept if self._project(one) is project))
        gc.collect()
        self._most_blocks = max(self._most_blocks, sys.getallocatedblocks() + _SPARE_BLOCKS // 2)

    def _result(self, path: str) -> Result:
        if path not in self._kept and self._is_full(path):
            self._free(path)
        return self._job(self._workspace.analyze(path))

    def _do(self, path: str) -> None:
        self._results[path] = self._result(path)
        self._show(len(self._results))

    def _offer(self, end: int) -> None:
        if self._left is not None:
            self._left[1] = end
            self._keep_helper_busy()

    def _finish(self, start: int, end: int) -> None:
        """Works back from the last file read, until it meets the helper."""
        if self._left is not None:
            while path := self._take(end, from_end=True):
                self._do(path)
                self._keep_helper_busy()
            self._collect()
            self._left[:] = end, end
        # What a helper has not delivered is done here, where an error can be told.
        for path in self._paths[start:end]:
            if path not in self._results:
                self._do(path)

    def _take(self, limit: int, from_end: bool) -> str | None:
        left = self._left
        with left.get_lock():
            if left[0] >= min(left[1], limit):
                return None
            place: int = left[1] - 1 if from_end else left[0]
            left[from_end] += -1 if from_end else 1
        return self._paths[place]

    def _keep_helper_busy(self) -> None:
        if self._helper and self._helper[1].poll():
            self._collect()
        start, end = self._left[:]
        if (
            self._helper is None
            and self._ends[end] - self._ends[start] > _WORTH_A_PROCESS
            and end > start + 1
        ):
            context = multiprocessing.get_context("fork")
            with suppress(OSError):
                ours, theirs = context.Pipe(duplex=False)
                process = context.Process(target=self._help, args=(end, theirs, os.getpid()), daemon=True)
                with theirs:
                    process.start()
                self._helper = process, ours

    def _collect(self) -> None:
        if self._helper:
            (process, pipe), self._helper = self._helper, None
            with pipe, suppress(EOFError, OSError):
                self._results.update(pipe.recv())
            process.join()
            self._show(len(self._results))

    def _help(self, limit: int, pipe: Connection, parent: int) -> None:
        try:
            results = {}
            while os.getppid() == parent and (path := self._take(limit, from_end=False)):
                results[path] = self._result(path)
            pipe.send(results)
        finally:
            os._exit(0)
