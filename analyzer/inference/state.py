"""Symbolic stacks: what is known at one point on one path."""

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word

ANY = Slot("x")
FLOAT = Slot("r", Kind.FLOAT)
FLAG = Slot("flag", Kind.FLAG)
NUMBER = Slot("n", Kind.NUMBER)
# What counted loops keep on the return stack.
LIMIT = Slot("limit", Kind.NUMBER)
INDEX = Slot("i", Kind.NUMBER)
COUNTER = Slot("count", Kind.NUMBER)
CALLER = Slot("return-address", Kind.ADDRESS)


class Item:
    """One cell or float. Shuffles move the same object, so identity is what `dup` copies."""

    index: int | None = None
    """For an input: its place on entry, counted from the top."""
    test: "tuple[Item, bool] | None" = None
    """For a flag: the item that it tests, and whether it is true when that is non-zero."""
    choices: frozenset[int] | None = None
    """All the values that it can have, where they are few."""
    depth: "tuple[object, int] | None" = None
    """For what `depth` gave: the anchor and the depth of the path at that time."""
    loop_cell: "Item | None" = None
    """The cell of a counted loop that it was, before `r>` took it."""
    from_unknown = False
    """Whether it may be the flag or the count by which an unknown word tells how much it has left."""

    def __init__(self, slot: Slot, token: Token | None, value: object = None) -> None:
        self.slot = slot
        self.token = token
        self.value = value

    def __repr__(self) -> str:
        return f"<{self.slot.name} {self.index} {self.value}>"

    @property
    def truth(self) -> bool | None:
        return self.slot.truth if self.value is None else self.value != 0

    @property
    def is_loop(self) -> bool:
        return self.slot is INDEX or self.slot is LIMIT or self.slot is COUNTER

    def known_as(self, truth: bool) -> "Item":
        item = Item(self.slot._replace(truth=truth), self.token, self.value if truth else 0)
        item.index, item.from_unknown = self.index, self.from_unknown
        return item


class Parked(Item):
    """An item on the return stack, with the word that put it there."""

    def __init__(self, item: Item, by: Token) -> None:
        super().__init__(item.slot, item.token, item.value)
        self.index = item.index
        self.item = item
        self.by = by


def parked_by(item: Item) -> Token | None:
    return item.by if isinstance(item, Parked) else item.token


def left_by_unknown(slot: Slot) -> Item:
    item = Item(slot, None)
    item.from_unknown = True
    return item


class Inputs:
    """The items under a definition's own, made as they are first reached."""

    def __init__(self, slot: Slot, values: tuple[object, ...] = ()) -> None:
        self._slot = slot
        self._values = values
        self._items: list[Item] = []

    def values_under(self, taken: int) -> tuple[object, ...]:
        """What is known of the inputs that have not been reached."""
        return self._values[: max(len(self._values) - taken, 0)]

    def __getitem__(self, index: int) -> Item:
        items = self._items
        while len(items) <= index:
            known = self._values[-1 - len(items)] if len(items) < len(self._values) else None
            item = Item(self._slot, None, known)
            item.index = len(items)
            items.append(item)
        return items[index]


Shape = tuple[int, int, int]


