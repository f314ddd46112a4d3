"""What each step of straight code does to the symbolic stacks."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions, Callee, Summary
from analyzer.inference.folding import choices, folds
from analyzer.inference.state import (
    ANY,
    CALLER,
    COUNTER,
    FLAG,
    FLOAT,
    INDEX,
    NUMBER,
    Inputs,
    Item,
    Parked,
    State,
    left_by_unknown,
    parked_by,
)
from analyzer.language.effect import Effect, Kind, Outcome, Part, Slot
from analyzer.language.facts import Cause, Reason
from analyzer.language.limits import DEEPEST_STACK
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import spread
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word

States = Sequence[State] | None
"""What a step leads to. None means the state that it was given, changed in place."""


class Misuse(Enum):
    """A way in which a counted loop and the return stack get in each other's way."""

    NO_LOOP_TO_END = auto()
    LOOP_HAS_ENDED = auto()
    PARKED_AT_LOOP_END = auto()
    INDEX_TAKEN = auto()
    FETCHES_INDEX = auto()
    INDEX_COVERED = auto()
    NO_LOOP_FOR_INDEX = auto()


class Collision(NamedTuple):
    misuse: Misuse
    token: Token
    parked_by: Token | None = None


class Unfollowed(NamedTuple):
    """A step after which the depths are not known."""

    token: Token
    reason: Reason
    callee: Callee | None
    """What it runs, where knowing the effect of that would be enough."""
    before: State


class Shortfall(NamedTuple):
    """A step that reached below the items that the definition had put on a stack itself."""

    token: Token
    floats: bool
    needed: int
    taken: int
    state: State


Specialiser = Callable[[Word, tuple[object, ...], Assumptions], Effect | None]
PARKING: dict[Op | Role, int] = {Role.TO_R: 1, Role.TWO_TO_R: 2}
"""How many cells each puts on the return stack."""


class Fetch(NamedTuple):
    cells: int
    removes: bool
    gives: bool


FETCHING: dict[Op | Role, Fetch] = {
    Role.R_FROM: Fetch(1, removes=True, gives=True),
    Role.R_FETCH: Fetch(1, removes=False, gives=True),
    Role.RDROP: Fetch(1, removes=True, gives=False),
    Role.TWO_R_FROM: Fetch(2, removes=True, gives=True),
    Role.TWO_R_FETCH: Fetch(2, removes=False, gives=True),
    Role.TWO_RDROP: Fetch(2, removes=True, gives=False),
}
LOOPS_OUT: dict[Op | Role, int] = {Role.I: 0, Role.J: 1, Role.K: 2}
"""How many loops lie inside the one whose index each gives."""
_LITERAL_TAKERS = {Role.LITERAL: 1, Role.BRACKET_LITERAL: 1, Role.TWO_LITERAL: 2, Role.SLITERAL: 2}
_MANY_ITEMS = 16
_OTHER_LISTS = Slot("wids")
_MOST_VALUES = 6
_TOO_DEEP = Reason(Cause.TOO_LARGE, f"it has more than {DEEPEST_STACK:,} items on a stack")


