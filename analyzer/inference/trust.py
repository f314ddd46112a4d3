"""What the callers of a body go by, and whether they may be blamed for disagreeing with it."""

from collections.abc import Sequence

from analyzer.inference import readings
from analyzer.inference.assumptions import Summary
from analyzer.inference.solution import Solution
from analyzer.inference.summary import summarise
from analyzer.language.effect import Effect, Kind
from analyzer.language.facts import Cause, Reason
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role

_VARYING = frozenset([Cause.LOOP_VARIES, Cause.COMPUTED_COUNT])


def usable(effect: Effect | None) -> Effect | None:
    """The effect as a caller meets it, if a caller can be followed through it."""
    if effect is None:
        return None
    if len(effect.outcomes) > 1 and not readings.all_told_apart(effect.outcomes):
        effect = readings.assuming_nonzero(effect)
        if not readings.all_told_apart(effect.outcomes):
            return None
    if not effect.returns_in and not effect.returns_out:
        return effect
    if effect.returns_in == effect.returns_out == 2 and effect.counts == (0, 0, 0, 0):
        return None  # It changes places with its caller's caller, which then runs and may do anything.
    if effect.returns_in and effect.returns_out:
        # The top cell is the way back to the caller, who sees only what happens under it.
        return effect._replace(returns_in=effect.returns_in - 1, returns_out=effect.returns_out - 1)
    return None


def of_sound_body(solution: Solution, found: Effect) -> Summary:
    comment = solution.comment
    confirmed = bool(solution.fits) and all(solution.fits)
    effect = usable(found)
    if effect is None:
        # Its outcomes cannot be told apart, or it returns in a way of its own.
        return Summary(usable(solution.stated) if confirmed else None, trusted=False)
    # A far-fetched reading may fit by chance, and what a token does is not in the comment at all.
    likely = not solution.machine.doubts or (
        confirmed
        and not any(slot.kind is Kind.XT for slot in effect.cells)
        and not any(word.sends_messages for word in solution.machine.doubts)
        and comment is not None
        and found.has_floats in readings.with_floats(comment, solution.target)
    )
    return Summary(effect, likely and (effect.outcomes == found.outcomes or found.counts is not None))


def of_faulty_body(solution: Solution, found: Effect) -> Summary:
    """Either the comment or the body is wrong, so callers may agree with either."""
    if not solution.claim.binding:
        return Summary(usable(found), trusted=False)
    fitting = [(state, fit) for state, fit in zip(solution.exits, solution.fits, strict=True) if fit]
    meant = (
        usable(summarise(solution.machine, [s for s, _ in fitting], [f for _, f in fitting]))
        if fitting
        else None
    )
    return Summary(meant or usable(solution.stated), False, usable(found) or meant)


def of_unfollowed_body(solution: Solution, reason: Reason) -> Summary:
    """The comment stands in, and binds callers unless the body gives cause to think that it is loose."""
    comment, claim, stated = solution.comment, solution.claim, solution.stated
    if comment is None or claim.lenient or not readings.is_plain(comment) or reason.cause in _VARYING:
        return Summary(usable(stated), trusted=False)
    ops = solution.body.ops
    loose = (
        (stated is not None and any(slot.kind is Kind.XT for slot in stated.cells))
        or (claim.hidden_inputs and reason.cause == Cause.UNKNOWN_XT)
        or any(op.word and op.word.declaration and not op.word.effect for op in ops)
        or sends_messages(ops)
        or _ends_by_executing(solution, stated)
        or _hides_floats(solution, stated)
    )
    return Summary(usable(stated), not loose)


def sends_messages(ops: Sequence[Token]) -> bool:
    """Whether it runs a selector of no known effect, whose methods may take more than any comment lists."""
    unknown = (
        op.word for op in ops if op.word and op.word.category in ("does", "word") and not op.word.effect
    )
    # Object systems mark their selectors with a colon.
    return any(word.dispatches or ":" in (word.name[:1], word.name[-1:]) for word in unknown)


def _ends_by_executing(solution: Solution, stated: Effect | None) -> bool:
    """Such a word's comment often leaves out the results, as they are those of the word that it runs."""
    gives = stated is not None and any(any(outcome) for outcome in stated.outcomes)
    takes = stated is None or bool(stated.cells)
    return takes and not gives and [op.op for op in solution.body.ops[-1:]] == [Role.EXECUTE]


def _hides_floats(solution: Solution, stated: Effect | None) -> bool:
    """Whether the body works on floats that the likeliest reading of its comment takes for cells."""
    if stated is None or stated.has_floats:
        return False
    named = stated.cells or any(outcome.cells for outcome in stated.outcomes)
    return bool(named) and any(
        op.word and op.word.effect and op.word.effect.has_floats for op in solution.body.ops
    )
