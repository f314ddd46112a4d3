"""Follows a flow graph with typed stacks, until the heads of its loops learn nothing new."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from analyzer.language.flow.graph import Block, Exit, Graph
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.types.items import Item, Join, covers, joined, shifted, without_bounds
from analyzer.types.machine import COUNTED, STEPS, TESTED, Machine, State
from analyzer.types.primitives import Use
from analyzer.types.signature import ARITHMETIC, EQUATE, Need
from analyzer.types.sorts import ADDRESS, ANY, COMPUTED, NEGATIVE, NUMBER, NUMERIC, ZERO

_MOST_STATES = 4
_VISITS_A_BLOCK = 12
_EQUATED, _ORDERED, _STEP = Need(EQUATE), Need(ARITHMETIC), Need(ARITHMETIC, NUMBER)
_REORDERING = frozenset(["swap", "rot", "-rot", "2swap"])
_EARLY_EXITS = (Exit.LEAVE, Exit.RETURN)


class Loop(NamedTuple):
    """A counted loop that nothing leaves early, and whose bounds and step are known."""

    opener: Token
    limit: Token | None
    start: Token | None
    distance: int
    step: int

    @property
    def wraps(self) -> bool:
        """Whether it must count through the whole range of a cell to reach its limit."""
        if self.distance == 0:
            return self.step > 0 and self.opener.op == Role.DO
        return (self.distance > 0) != (self.step > 0)


class Run:
    def __init__(
        self,
        graph: Graph[Token],
        machine: Machine,
        start: State,
        patches: Mapping[int, Sequence[Token]] | None = None,
    ) -> None:
        """`patches` gives some blocks other steps, by their index."""
        self.machine = machine
        self.exits: list[tuple[State, Token]] = []
        self.doubtful: list[Use] = []
        """Uses made while several stacks were in view, of which some may be impossible."""
        self.loops: list[Loop] = []
        self.joins: list[Join] = []
        self.complete = True
        self._blocks = blocks = graph.blocks
        self._patches = patches or {}
        self._pending = {0: [start]}
        self._queue = [0]
        self._heads: dict[int, State | None] = {
            block.target.index: None for block in blocks if block.target and block.target.index <= block.index
        }
        budget = _VISITS_A_BLOCK * len(blocks)
        while self._queue and budget:
            budget -= 1
            self._visit(blocks[heappop(self._queue)])
        self.complete = not self._queue

    @property
    def ends(self) -> list[State]:
        """The states at its exits or, if it never returns, at the heads of its loops."""
        return [state for state, _ in self.exits] or [state for state in self._heads.values() if state]

    def _visit(self, block: Block[Token]) -> None:
        machine, states = self.machine, self._pending.pop(block.index)
        if len(states) > 1 or block.index in self._heads:
            states = self._meet(block, states)
        certain, step_for, call = machine.uses, STEPS.get, type(machine).call
        ops = iter(self._patches.get(block.index, block.ops))
        if len(states) == 1:
            state = states[0]
            for op in ops:
                if (after := step_for(op.op, call)(machine, state, op)) is not None:
                    states = list(after)
                    break
        for op in ops:
            machine.uses = self.doubtful if len(states) > 1 else certain
            before, states = states, []
            for state in before:
                after = step_for(op.op, call)(machine, state, op)
                states += [state] if after is None else after
            if len(states) > len(before) > 1:
                states = self._merged(states, op)
        machine.uses = certain
        for state in states:
            self._finish(block, state)

    # Where paths meet.

    def _merged(self, states: list[State], place: Token) -> list[State]:
        kept: dict[int | None, State] = {}
        for state in states:
            if (first := kept.setdefault(state.depth, state)) is not state:
                self.absorb(first, state, place)
        first, *others = kept.values()
        if None in kept or len(kept) > _MOST_STATES:
            for state in others:
                self.absorb(first, state, place)
            return [first]
        return [first, *others]

    def _meet(self, block: Block[Token], states: list[State]) -> list[State]:
        place = block.label or Token(0, 0, Op.PROBE)
        if block.index not in self._heads:
            noted, states = len(self.joins), self._merged(states, place)
            if len(self.joins) > noted and any(
                map(only_reorders, self._blocks[max(block.index - 2, 0) : block.index])
            ):
                del self.joins[noted:]
            return states
        head, changed = self._heads[block.index], False
        if head is None:
            self._heads[block.index] = head = states.pop()
            changed = True
        for state in states:
            changed = self.absorb(head, state, place) or changed
        return [head.copy()] if changed else []

    def absorb(self, state: State, other: State, place: Token) -> bool:
        """Makes the first state stand for both, and tells whether that has changed it."""
        changed = False
        if state.depth != other.depth:
            changed = not state.lost
            if not (state.lost or other.lost):
                # Nothing says which items of the two correspond.
                self.machine.let_go(state.cells, place)
                state.cells.clear()
            state.lost = True
        state.guarded = state.guarded or other.guarded
        if state.cells != other.cells:
            self._note_joins(state.cells, other.cells, other.via or place)
            spare = len(state.cells) - len(other.cells)
            state.padding -= max(spare, 0)
            changed = self._join(state.cells, other.cells, place) or changed
        if state.returns != other.returns:
            changed = self._join(state.returns, other.returns, place) or changed
        if state.locals is not other.locals:
            bound = {}
            for local, items in state.locals.items():
                theirs, mine = other.locals.get(local), list(items)
                if theirs is None:
                    self.machine.let_go(items, place)
                    changed = True
                else:
                    changed = (items != theirs and self._join(mine, theirs, place)) or changed
                    bound[local] = tuple(mine)
            state.locals = bound
        return changed

    def _note_joins(self, mine: list[Item], theirs: list[Item], token: Token) -> None:
        common = min(len(mine), len(theirs))
        ours, others = (
            [item.root or item for item in cells[len(cells) - common :]] for cells in (mine, theirs)
        )
        differing = [
            (n - common, a, b) for n, (a, b) in enumerate(zip(ours, others, strict=True)) if a is not b
        ]
        for place, a, b in differing:
            moved = any(a is d or b is c for _, c, d in differing)
            self.joins.append(Join(token, place, mine[place], theirs[place], moved))

    def _join(self, mine: list[Item], theirs: Sequence[Item], place: Token) -> bool:
        common = min(len(mine), len(theirs))
        changed = common < len(mine)
        if len(mine) != len(theirs):
            self.machine.let_go([*mine[: len(mine) - common], *theirs[: len(theirs) - common]], place)
            del mine[: len(mine) - common]
        for n in range(-common, 0):
            old, new = mine[n], theirs[n]
            if old is new:
                continue
            if not covers(old, new, place):
                mine[n], changed = joined(old, new, place), True
            if mine[n].root is None:
                self.machine.let_go((old, new), place)
        return changed

    # Where blocks end.

    def _send(self, index: int, state: State) -> None:
        if index in self._pending:
            self._pending[index].append(state)
        else:
            self._pending[index] = [state]
            heappush(self._queue, index)

    def _finish(self, block: Block[Token], state: State) -> None:
        machine, exit, cause = self.machine, block.exit, block.cause
        state.via = cause
        if exit is Exit.FALL:
            self._send(block.index + 1, state)
            return
        assert cause is not None
        if exit is Exit.RETURN:
            self.exits.append((state, cause))
            return
        onward, away = block.index + 1, block.target.index if block.target else 0
        if exit is Exit.BRANCH:
            machine.uses.append((flag := machine.pop(state), TESTED, cause, None))
            self._guard(state)
            if cause.op == Role.WHILE:
                self._weigh_loop_test(flag, cause)
            if flag.truth is None:
                self._send(onward, state.copy())
            self._send(onward if flag.truth else away, state)
        elif exit is Exit.OF:
            selector, case = machine.take(state, 2)
            machine.uses += [(selector, _EQUATED, cause, case), (case, _EQUATED, cause, selector)]
            self._guard(state)
            self._send(onward, state.copy())
            state.cells.append(selector)
            machine.selectors.add(selector)
            self._send(away, state)
        elif exit in (Exit.DO, Exit.QUESTION_DO):
            limit, start = machine.take(state, 2)
            if exit is Exit.QUESTION_DO:
                self._send(away, state.copy())
            state.returns.append(self._index(block, limit, start))
            state.guarded = False
            self._send(onward, state)
        elif exit is Exit.JUMP:
            self._send(away, state)
        else:
            if exit is Exit.PLUS_LOOP:
                machine.uses.append((machine.pop(state), _STEP, cause, None))
            if exit is not Exit.LEAVE:
                self._send(away, state.copy())
            machine.unloop(state, cause)
            self._send(away if exit is Exit.LEAVE else onward, state)

    def _weigh_loop_test(self, flag: Item, test: Token) -> None:
        """A loop that first tests a zero from the source never runs: that is most likely its counter."""
        if flag.truth is not False:
            self.machine.idioms_kept.append(test)
        elif flag.token and flag.token.op == Op.LITERAL and flag.token.word is None:
            self.machine.idioms_broken.append((flag, Need(), test, None))

    def _guard(self, state: State) -> None:
        """A test may keep an index within bounds, so its range no longer says what is reached."""
        if not state.guarded:
            state.guarded = True
            for items in (state.returns, state.cells):
                for place, item in enumerate(items):
                    if item.low != item.high:
                        items[place] = loose = without_bounds(item)
                        loose.counts_loop = item.counts_loop

    def _index(self, block: Block[Token], limit: Item, start: Item) -> Item:
        machine, opener = self.machine, block.cause
        assert opener is not None
        if start.sorts & ~NUMERIC:
            machine.uses += [(limit, _ORDERED, opener, start), (start, _ORDERED, opener, limit)]
        else:
            machine.uses.append((limit, COUNTED, opener, start))
        step, leaves = self._course(block)
        # `+do` is for counts that may be negative.
        if (
            step > 0
            and opener.quoted.lower() != "`+do`"
            and (limit in start.terms or (limit.sorts == ZERO and start.value is None))
        ):
            machine.idioms_broken.append((start, Need(), opener, limit))
        elif start in limit.terms or start.sorts == ZERO:
            machine.idioms_kept.append(opener)
        distance = _distance(start, limit)
        # A large limit may be an address that only looks negative.
        if step and not leaves and distance is not None and limit.sorts != NEGATIVE | COMPUTED:
            self.loops.append(Loop(opener, limit.token, start.token, distance, step))
        if step > 0 and not leaves and distance is not None and distance > 0:
            index = shifted(start, 0, (distance - 1) // step * step, opener, step)
        else:
            index = shifted(start, None, None, opener, step)
        if not index.sorts & (ANY | ADDRESS) and limit.sorts & COMPUTED and start.value != 0:
            index.sorts = COMPUTED
        index.step, index.truth, index.counts_loop = step, None, True
        return index

    def _course(self, opening: Block[Token]) -> tuple[int, bool]:
        """The step of the loop that starts after a block, or 0, and whether anything leaves it early."""
        leaves = False
        for place in range(opening.index + 1, len(self._blocks)):
            block = self._blocks[place]
            closes = block.target is not None and block.target.index == opening.index + 1
            if closes and block.exit is Exit.LOOP:
                return 1, leaves
            if closes and block.exit is Exit.PLUS_LOOP:
                upward = block.cause is not None and block.cause.quoted == "`+loop`"
                return self._literal_step(block.ops) if upward else 0, leaves
            leaves = leaves or block.exit in _EARLY_EXITS
        return 0, True

    def _literal_step(self, ops: Sequence[Token]) -> int:
        names = [op.word.primitive if op.word else "" for op in ops[-2:]]
        if names[-1:] == ["cell"]:
            return self.machine.cell
        scaled = len(names) == 2 and names[1] == "cells"
        literal = ops[-1 - scaled] if ops else None
        value = literal.value[0].value if literal and literal.op == Op.LITERAL and literal.value else None
        return value * (self.machine.cell if scaled else 1) if type(value) is int else 0


def only_reorders(block: Block[Token]) -> bool:
    """Such an arm, as in `2dup > if swap then`, is there to change the order."""
    ops = [op for op in block.ops if op.op != Op.PROBE]
    return bool(block.index and ops) and all(op.word and op.word.primitive in _REORDERING for op in ops)


def _distance(start: Item, limit: Item) -> int | None:
    if start.value is not None and limit.value is not None:
        return limit.value - start.value
    (first, last), (low, high) = start.offset, limit.offset
    same = (start.root or start) is (limit.root or limit)
    return (
        low - first
        if same and first == last and low == high and low is not None and first is not None
        else None
    )
