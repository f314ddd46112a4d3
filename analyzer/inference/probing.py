"""Looks at the stacks inside a body."""

from collections.abc import Sequence
from heapq import merge

from analyzer.inference.claim import Claim
from analyzer.inference.display import Display
from analyzer.inference.solution import Solution
from analyzer.inference.state import Item, State
from analyzer.language.effect import Kind
from analyzer.language.facts import Step
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import Unbalanced, resolve
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role


def states_at(
    ops: list[Token], claim: Claim, target: Target, offsets: Sequence[int]
) -> tuple[Display, list[list[State]]] | None:
    """The states at each offset, in rising order, of steps that need not be a whole definition."""
    probes = [Token(offset, offset, Op.PROBE) for offset in offsets]
    ops = list(merge(probes, ops, key=lambda op: op.start))
    try:
        body = Body(resolve(ops, ops[-1].as_op(Role.SEMICOLON), unfinished=True), ops)
    except Unbalanced:
        return None
    solution = Solution(body, claim, target)
    run = solution.attempt(solution.run.machine.careful, watch=probes)
    return Display(run.machine, solution.display.inputs), [
        run.merged(run.seen[one][0], one) for one in probes
    ]


def step_at(body: Body, claim: Claim, target: Target, token: Token) -> Step | None:
    """The stacks around one step of a body."""
    solution = Solution(body, claim, target)
    inputs = solution.display.inputs
    watched = solution.attempt(solution.run.machine.careful, watch=[token])
    display = Display(watched.machine, inputs)
    before, after = (
        tuple(map(display.stacks, watched.merged(states, token))) for states in watched.seen[token]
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
