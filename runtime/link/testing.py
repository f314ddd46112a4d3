"""Runs the tests of files on another Forth."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple

from runtime.jobs import TestResult, trouble
from runtime.link.carrier import Carrier, Complaint
from runtime.link.faults import Crashed, LinkFault
from runtime.link.judge import Judge
from runtime.link.loader import Halt, Loader, Place
from runtime.link.probing import SUPPLIED, Prober, has_tests
from runtime.link.program import Program, Sources
from runtime.link.script import Piece, code
from runtime.link.system import program_for
from runtime.testing import in_order

_MOST_RESTARTS = 20


class Outcome(NamedTuple):
    results: list[TestResult]
    fault: LinkFault | None = None
    """What ended the run early."""


class _TestRun(Loader):
    def __init__(
        self,
        carrier: Carrier,
        program: Program,
        paths: Sequence[str],
        line: int | None,
        fatal: Mapping[TestResult, str],
    ) -> None:
        super().__init__(carrier, program)
        self.judge = Judge(program.job, fatal, carrier.conversation.float_size)
        self.faults: list[TestResult] = []
        self.unfinished = dict.fromkeys(paths)
        self._paths = paths
        self._line = line
        self._prober = Prober(program, self.judge, paths)
        carrier.on_output = self.judge.hear

    def run(self) -> None:
        for path in (*self.program.job.plan, *self._paths):
            if path not in self.loaded:
                self.load(path)

    def needs_following(self, path: str) -> bool:
        return path in self._paths or has_tests(self.program.pieces(path)) or super().needs_following(path)

    def prepared(self, path: str, pieces: Sequence[Piece]) -> Sequence[Piece]:
        self._supply(path, pieces)
        probed = self._prober.probed(path, pieces)
        if not self.carrier.reads_files:
            # The built-in Forth goes on after it too.
            probed = [
                one._replace(text="") if one.name == "bye" and not one.defining and not one.test else one
                for one in probed
            ]
        wanted = {one.test for one in probed if one.test and one.line == self._line and path in self._paths}
        last = max((index for index, one in enumerate(probed) if one.test in wanted), default=len(probed))
        return probed[: last + 1]

    def _supply(self, path: str, pieces: Sequence[Piece]) -> None:
        defined = {one.defined for other in self.program.reach([path]) for one in self.program.pieces(other)}
        for name in sorted({one.name for one in pieces} & SUPPLIED.keys() - defined):
            if not self.carrier.knows(name):
                self.carrier.run([code(SUPPLIED[name])], path)

    def finished(self, path: str) -> None:
        self.unfinished.pop(path, None)
        if not self.unfinished:
            raise Halt

    def failed(self, complaint: Complaint, place: Place) -> None:
        below = self.judge.cells_below_test
        if not self.judge.failed(complaint.message) and not complaint.ends_program:
            self.faults.append(trouble(place.path, place.line, complaint.message))
        # An error empties the system's stack, but what was there before the test may be needed after it.
        for cell in below:
            self.carrier.run([code(f"base @ decimal {cell} swap base !")], place.path)

    def cut_short(self, fault: LinkFault) -> None:
        """The test that was running gets the cause, and each that was still to come is marked as not run."""
        test = self.judge.open_test
        if not self.judge.failed(str(fault), is_throw=False) or (test and test.path not in self._paths):
            self.faults.append(trouble(self.place.path, self.place.line, str(fault)))
        for path in self.unfinished:
            if path not in self.loaded:
                self._prober.probed(path, self.program.pieces(path))
            last = max(
                ((one.line, one.column) for one in self.judge.results if one.path == path), default=(0, 0)
            )
            later = [one for one in self._prober.sites if one.path == path and (one.line, one.column) > last]
            self.judge.results += [not_run(one, fault) for one in later]

    def results(self) -> list[TestResult]:
        found = (*self.judge.results, *self.judge.assertions.values())
        results = [one for one in found if one.path in self._paths and self._line in (None, one.line)]
        return in_order(results + self.faults if self._line is None or not results else results, self._paths)


def not_run(site: TestResult, fault: LinkFault) -> TestResult:
    return site._replace(status="error", message=f"not run, as the run ended early: {fault}")


def unrun_tests(sources: Sources, paths: Sequence[str], fault: LinkFault) -> list[TestResult]:
    """The rows of files whose turn never came."""
    program, judge = Program(sources), Judge(sources.job, {}, 8)
    prober = Prober(program, judge, paths)
    for path in paths:
        prober.probed(path, program.pieces(path))
    judge.close_forth()
    return [not_run(site, fault) for site in prober.sites]


def run_tests(
    system: Callable[[], AbstractContextManager[Carrier]],
    sources: Sources,
    paths: Sequence[str],
    line: int | None = None,
) -> Outcome:
    """Raises Unreachable where the system cannot be had at all.

    Some systems die where others throw, as pforth does of a division by zero. Then a new one loads
    everything again but for that test, so that the rest still run.
    """
    fatal: dict[TestResult, str] = {}
    while True:
        with system() as carrier:
            run, fault = _TestRun(carrier, program_for(carrier, sources), paths, line, fatal), None
            try:
                run.run()
            except Halt:
                pass
            except LinkFault as error:
                test = run.judge.open_test
                if isinstance(error, Crashed) and test and test not in fatal and len(fatal) < _MOST_RESTARTS:
                    fatal[test] = error.cause
                    continue
                run.cut_short(fault := error)
            finally:
                run.judge.close_forth()
            return Outcome(run.results(), fault)