class Machine:
    def __init__(
        self,
        target: Target,
        specialise: Specialiser,
        values: tuple[object, ...] = (),
        assumptions: Assumptions = NOTHING_ASSUMED,
    ) -> None:
        self.assumptions = assumptions
        self.summaries, self.aborting = assumptions.summaries, assumptions.aborting
        self.target = target
        self.dialect = target.system
        self.folds = folds(target.cell_bits)
        self.specialise = specialise
        self.cell_inputs = Inputs(ANY, values)
        self.float_inputs = Inputs(FLOAT)
        self.return_inputs = Inputs(CALLER)
        self.calls: list[tuple[Token, Effect, list[Item]]] = []
        self.shortfalls: list[Shortfall] = []
        self.stores: list[tuple[Token, tuple[Item, ...]]] = []
        """What each `to` and `is` was given."""
        self.collisions: list[Collision] = []
        self.unfollowed: list[Unfollowed] = []
        self.reason: Reason | None = None
        self.doubts: list[Word] = []
        """The words called whose effect is not trusted."""
        self.path_sensitive = False
        """Whether to remember what each branch has shown, which costs time and is seldom needed."""
        self.results: dict[tuple[object, ...], list[Item]] = {}
        self.guessed = False
        """Whether it has gone by an effect of which only the change in depth is known."""
        self.recursion: Effect | None = None

    def reach(self, state: State, count: int, token: Token | None = None) -> None:
        """Makes sure that the data stack shows `count` items."""
        missing = count - len(state.cells)
        if missing <= 0:
            return
        if state.lost:
            state.cells[:0] = [left_by_unknown(ANY) for _ in range(missing)]
            state.cells_taken += missing
            return
        taken = state.cells_taken
        if token:
            self.shortfalls.append(Shortfall(token, False, count, taken + missing, state.copy()))
        state.cells[:0] = [self.cell_inputs[index] for index in range(taken + missing - 1, taken - 1, -1)]
        state.cells_taken += missing

    def reach_floats(self, state: State, count: int, token: Token | None = None) -> None:
        while len(state.floats) < count:
            if state.lost:
                state.floats.insert(0, left_by_unknown(FLOAT))
                state.floats_taken += 1
                continue
            if token:
                taken = state.floats_taken + count - len(state.floats)
                self.shortfalls.append(Shortfall(token, True, count, taken, state.copy()))
                token = None
            state.floats.insert(0, self.float_inputs[state.floats_taken])
            state.floats_taken += 1

    def reach_returns(self, state: State, count: int) -> None:
        while len(state.returns) < count:
            state.returns.insert(0, self.return_inputs[state.returns_taken])
            state.returns_taken += 1

    def pop(self, state: State, token: Token) -> Item:
        if not state.cells:
            self.reach(state, 1, token)
        return state.cells.pop()

    def take(self, state: State, count: int, token: Token) -> list[Item]:
        if not count:
            return []
        self.reach(state, count, token)
        items = state.cells[-count:]
        del state.cells[-count:]
        return items

    def lose(self, state: State, token: Token | None, reason: Reason, callee: Callee | None = None) -> None:
        if self.reason is None:
            self.reason = reason
        if token:
            self.unfollowed.append(Unfollowed(token, reason, callee, state.copy()))
        state.lose(token)

    def step(self, state: State, token: Token) -> States:
        return STEPS.get(token.op, Machine.call)(self, state, token)

    def call(self, state: State, token: Token) -> States:
        word: Word = token.word  # type: ignore[assignment]
        effect = word.effect
        if self.aborting and token in self.aborting:
            return ()
        if effect is not None and word.trusted and word.body is None and word not in self.summaries:
            return self.apply(state, effect, token, word)
        summary = self.assumptions.summary_of(word)
        doubtful = not summary.trusted
        if word.body is not None and word.body.open:
            values = tuple(item.value for item in state.cells[-_MOST_VALUES:])
            if not state.lost:
                values = (*self.cell_inputs.values_under(state.cells_taken), *values)[-_MOST_VALUES:]
            if any(isinstance(value, Xt | int) for value in values):
                if effect := self.specialise(word, values, self.assumptions):
                    return self.apply(state, effect, token, word)
                if word not in self.summaries:
                    doubtful = doubtful or any(isinstance(value, Xt) for value in values)
        if doubtful:
            self.doubts.append(word)
        if summary.effect is not None:
            return self._go_by(summary, state, token, word)
        if word.path is None:
            self.lose(state, token, Reason(Cause.DEPTH_VARIES, f"the effect of `{word.name}` varies"))
        else:
            self.lose(
                state, token, Reason(Cause.UNKNOWN_WORD, f"the effect of `{word.name}` is not known"), word
            )
        return None

    def _go_by(self, summary: Summary, state: State, token: Token, word: Word | None = None) -> States:
        assert summary.effect is not None
        states = self.apply(state, summary.effect, token, word)
        if summary.net_only:
            self.guessed = True
            state.cells = [Item(ANY, token) for _ in state.cells]
            state.floats = [Item(FLOAT, token) for _ in state.floats]
        return states

    def _assume_or_lose(self, state: State, token: Token, reason: Reason, callee: Callee) -> States:
        summary = self.summaries.get(callee)
        if summary and summary.effect:
            return self._go_by(summary, state, token)
        self.lose(state, token, reason, callee)
        return None

    def apply(self, state: State, effect: Effect, token: Token, word: Word | None = None) -> States:
        inputs, float_inputs, outcomes, returns_in, returns_out = effect
        cells = state.cells
        if count := len(inputs):
            if len(cells) < count:
                self.reach(state, count, token)
            taken = cells[-count:]
            del cells[-count:]
            self.calls.append((token, effect, taken))
        else:
            taken = []
        if float_inputs:
            count = len(float_inputs)
            self.reach_floats(state, count, token)
            floats = state.floats[-count:]
            del state.floats[-count:]
        else:
            floats = taken
        if returns_in or returns_out:
            self.reach_returns(state, returns_in)
            state.returns[len(state.returns) - returns_in :] = [Item(ANY, token) for _ in range(returns_out)]
        if len(outcomes) != 1:
            if token in self.assumptions.succeeding:
                outcomes = tuple(one for one in outcomes if not one.cells or one.cells[-1].truth is not False)
            return [self._leave(state.copy(), outcome, taken, floats, token) for outcome in outcomes]
        outputs, float_outputs = outcomes[0]
        for slot in outputs:
            cells.append(Item(slot, token, slot.value) if slot.source is None else taken[slot.source])
        for slot in float_outputs:
            state.floats.append(Item(slot, token) if slot.source is None else floats[slot.source])
        if len(cells) > DEEPEST_STACK or len(inputs) > _MANY_ITEMS:
            self.overfull(state)
            return None
        if word is not None and outputs:
            if state.lost and word.primitive not in _NEVER_FLAGS:
                _pass_on_unknown(taken, cells[-len(outputs) :], token)
            if (fold := self.folds.get(word.primitive)) is not None:
                self._fold(state, fold, word.primitive, taken, len(outputs))
            if self.path_sensitive and not float_inputs:
                self._recognise(state, word, taken, outputs)
        return None

    def _leave(
        self, state: State, outcome: Outcome, cells: list[Item], floats: list[Item], token: Token
    ) -> State:
        for slot in outcome.cells:
            state.cells.append(Item(slot, token, slot.value) if slot.source is None else cells[slot.source])
        state.floats += [Item(s, token) if s.source is None else floats[s.source] for s in outcome.floats]
        return state

    def _fold(
        self, state: State, fold: Callable[..., object], name: str, taken: list[Item], count: int
    ) -> None:
        top = state.cells[-1]
        for item in taken:
            if item.value is None:
                if name in _LOGIC:
                    self._reason_about(state, name, taken, top)
                if self.path_sensitive and name in ("and", "mod"):
                    top.choices = choices(name, taken[0].value, taken[1].value)
                return
        result = fold(*[item.value for item in taken])
        if isinstance(result, tuple):
            for item, value in zip(state.cells[-count:], result, strict=False):
                if item not in taken:
                    item.value = value
        elif top not in taken:
            top.value = result

    def _reason_about(self, state: State, name: str, taken: list[Item], result: Item) -> None:
        """What is known of a flag from the truth of its operands alone."""
        if name in ("and", "or"):
            truths = [state.truth(item) for item in taken]
            if name == "and" and False in truths:
                result.value = 0
            elif name == "or" and True in truths:
                result.slot = result.slot._replace(truth=True)
            return
        tested = taken[0]
        if name in ("=", "<>"):
            if 0 not in (taken[0].value, taken[1].value):
                return
            tested = taken[taken[1].value != 0]
        elif name == "invert" and tested.slot.kind is not Kind.FLAG:
            return
        elif name == "0>" and not (tested.truth and state.cells[-2:-1] == [tested]):
            return  # Whoever writes `?dup 0>` knows that the number is not negative.
        positive = name in ("0<>", "<>", "0>")
        truth = state.truth(tested)
        if truth is not None:
            result.value = -(truth == positive)
        elif self.path_sensitive:
            result.test = tested, positive

    def _recognise(self, state: State, word: Word, taken: list[Item], outputs: Sequence[Slot]) -> None:
        """Makes the same question, asked twice, give the same item, and subtracts depths."""
        cells = state.cells
        if word.primitive == "depth":
            cells[-1].depth = state.anchor, state.shape[0] - 1
        elif word.primitive == "-" and (now := taken[0].depth) and (then := taken[1].depth):
            cells[-1].value = now[1] - then[1] if now[0] == then[0] else None
        elif len(outputs) == 1 and outputs[0].source is None and cells[-1].value is None:
            pure = word.primitive in self.folds or word.primitive == "@"
            if pure or word.path is not None:
                key = (word, *(item if item.value is None else item.value for item in taken))
                cells[-1:] = self.results.setdefault(key, cells[-1:])

    def literal(self, state: State, token: Token) -> States:
        for slot in token.value:
            on_floats = slot.kind is Kind.FLOAT and not self.target.unified_floats
            (state.floats if on_floats else state.cells).append(Item(slot, token, slot.value))
        return None

    def local(self, state: State, token: Token) -> States:
        word = token.word
        assert word is not None and word.effect is not None
        items = state.locals.get(word)
        if items is None or word.category != "local":
            return self.apply(state, word.effect, token)
        (state.floats if word.effect.outcomes[0].floats else state.cells).extend(items)
        return None

    def bind(self, state: State, token: Token) -> States:
        """The value lists each local, from the top of the stack down, with what it takes."""
        bound = dict(state.locals)
        self.reach(state, sum(len(held.cells) for _, held in token.value), token)
        for local, held in token.value:
            bound[local] = self._take_for(state, held, token)
        state.locals = bound
        return None

    def _take_for(self, state: State, held: Outcome, token: Token) -> tuple[Item, ...]:
        if held.floats:
            self.reach_floats(state, 1, token)
            return (state.floats.pop(),)
        items = self.take(state, len(held.cells), token)
        if len(items) > 1:
            self.calls.append((token, Effect(held.cells), items))
        return tuple(items)

    def store(self, state: State, token: Token) -> States:
        word: Word = token.value
        effect = word.effect if word.category in _HOLDERS else None
        gives = effect.outcomes[0] if effect and effect.outcomes else Outcome()
        held = gives if any(gives) and not word.immediate else Outcome((ANY,))
        items = self._take_for(state, held, token)
        if word.category != "local":
            self.stores.append((token, items))
        else:
            if token.word and token.word.role == Role.PLUS_TO:
                items = tuple(Item(slot, token) for slot in (*held.cells, *held.floats))
            state.locals = {**state.locals, word: items}
        return None

    def postpone(self, state: State, token: Token) -> States:
        word: Word = token.value
        if not word.immediate:
            return None
        if not word.native:
            return self.call(state, token.calling(word))
        if word.role == Role.FLITERAL:
            return self.apply(state, Effect(*spread([FLOAT], self.target.float_cells)), token)
        self.take(state, _LITERAL_TAKERS.get(word.role, 0), token)
        return None

    def evaluate(self, state: State, token: Token) -> States:
        if not token.value:
            return self.call(state, token)
        self.take(state, 2, token)
        return None

    def unknown(self, state: State, token: Token) -> States:
        reason: Reason = token.value
        if reason.undefined:
            return self._assume_or_lose(state, token, reason, reason.undefined.lower())
        self.lose(state, token, reason)
        return None

    def either(self, state: State, token: Token) -> States:
        state.cells.append(Item(FLAG, token))
        return None

    def discard(self, state: State, token: Token) -> States:
        self.pop(state, token)
        return None

    def negation(self, state: State, token: Token) -> States:
        truth = state.truth(tested := self.pop(state, token))
        state.cells.append(Item(FLAG, token, None if truth is None else -(not truth)))
        state.cells[-1].from_unknown = tested.from_unknown
        return None

    def dup_if_nonzero(self, state: State, token: Token) -> States:
        item = self.pop(state, token)
        truth, states = state.truth(item), []
        for nonzero in (True, False) if truth is None else (truth,):
            states.append(branch := state.copy())
            branch.cells += [item.known_as(nonzero)] * (1 + nonzero)
            if self.path_sensitive:
                branch.learn(item, nonzero)
            if item.from_unknown and truth is None:
                branch.count_from((token, nonzero))
        return states

    def pick(self, state: State, token: Token) -> States:
        count = self.pop(state, token).value
        if token.op == Role.FPICK and self.target.unified_floats:
            count = None
        if not isinstance(count, int) or not 0 <= count < DEEPEST_STACK:
            self._count_unknown(state, token)
        elif token.op == Role.FPICK:
            self.reach_floats(state, count + 1, token)
            state.floats.append(state.floats[-1 - count])
        else:
            self.reach(state, count + 1, token)
            state.cells.append(
                state.cells.pop(-1 - count) if token.op == Role.ROLL else state.cells[-1 - count]
            )
        return None

    def _count_unknown(self, state: State, token: Token) -> None:
        self.lose(
            state, token, Reason(Cause.COMPUTED_COUNT, f"the count for {token.quoted} is not a literal")
        )

    def execute(self, state: State, token: Token) -> States:
        item = self.pop(state, token)
        self.calls.append((token, _TAKES_XT, [item]))
        if isinstance(item.value, Xt) and item.value.word.role not in (
            Role.EXECUTE,
            Role.CATCH,
            Role.RECURSE,
        ):
            word = item.value.word
            if not (word.immediate and word.native):
                return self.step(state, token.calling(word))
        text = f"{token.quoted} runs an execution token that is not known here"
        return self._assume_or_lose(state, token, Reason(Cause.UNKNOWN_XT, text), token)

    def catch(self, state: State, token: Token) -> States:
        self.reach(state, 1, token)
        thrown = state.copy()
        thrown.cells.pop()
        states = self.execute(state, token)
        states = [state] if states is None else list(states)
        for after in states:
            if after.anchor != thrown.anchor or after.lost != thrown.lost:
                return states
            # After a throw the stack is as deep as it was, but what the word used may have changed.
            self.reach(thrown, len(thrown.cells) + after.cells_taken - thrown.cells_taken)
            kept = [a is b for a, b in zip(thrown.cells, after.cells, strict=False)]
            thrown.cells = [
                item if place < len(kept) and kept[place] else Item(ANY, token)
                for place, item in enumerate(thrown.cells)
            ]
            after.cells.append(Item(Slot("0", Kind.NUMBER), token, 0))
        thrown.cells.append(Item(Slot("error", Kind.NUMBER, truth=True), token))
        return [*states, thrown]

    def throw(self, state: State, token: Token) -> States:
        item = self.pop(state, token)
        source = item.token.word if item.token else None
        # Nobody throws a constant that is zero.
        named = item.value is None and source is not None and source.category == "constant"
        if state.truth(item) or named or token in self.aborting:
            return ()
        if self.path_sensitive and item.value is None:
            state.learn(item, False)
        return None

    def recurse(self, state: State, token: Token) -> States:
        if self.recursion is None:
            self.lose(state, token, Reason(Cause.RECURSION, "its recursion has no fixed effect"))
            return None
        return self.apply(state, self.recursion, token)

    def to_returns(self, state: State, token: Token) -> States:
        state.returns += [_parked(item, token) for item in self.take(state, PARKING[token.op], token)]
        return None

    def from_returns(self, state: State, token: Token) -> States:
        count, removes, gives = FETCHING[token.op]
        place = len(state.returns)
        if not self.dialect.loops_on_return_stack:
            while place and state.returns[place - 1].is_loop:
                place -= 1
        if place < count:
            before = len(state.returns)
            self.reach_returns(state, before + count - place)
            place += len(state.returns) - before
        items = state.returns[place - count : place]
        parked = [item for item in state.returns if isinstance(item, Parked)]
        if token.op == Role.R_FETCH and items[0].slot is INDEX and parked and parked[-1].by:
            self.collisions.append(Collision(Misuse.FETCHES_INDEX, token, parked[-1].by))
        if removes:
            del state.returns[place - count : place]
        if gives:
            state.cells += [_unparked(item, token) for item in items]
        return None

    def counter(self, state: State, token: Token) -> States:
        self.pop(state, token)
        state.returns.append(Item(COUNTER, token))
        return None

    def unloop(self, state: State, token: Token) -> States:
        if not self.end_loop(state, token):
            count = 2 if self.dialect.loops_on_return_stack else 0
            if count and not any(item.is_loop for item in state.returns):
                self.collisions.append(Collision(Misuse.NO_LOOP_TO_END, token))
            return ()
        return None

    def end_loop(self, state: State, token: Token, drop: bool = True) -> bool:
        """Finds the innermost loop's cells on the return stack, or reports what is in their way."""
        returns = state.returns
        place = next((n for n in range(len(returns), 0, -1) if returns[n - 1].is_loop), 0)
        if not place:
            return False
        if place < len(returns) and self.dialect.loops_on_return_stack:
            if returns[place - 1].slot.name == "limit" and place == len(returns) - 1:
                place += 1  # The index was taken off and put back.
            else:
                self.collisions.append(Collision(Misuse.PARKED_AT_LOOP_END, token, parked_by(returns[-1])))
                return False
        elif returns[place - 1].slot.name == "limit":
            self.collisions.append(Collision(Misuse.INDEX_TAKEN, token))
            return False
        if drop:
            del returns[place - (1 if returns[place - 1].slot is COUNTER else 2) : place]
        return True

    def index(self, state: State, token: Token) -> States:
        outer = LOOPS_OUT[token.op]
        places = [n for n, item in enumerate(state.returns) if item.slot is INDEX or item.slot is COUNTER]
        found = state.returns[places[-1 - outer]] if outer < len(places) else None
        stacked = self.dialect.loops_on_return_stack
        if stacked and len(state.returns) > 2 * outer and state.returns[-1 - 2 * outer].slot is INDEX:
            found, stacked = state.returns[-1 - 2 * outer], False
        if found and stacked:
            above = [item for item in state.returns[places[-1 - outer] :] if isinstance(item, Parked)]
            # With two parked cells, `j` reads as far down as an index would be.
            if above and not (outer and len(above) == 2):
                self.collisions.append(Collision(Misuse.INDEX_COVERED, token, above[-1].by))
        elif not found and len(state.returns) <= 2 * outer and not state.returns_taken and stacked:
            self.collisions.append(Collision(Misuse.NO_LOOP_FOR_INDEX, token))
        state.cells.append(Item(Slot(token.op, Kind.NUMBER), token, found.value if found else None))
        return None

    def get_order(self, state: State, token: Token) -> States:
        """One cell stands for all the lists under the first, until `set-order` takes it."""
        if not token.value:
            return self.call(state, token)
        state.cells += [Item(slot, token) for slot in (_OTHER_LISTS, ANY, NUMBER)]
        return None

    def set_order(self, state: State, token: Token) -> States:
        count = state.cells[-1].value if state.cells else None
        places = [place for place, item in enumerate(state.cells) if item.slot is _OTHER_LISTS]
        if isinstance(count, int) and -1 <= count < _MANY_ITEMS:
            self.take(state, max(count, 0) + 1, token)
        elif places:
            del state.cells[places[-1] :]
        else:
            return self.call(state, token)
        return None

    def system_call(self, state: State, token: Token) -> States:
        count = self.take(state, 2, token)[0].value
        if isinstance(count, int) and 0 <= count < DEEPEST_STACK:
            self.take(state, count, token)
            state.cells.append(Item(NUMBER, token))
        else:
            self._count_unknown(state, token)
        return None

    def returns_by_count(self, state: State, token: Token) -> States:
        self.lose(state, token, Reason(Cause.DEPTH_VARIES, f"the effect of {token.quoted} varies"))
        return None

    def overfull(self, state: State) -> bool:
        held = len(state.cells) + len(state.floats) + len(state.returns)
        if held <= DEEPEST_STACK and (
            state.lost or max(state.cells_taken, state.floats_taken) <= DEEPEST_STACK
        ):
            return False
        self.lose(state, None, _TOO_DEEP)
        self.shortfalls.clear()
        del state.returns[:-DEEPEST_STACK]
        return True


