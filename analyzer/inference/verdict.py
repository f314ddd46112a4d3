"""What inference has found of a body."""

from dataclasses import dataclass, field

from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.effect import Effect
from analyzer.language.facts import Basis, Reason


@dataclass(slots=True)
class Verdict:
    basis: Basis
    effect: Effect | None
    """What is shown for the definition."""
    for_callers: Effect | None
    reason: Reason | None = None
    trusted: bool = True
    body_effect: Effect | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)
