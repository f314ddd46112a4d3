"""Looks at the stacks inside a body."""

from collections.abc import Sequence
from heapq import merge

from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions
from analyzer.inference.claim import Claim
from analyzer.inference.display import Display
from analyzer.inference.routine import Routine
from analyzer.inference.solution import Solution
from analyzer.inference.state import Item, State
from analyzer.language.effect import Kind, Outcome
from analyzer.language.facts import Step
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import resolve_unfinished
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role


def _solved(ops: list[Token], claim: Claim, target: Target, end: Token, assumptions: Assumptions) -> Solution:
    return Solution(Body(resolve_unfinished(ops, end), ops), claim, target, assumptions)


def states_at(
    ops: list[Token],
    claim: Claim,
    target: Target,
    offsets: Sequence[int],
    assumptions: Assumptions = NOTHING_ASSUMED,
) -> tuple[Display, list[list[State]]]:
    """The states at each offset, in rising order, of steps whose control words need not balance."""
    probes = [Token(offset, offset, Op.PROBE) for offset in offsets]
    ops = list(merge(probes, ops, key=lambda op: op.start))
    solution = _solved(ops, claim, target, ops[-1].as_op(Role.SEMICOLON), assumptions)
    run = solution.watching(probes)
    return Display(run.machine, solution.display.inputs), [
        run.merged(run.seen[one][0], one) for one in probes
    ]


def step_in(routine: Routine, offset: int, assumptions: Assumptions, inputs: Outcome | None) -> Step | None:
    """The stacks around the step that starts at an offset, even where the definition is not finished."""
    ops, body = routine.ops, routine.body
    end = body.graph.blocks[-1].cause if body else None
    token = next((op for op in (*ops, end) if op and op.start == offset), None)
    if token is None:
        return None
    if body:
        solution = Solution(body, routine.claim, routine.target, assumptions)
    else:
        solution = _solved(ops, routine.claim, routine.target, ops[-1].as_op(Role.SEMICOLON), assumptions)
    watched = solution.watching([token])
    display = Display(watched.machine, inputs or solution.display.inputs)
    before, after = (
        tuple({str(one): one for one in map(display.stacks, watched.merged(states, token))}.values())
        for states in watched.seen[token]
    )
    return Step(before, after) if before else None


def points_with_inputs(body: Body, claim: Claim, target: Target) -> bool:
    """Whether an input, or a sum of inputs and numbers alone, is used as an address or a token."""
    machine = Solution(body, claim, target).run.machine
    operands = {token: items for token, _, items in machine.calls}

    def rests_on_input(item: Item, depth: int = 0) -> bool:
        if item.index is not None:
            return True
        items = operands.get(item.token, []) if item.token and depth < 8 else []
        based = any(one.slot.kind is Kind.ADDRESS and not rests_on_input(one, depth + 1) for one in items)
        return not based and any(rests_on_input(one, depth + 1) for one in items)

    return any(
        slot.kind in (Kind.ADDRESS, Kind.XT) and rests_on_input(item)
        for _, effect, items in machine.calls
        for slot, item in zip(effect.cells, items, strict=True)
    )
