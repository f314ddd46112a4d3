"""The effect of a word for the tokens and counts that one caller gives it."""

from functools import partial

from analyzer.inference import readings
from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions
from analyzer.inference.machine import Machine
from analyzer.inference.run import Run
from analyzer.inference.summary import aligned, summarise
from analyzer.language.effect import Effect
from analyzer.language.flow.compiled import Compiled
from analyzer.language.syntax.tokens import Token
from analyzer.language.values import Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word

_MOST_NESTED = 4
_MOST_KEPT = 64


def top_level_machine(target: Target, assumptions: Assumptions = NOTHING_ASSUMED) -> Machine:
    return Machine(target, partial(_specialise, target, 0), (), assumptions)


def _specialise(
    target: Target, nesting: int, word: Word, values: tuple[object, ...], assumptions: Assumptions
) -> Effect | None:
    body = word.body
    if body is None or nesting >= _MOST_NESTED:
        return None
    if assumptions.summaries and any(isinstance(v, Xt) and v.word in assumptions.summaries for v in values):
        return _effect_for(body, target, nesting, values, assumptions)
    key = (nesting, *values)
    if key not in body.specialised:
        if len(body.specialised) > _MOST_KEPT:
            body.specialised.clear()
        body.specialised[key] = _effect_for(body, target, nesting, values, NOTHING_ASSUMED)
    return body.specialised[key]


def _effect_for(
    body: Compiled[Token], target: Target, nesting: int, values: tuple[object, ...], assumptions: Assumptions
) -> Effect | None:
    machine = Machine(target, partial(_specialise, target, nesting + 1), values, assumptions)
    machine.path_sensitive = True
    run = Run(body.graph, machine, unroll=True)
    if machine.reason or run.leaks or machine.collisions or machine.doubts or not run.exits:
        return None
    exits = aligned(machine, run.merged(run.exits, None))
    if any(state.returns or state.returns_taken for state in exits):
        return None
    effect = summarise(machine, exits, [None] * len(exits))
    return effect if readings.all_told_apart(effect.outcomes) else None


def never_returns(body: Compiled[Token], target: Target, values: tuple[object, ...]) -> bool:
    """Whether every path ends in `abort`, `bye` or the like, with these values on top of the stack."""
    machine = Machine(target, partial(_specialise, target, 1), values)
    return not (Run(body.graph, machine).exits or machine.reason or machine.collisions)
