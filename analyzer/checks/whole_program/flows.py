"""Where one body gets its execution tokens, and where it puts them."""

from typing import NamedTuple, TypeAlias

from analyzer.inference.routine import Colon, Routine
from analyzer.inference.solution import Solution
from analyzer.inference.state import Item
from analyzer.language.address import Address
from analyzer.language.facts import Cause
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.word import Word
from analyzer.reader.form import Form

RESULT = -1
FETCHES = frozenset(["@", "a@", "defer@"])
STORES = frozenset(["!", "defer!"])
_OFFSETS = frozenset(["+", "-", "cell+", "char+", "1+", ">body", "aligned"])
_MOST_STEPS = 8
_MOST_INPUTS = 8


class Place(NamedTuple):
    """What holds tokens: a deferred word, a value, or the memory in which a word gives an address."""

    name: str
    input: int | None = None
    """Or else an input of the word, counted from the top, or its RESULT."""


Source: TypeAlias = Xt | Place | None
"""None is a token of which nothing is known."""


class Flow(NamedTuple):
    source: Source
    place: Place
    token: Token


class Flows(NamedTuple):
    stores: list[Flow]
    runs: dict[Token, Source]
    """What each `execute` and `catch` runs, where that is not a literal."""
    homes: dict[str, Word]
    """The word for the name of each place."""


def flows_of(routine: Routine) -> Flows:
    flows: Flows | None = routine.memo.get(Flows)
    if flows is None:
        flows = routine.memo[Flows] = _Tracer(routine).flows if routine.followable else Flows([], {}, {})
    return flows


def flows_while_loading(form: Form) -> list[Flow]:
    """What `,` lays down goes to a place with no name."""
    return [
        Flow(value if isinstance(value, Xt) else None, Place(holder, input), token)
        for token, holder, input, value in form.transfers
        if not isinstance(value, int)
    ]


class _Tracer:
    def __init__(self, routine: Routine) -> None:
        assert routine.body is not None
        solution = Solution(routine.body, routine.claim, routine.target)
        machine, name = solution.machine, routine.claim.name.lower()
        self._name = "" if routine.claim.hidden_inputs or " " in name else name
        self._operands = {token: items for token, _, items in machine.calls}
        self.flows = Flows([], {}, {})
        for token, stored in machine.stores:
            self._add(stored[-1], self._place(token.value), token)
        for token, _, items in machine.calls:
            if token.word and token.word.primitive in STORES and len(items) == 2:
                self._add(items[0], self._region(items[1]), token)
            elif token.word and _takes_tokens(token.word):
                self._pass(items, token)
        for token, reason, callee, before in machine.unfollowed:
            if reason.cause == Cause.UNKNOWN_XT:
                source = self._source(self._operands[token][-1])
                self.flows.runs[token] = source if self.flows.runs.get(token, source) == source else None
            elif isinstance(callee, Word) and _takes_tokens(callee):
                self._pass(before.cells, token)
        for state in solution.run.exits if self._name else ():
            if state.cells and state.arm:
                self._add(state.cells[-1], Place(self._name, RESULT), state.arm)

    def _add(self, item: Item, place: Place | None, token: Token) -> None:
        # A number, such as the 0 that stands for none yet, is never run.
        if place and not isinstance(item.value, int):
            self.flows.stores.append(Flow(self._source(item), place, token))

    def _pass(self, items: list[Item], token: Token) -> None:
        assert token.word is not None
        for input, item in enumerate(items[: -_MOST_INPUTS - 1 : -1]):
            self._add(item, self._place(token.word, input), token)

    def _place(self, word: Word, input: int | None = None) -> Place:
        self.flows.homes[word.name.lower()] = word
        return Place(word.name.lower(), input)

    def _source(self, item: Item) -> Source:
        if isinstance(item.value, Xt):
            return item.value
        if item.index is not None:
            return Place(self._name, item.index) if self._name else None
        word = item.token.word if item.token else None
        if word is None or item.token is None:
            return None
        if word.primitive in FETCHES and item.token in self._operands:
            return self._region(self._operands[item.token][-1])
        if word.native or item.token.op == Op.LITERAL:
            return None
        return self._place(word, RESULT if isinstance(word, Colon) else None)

    def _region(self, address: Item, steps: int = 0) -> Place | None:
        """The user's word from which an address was worked out."""
        if isinstance(address.value, Xt):
            return self._place(address.value.word)
        if isinstance(address.value, Address):
            return Place(address.value.owner)
        word = address.token.word if address.token else None
        if word is None or address.token is None or steps > _MOST_STEPS:
            return None
        if word.primitive not in _OFFSETS:
            return None if word.native else self._place(word)
        regions = [self._region(item, steps + 1) for item in self._operands.get(address.token, [])[::-1]]
        found = [region for region in regions if region]
        # Of a table and a constant offset into it, the table.
        tables = (
            one for one in found if (home := self.flows.homes.get(one.name)) and home.category != "constant"
        )
        return next(tables, found[0] if found else None)


def _takes_tokens(word: Word) -> bool:
    return isinstance(word, Colon) and not word.native


def may_store_tokens(routine: Routine) -> bool:
    """Whether it has a literal token and a store, which is cheaper to ask than its flows."""
    stores = (op.op == Op.STORE or (op.word and op.word.primitive in STORES) for op in routine.ops)
    return bool(routine.tokens()) and any(stores)
