"""Finds the values for a hover by really running the code."""

import os
import re
from collections.abc import Callable

from analyzer.language.effect import Effect, Kind, Part
from analyzer.language.numbers import Double, read_literal
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import rows
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.display import WHOLE, Cell, part_of, parts_after
from runtime.errors import FAULTS, Bye, Quit, Stop
from runtime.inputs import Input
from runtime.jobs import Evaluate, Fault, Job, Observe, Question, Sample, Values
from runtime.loading import Finished, Loader
from runtime.memory import BASE
from runtime.sandbox import Sandbox
from runtime.words import Word

_SHARE_A_WORD = 1 / 3
_MOST_PRINTED = 1000


def values(request: Question) -> Values:
    if isinstance(request, Sample):
        return _Sampler(request).values()
    return (_Evaluator(request) if isinstance(request, Evaluate) else _Observer(request)).values()


class _Hover:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.loader = Loader.in_sandbox(job, Sandbox(job), brief=True)
        self.forth = self.loader.forth
        self.forth.tester.report = lambda result: None
        self.parts: list[Cell] = []
        self.found: Values | None = None
        self.faults_before = 0

    def measure(
        self, run: Callable[[], object], effect: Effect | None, origin: str = "", word: Word | None = None
    ) -> Values:
        """Runs a word, and shows the stacks around it."""
        forth, output = self.forth, self.loader.host.output
        cells, before = forth.cells[:], self.shown()
        faults = self.loader.faults[:]
        output.clear()
        self.loader.host.notes.clear()
        try:
            run()
        except (*FAULTS, Stop, Quit, Bye) as error:
            after, problem = "", self.loader.explain(error)
        else:
            self.parts = parts_after(self.parts, cells, forth.cells, effect)
            after, problem = self.shown(), ""
        printed = output[:_MOST_PRINTED].decode("utf-8", "replace") + "..." * (len(output) > _MOST_PRINTED)
        if word and not problem and not _uses_state(word):
            # A fault after its definition can change only the data that it reads.
            faults = faults[: self.faults_before]
        notes = [
            origin,
            *self.loader.host.notes,
            *(f"after a fault at {self.told(one)}" for one in faults[-1:]),
        ]
        return Values(before, after, printed, "; ".join(filter(None, notes)), problem)

    def shown(self) -> str:
        cells = self.forth.cells
        self.parts = [*self.parts, *[WHOLE] * len(cells)][: len(cells)]
        return " ".join(f"( {self.forth.interpreter.shown(self.parts)} )".split())

    def told(self, fault: Fault) -> str:
        path, line, message = fault
        return f"line {line}{'' if path == self.job.path else ' of ' + os.path.basename(path)}: {message}"

    def unreached(self, otherwise: str) -> Values:
        faults = self.loader.faults
        return Values(problem=f"loading failed at {self.told(faults[-1])}" if faults else otherwise)


class _Observer(_Hover):
    def __init__(self, request: Observe | Evaluate) -> None:
        super().__init__(request.job)
        self.request = request

    def values(self) -> Values:
        self.loader.watch = self.watch
        self.loader.load([self.job.path])
        return self.found or self.unreached("this does not run when the file is loaded")

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        request, forth = self.request, self.forth
        if source.path == self.job.path and source.line > request.line and source.block is None:
            raise Finished
        if forth.definition:
            run()
            return
        effect = self.effect_of(name)
        if source.path == self.job.path and source.line == request.line and source.lines:
            column = len(source.text[: source.column].decode("utf-8", "replace"))
            if column == request.column:
                self.found = self.measure(run, effect)
                raise Finished
        self.follow(run, effect)

    def follow(self, run: Callable[[], None], effect: Effect | None) -> None:
        """Runs a word, and keeps track of which cells are halves of doubles."""
        cells = self.forth.cells[:]
        self.parts = [*self.parts, *[WHOLE] * len(cells)][: len(cells)]
        run()
        self.parts = parts_after(self.parts, cells, self.forth.cells, effect)

    def effect_of(self, name: str) -> Effect | None:
        word = self.forth.find(name)
        if word is None:
            number = read_literal(name, self.forth.fetch(BASE), self.job.target)
            notation = "-- d" if isinstance(number, Double) else "-- r" if isinstance(number, float) else ""
            return effect_of(notation, self.job.target.float_cells) if notation else None
        if word.kind == "builtin":
            return effect_of(rows(self.job.target.dialect)[word.name].notation, self.job.target.float_cells)
        return self.request.effects.get(name.lower())


