"""Turns the trace of a body into the signature by which its callers are typed."""

from collections.abc import Sequence

from analyzer.inference.routine import Routine
from analyzer.language.effect import Effect, Slot
from analyzer.language.facts import Basis
from analyzer.types import declared
from analyzer.types.evidence import Clash, Conflict
from analyzer.types.items import Item
from analyzer.types.machine import State
from analyzer.types.names import Name, names_of
from analyzer.types.primitives import Use
from analyzer.types.signature import (
    ACCESS,
    ARITHMETIC,
    AS_ADDRESS,
    AS_NUMBER,
    BITWISE,
    COUNTING,
    EQUATE,
    ESCAPE,
    ESCAPES,
    EXECUTE,
    KEEP,
    LETTER,
    QUANTITY,
    RETURN,
    SHIFTED,
    TEST,
    Need,
    Result,
    Signature,
    need,
)
from analyzer.types.sorts import ANY, HIGH, LOW, NUMERIC, POINTING, VAGUE
from analyzer.types.trace import Trace


def summarise(routine: Routine, trace: Trace, conflicts: list[Conflict], sure: bool) -> Signature:
    verdict, frame = routine.verdict, trace.frame
    effect, named = verdict.for_callers, routine.claim.comment is not None and not routine.claim.lenient
    if effect and (effect.returns_in or effect.returns_out):
        effect = None
    # Callers are not to be blamed for what a faulty body does.
    sound = sure and not any(one.clash is Clash.IMPOSSIBLE for one in conflicts)
    exits = _exits(trace, effect) if effect and sound and verdict.basis is Basis.INFERRED else None
    uses: list[list[Use]] = [[] for _ in trace.inputs]
    for use in trace.machine.uses if sound else ():
        if (index := (use[0].root or use[0]).index) is not None:
            uses[index].append(use)
    unseen = {(item.root or item).index for item, *_ in trace.run.doubtful}
    assert routine.body is not None
    first = routine.body.graph.blocks[0].cause
    needs = tuple(
        _need(item, its, exits is None or item.index in unseen, first.start if first else 0)
        for item, its in zip(trace.inputs, uses, strict=True)
    )
    if effect is None:
        return Signature(needs, None, False, True)
    if exits is None:
        stated = declared.of_comment(effect, verdict.trusted, named)
        count = len(stated.needs) + (frame.hidden if verdict.basis is not Basis.INFERRED else 0)
        needs = ((Need(ESCAPE),) * count + needs)[len(needs) :]
        return stated._replace(needs=needs, outcomes=None if frame.hidden and not count else stated.outcomes)
    outcomes = tuple(
        _results(state, outcome.cells, frame.outputs.get(state.depth or 0, ()), len(exits) > 1)
        for state, outcome in zip(exits, effect.outcomes, strict=True)
    )
    return Signature(needs, outcomes, verdict.trusted, trace.machine.allots, "", declared.is_wide(effect))


def _exits(trace: Trace, effect: Effect) -> list[State] | None:
    """One state for each outcome of the effect, if the run has found the same depths."""
    merged: dict[int | None, State] = {}
    for state, exit in trace.run.exits:
        if state.depth in merged:
            trace.run.absorb(merged[state.depth], state, exit)
        else:
            merged[state.depth] = state.copy()
    spare = len(trace.inputs) - len(effect.cells)
    depths = [len(outcome.cells) + spare for outcome in effect.outcomes]
    return [merged[depth] for depth in depths] if spare >= 0 and merged.keys() == set(depths) else None


