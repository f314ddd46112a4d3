"""A form's definitions, with the effects that the whole program gives them."""

from dataclasses import replace

from analyzer.checks.context import Context
from analyzer.checks.whole_program.refining import WholeProgram, whole_program
from analyzer.inference.verdict import Verdict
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
    if word.category == "defer" and not routine and (fact := program.of_word(word)):
        effect = fact.summary.effect
        return naming.definition(
            Verdict(Basis.INFERRED, effect, effect, guess="" if fact.certain else fact.premise)
        )
    return first
