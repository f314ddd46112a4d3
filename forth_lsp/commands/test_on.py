"""`forth-lsp test --on` and `--compare`."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from forth_lsp import linking
from forth_lsp.cli import CannotRun
from forth_lsp.commands.link_options import choose_dialect, connected, status_after
from forth_lsp.workspace import Folder
from runtime.jobs import TestResult
from runtime.link.faults import LinkFault, Unreachable
from runtime.link.system import is_port
from runtime.link.testing import run_tests, unrun_tests


class OtherSystem:
    """Each load gets a new process. A board that has stopped answering is given no more."""

    def __init__(self, arguments: Namespace, name: str) -> None:
        choose_dialect(arguments, name)
        self.name = name
        self.status = 0
        """The least exit status that its faults call for."""
        self._arguments = arguments
        self._fault: LinkFault | None = None
        self._has_run = False

    def run(self, folder: Folder, start: str, paths: Sequence[str]) -> list[TestResult]:
        sources = linking.sources(folder, start)
        if self._fault:
            return unrun_tests(sources, paths, self._fault)
        try:
            results, fault = run_tests(
                lambda: connected(self._arguments, self.name, sources.job.target), sources, paths
            )
        except CannotRun as error:
            if not self._has_run:
                raise
            fault = Unreachable(str(error))
            results = unrun_tests(sources, paths, fault)
        self._has_run = True
        if fault:
            print(f"forth-lsp: {fault}", file=sys.stderr)
            self.status = max(self.status, status_after(fault))
            if isinstance(fault, Unreachable) or is_port(self.name):
                self._fault = fault
        return results


class Pair(NamedTuple):
    """One test's results. None where that Forth did not reach it."""

    theirs: TestResult | None
    ours: TestResult | None

    @property
    def result(self) -> TestResult:
        if self.theirs:
            return self.theirs
        assert self.ours is not None
        return self.ours._replace(
            status="error", expected="", actual="", message="only the built-in Forth has this row"
        )

    @property
    def differs(self) -> bool:
        """Addresses, and the words in which a system tells of an error, are no difference."""
        theirs, ours = self
        if not (theirs and ours) or theirs.status != ours.status:
            return True
        if theirs.status == "failed":
            return (theirs.expected, theirs.actual) != (ours.expected, ours.actual)
        return theirs.status == "passed" and theirs.output.split() != ours.output.split()


def paired(theirs: Sequence[TestResult], ours: Sequence[TestResult]) -> list[Pair]:
    their_rows, our_rows = dict(_keyed(theirs)), dict(_keyed(ours))
    order = {path: place for place, path in enumerate(dict.fromkeys(one.path for one in (*theirs, *ours)))}
    keys = sorted(their_rows | our_rows, key=lambda key: (order[key[0]], *key[1:]))
    return [Pair(their_rows.get(key), our_rows.get(key)) for key in keys]


def _keyed(results: Sequence[TestResult]) -> Iterator[tuple[tuple[str, int, int, int], TestResult]]:
    """A test in a loop has a row for each time."""
    times = Counter[tuple[str, int, int]]()
    for one in results:
        place = one.path, one.line, one.column if one.source else 0
        times[place] += 1
        yield (*place, times[place]), one
