"""Runs a selection, with its file loaded up to there."""

from collections.abc import Callable

from runtime.display import TopLevelKinds
from runtime.errors import FAULTS, Bye, Quit, Stop
from runtime.inputs import Input
from runtime.jobs import Evaluate, Values
from runtime.loading import Finished, Loader
from runtime.sandbox import Sandbox

_MOST_PRINTED = 1000


def evaluate(request: Evaluate) -> Values:
    job = request.job
    loader = Loader.in_sandbox(job, host := Sandbox(job), brief=True)
    forth, interpreter = loader.forth, loader.interpreter
    kinds = TopLevelKinds(forth, request.effects)
    forth.tester.report = lambda result: None

    def follow(name: str, run: Callable[[], None]) -> None:
        effect = None if forth.definition else kinds.effect_of(name)
        kinds.slots()
        run()
        kinds.slots(effect)

    def watch(source: Input, name: str, run: Callable[[], None]) -> None:
        column = len(source.text[: source.column].decode("utf-8", "replace"))
        if source.path == job.path and (source.line, column) >= (request.line, request.column):
            raise Finished
        follow(name, run)

    def shown() -> str:
        return " ".join(f"( {interpreter.shown(kinds.slots())} )".split())

    loader.watch = watch
    loader.load([job.path])
    loader.allow_time()
    interpreter.step = lambda source, name: follow(name, lambda: loader.harness.interpret(name))
    interpreter.after_file = lambda path: None
    before, after, problem = shown(), "", ""
    host.output.clear()
    host.notes.clear()
    try:
        interpreter.load("", request.text.encode("utf-8", "replace"))
        after = shown()
    except (*FAULTS, Stop, Quit, Bye) as error:
        problem = loader.explain(error)
    printed = host.output[:_MOST_PRINTED].decode("utf-8", "replace") + "..." * (
        len(host.output) > _MOST_PRINTED
    )
    notes = [*host.notes, *(f"after a fault at {one.told(job.path)}" for one in loader.faults[:1])]
    return Values(before, after, printed, "; ".join(notes), problem)
