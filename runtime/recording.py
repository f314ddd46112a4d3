"""What a recorded run leaves: plain data, which the worker sends to the server."""

import pickle
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from analyzer.language.effect import Slot
from runtime.freshness import Stamp
from runtime.items import Atlas, Local, Texts
from runtime.jobs import Fault

DEEPEST_SHOWN = 16
LIMIT, INDEX = "limit", "index"


class Shot(NamedTuple):
    """The tops of the stacks at one moment."""

    cells: Sequence[int]
    floats: Sequence[float]
    returns: Sequence[int]
    """Those of the running definition."""
    local_values: Sequence[Any]
    locals: Sequence[Local]
    return_labels: Sequence[str]
    texts: Texts
    slots: Sequence[Slot]
    """The kinds of the topmost cells, outside a definition."""
    typed: str
    """The stack as a typed dialect shows it."""
    whole: bool = True
    """False where the items of its callers could not be seen."""


class Origin(NamedTuple):
    """The test, or the line at the top level, that made something run."""

    path: str
    line: int
    status: str = ""
    """Of a test."""
    after_fault: bool = False

    @property
    def has_failed(self) -> bool:
        return self.status in ("failed", "error")


class Sample(NamedTuple):
    run: int
    """Counted from 1."""
    origin: int
    before: Shot
    after: Shot | None
    problem: str
    """Why the word did not return. With neither this nor `after`, it is still running."""
    printed: bytes
    note: str


class Record(NamedTuple):
    runs: int
    samples: list[Sample]
    """The first of the tests that failed, the first of all, and the latest."""


class Recording(NamedTuple):
    files: Mapping[str, bytes]
    """Each is unpacked only when it is looked at."""
    origins: Sequence[Origin]
    atlas: Atlas
    faults: Sequence[Fault]
    seen: Mapping[str, Stamp]
    finished: bool = True
    result: Sample | None = None
    """Of a run with made-up inputs."""
    problem: str = ""
    """Why there was no run, or why it did not end."""
    gave_up: Fault | None = None
    """Where a limit ended the load."""
    root: str = ""
    """The last file of its plan."""

    def is_part_of(self, other: "Recording") -> bool:
        """Whether the other has loaded all that this one has."""
        return self.root in other.files and self.files.keys() < other.files.keys()

    def places(self, path: str) -> Iterable[tuple[int, int]]:
        return _unpacked(self.files[path]) if path in self.files else ()

    def record(self, path: str, line: int, column: int) -> Record | None:
        """None for what was neither compiled nor run."""
        found = _unpacked(self.files[path]).get((line, column)) if path in self.files else None
        return found and Record(found[0], [*map(as_sample, found[1])])


def failure(problem: str) -> Recording:
    return Recording({}, (), Atlas(), (), {}, problem=problem)


def as_sample(fields: Sequence[Any]) -> Sample:
    run, origin, before, after, *rest = fields
    return Sample(run, origin, Shot(*before), after and Shot(*after), *rest)


@lru_cache(maxsize=32)
def _unpacked(data: bytes) -> dict[tuple[int, int], Any]:
    sites: dict[tuple[int, int], Any] = pickle.loads(data)
    return sites
