"""Which of inference's findings stand. A body gets one at most: what follows from it would only be noise."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeVar
from weakref import WeakKeyDictionary

from analyzer.checks.context import Context
from analyzer.checks.registry import rules_of
from analyzer.checks.rule import Excuse
from analyzer.checks.whole_program.refining import whole_program
from analyzer.diagnostics.diagnostic import Diagnostic, Label
from analyzer.inference.findings import DepthFinding, Finding, ReturnStackFinding
from analyzer.inference.routine import Routine
from analyzer.inference.verdict import Verdict
from analyzer.language.syntax.tokens import Token
from analyzer.reader.form import Form

Kind = TypeVar("Kind", bound=Finding)
_TOO_MANY_AGAINST = 4
"""What the program seemed to show finds the odd one out. So many are no longer that."""
_first: WeakKeyDictionary[Verdict, Finding | None] = WeakKeyDictionary()
_of_file: WeakKeyDictionary[Context, list[tuple[Finding, int, str]]] = WeakKeyDictionary()


def reported(routine: Routine, verdict: Verdict | None = None) -> Finding | None:
    """The first finding that no idiom excuses."""
    verdict = verdict or routine.verdict
    if not verdict.findings:
        return None
    if verdict not in _first:
        excuses = rules_of(Excuse)
        standing = (
            finding
            for finding in verdict.findings
            if not any(isinstance(finding, one.of) and one.applies(finding, routine) for one in excuses)
        )
        _first[verdict] = next(standing, None)
    return _first[verdict]


def each_finding(
    kind: type[Kind], describe: Callable[[Kind], Diagnostic]
) -> Callable[[Context], Iterator[Diagnostic]]:
    """For a check that puts one kind of finding into words."""
    described: WeakKeyDictionary[Kind, Diagnostic] = WeakKeyDictionary()

    def in_file(context: Context) -> Iterator[Diagnostic]:
        if context not in _of_file:
            _of_file[context] = list(_standing(context))
        against = Counter(premise for _, _, premise in _of_file[context] if premise)
        for finding, shift, premise in _of_file[context]:
            if isinstance(finding, kind):
                if finding not in described:
                    described[finding] = describe(finding)
                one = described[finding].moved(shift)
                if against[premise] >= _TOO_MANY_AGAINST:
                    yield one.as_note(f", if {premise}; {against[premise]} definitions speak against that")
                else:
                    yield one._replace(message=f"{one.message}, given that {premise}") if premise else one

    return in_file


def label(token: Token, text: object) -> Label:
    return Label(token.start, token.end, str(text))


def _standing(context: Context) -> Iterator[tuple[Finding, int, str]]:
    program = whole_program(context)
    for _, shift, routines in program.worth_judging():
        for routine in routines:
            refined = None if program.is_settled(routine) else program.refined(routine)
            if finding := reported(routine, refined.verdict if refined else None):
                yield finding, shift, refined.premise if refined and finding.of_depth else ""
    # Code for another system is held to its comments only where it means the same on every system.
    for form, shift in context.file.placed(skipped=True):
        if not form.imported and all(claim.comment for _, claim in form.bodies if " " not in claim.name):
            for finding in map(reported, form.routines):
                if isinstance(finding, ReturnStackFinding) or (
                    isinstance(finding, DepthFinding) and not _depends_on_sizes(form)
                ):
                    yield finding, shift, ""


def _depends_on_sizes(form: Form) -> bool:
    """Floats may be on the data stack there and take any number of its cells, unless a comment says not."""
    if all(claim.comment and "f:" in claim.comment.value.text.lower() for _, claim in form.bodies):
        return False
    return any(token.word and token.word.effect and token.word.effect.has_floats for token in form.tokens)