class _Evaluator(_Observer):
    request: Evaluate

    def values(self) -> Values:
        loader = self.loader
        loader.watch = self.watch
        loader.load([self.job.path])
        loader.allow_time()
        parts: list[Cell] = []

        def step(source: Input, name: str) -> None:
            self.follow(lambda: loader.harness.interpret(name), self.effect_of(name))
            parts[:] = self.parts

        loader.interpreter.step, loader.interpreter.after_file = step, lambda path: None
        found = self.measure(
            lambda: loader.interpreter.load("", self.request.text.encode("utf-8", "replace")), None
        )
        self.parts = parts
        return found._replace(after=self.shown()) if found.after else found

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        column = len(source.text[: source.column].decode("utf-8", "replace"))
        if source.path == self.job.path and (source.line, column) >= self.request[1:3]:
            raise Finished
        self.follow(run, None if self.forth.definition else self.effect_of(name))


class _Sampler(_Hover):
    def __init__(self, request: Sample) -> None:
        super().__init__(request.job)
        self.request = request
        self.defined = False

    def is_wanted(self, word: Word | None) -> bool:
        request = self.request
        return word is not None and (word.name, word.path, word.line) == (
            request.name,
            request.path,
            request.line,
        )

    def values(self) -> Values:
        self.loader.watch = self.watch
        self.loader.load([self.job.path])
        if self.found:
            return self.found
        word = next((word for word in reversed(self.forth.dictionary.words) if self.is_wanted(word)), None)
        effect = self.request.effect
        if word is None or (word.kind == "colon" and word.graph is None):
            return self.unreached("it is not defined when the file is loaded")
        if effect is None or not self.request.numeric:
            return Values(problem="no test calls it, and its inputs are not known to be plain numbers")
        self.loader.interpreter.recover()
        self.parts = [part_of(slot) for slot in effect.cells]
        numbers = iter(range(3, 1000, 2))
        for slot in (*effect.cells, *effect.floats):
            if slot.kind is not Kind.FLOAT:
                self.forth.push(0 if slot.part is Part.HIGH else next(numbers))
            elif slot.part <= Part.LOW:
                self.forth.push_float(next(numbers) / 2)
        self.loader.allow_time()
        run = self.forth.interpreter.prepared(word)
        return self.measure(run, effect, "with sample inputs" if effect.cells or effect.floats else "", word)

    def watch(self, source: Input, name: str, run: Callable[[], None]) -> None:
        forth, test, effect = self.forth, self.forth.tester.test, self.request.effect
        latest = forth.latest
        if self.is_wanted(latest) and not self.defined:
            self.defined, self.faults_before = True, len(self.loader.faults)
        # Nothing later can change a constant, once a structure that it names has ended.
        if latest and latest.kind == "constant" and self.is_wanted(latest) and not forth.cells:
            raise Finished
        takes_inputs = effect is None or effect.cells or effect.floats
        if not (test and takes_inputs and forth.definition is None and self.is_wanted(forth.find(name))):
            run()
            return
        inputs = [part_of(slot) for slot in effect.cells] if effect else []
        self.parts = ([WHOLE] * len(forth.cells) + inputs)[len(inputs) :]
        self.found = self.measure(run, effect, f"from the test on line {test.result.line}")
        raise Finished


def _uses_state(word: Word) -> bool:
    """Whether its results may depend on more than its inputs, and so on code that failed to load."""
    seen, waiting = {word}, [word]
    while waiting:
        one = waiting.pop()
        inline = one.inline and not re.search("fetch|memory", str(one.inline))
        if not (one.graph or inline or one.kind == "constant" or is_builtin(one, *RETURN_OPS, "?dup")):
            return True
        blocks = one.graph.blocks if one.graph else []
        called = {op.value for block in blocks for op in block.ops if op.kind == "call"} - seen
        seen |= called
        waiting += called
    return False
