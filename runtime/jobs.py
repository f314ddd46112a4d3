"""What is asked of the runtime, and what it answers. All of it is plain data, sent to and from the worker."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from analyzer.language.effect import Effect
from analyzer.language.words.dialects import Target


class Limits(NamedTuple):
    """What an evaluation from the editor may use. The names are those of the settings."""

    hover_seconds: float = 0.9
    test_seconds: float = 60
    memory_mb: float = 256
    output_kb: float = 1024

    def named(self, name: str, share: str = "") -> str:
        """How a message speaks of one."""
        return f"the limit is {share and share + ' of '}`limits.{name}`, which is {getattr(self, name):g}"


class CheckWords(NamedTuple):
    """The user's own words that are tests. With no other sign, one fails by throwing."""

    words: tuple[str, ...] = ()
    prints: str = ""
    """Text that one prints when it fails."""
    counts: str = ""
    """A variable that one changes when it fails."""


class Job(NamedTuple):
    """A file, with all that is needed to load it in its context."""

    target: Target
    path: str
    plan: tuple[str, ...]
    """The files to load in order. The last is the file itself, or includes it."""
    buffers: Mapping[str, str]
    """Unsaved texts, which stand in for the files."""
    folders: tuple[str, ...]
    """Where includes are searched."""
    readable: tuple[str, ...]
    """All that the sandbox may read."""
    limits: Limits = Limits()
    checks: CheckWords = CheckWords()
    skipped: frozenset[str] = frozenset()
    """Files with other tests, whose includes do nothing."""

    @property
    def program(self) -> tuple[object, ...]:
        """The same for two jobs that load the same, so long as the files stay as they are."""
        return self.target, self.plan, self.folders, self.readable, self.limits, self.checks, self.skipped


class TestResult(NamedTuple):
    path: str
    line: int
    column: int
    source: str
    heading: str
    status: str
    expected: str
    actual: str
    message: str
    output: str = ""
    """The end of what the test printed."""


def trouble(path: str, line: int, message: str) -> TestResult:
    """A row for what went wrong outside any test."""
    return TestResult(path, line, 1, "", "", "error", "", "", message)


class Fault(NamedTuple):
    """Something that failed outside any test."""

    path: str
    line: int
    message: str

    def told(self, here: str) -> str:
        """To someone who is looking at the file `here`."""
        return f"{line_of(self.path, self.line, here)}: {self.message}"


def line_of(path: str, line: int, here: str) -> str:
    return f"line {line}" if path == here else f"line {line} of {os.path.basename(path)}"


class RunTests(NamedTuple):
    job: Job
    line: int | None = None
    """Only the tests that start on this line, counted from 1."""


class Cover(NamedTuple):
    """Asks for the tests of some files that the job loads, and for what they run."""

    job: Job
    paths: tuple[str, ...]
    line: int | None = None


class Evaluate(NamedTuple):
    """Asks for a run of some text, with the file loaded up to a place. Its line and column count from 0."""

    job: Job
    line: int
    column: int
    effects: Mapping[str, Effect]
    """Of the user's words, by name. They tell which results are doubles."""
    text: str


class Record(NamedTuple):
    """Asks for the values in all that the job's plan loads and runs."""

    job: Job
    effects: Mapping[str, Effect]
    keep: bool = False
    """Whether a trial may follow."""


class Trial(NamedTuple):
    """Asks for a run of one word with made-up inputs, once a program is loaded."""

    job: Job
    word: tuple[str, str, int]
    """Its name and file, and the line of its name, counted from 0."""
    effect: Effect | None
    numeric: bool
    """Whether nothing says that an input is an address."""
    place: tuple[int, int] | None = None
    """A word of its body, for which other numbers are tried until it runs."""


class Values(NamedTuple):
    before: str = ""
    after: str = ""
    output: str = ""
    origin: str = ""
    """What was done otherwise than the program asked, and any fault before it."""
    problem: str = ""
    """Why there are no values, or why the word did not return."""


Request = RunTests | Cover | Evaluate | Record | Trial
