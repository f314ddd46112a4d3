"""A form's definitions, with the effects that the whole program gives them."""

from dataclasses import replace

from analyzer.checks.context import Context
from analyzer.checks.findings import reported
from analyzer.checks.whole_program.refining import WholeProgram, whole_program
from analyzer.inference.findings import UnevenPaths
from analyzer.inference.routine import Routine
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Effect
from analyzer.language.facts import Basis, Definition
from analyzer.reader.draft import Naming
from analyzer.reader.form import Form


def definitions_in(form: Form, context: Context) -> list[Definition]:
    if context.target.system.typed:
        return form.definitions
    program = whole_program(context)
    return [_refined(*pair, program) for pair in zip(form.namings, form.definitions, strict=True)]


def definition_of(naming: Naming, context: Context) -> Definition:
    first = naming.definition()
    return first if context.target.system.typed else _refined(naming, first, whole_program(context))


def _refined(naming: Naming, first: Definition, program: WholeProgram) -> Definition:
    routine, word = naming.routine, naming.word
    if routine and not program.is_settled(routine):
        refined = program.refined(routine)
        return replace(naming.definition(refined.verdict), guess=refined.guess)
    if routine and (meant := _without_excused_paths(routine)):
        guess = "the paths that do not fit its comment are never taken"
        return replace(first, effect=meant, effect_text=str(meant), guess=guess)
    if word.category == "defer" and not routine and (fact := program.of_word(word)):
        effect = fact.summary.effect
        return naming.definition(
            Verdict(Basis.INFERRED, effect, effect, guess="" if fact.certain else fact.premise)
        )
    return first


def _without_excused_paths(routine: Routine) -> Effect | None:
    verdict = routine.verdict
    last = verdict.findings[-1] if verdict.findings and not verdict.reason else None
    fits = isinstance(last, UnevenPaths) and routine.claim.binding and any(last.solution.fits)
    return verdict.for_callers if fits and not reported(routine) else None