class State:
    __slots__ = (
        "anchor",
        "arm",
        "cells",
        "cells_taken",
        "facts",
        "floats",
        "floats_taken",
        "locals",
        "lost",
        "returns",
        "returns_taken",
    )

    def __init__(self) -> None:
        self.cells: list[Item] = []
        self.floats: list[Item] = []
        self.returns: list[Item] = []
        self.cells_taken = self.floats_taken = self.returns_taken = 0
        self.locals: dict[Word, tuple[Item, ...]] = {}
        """Shared between states: replaced, never changed. So are the facts."""
        self.facts: dict[Item, bool] = {}
        self.lost = False
        """Whether the path went through a word that left an unknown depth."""
        self.anchor: object = None
        """Where a lost path's depths are counted from. Paths with the same anchor can be compared."""
        self.arm: Token | None = None
        """The control word by which the path came to its block."""

    def copy(self) -> "State":
        other = State.__new__(State)
        other.cells = self.cells[:]
        other.floats = self.floats[:]
        other.returns = self.returns[:]
        other.cells_taken = self.cells_taken
        other.floats_taken = self.floats_taken
        other.returns_taken = self.returns_taken
        other.locals = self.locals
        other.facts = self.facts
        other.lost = self.lost
        other.anchor = self.anchor
        other.arm = self.arm
        return other

    @property
    def shape(self) -> Shape:
        """How much deeper each stack is than on entry, or at the anchor."""
        return (
            len(self.cells) - self.cells_taken,
            len(self.floats) - self.floats_taken,
            len(self.returns) - self.returns_taken,
        )

    def lose(self, anchor: object = None) -> None:
        self.cells, self.floats = [], []
        self.lost = True
        self.count_from(anchor)

    def count_from(self, anchor: object) -> None:
        self.anchor = anchor
        self.cells_taken, self.floats_taken = len(self.cells), len(self.floats)

    def keep_top(self, cells: int, floats: int) -> bool:
        """Forgets what a lost path has under these items. Tells whether there was anything."""
        cells, floats = len(self.cells) - cells, len(self.floats) - floats
        del self.cells[:cells], self.floats[:floats]
        self.cells_taken -= cells
        self.floats_taken -= floats
        return bool(cells or floats)

    def truth(self, item: Item) -> bool | None:
        truth = item.truth
        if truth is not None or not self.facts:
            return truth
        if item.test:
            tested = self.truth(item.test[0])
            return None if tested is None else tested == item.test[1]
        return self.facts.get(item)

    def learn(self, item: Item, truth: bool) -> None:
        while test := item.test:
            item, truth = test[0], truth == test[1]
        self.facts = {**self.facts, item: truth}

    def absorb(self, other: "State", inputs: Inputs, label: Token | None) -> bool:
        """Widens this state to cover another with stacks as deep. Tells whether anything was lost."""
        changed = False
        for mine, theirs in (
            (self.cells, other.cells),
            (self.floats, other.floats),
            (self.returns, other.returns),
        ):
            if mine != theirs:
                for place, (a, b) in enumerate(zip(mine, theirs, strict=True)):
                    if a is not b and (both := self._either(a, other, b, inputs, label)) is not a:
                        mine[place], changed = both, True
        if self.locals is not other.locals:
            for local, items in self.locals.items():
                others = other.locals.get(local, items)
                if others != items:
                    pairs = zip(items, others, strict=True)
                    merged = tuple(self._either(a, other, b, inputs, label) for a, b in pairs)
                    if merged != items:
                        self.locals, changed = {**self.locals, local: merged}, True
        if self.facts and self.facts is not other.facts:
            facts = {item: truth for item, truth in self.facts.items() if other.facts.get(item) is truth}
            changed = changed or len(facts) < len(self.facts)
            self.facts = facts
        return changed

    def _either(self, a: Item, other: "State", b: Item, inputs: Inputs, label: Token | None) -> Item:
        if a is b or (a.is_loop and a.value == b.value):
            return a
        if a.slot is COUNTER or b.slot is COUNTER:
            # A `for` loop is left early by putting another count in place of its own.
            return a if a.slot is COUNTER else b
        if (
            a.index is not None
            and a.index == b.index
            and a.slot.kind is not Kind.FLOAT
            and a.truth != b.truth
        ):
            return inputs[a.index]
        value = a.value if a.value == b.value else None
        truth = self.truth(a)
        if truth != other.truth(b):
            truth = None
        x, y = a.slot, b.slot
        if x.kind is y.kind and x.part is y.part:
            kind, part = x.kind, x.part
        elif Kind.FLAG in (x.kind, y.kind) and (a.value in (0, -1) and b.value in (0, -1)):
            kind, part = Kind.FLAG, Part.WHOLE
        else:
            kind, part = Kind.CELL, Part.WHOLE
        token = a.token if a.token and a.token is b.token else label
        if (
            a.token is token
            and a.index is None
            and (a.choices is None or a.choices == b.choices)
            and (a.from_unknown or not self.lost)
            and (kind, part, truth, value) == (x.kind, x.part, x.truth, a.value)
        ):
            return a
        name = x.name if x.name == y.name and value == a.value else kind.value
        both = Item(Slot(name, kind, part, truth=truth), token, value)
        # It may have told apart two paths whose depths could not be compared.
        both.from_unknown = self.lost
        return both


def difference(before: State, after: State) -> Shape:
    (a, b, c), (x, y, z) = before.shape, after.shape
    return x - a, y - b, z - c


def told_apart(a: State, b: State) -> bool:
    """Whether a caller could tell from a flag near the top which of two states it has."""
    for x, y in zip(a.cells[:-4:-1], b.cells[:-4:-1], strict=False):
        if {a.truth(x), b.truth(y)} == {True, False}:
            return True
        if isinstance(x.value, int) and isinstance(y.value, int) and x.value != y.value and x is a.cells[-1]:
            return True
    return False
