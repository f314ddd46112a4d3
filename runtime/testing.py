"""Runs the tests of files."""

from collections.abc import Callable, Sequence

from runtime import styles
from runtime.covered import Covered
from runtime.host import Captured
from runtime.inputs import Input
from runtime.jobs import Cover, Job, RunTests, TestResult, trouble
from runtime.loading import Finished, Loader
from runtime.sandbox import Sandbox
from runtime.tracing.coverage import Coverage


def in_sandbox(request: RunTests) -> list[TestResult]:
    job = request.job
    return _results(Loader.in_sandbox(job, Sandbox(job)), [job.path], request.line)


def cover_in_sandbox(request: Cover) -> tuple[list[TestResult], Covered]:
    loader, covered = Loader.in_sandbox(request.job, Sandbox(request.job)), Covered()
    return _results(loader, request.paths, request.line, covered), covered


def run_tests(
    job: Job, paths: Sequence[str] = (), seconds_a_word: float | None = None, covered: Covered | None = None
) -> list[TestResult]:
    """With the user's rights. `paths` are files that the job's plan loads: by default, the job's own."""
    host = Captured(job.folders, job.buffers, metered=seconds_a_word is not None)
    loader = Loader(job, host, seconds_a_word or float("inf"), float("inf"))
    try:
        return _results(loader, paths or [job.path], None, covered)
    finally:
        loader.forth.close()


def _results(
    loader: Loader, paths: Sequence[str], line: int | None, covered: Covered | None = None
) -> list[TestResult]:
    results: list[TestResult] = []
    tester, output = loader.forth.tester, loader.host.output

    coverage = None if covered is None else Coverage(loader.forth)

    def report(result: TestResult) -> None:
        if result.path in paths and line in (None, result.line):
            results.append(result._replace(output=styles.printed(output.decode(errors="replace"))))

    def stop_after_line(source: Input, name: str, run: Callable[[], None]) -> None:
        if line and results and source.path in paths and source.line >= line and not tester.test:
            raise Finished
        if coverage:
            coverage.watch(source, name, run)
        else:
            run()

    tester.on_open, tester.report, loader.watch = output.clear, report, stop_after_line
    loader.harness.tested, loader.harness.checks = paths, loader.job.checks
    loader.load(paths)
    loader.harness.finish()
    if coverage and covered is not None:
        coverage.add_to(covered)
    results += [one for one in loader.harness.assertions.values() if line in (None, one.line)]
    if line is None or not results:
        results += [trouble(*fault) for fault in loader.faults]
    return in_order(results, paths)


def in_order(results: list[TestResult], paths: Sequence[str]) -> list[TestResult]:
    """A fault in a file that is loaded earlier comes first, as it may be the cause of the rest."""
    order = {path: place for place, path in enumerate(paths)}
    return sorted(results, key=lambda result: (order.get(result.path, -1), result.path, result.line))