def _pass_on_unknown(taken: list[Item], results: list[Item], token: Token) -> None:
    if any(item.from_unknown for item in taken):
        for item in results:
            item.from_unknown = item.from_unknown or item.token is token


def _parked(item: Item, by: Token) -> Item:
    return item if item.slot is CALLER else item.loop_cell or Parked(item, by)


def _unparked(item: Item, token: Token) -> Item:
    if isinstance(item, Parked):
        return item.item
    if item.slot is CALLER:
        return Item(CALLER, token)
    if not item.is_loop:
        return item
    number = Item(NUMBER, token, item.value)
    number.loop_cell = item if FETCHING[token.op].removes else None
    return number


# A word tells how much it has left by a flag or a code, not by an order or by what is in memory.
_NEVER_FLAGS = frozenset("< > <= >= u< u> 0< f< f0< @ c@".split())
_LOGIC = frozenset(["0=", "0<>", "0>", "and", "or", "=", "<>", "invert"])
_HOLDERS = frozenset(["local", "value", "2value", "fvalue", "constant", "2constant", "fconstant", "does"])
_TAKES_XT = Effect((Slot("xt", Kind.XT, Part.WHOLE),))
STEPS: dict[Op | Role, Callable[[Machine, State, Token], States]] = {
    op: step
    for ops, step in {
        (Op.CALL,): Machine.call,
        (Op.LITERAL,): Machine.literal,
        (Op.LOCAL,): Machine.local,
        (Op.BIND,): Machine.bind,
        (Op.STORE,): Machine.store,
        (Op.POSTPONE,): Machine.postpone,
        (Op.UNKNOWN,): Machine.unknown,
        (Op.EITHER,): Machine.either,
        (Op.DROP,): Machine.discard,
        (Op.BEHAVIOUR, Op.PROBE): lambda machine, state, token: None,
        (Op.NEGATION,): Machine.negation,
        (Role.QUESTION_DUP,): Machine.dup_if_nonzero,
        (Role.PICK, Role.ROLL, Role.FPICK): Machine.pick,
        (Role.EXECUTE,): Machine.execute,
        (Role.EVALUATE,): Machine.evaluate,
        (Role.CATCH,): Machine.catch,
        (Role.THROW, Role.ABORT_QUOTE): Machine.throw,
        (Role.RECURSE,): Machine.recurse,
        tuple(PARKING): Machine.to_returns,
        tuple(FETCHING): Machine.from_returns,
        (Role.N_TO_R, Role.N_R_FROM): Machine.returns_by_count,
        (Role.SYSCALL,): Machine.system_call,
        (Role.GET_ORDER,): Machine.get_order,
        (Role.SET_ORDER,): Machine.set_order,
        (Op.COUNTER,): Machine.counter,
        (Role.UNLOOP,): Machine.unloop,
        tuple(LOOPS_OUT): Machine.index,
    }.items()
    for op in ops
}
