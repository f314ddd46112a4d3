"""What each step of straight code does to the typed stacks. It judges nothing: it records each use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from analyzer.language.effect import Part, Slot
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.types import declared
from analyzer.types.frame import Frame
from analyzer.types.items import Item, address_of, contents_of, known_as, number, renamed, shifted
from analyzer.types.names import name_of
from analyzer.types.pictures import Picture
from analyzer.types.primitives import PRIMITIVES, Recorder
from analyzer.types.signature import (
    ADD,
    ESCAPES,
    EXECUTE,
    KEEP,
    QUANTITY,
    TEST,
    UNKNOWN,
    WRITE,
    Need,
    Result,
    Signature,
    need,
)
from analyzer.types.sorts import ADDRESS, ANY, COMPUTED, FLAG, FLOAT, HIGH, LOW, NUMBER, ZERO

_DEEPEST = 64
_LARGEST_BYTE = 255
TESTED, EXECUTED, COUNTED = Need(TEST), need(EXECUTE), need(QUANTITY)
_ASSIGNED, _INCREASED = need(WRITE), need(ADD)


class State:
    __slots__ = ("cells", "guarded", "locals", "lost", "padding", "returns", "via")

    def __init__(self, cells: list[Item], lost: bool = False) -> None:
        self.cells = cells
        self.returns: list[Item] = []
        self.locals: dict[Word, tuple[Item, ...]] = {}
        """Shared between copies, so it is replaced and never changed."""
        self.lost = lost
        """Whether the depth under the cells is unknown."""
        self.padding = 0
        """How many cells were made up, for words that reached under the inputs."""
        self.via: Token | None = None
        """The control word by which it has left the last block."""
        self.guarded = False
        """Whether a test has been passed since the innermost loop began."""

    def copy(self) -> State:
        other = State(self.cells[:], self.lost)
        other.returns, other.locals = self.returns[:], self.locals
        other.padding, other.guarded, other.via = self.padding, self.guarded, self.via
        return other

    @property
    def depth(self) -> int | None:
        return None if self.lost else len(self.cells) - self.padding


States: TypeAlias = Sequence[State] | None
"""What a step leads to. None means the state that it was given, changed in place."""


class Machine(Recorder):
    def __init__(self, target: Target, signature_of: Callable[[Word], Signature]) -> None:
        super().__init__(target)
        self.signature_of = signature_of
        self.sure = False
        """Whether the depths are known to work out, so that a doubtful word does what it seems to."""
        self.itself = UNKNOWN
        """What `recurse` calls."""
        self.allots = False
        self.made_up = 0
        """How many items it has had to assume under those that it knew of."""
        self.last_call = -1
        """Where the latest word stands that may have changed a value."""
        self.wide = False
        self.wide_calls: list[tuple[Token, Word, list[Item]]] = []
        """The calls from the first that has to do with a double."""
        self.unbound: list[Token] = []
        """Uses of a local on a path that has not bound it."""
        self.selectors: set[Item] = set()
        self.pictures: list[Picture] = []
        self.probed: dict[Token, list[Sequence[Item]]] = {}
        """The top items at each probe, each time that it was reached."""
        self.aborts: list[tuple[Token, Item]] = []
        """Each `abort"`, with what it takes."""

    def reach(self, state: State, count: int) -> None:
        if (missing := count - len(state.cells)) > 0:
            state.cells[:0] = [Item(ANY, None) for _ in range(missing)]
            state.padding += missing
            self.made_up += 0 if state.lost else missing

    def inputs(self, frame: Frame) -> list[Item]:
        items = frame.items()
        self.wide = any(item.pair for item in items)
        return items

    def take(self, state: State, count: int) -> list[Item]:
        cells = state.cells
        if len(cells) < count:
            self.reach(state, count)
        items = cells[len(cells) - count :]
        del cells[len(cells) - count :]
        return items

    def pop(self, state: State) -> Item:
        if not state.cells:
            self.reach(state, 1)
        return state.cells.pop()

    def let_go(self, items: Sequence[Item], token: Token) -> None:
        self.uses += [(item, ESCAPES, token, None) for item in items if (item.root or item).followed]

    def lose(self, state: State, token: Token) -> None:
        self.let_go(state.cells, token)
        state.cells.clear()
        state.lost = self.allots = True
        self.last_call = max(self.last_call, token.start)

    def call(self, state: State, token: Token) -> States:
        word: Word = token.word  # type: ignore[assignment]
        signature: Signature = word.signature or self.signature_of(word)
        needs = signature.needs
        if len(state.cells) < len(needs):
            self.reach(state, len(needs))
        if self.wide or signature.wide:
            self.wide = True
            self.wide_calls.append((token, word, state.cells[len(state.cells) - len(needs) :]))
            if (
                needs
                and signature.wide
                and word.effect
                and word.effect.cells
                and word.effect.cells[-1].part is Part.HIGH
            ):
                self._expect_high(state.cells[-1], token)
        if len(needs) == 1 and len(state.cells) > 1 and (word.path or word.primitive == "abs"):
            self._weigh_repetition(word, state.cells, token)
        if signature.primitive:
            PRIMITIVES[signature.primitive](self, state.cells, token)
            return None
        return self.apply(state, signature, token)

    def _weigh_repetition(self, word: Word, cells: list[Item], token: Token) -> None:
        """A word that has converted one of two like inputs is next meant for the other."""
        under, top = cells[-2:]
        made = top.token
        if made and made.word is word and made is not token and top.root is None:
            first = next((use[0] for use in reversed(self.uses) if use[2] is made), None)
            if first and first is not under and _are_like_inputs(first, under):
                self.idioms_broken.append((top, Need(), token, None))
        elif top.index is not None and under.token and under.token.word is word:
            self.idioms_kept.append(token)

    def _expect_high(self, item: Item, token: Token) -> None:
        if item.sorts == LOW:
            self.idioms_broken.append((item, Need(), token, None))
        elif item.sorts == HIGH:
            self.idioms_kept.append(token)

    def apply(self, state: State, signature: Signature, token: Token) -> States:
        needs, outcomes, trusted, allots, _, _ = signature
        taken = self.take(state, len(needs)) if needs else []
        for item, one in zip(taken, needs, strict=False):
            if one.uses or one.name or (item.name and trusted):
                self.uses.append((item, one, token, None))
        if allots:
            self.allots = True
        if token.word is None or token.word.category != "value":
            self.last_call = max(self.last_call, token.start)
        if outcomes is None or not (trusted or self.sure) or len(state.cells) > _DEEPEST:
            self.lose(state, token)
        if outcomes is None:
            return None
        if len(outcomes) == 1:
            for result in outcomes[0]:
                state.cells.append(self.made(result, taken, token))
            if (
                len(taken) == 2
                and len(outcomes[0]) == 1
                and state.cells[-1].token is token
                and token.word
                and token.word.native
            ):
                state.cells[-1].read_at = taken[0].read_at
            return None
        states = [state.copy() for _ in outcomes]
        for after, results in zip(states, outcomes, strict=True):
            after.cells += [self.made(result, taken, token) for result in results]
        return states

    def made(self, result: Result, taken: list[Item], token: Token) -> Item:
        sorts, name, source, low, high, owner, holder, runs, truth, linear = result
        if source is not None:
            item = taken[source]
            if low == 0 == high:
                return item if truth is None else known_as(item, truth)
        elif owner:
            item = address_of(owner, token)
        elif holder:
            item = contents_of(holder, token)
        else:
            item = Item(sorts, token)
            if low is not None:
                item.low, item.high = low, high
            if sorts & (LOW | HIGH | FLOAT):
                item.pair = token
            if runs:
                item.runs = runs
        if source is not None or ((owner or holder) and not low == 0 == high):
            step = 0
            if linear:
                index = taken[linear.input]
                step = index.step * linear.factor
                if index.root is None and index.low is not None and index.high is not None:
                    low, high = sorted(n * linear.factor + linear.constant for n in (index.low, index.high))
            item = shifted(item, low, high, token, step)
        if name:
            item.name = name
        if truth is not None:
            item.truth = truth
        return item

    def literal(self, state: State, token: Token) -> States:
        slots: tuple[Slot, ...] = token.value
        if len(slots) == 1 and token.word is None and type(value := slots[0].value) is int:
            state.cells.append(item := number(value, token))
            if value > _LARGEST_BYTE and slots[0].name.startswith(("$", "0x")):
                item.sorts = COMPUTED  # Whoever writes it so may well know of memory there.
            return None
        for slot in slots:
            result = declared.of_literal(slot)
            if result.sorts != FLOAT or self.target.unified_floats:
                self.wide = self.wide or bool(result.sorts & (LOW | HIGH | FLOAT))
                state.cells.append(self.made(result, [], token))
        return None

    def local(self, state: State, token: Token) -> States:
        word = token.word
        assert word is not None and word.effect is not None
        items = state.locals.get(word)
        if items is None:
            self.unbound.append(token)
            items = tuple(Item(ANY, token) for _ in word.effect.outcomes[0].cells)
        state.cells += items
        return None

    def bind(self, state: State, token: Token) -> States:
        state.locals = bound = dict(state.locals)
        for local, held in token.value:
            bound[local] = items = tuple(self.take(state, len(held.cells)))
            if local.category != "local":
                self.let_go(items, token)
            elif len(items) == 1:
                item, name = items[0], name_of(local.name)
                self.uses.append((item, need(0, name), token, None))
                if item.name and item.token and name.stem and item.sorts == ANY:
                    # The author's name for it says more than that of the word which made it.
                    bound[local] = (renamed(item, name),)
            elif items:
                self.wide = True
                self.wide_calls.append((token, local, list(items)))
        return None

    def store(self, state: State, token: Token) -> States:
        word: Word = token.value
        gives = word.effect.outcomes[0] if word.effect and word.effect.outcomes else None
        holds = gives and any(gives) and word.category in _HOLDERS and not word.immediate
        items = self.take(state, len(gives.cells) if gives and holds else 1)
        adding = token.word is not None and token.word.role == Role.PLUS_TO
        if word.category == "local":
            if adding:
                self.let_go(state.locals.get(word, ()), token)
            state.locals = {**state.locals, word: tuple(Item(ANY, token) if adding else one for one in items)}
        elif word.category == "value" and items:
            self.assign(word.symbol, items[0], token, adding)
        elif word.category == "defer" and token.word and token.word.name.lower() == "is":
            self.uses.append((items[0], EXECUTED, token, None))
        else:
            self.let_go(items, token)
        return None

    def assign(self, holder: Word, item: Item, token: Token, adding: bool = False) -> None:
        self.uses.append((address_of(holder, token), _INCREASED if adding else _ASSIGNED, token, item))
        self.uses.append((item, Need(KEEP, place=holder), token, None))
        if item.holder and item.token and item.token.start > self.last_call and not adding:
            if item.holder is holder:
                self.idioms_broken.append((item, Need(), token, None))
            else:
                self.idioms_kept.append(token)

    def postpone(self, state: State, token: Token) -> States:
        word: Word = token.value
        if word.immediate and not word.native:
            return self.call(state, token.calling(word))
        if word.immediate and word.role in _LITERAL_TAKERS:
            self.let_go(self.take(state, _LITERAL_TAKERS[word.role]), token)
        elif word.role == Role.FLITERAL:
            self.take(state, self.target.float_cells)
        return None

    def unknown(self, state: State, token: Token) -> States:
        self.lose(state, token)
        return None

    def either(self, state: State, token: Token) -> States:
        state.cells.append(Item(FLAG, token))
        return None

    def discard(self, state: State, token: Token) -> States:
        item = self.pop(state)
        if item in self.selectors:
            self.idioms_kept.append(token)
        elif (
            item.truth is not False
            and item.token
            and state.cells
            and not self.selectors.isdisjoint(state.cells)
        ):
            # `endcase` takes what the default arm has made, and leaves the selector.
            self.idioms_broken.append((item, Need(), token, None))
        return None

    def negation(self, state: State, token: Token) -> States:
        self.reach(state, 1)
        PRIMITIVES["0="](self, state.cells, token)
        return None

    def dup_if_nonzero(self, state: State, token: Token) -> States:
        item = self.pop(state)
        if item.truth is not None:
            state.cells += [item] * (1 + item.truth)
            return None
        zero = state.copy()
        zero.cells.append(known_as(item, False))
        state.cells += [known_as(item, True)] * 2
        return state, zero

    def pick(self, state: State, token: Token) -> States:
        self.uses.append((item := self.pop(state), COUNTED, token, None))
        count = item.value
        if token.op == Role.FPICK and not self.target.unified_floats:
            return None
        if count is None or not 0 <= count < _DEEPEST or token.op == Role.FPICK:
            return self.unknown(state, token)
        self.reach(state, count + 1)
        cells = state.cells
        cells.append(cells.pop(-1 - count) if token.op == Role.ROLL else cells[-1 - count])
        return None

    def execute(self, state: State, token: Token) -> States:
        self.uses.append((item := self.pop(state), EXECUTED, token, None))
        word = item.runs
        if word is None or word.role or token.op == Role.CATCH:
            return self.unknown(state, token)
        return self.call(state, token.calling(word))

    def throw(self, state: State, token: Token) -> States:
        self.uses.append((item := self.pop(state), TESTED, token, None))
        if token.op == Role.ABORT_QUOTE:
            self.aborts.append((token, item))
        return () if item.truth else None

    def recurse(self, state: State, token: Token) -> States:
        return self.apply(state, self.itself, token)

    def to_returns(self, state: State, token: Token) -> States:
        state.returns += self.take(state, 2 if token.op == Role.TWO_TO_R else 1)
        return None

    def from_returns(self, state: State, token: Token) -> States:
        count, gives, keeps = _FROM_RETURNS[token.op]
        returns = state.returns
        end = len(returns)
        while end and returns[end - 1].counts_loop and not self.target.system.loops_on_return_stack:
            end -= 1
        items = returns[max(end - count, 0) : end]
        if len(items) < count or (not keeps and any(item.counts_loop for item in items)):
            self.let_go(returns, token)
            returns.clear()
            items = [Item(ANY, token) for _ in range(count)]
        elif not keeps:
            del returns[end - count : end]
        if gives:
            state.cells += [_as_data(item, token) if item.counts_loop else item for item in items]
        return None

    def counter(self, state: State, token: Token) -> States:
        self.uses.append((self.pop(state), COUNTED, token, None))
        state.returns.append(index := Item(NUMBER, token))
        index.counts_loop = True
        return None

    def unloop(self, state: State, token: Token) -> States:
        returns = state.returns
        for place in range(len(returns) - 1, -1, -1):
            if returns[place].counts_loop:
                del returns[place]
                break
        return None

    def index(self, state: State, token: Token) -> States:
        loops = [item for item in state.returns if item.counts_loop]
        outer = "ijk".index(token.op)
        hidden = loops and self.target.system.loops_on_return_stack and not state.returns[-1].counts_loop
        state.cells.append(
            Item(ANY, token) if hidden or outer >= len(loops) else _as_data(loops[~outer], token)
        )
        return None

    def system_call(self, state: State, token: Token) -> States:
        count = self.take(state, 2)[0].value
        if count is None or not 0 <= count < _DEEPEST:
            return self.unknown(state, token)
        self.let_go(self.take(state, count), token)
        state.cells.append(Item(ANY, token))
        return None

    def returns_by_count(self, state: State, token: Token) -> States:
        self.let_go(state.returns, token)
        state.returns.clear()
        return self.unknown(state, token)

    def probe(self, state: State, token: Token) -> States:
        """With names as its value, it stands for a comment that shows the stack."""
        cells, labels = state.cells, token.value
        if labels is None:
            self.probed.setdefault(token, []).append(cells[-3:])
        elif state.lost and any(one.token is token for one in self.pictures):
            pass  # It has come round a loop, with items that may not line up with those of the first pass.
        elif state.depth == len(labels) or (state.lost and 1 < len(cells) <= len(labels)):
            count = min(len(cells), len(labels))
            self.pictures.append(Picture(token, labels[-count:], cells[-count:]))
            for item, label in zip(cells[-count:], labels[-count:], strict=True):
                if (name := name_of(label)).leaning:
                    self.uses.append((item, Need(0, name.leaning, name._replace(stem="")), token, None))
                if item.name is None:
                    item.name = name._replace(stem="")
        return None

    def nothing(self, state: State, token: Token) -> States:
        return None


def _are_like_inputs(one: Item, other: Item) -> bool:
    if one.index is None or other.index is None or not (one.name and other.name):
        return False
    return one.name[1:] == other.name[1:] or len(one.name.text) == len(other.name.text) == 1


def _as_data(index: Item, token: Token) -> Item:
    item = Item(index.sorts if index.sorts & (ANY | ADDRESS) else index.sorts & ~ZERO, token)
    item.root, item.low, item.high, item.step = index.root, index.low, index.high, index.step
    item.name = index.name
    return item


_HOLDERS = frozenset(["local", "value", "2value", "fvalue", "constant", "2constant", "fconstant", "does"])
_LITERAL_TAKERS = {Role.LITERAL: 1, Role.BRACKET_LITERAL: 1, Role.TWO_LITERAL: 2, Role.SLITERAL: 2}
_FROM_RETURNS: dict[Any, tuple[int, bool, bool]] = {
    Role.R_FROM: (1, True, False),
    Role.R_FETCH: (1, True, True),
    Role.RDROP: (1, False, False),
    Role.TWO_R_FROM: (2, True, False),
    Role.TWO_R_FETCH: (2, True, True),
    Role.TWO_RDROP: (2, False, False),
}
"""How many cells each touches, whether it gives them, and whether it leaves them there."""
STEPS: dict[Op | Role, Callable[[Machine, State, Token], States]] = {
    op: step
    for ops, step in {
        (Op.LITERAL,): Machine.literal,
        (Op.LOCAL,): Machine.local,
        (Op.BIND,): Machine.bind,
        (Op.STORE,): Machine.store,
        (Op.POSTPONE,): Machine.postpone,
        (Op.UNKNOWN,): Machine.unknown,
        (Op.EITHER,): Machine.either,
        (Op.DROP,): Machine.discard,
        (Op.BEHAVIOUR,): Machine.nothing,
        (Op.PROBE,): Machine.probe,
        (Op.NEGATION,): Machine.negation,
        (Op.COUNTER,): Machine.counter,
        (Role.QUESTION_DUP,): Machine.dup_if_nonzero,
        (Role.PICK, Role.ROLL, Role.FPICK): Machine.pick,
        (Role.EXECUTE, Role.CATCH): Machine.execute,
        (Role.THROW, Role.ABORT_QUOTE): Machine.throw,
        (Role.RECURSE,): Machine.recurse,
        (Role.TO_R, Role.TWO_TO_R): Machine.to_returns,
        tuple(_FROM_RETURNS): Machine.from_returns,
        (Role.N_TO_R, Role.N_R_FROM): Machine.returns_by_count,
        (Role.SYSCALL,): Machine.system_call,
        (Role.UNLOOP,): Machine.unloop,
        (Role.I, Role.J, Role.K): Machine.index,
    }.items()
    for op in ops
}
"""Any other step is a call."""
