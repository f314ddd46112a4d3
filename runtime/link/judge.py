"""Gives each test its result from the stacks that a system has reported.

The built-in tester compares them, so a test is judged alike wherever it runs.
"""

from collections.abc import Mapping, Sequence

from runtime import memory, styles
from runtime.host import MOST_OUTPUT, Captured
from runtime.jobs import Job, TestResult
from runtime.link.script import Snapshot
from runtime.system import new_forth

_SINGLE_TOLERANCE = 1e-6


class Judge:
    def __init__(self, job: Job, fatal: Mapping[TestResult, str], float_size: int) -> None:
        self.fatal = fatal
        """The tests that have killed the system in an earlier run, with how."""
        self.results: list[TestResult] = []
        self.assertions: dict[TestResult, TestResult] = {}
        self._checks = job.checks
        self._forth = new_forth(job.target._replace(unified_floats=False), Captured((), {}))
        self._tester = self._forth.tester
        self._tester.report = lambda result: self.results.append(
            result._replace(output=styles.printed(self._output))
        )
        if float_size == 4:
            self._forth.memory.store_float(memory.REL_NEAR, _SINGLE_TOLERANCE)
        self._output = ""
        self._caller = TestResult(job.path, 1, 1, "", "", "", "", "", "")
        self._opening = self._before = Snapshot(0)
        self._kept = Snapshot(0)
        """What stays on the system's stacks after `->`."""
        self._mismatch = "", ""
        self._check_depth = 0
        self._false_assertion = False

    @property
    def open_test(self) -> TestResult | None:
        return self._tester.test.result if self._tester.test else None

    @property
    def cells_below_test(self) -> Sequence[int]:
        return self._opening.cells if self._tester.test and not self._check_depth else ()

    def hear(self, text: str) -> None:
        self._output = (self._output + text)[-MOST_OUTPUT:]

    def _show(self, snapshot: Snapshot) -> None:
        self._forth.cells[:], self._forth.floats[:] = snapshot.cells, snapshot.floats
        self._false_assertion = False

    def call(self, site: TestResult, snapshot: Snapshot) -> None:
        """A test in a definition is reported where that is called."""
        self._caller = site

    def skip(self, site: TestResult, snapshot: Snapshot) -> None:
        self.results.append(site._replace(status="error", message=self.fatal[site]))

    def open(self, site: TestResult | None, snapshot: Snapshot) -> None:
        self.unclosed(snapshot)
        self._show(snapshot)
        self._tester.open(place=site or self._caller)
        self._output, self._opening, self._mismatch = "", snapshot, ("", "")

    def arrow(self, snapshot: Snapshot) -> None:
        if self._tester.test:
            self._show(snapshot)
            self._tester.arrow()
            cells, floats = len(self._opening.cells), len(self._opening.floats)
            self._kept = Snapshot(0, snapshot.cells[:cells], snapshot.floats[:floats])

    def close(self, closer: str, snapshot: Snapshot) -> None:
        forth = self._forth
        if not self._tester.test:
            return
        forth.cells += snapshot.cells[len(self._kept.cells) :]
        forth.floats += snapshot.floats[len(self._kept.floats) :]
        if snapshot.tolerance:
            exact, relative, absolute = snapshot.tolerance
            forth.store(memory.EXACT, -exact)
            forth.memory.store_float(memory.REL_NEAR, relative)
            forth.memory.store_float(memory.ABS_NEAR, absolute)
        self._tester.close(closer)

    def unclosed(self, snapshot: Snapshot) -> None:
        if self._tester.test:
            self._tester.fail("this test has no `}T`")

    def failed(self, message: str, is_throw: bool = True) -> bool:
        """Tells whether the error is that of a test, and so needs no row of its own."""
        in_check, self._check_depth = self._check_depth, 0
        after_assertion, self._false_assertion = self._false_assertion, False
        if not self._tester.test:
            return after_assertion and is_throw
        self._tester.end(styles.status_of_throw(self._checks) if in_check and is_throw else "error", message)
        return True

    # A tester that makes its own checks.

    def open_counted(self, site: TestResult | None, snapshot: Snapshot) -> None:
        self.close_counted(True, snapshot)
        self.open(site, snapshot)

    def before_check(self, snapshot: Snapshot) -> None:
        self._before = snapshot

    def after_check(self, name: str, snapshot: Snapshot) -> None:
        before = self._before
        if snapshot.number != before.number and not any(self._mismatch):
            taken = before.cells[len(snapshot.cells) :], before.floats[len(snapshot.floats) :]
            self._mismatch = styles.sides(self._forth, name, *taken)

    def close_counted(self, has_counter: bool, snapshot: Snapshot) -> None:
        if not self._tester.test:
            return
        if not has_counter:
            self._tester.end("error", styles.NO_COUNTER)
        elif snapshot.number == self._opening.number:
            self._tester.end("passed", "")
        else:
            self._tester.end("failed", styles.complaint(self._output), *self._mismatch)

    # Assertions and check words.

    def asserted(self, site: TestResult, snapshot: Snapshot) -> None:
        holds = bool(snapshot.number)
        if not self._tester.test and (not holds or site not in self.assertions):
            output = "" if holds else styles.printed(self._output)
            self.assertions[site] = styles.asserted(site, holds)._replace(output=output)
            self._false_assertion = not holds

    def open_check(self, site: TestResult, snapshot: Snapshot) -> None:
        if self._check_depth:
            self._check_depth += 1
        elif not self._tester.test:
            self.open(site, snapshot)
            self._check_depth = 1

    def close_check(self, snapshot: Snapshot) -> None:
        if self._check_depth == 1:
            failed = styles.has_failed(self._checks, self._output, snapshot.number != self._opening.number)
            self._tester.end(*(("failed", styles.complaint(self._output)) if failed else ("passed", "")))
        self._check_depth = max(self._check_depth - 1, 0)

    def close_forth(self) -> None:
        self._forth.close()
