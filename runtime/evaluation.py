"""Answers requests by really running the code: test results, and values for hover."""

import os
from collections.abc import Callable

from analyzer.effect import Effect, Part
from analyzer.numbers import Double, read_number
from analyzer.words.notation import effect_of
from analyzer.words.table import rows
from runtime.display import part_of, parts_after, stacks
from runtime.errors import FAULTS, Bye, Quit, Stop, Throw
from runtime.interpreter import Input
from runtime.jobs import Job, Observe, Request, RunTests, Sample, TestResult, Values
from runtime.loading import Finished, Loader, explain
from runtime.machine import BASE
from runtime.words import Word

HOVER_SECONDS = 0.9
TEST_SECONDS = 60.0
_HOVER_SECONDS_A_WORD = 0.3
_TEST_SECONDS_A_WORD = 10.0
_MOST_PRINTED = 1000


def answer(request: Request) -> list[TestResult] | Values:
    if isinstance(request, RunTests):
        return run_tests(request.job, request.line, sandboxed=True)
    try:
        return _Observer(request).values() if isinstance(request, Observe) else _Sampler(request).values()
    except Throw as error:
        return Values(problem=error.message)


def trouble(path: str, line: int, message: str) -> TestResult:
    """A row for what went wrong outside any test."""
    return TestResult(path, line, 1, "", "", "error", "", "", message)


def run_tests(job: Job, line: int | None = None, sandboxed: bool = False) -> list[TestResult]:
    try:
        loader = Loader(job, _TEST_SECONDS_A_WORD, TEST_SECONDS) if sandboxed else Loader(job, None)
    except Throw as error:
        return [trouble(job.path, 1, error.message)]
    results: list[TestResult] = []

    def report(result: TestResult) -> None:
        if result.path == job.path and line in (None, result.line):
            results.append(result)

    def stop_after_line(source: Input, name: str, run: Callable[[], None]) -> None:
        if (
            line
            and results
            and source.path == job.path
            and source.line >= line
            and not loader.forth.tester.test
        ):
            raise Finished
        run()

    loader.forth.tester.report, loader.watch = report, stop_after_line
    loader.load()
    if loader.forth.tester.test:
        loader.forth.tester.fail("this test has no `}T`")
    if line is None or not results:
        own = [fault for fault in loader.faults if fault[0] == job.path]
        results += [trouble(*fault) for fault in own or ([] if results else loader.faults[-1:])]
    return sorted(results, key=lambda result: result.line)


class _Hover:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.loader = Loader(job, _HOVER_SECONDS_A_WORD, HOVER_SECONDS)
        self.forth = self.loader.forth
        self.forth.tester.report = lambda result: None
        self.parts: list[Part] = []
        self.found: Values | None = None

    def measure(self, run: Callable[[], object], effect: Effect | None, origin: str = "") -> Values:
        """Runs a word, and shows the stacks around it."""
        forth, output = self.forth, self.loader.host.output
        cells, before = forth.cells[:], self.shown()
        output.clear()
        try:
            run()
        except (*FAULTS, Stop, Quit, Bye) as error:
            after, problem = "", explain(error)
        else:
            self.parts = parts_after(self.parts, cells, forth.cells, effect)
            after, problem = self.shown(), ""
        printed = output[:_MOST_PRINTED].decode("utf-8", "replace") + "..." * (len(output) > _MOST_PRINTED)
        caveat = f"after a fault at {self.last_fault()}" if self.loader.faults else ""
        return Values(before, after, printed, "; ".join(filter(None, (origin, caveat))), problem)

    def shown(self) -> str:
        cells = self.forth.cells
        self.parts = [*self.parts, *[Part.WHOLE] * len(cells)][: len(cells)]
        return " ".join(f"( {stacks(self.forth, cells, self.forth.floats, self.parts)} )".split())

    def last_fault(self) -> str:
        path, line, message = self.loader.faults[-1]
        return f"line {line}{'' if path == self.job.path else ' of ' + os.path.basename(path)}: {message}"

    def unreached(self, otherwise: str) -> Values:
        return Values(problem=f"loading failed at {self.last_fault()}" if self.loader.faults else otherwise)


class _Observer(_Hover):
    def __init__(self, request: Observe) -> None:
        super().__init__(request.job)
        self.request = request

    def values(self) -> Values:
        self.loader.watch = self.watch
        self.loader.load()
        return self.found or self.unreached("this does not run when the file is loaded")

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        request, forth = self.request, self.forth
        if source.path == self.job.path and source.line > request.line:
            raise Finished
        if forth.definition:
            run()
            return
        effect = self.effect_of(name)
        if source.path == self.job.path and source.line == request.line and source.lines:
            column = len(source.lines[source.line][: source.column].decode("utf-8", "replace"))
            if column == request.column:
                self.found = self.measure(run, effect)
                raise Finished
        cells = forth.cells[:]
        self.parts = [*self.parts, *[Part.WHOLE] * len(cells)][: len(cells)]
        run()
        self.parts = parts_after(self.parts, cells, forth.cells, effect)

    def effect_of(self, name: str) -> Effect | None:
        word = self.forth.find(name)
        if word is None:
            return (
                effect_of("-- d") if isinstance(read_number(name, self.forth.fetch(BASE)), Double) else None
            )
        if word.kind == "builtin":
            return effect_of(rows(self.job.target.dialect)[word.name].notation)
        return self.request.effects.get(name.lower())


class _Sampler(_Hover):
    def __init__(self, request: Sample) -> None:
        super().__init__(request.job)
        self.request = request

    def is_wanted(self, word: Word | None) -> bool:
        request = self.request
        return word is not None and (word.name, word.path, word.line) == (
            request.name,
            request.path,
            request.line,
        )

    def values(self) -> Values:
        self.loader.watch = self.watch
        self.loader.load()
        if self.found:
            return self.found
        word = next((word for word in reversed(self.forth.words) if self.is_wanted(word)), None)
        effect = self.request.effect
        if word is None or (word.kind == "colon" and word.graph is None):
            return self.unreached("it is not defined when the file is loaded")
        if effect is None or not self.request.numeric:
            return Values(problem="no test calls it, and its inputs are not known to be plain numbers")
        self.loader.interpreter.recover()
        self.parts = [part_of(slot) for slot in effect.cells]
        numbers = iter(range(3, 1000, 2))
        self.forth.push(*(0 if part is Part.HIGH else next(numbers) for part in self.parts))
        self.forth.floats += [next(numbers) / 2 for _ in effect.floats]
        self.loader.allow_time()
        return self.measure(word.run, effect, "with sample inputs" if effect.cells or effect.floats else "")

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        forth, test, effect = self.forth, self.forth.tester.test, self.request.effect
        latest = forth.latest
        # Nothing later can change a constant, once a structure that it names has ended.
        if latest and latest.kind == "constant" and self.is_wanted(latest) and not forth.cells:
            raise Finished
        takes_inputs = effect is None or effect.cells or effect.floats
        if not (test and takes_inputs and forth.definition is None and self.is_wanted(forth.find(name))):
            run()
            return
        inputs = [part_of(slot) for slot in effect.cells] if effect else []
        self.parts = ([Part.WHOLE] * len(forth.cells) + inputs)[len(inputs) :]
        self.found = self.measure(run, effect, f"from the test on line {test.result.line}")
        raise Finished
