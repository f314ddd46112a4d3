"""What inference has found of a body."""

from collections.abc import Sequence
from dataclasses import dataclass

from analyzer.inference.assumptions import Callee, Summary
from analyzer.inference.findings import Finding
from analyzer.language.effect import Effect
from analyzer.language.facts import Basis, Reason
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word


@dataclass(slots=True, eq=False, weakref_slot=True)
class Verdict:
    basis: Basis
    effect: Effect | None
    """What is shown for the definition."""
    for_callers: Effect | None
    reason: Reason | None = None
    trusted: bool = True
    body_effect: Effect | None = None
    findings: Sequence[Finding] = ()
    unknown: Sequence[Callee] = ()
    """What it runs whose effect is not known."""
    doubts: Sequence[Word] = ()
    """The words that it calls whose effect is in doubt."""
    unproven: bool = False
    """Whether it would have a finding if those words were trusted."""
    guess: str = ""
    """What the effect that is shown takes for granted."""
    unmatched: Sequence[Token] = ()
    """The last tests of rows that have no default, where the stacks are right only if one test holds."""

    @property
    def summary(self) -> Summary:
        return Summary(self.for_callers, self.trusted, self.body_effect)

    @property
    def balanced(self) -> bool:
        return not any(finding.of_depth for finding in self.findings)
