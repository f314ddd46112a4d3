"""Compares a body's paths with each other and with its comment."""

from collections.abc import Iterator

from analyzer.inference import readings
from analyzer.inference.findings import (
    Finding,
    LeakingLoop,
    LeavesReturnCell,
    LeavesTooMuch,
    LoopCollision,
    TakesCallersCell,
    TakesTooMuch,
    UnevenPaths,
    WrongComment,
    WrongOperand,
)
from analyzer.inference.readings import Fit
from analyzer.inference.run import Leak, comparable
from analyzer.inference.solution import Solution
from analyzer.inference.state import State, difference, told_apart
from analyzer.inference.wrong_stack import on_wrong_stack
from analyzer.language.facts import Cause
from analyzer.language.flow.graph import Exit
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word

_TESTS = (Exit.BRANCH, Exit.OF, Exit.LOOP, Exit.PLUS_LOOP)


def findings_of(solution: Solution) -> list[Finding]:
    """The likeliest cause first."""
    found = list(_of_return_stack(solution))
    if solution.machine.reason and solution.machine.reason.cause == Cause.TOO_LARGE:
        return found
    if not solution.claim.varies and (finding := _of_depths(solution)):
        found.append(finding)
    return found


def _of_return_stack(solution: Solution) -> Iterator[Finding]:
    if collisions := solution.machine.collisions:
        yield LoopCollision(solution, collisions[0])
    elif any(state.returns_taken for state in solution.run.exits):
        for state, fit in zip(solution.exits, solution.fits, strict=True):
            if state.shape[2] < 0:
                yield TakesCallersCell(solution, state, solution.claim.binding and not fit)
        for state in solution.run.exits:
            if state.lost and state.shape[2] < 0:
                yield TakesCallersCell(solution, state, against_comment=False)
    else:
        yield from (LeavesReturnCell(solution, state) for state in solution.run.exits if state.returns)


def _of_depths(solution: Solution) -> Finding | None:
    if leaks := solution.run.leaks:
        leak = next((one for one in leaks if not _explained(solution, one)), None)
        return LeakingLoop(solution, leak) if leak else None
    exits = list(zip(solution.exits, solution.fits, strict=True))
    # A path that takes its return address does not go back to the caller.
    exits = [(state, fit) for state, fit in exits if state.shape[2] >= 0] or exits
    finding = _uneven(solution, exits) or _against_comment(solution, exits)
    if finding or not solution.machine.reason:
        return finding
    return _takes_too_much(solution) or _uneven_near_unknown(solution) or _leaves_too_much(solution)


def _explained(solution: Solution, leak: Leak) -> bool:
    """A loop may take what an unknown word has left, or leave what one will take."""
    cells, floats, returns = difference(leak.before, leak.after)
    if returns:
        return leak.after.lost
    start = leak.opener.start if leak.opener else 0
    places = [one.token.start for one in solution.machine.unfollowed]
    if cells < 0 or floats < 0:
        return any(place < leak.closer.start for place in places)
    return any(place > start for place in places)


def _uneven(solution: Solution, exits: list[tuple[State, Fit | None]]) -> Finding | None:
    if len(exits) < 2 or any(state.returns_taken for state, _ in exits):
        return None
    binding = solution.claim.binding
    fitting = [state for state, fit in exits if fit]
    if len(fitting) == len(exits):
        # One name may be read as one cell or as two, but not as both.
        doubled = binding and not _lists_outcomes(solution) and not told_apart(*fitting[:2])
        return UnevenPaths(solution, *fitting[:2]) if doubled else None
    good = fitting[0] if fitting else exits[-1][0]
    for state, fit in exits:
        if not fit and state is not good and ((binding and fitting) or not told_apart(good, state)):
            return UnevenPaths(solution, good, state)
    return None


def _lists_outcomes(solution: Solution) -> bool:
    return solution.comment is not None and any(len(one.outputs) > 1 for one in solution.comment.diagrams)


def _against_comment(solution: Solution, exits: list[tuple[State, Fit | None]]) -> Finding | None:
    exit = next((state for state, fit in exits if not fit), None)
    if exit is None:
        return None
    guessed = solution.machine.guessed
    seen = solution.machine, solution.display, solution.exits
    if not solution.claim.binding:
        unstated = solution.comment is None and not (solution.machine.doubts or guessed)
        mixed = next(on_wrong_stack(*seen, only_literals=True), None) if unstated else None
        return WrongOperand(solution, mixed) if mixed else None
    if solution.first.leaks:
        return LeakingLoop(solution, solution.first.leaks[0])
    if not guessed and (likely := next(on_wrong_stack(*seen), None)):
        return WrongOperand(solution, likely)
    return WrongComment(solution, exit)


def _takes_too_much(solution: Solution) -> Finding | None:
    if solution.comment is None or not solution.claim.binding:
        return None
    cells, floats = readings.most_inputs(solution.comment, solution.target)
    for short in solution.machine.shortfalls:
        if short.taken > (given := floats if short.floats else cells + solution.claim.hidden_inputs):
            return TakesTooMuch(solution, short, given)
    return None


def _leaves_too_much(solution: Solution) -> Finding | None:
    if solution.comment is None or not solution.claim.binding:
        return None
    listed = readings.most_outputs(solution.comment, solution.target)
    for state in solution.run.exits:
        if state.lost and (made := sum(item.token is not None for item in state.cells)) > listed:
            return LeavesTooMuch(solution, state, made, listed)
    return None


def _uneven_near_unknown(solution: Solution) -> Finding | None:
    """Paths that part after the last unknown word, or that come to one with nothing to tell them apart."""
    one_outcome = solution.claim.binding and not _lists_outcomes(solution)
    for first, *others in comparable([state for state in solution.run.exits if state.lost]):
        for other in others:
            if first.shape[:2] != other.shape[:2] and (one_outcome or not told_apart(first, other)):
                return UnevenPaths(solution, first, other)
    if solution.run.growth or not solution.run.joins:
        return None
    blocks = solution.body.graph.blocks
    last_test = max(
        (block.cause.start for block in blocks if block.cause and block.exit in _TESTS), default=0
    )
    arriving: dict[Token, list[State]] = {}
    for token, _, callee, before in solution.machine.unfollowed:
        # A later test may sort the paths out, and each may bring its own token to run.
        if token.start > last_test and callee and callee is not token and not _says_it_varies(callee):
            before.arm = token
            arriving.setdefault(token, []).append(before)
    for states in arriving.values():
        for first, *others in comparable(states):
            for other in others:
                if first.shape[:2] != other.shape[:2] and not told_apart(first, other):
                    return UnevenPaths(solution, first, other)
    return None


def _says_it_varies(callee: object) -> bool:
    return isinstance(callee, Word) and bool(callee.declaration) and callee.effect is None
