"""Runs a flow graph to a fixed point.

States with stacks equally deep merge where paths meet. Others stay apart, since a later branch may test
the flag that tells them apart. After an unknown word a path counts its depths from there, its anchor, so that
the arms and loops that follow can still be compared.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from analyzer.inference.machine import STEPS, Collision, Machine, Misuse
from analyzer.inference.state import INDEX, LIMIT, Item, State
from analyzer.language.facts import Cause, Reason
from analyzer.language.flow.graph import Block, Exit, Graph
from analyzer.language.limits import MOST_ALTERNATIVES
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role

_MOST_GROWTH = 3
"""How many new depths may come round to the head of a loop before it is taken to leak."""
_MOST_UNROLLED = 64
_MOST_LOST = 6
_VISITS_A_BLOCK = 200
_TOO_MANY = Reason(Cause.TOO_LARGE, f"it has more than {MOST_ALTERNATIVES} alternative stacks at one point")


class Leak(NamedTuple):
    """A loop that comes round with stacks of another depth."""

    opener: Token | None
    closer: Token
    before: State
    after: State


class Join(NamedTuple):
    """A place where paths meet with stacks of different depths."""

    label: Token
    states: list[State]


class Run:
    def __init__(
        self,
        graph: Graph[Token],
        machine: Machine,
        unroll: bool = False,
        watch: Collection[Token] = (),
        most_growth: int = _MOST_GROWTH,
    ):
        self.machine = machine
        self.exits: list[State] = []
        """Each has the word by which it returned as its `arm`."""
        self.leaks: list[Leak] = []
        self.joins: list[Join] = []
        self.seen: dict[Token, tuple[list[State], list[State]]] = {token: ([], []) for token in watch}
        """The states before and after each watched token."""
        self._blocks = graph.blocks
        self._unroll = unroll
        self._most_growth = most_growth
        self._pending: dict[int, list[State]] = {0: [State()]}
        self._queue = [0]
        self._heads: dict[int, dict[object, State]] = {
            block.target.index: {}
            for block in self._blocks
            if block.target and block.target.index <= block.index
        }
        self.growth: dict[object, list[Leak]] = {}
        """For each loop, the passes that came round at a new depth."""
        self._run()

    def _run(self) -> None:
        machine, budget = self.machine, _VISITS_A_BLOCK * len(self._blocks)
        while self._queue:
            block = self._blocks[heappop(self._queue)]
            states = self._pending.pop(block.index)
            if len(states) > 1 or block.index in self._heads:
                states = self._meet(block, states)
            budget -= len(states)
            if budget < 0:
                machine.reason = _TOO_MANY
                self.exits, self.leaks = [], []
                return
            for op in block.ops:
                if len(states) != 1 or op in self.seen:
                    states = self._step_all(states, op)
                elif (after := STEPS.get(op.op, Machine.call)(machine, states[0], op)) is not None:
                    states = list(after)
            for state in states:
                machine.overfull(state)
                self._finish(block, state)

    def _step_all(self, states: list[State], op: Token) -> list[State]:
        if op in self.seen:
            self.seen[op][0].extend(state.copy() for state in states)
        results: list[State] = []
        for state in states:
            after = self.machine.step(state, op)
            results += [state] if after is None else after
        if len(results) > len(states) > 1:
            results = self._limited(results, op)
        if op in self.seen:
            self.seen[op][1].extend(state.copy() for state in results)
        return results

    def _key(self, state: State) -> object:
        key = (state.anchor, state.shape) if state.lost else state.shape
        if self._unroll:
            return key, tuple(item.value for item in state.returns if item.slot is INDEX)
        return key

    def merged(self, states: list[State], label: Token | None) -> list[State]:
        kept: dict[object, State] = {}
        for state in states:
            first = kept.setdefault(self._key(state), state)
            if first is not state:
                self._absorb(first, state, label)
        return list(kept.values())

    def _with_one_anchor(self, states: list[State], label: Token | None) -> list[State]:
        """Lost paths that have no other to be compared with go on as one."""
        lost = [state for state in states if state.lost]
        if len(lost) < 2:
            return states
        sharing = Counter(state.anchor for state in lost)
        alone = [state for state in lost if sharing[state.anchor] == 1 or len(lost) > _MOST_LOST]
        if len(alone) < 2:
            return states
        for state in alone:
            state.count_from(label)
        return self.merged(states, label)

    def _limited(self, states: list[State], label: Token | None) -> list[State]:
        states = self._with_one_anchor(self.merged(states, label), label)
        if len(states) <= MOST_ALTERNATIVES:
            return states
        self.machine.lose(states[0], None, _TOO_MANY)
        return states[:1]

    def _absorb(self, state: State, other: State, label: Token | None) -> bool:
        machine = self.machine
        if state.lost:
            common = min(len(state.cells), len(other.cells))
            floats = min(len(state.floats), len(other.floats))
            shrunk = state.keep_top(common, floats)
            other.keep_top(common, floats)
        else:
            shrunk = False
            if state.cells_taken != other.cells_taken or state.floats_taken != other.floats_taken:
                cells, floats = (
                    max(len(state.cells), len(other.cells)),
                    max(len(state.floats), len(other.floats)),
                )
                for one in (state, other):
                    machine.reach(one, cells)
                    machine.reach_floats(one, floats)
        if state.returns_taken != other.returns_taken:
            returns = max(len(state.returns), len(other.returns))
            for one in (state, other):
                machine.reach_returns(one, returns)
        return state.absorb(other, machine.cell_inputs, label) or shrunk

    def _meet(self, block: Block[Token], states: list[State]) -> list[State]:
        states = self._limited(states, block.label)
        history = self._heads.get(block.index)
        if history is None:
            if len(states) > 1 and block.label:
                for alike in comparable(states):
                    if len({state.arm for state in alike}) > 1:
                        self.joins.append(Join(block.label, [state.copy() for state in alike]))
            elif states[0].facts:
                states[0].facts = {item: t for item, t in states[0].facts.items() if item.token is None}
            return states
        fresh = []
        for state in states:
            # What was read from memory before the loop may change in it.
            if state.facts:
                held = {*state.cells, *state.returns}
                state.facts = {i: t for i, t in state.facts.items() if i.token is None or i in held}
            before = history.setdefault(self._key(state), state)
            if before is state or self._absorb(before, state, block.label):
                fresh.append(before.copy())
        self.machine.results.clear()
        return fresh

    def _send(self, index: int, state: State, arm: Token | None) -> None:
        if arm is not None:
            state.arm = arm
        if index in self._pending:
            self._pending[index].append(state)
        else:
            self._pending[index] = [state]
            heappush(self._queue, index)

    def _jump(self, block: Block[Token], state: State) -> None:
        target, cause = block.target, block.cause
        assert target is not None and cause is not None
        if target.index <= block.index and not self._comes_round(target, cause, state):
            return
        self._send(target.index, state, cause)

    def _comes_round(self, head: Block[Token], closer: Token, state: State) -> bool:
        history = self._heads[head.index]
        if self._key(state) in history:
            return True
        if self._unroll and closer.op in (Role.LOOP, Role.PLUS_LOOP) and _counted(state):
            return True
        earlier = next(
            (one for one in history.values() if (one.lost, one.anchor) == (state.lost, state.anchor)), None
        )
        if earlier is None:
            return True
        growth = self.growth.setdefault((head.index, state.anchor), [])
        growth.append(Leak(head.label, closer, earlier.copy(), state.copy()))
        if len(growth) == self._most_growth + 1:
            self.leaks.append(growth[0])
        return len(growth) <= self._most_growth

    def _finish(self, block: Block[Token], state: State) -> None:
        exit, cause = block.exit, block.cause
        if exit is Exit.FALL:
            self._send(block.index + 1, state, block.ops[-1] if block.ops else None)
            return
        assert cause is not None
        if cause in self.seen:
            self.seen[cause][0].append(state.copy())
        if exit is Exit.RETURN:
            state.arm = cause
            self.exits.append(state)
            return
        for jumps, after in successors(self.machine, block, state, self._unroll):
            if cause in self.seen:
                self.seen[cause][1].append(after.copy())
            if not jumps:
                self._send(block.index + 1, after, cause)
            elif cause not in self.machine.assumptions.matching:
                self._jump(block, after)


def comparable(states: list[State]) -> list[list[State]]:
    """The groups of two or more whose depths are counted from the same place."""
    groups: dict[object, list[State]] = {}
    for state in states:
        groups.setdefault((state.lost, state.anchor), []).append(state)
    return [group for group in groups.values() if len(group) > 1]


def _counted(state: State) -> bool:
    return bool(state.returns) and state.returns[-1].value is not None


def successors(
    machine: Machine, block: Block[Token], state: State, unroll: bool
) -> Iterator[tuple[bool, State]]:
    """The ways on from the end of a block: whether each goes to the target, and with what state."""
    exit, cause = block.exit, block.cause
    assert cause is not None
    if exit is Exit.JUMP:
        yield True, state
    elif exit is Exit.BRANCH:
        flag = machine.pop(state, cause)
        truth = state.truth(flag)
        if truth is not None:
            yield not truth, state
            return
        other = state.copy()
        if machine.path_sensitive:
            state.learn(flag, True)
            other.learn(flag, False)
        if flag.from_unknown:
            state.count_from((cause, True))
            other.count_from((cause, False))
        yield False, state
        yield True, other
    elif exit is Exit.OF:
        selector, case = machine.take(state, 2, cause)
        equal = True if selector is case else None
        if selector.value is not None and type(selector.value) is type(case.value):
            equal = selector.value == case.value
        elif not equal and case.value == 0 and state.truth(selector):
            equal = False
        elif selector.choices and case.value in selector.choices:
            left = selector.choices - {case.value}
            selector, equal = Item(selector.slot, selector.token), None if left else True
            selector.choices = left
        if equal is not False:
            arm = state.copy()
            if selector.from_unknown:
                arm.count_from((cause, True))
            yield False, arm
        if not equal:
            state.cells.append(selector)
            yield True, state
    elif exit in (Exit.DO, Exit.QUESTION_DO):
        limit, index = (item.value for item in machine.take(state, 2, cause))
        known = isinstance(limit, int) and isinstance(index, int)
        if exit is Exit.QUESTION_DO and (not known or limit == index):
            yield True, state.copy()
            if known:
                return
        if not (
            unroll
            and isinstance(limit, int)
            and isinstance(index, int)
            and abs(limit - index) <= _MOST_UNROLLED
        ):
            limit = index = None
        state.returns += [Item(LIMIT, cause, limit), Item(INDEX, cause, index)]
        yield False, state
    elif exit is Exit.LEAVE:
        if machine.end_loop(state, cause):
            yield True, state
    else:
        yield from _count(machine, cause, state)


def _count(machine: Machine, cause: Token, state: State) -> Iterator[tuple[bool, State]]:
    step = machine.pop(state, cause).value if cause.op == Role.PLUS_LOOP else 1
    done = state.copy()
    if not machine.end_loop(done, cause):
        if not any(item.is_loop for item in state.returns):
            machine.collisions.append(Collision(Misuse.LOOP_HAS_ENDED, cause))
        return
    index = state.returns[-1]
    limit = state.returns[-2].value if len(state.returns) > 1 else None
    if index.slot is not INDEX or index.value is None:
        yield True, state
        yield False, done
    elif isinstance(step, int) and step and isinstance(index.value, int) and isinstance(limit, int):
        upward = cause.word is None or cause.word.name != "-loop"
        after = index.value + (step if upward else -step)
        if (index.value < limit) != (after < limit) or (not upward and after == limit):
            yield False, done
        else:
            state.returns[-1] = Item(
                INDEX, index.token, after if abs(after - limit) <= _MOST_UNROLLED else None
            )
            yield True, state
    else:
        state.returns[-1] = Item(INDEX, index.token)
        yield True, state
        yield False, done