def _need(item: Item, uses: list[Use], escapes: bool, first_branch: int) -> Need:
    name, found, place = item.name, ESCAPE if escapes else 0, None
    widths, certain, leanings = set(), [0], set()
    possible: list[int] = []
    returned = lost = always = summed = False
    for used, one, token, other in uses:
        ways, (low, high) = one.uses, used.offset
        if ways & RETURN:
            returned = True
            continue
        summed = summed or ways == ARITHMETIC | ESCAPE
        lost = lost or one is ESCAPES
        always = always or (token.start <= first_branch and bool(ways & (AS_ADDRESS | AS_NUMBER | EXECUTE)))
        if ways & EQUATE and other and not other.sorts & ~NUMERIC and other.truth:
            ways = ARITHMETIC
        elif ways & ARITHMETIC and not one.leaning and other and other.sorts & ~NUMERIC:
            ways = ways & ~ARITHMETIC | EQUATE  # With another that may be an address too.
        if low is None or high is None or (low and not ways & AS_ADDRESS) or low < 0:
            ways |= SHIFTED
        elif one.end or high:
            (certain if token.start <= first_branch else possible).append(high + one.end)
        if ways & ACCESS:
            widths.add(one.width)
        if ways & KEEP:
            place = None if found & KEEP else one.place
        if one.name and low == 0 and not (name and (name.stem or name.leaning)):
            name = one.name
        leanings.add(one.leaning)
        found |= ways
    # On another path it may be meant for a word that could not be followed.
    loose = name is not None and _belies(name, found | ARITHMETIC * summed)
    found = ESCAPE if lost and escapes and not always else _reconciled(found, returned, name)
    if loose:
        name, leanings = None, set()
    if not found & ACCESS:
        widths, certain, possible = set(), [0], []
    end = max(certain) or min(possible, default=0)
    result = need(found, name, widths.pop() if len(widths) == 1 else 0, end, place if found & KEEP else None)
    leanings.discard(0)
    return result._replace(leaning=leanings.pop()) if not result.leaning and len(leanings) == 1 else result


def _belies(name: Name, uses: int) -> bool:
    """Whether the body shows that a name is loose, as `n` is for an item that is only dropped or stored."""
    if name.leaning & POINTING:
        return bool(uses & AS_NUMBER) and not uses & (AS_ADDRESS | EXECUTE)
    if name.leaning and uses & (AS_ADDRESS | EXECUTE):
        return True
    return not name.stem and name.text[0] in "nN" and not uses & ~KEEP


def _reconciled(uses: int, returned: bool, name: Name | None) -> int:
    """What callers can be held to. A word that treats an input in two ways may well be given either."""
    pointing = uses & (AS_ADDRESS | EXECUTE)
    if pointing and (
        uses & (QUANTITY | ARITHMETIC) or (name and name.leaning and not name.leaning & POINTING)
    ):
        return ESCAPE
    if pointing:
        return uses & ~(AS_NUMBER | TEST | EQUATE | COUNTING)
    if uses & AS_NUMBER and name and name.leaning & POINTING:
        return ESCAPE
    if uses & QUANTITY:
        return uses & (QUANTITY | COUNTING | LETTER)
    if uses & ARITHMETIC:
        return ARITHMETIC
    if returned or (uses & (ESCAPE | KEEP) and not uses & BITWISE):
        return uses & ~(TEST | BITWISE)
    return uses


def _results(
    state: State, slots: Sequence[Slot], promised: Sequence[Slot], several: bool
) -> tuple[Result, ...]:
    cells = state.cells[state.padding :]
    names = names_of(promised) if promised else (None,) * len(cells)
    results = [_result(item, name) for item, name in zip(cells, names, strict=True)]
    for place in range(-len(slots), 0):
        slot, result = slots[place], results[place]
        if several and result.truth is None:
            results[place] = result = result._replace(truth=slot.truth)
        if slot.source is None and (sort := declared.width_sort(slot)):
            results[place] = Result(sort, truth=result.truth)
        elif result.source is None and result.sorts & (LOW | HIGH):
            results[place] = result._replace(sorts=ANY)
    return tuple(results)


def _result(item: Item, name: Name | None) -> Result:
    root = item.root or item
    if name is None or not (name.stem or name.leaning):
        name = item.name
    if root.followed:
        low, high = item.offset
        if root.index is not None and low == 0 == high:
            name = None
        return Result(
            item.sorts, name, root.index, low, high, root.owner, root.holder, None, item.truth, item.linear
        )
    sorts = item.sorts
    if name and sorts == ANY and name.text.rstrip("0123456789") == "n":
        name = None  # The usual name for whatever is taken out of a container.
    if (
        name
        and name.leaning
        and not sorts & VAGUE
        and bool(name.leaning & POINTING) != bool(sorts & POINTING)
    ):
        sorts |= ANY  # The author knows something that the code does not show.
    return Result(sorts, name, None, item.value, item.value, None, None, item.runs, item.truth)
