"""What one body needs an unknown word to do, for its arms and loops to balance and its comment to hold."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from analyzer.checks.whole_program.agreement import changes
from analyzer.inference import readings
from analyzer.inference.assumptions import Assumptions, Callee, Summary
from analyzer.inference.claim import Claim
from analyzer.inference.comparing import findings_of
from analyzer.inference.routine import Routine
from analyzer.inference.solution import Solution
from analyzer.inference.state import ANY, FLOAT, difference
from analyzer.language.effect import Effect, Outcome

Change = tuple[int, int]
_MOST_CALLS = 4
_LARGEST = 12


class Vote(NamedTuple):
    change: Change | None
    """None where no fixed effect would do."""
    by_comment: bool


def guessed(change: Change) -> Summary:
    cells, floats = change
    effect = Effect((ANY,) * -cells, (FLOAT,) * -floats, (Outcome((ANY,) * cells, (FLOAT,) * floats),))
    return Summary(effect, net_only=True)


def vote(
    routine: Routine, callees: Collection[Callee], given: Assumptions, with_comment: bool = True
) -> Vote | None:
    """None where any effect would do, or where something else in the body is not known either."""
    assert routine.body is not None
    body, claim = routine.body, routine.claim
    if (claim.varies and with_comment) or claim.state_smart:
        return None
    stated = claim.comment.value if claim.comment and claim.binding and not claim.hidden_inputs else None
    if not (with_comment and stated and readings.is_plain(stated)):
        claim = Claim(claim.name)
        if len(body.graph.blocks) == 1:
            return None

    def solved(change: Change) -> Solution:
        return Solution(
            body, claim, routine.target, given.with_summaries(dict.fromkeys(callees, guessed(change)))
        )

    def agreed(change: Change) -> Vote:
        return Vote(change, claim.comment is not None)

    first = solved((0, 0))
    if first.machine.reason or first.machine.collisions:
        return None
    if _holds(first):
        return None if _holds(solved((1, 0))) else agreed((0, 0))
    return next(
        (agreed(change) for change in _candidates(first) if _holds(solved(change))), Vote(None, False)
    )


def _holds(solution: Solution) -> bool:
    """A far-fetched reading of the comment would let almost any effect pass."""
    if solution.reason or any(finding.of_depth for finding in findings_of(solution)):
        return False
    depths = {state.shape[:2] for state in solution.exits}
    return depths <= changes(solution.stated) if solution.stated else len(depths) < 2


def _candidates(solution: Solution) -> Iterator[Change]:
    """The word may be called several times on the way, and on either of two arms."""
    exits = solution.exits
    if solution.run.leaks:
        gaps = [difference(leak.after, leak.before)[:2] for leak in solution.run.leaks[:1]]
    elif solution.stated:
        wanted = sorted(changes(solution.stated))
        gaps = [
            (cells - state.shape[0], floats - state.shape[1]) for cells, floats in wanted for state in exits
        ]
    else:
        gaps = [difference(a, b)[:2] for a in exits[:2] for b in exits[:2]]
    tried = {(0, 0)}
    for calls in range(1, _MOST_CALLS + 1):
        for cells, floats in gaps[:4]:
            change = cells // calls, floats // calls
            if not (cells % calls or floats % calls or change in tried) and max(map(abs, change)) <= _LARGEST:
                tried.add(change)
                yield change
