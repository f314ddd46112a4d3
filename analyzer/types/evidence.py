"""Weighs the uses in a body: those that cannot be right, and those that only names speak against."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.types.items import Item, Join
from analyzer.types.names import Name, akin, name_of
from analyzer.types.pictures import Picture
from analyzer.types.primitives import Use
from analyzer.types.signature import (
    ADD,
    ARITHMETIC,
    AS_ADDRESS,
    BITWISE,
    EQUATE,
    ESCAPE,
    EXECUTE,
    KEEP,
    LETTER,
    QUANTITY,
    RETURN,
    TEST,
    WRITE,
    Need,
)
from analyzer.types.sorts import (
    ADDRESS,
    CHAR,
    FLAG,
    MINUS_ONE,
    NUMBER,
    POINTING,
    VAGUE,
    XT,
    ZERO,
    addressable,
)

_TELLING = AS_ADDRESS | EXECUTE | QUANTITY
"""The uses that show what their author took an item for."""
_RECEIVERS = ("self", "this")


class Clash(Enum):
    IMPOSSIBLE = auto()
    """The item is known to be of another sort than the word needs."""
    SORT = auto()
    """Its name, an earlier use or the variable that it came from suggests another sort."""
    SHADE = auto()
    """They suggest a flag where a number is wanted, or zero where an address is."""
    PART = auto()
    """The item has one name, and goes where another is wanted."""
    PLACE = auto()
    """A comment shows the item in another place on the stack."""
    PATH = auto()
    """Where paths meet, the item is in another place on each, or meets one of another sort."""
    CROSSED = auto()
    """The item has the name of another input of the same word."""
    IDIOM = auto()
    """It goes against the only likely use of a word, as a loop does that starts at `addr len +`."""


class Conflict(NamedTuple):
    clash: Clash
    token: Token
    """The word that needs something else."""
    need: Need
    item: Item
    sorts: int = 0
    """What the item is, or seems to be."""
    name: Name | None = None
    earlier: Token | None = None
    """The use on which that rests, if no name or maker says it."""
    suspect: bool = True
    """Whether another item in the body might have been meant."""
    other_item: Item | None = None
    """Where paths meet, the item that the other path has in its place."""

    @property
    def owner(self) -> Word | None:
        return (self.item.root or self.item).owner

    @property
    def origin(self) -> Token | None:
        """The word that made the item. None for an input."""
        root = self.item.root
        return root.token if root and (root.owner or self.item.offset == (0, 0)) else self.item.token

    @property
    def of_variable(self) -> bool:
        """Whether the item is the address of a variable, which most likely lacks its `@`."""
        owner = self.owner
        return owner is not None and owner.category in ("variable", "field", "builtin")

    @property
    def skips_loop(self) -> bool:
        return self.clash is Clash.IDIOM and self.token.op == Role.WHILE

    @property
    def hands_back(self) -> bool:
        """Whether an input is left as it came, where the comment promises something else."""
        return self.clash is Clash.PART and bool(self.need.uses & RETURN) and self.item.index is not None

    @property
    def names(self) -> tuple[object, object] | None:
        """The name that speaks against the use, and what it was used as."""
        if self.name and self.clash is Clash.CROSSED:
            return self.name.stem, self.token.word
        if self.name is None or self.clash not in (Clash.PART, Clash.SORT) or not self.item.sorts & VAGUE:
            return None
        part = self.need.name.stem if self.need.name and self.clash is Clash.PART else self.need.leaning
        return self.name.stem or self.name.text, part


class Evidence(NamedTuple):
    conflicts: list[Conflict]
    sorts_agreeing: int
    names_agreeing: int
    labels_agreeing: int

    def count(self, clash: Clash) -> int:
        return sum(one.clash is clash for one in self.conflicts)


def leaning_of(sorts: int) -> int:
    if sorts & POINTING:
        return 0 if sorts & ~(POINTING | ZERO) else ADDRESS if sorts & ADDRESS else XT
    return FLAG if sorts & FLAG else 0 if not sorts & ~(ZERO | MINUS_ONE) else NUMBER


def could_serve(item: Item, conflict: Conflict) -> bool:
    """Whether an item is worth trying in the place of the one in a conflict."""
    need, name = conflict.need, item.name
    if conflict.clash in (Clash.CROSSED, Clash.PLACE):
        return True
    if conflict.clash is Clash.PART:
        return not (name and name.stem and need.name) or akin(name.stem, need.name.stem)
    leaning = leaning_of(item.sorts) if not item.sorts & VAGUE else name.leaning if name else 0
    return not need.leaning or leaning in (0, need.leaning) or {leaning, need.leaning} == {NUMBER, FLAG}


def _impossible(item: Item, need: Need, stored: Item | None, pointers: int) -> bool:
    if need.uses & (AS_ADDRESS | EXECUTE):
        if item.sorts & ~FLAG == ZERO and need.uses & (WRITE | ADD) and stored and not pointers & NUMBER:
            # People store a number at zero to cause a fault, and leave a constant at zero for the time being.
            literal = item.token is not None and (item.token.op == Op.LITERAL or item.sorts != ZERO)
            return literal and stored.value is None and need.width > 0
        return not item.sorts & pointers
    if need.uses & LETTER and pointers & NUMBER:
        return False  # There an address may fit in a byte.
    return bool(need.uses & QUANTITY) and not item.sorts & ~POINTING


def _is_answer(item: Item) -> bool:
    """Whether it is the flag of a comparison or a predicate. Another word's may be a sign or a mask."""
    maker = item.token.word if item.token and item.sorts == FLAG and item.truth is None else None
    return maker is not None and (maker.native or maker.name.endswith("?"))


def _is_off_by_a_byte(item: Item, need: Need) -> bool:
    """What `1+` has changed is more likely a counter than the address of a cell or a structure."""
    aligned = (need.width > 1 and need.uses & (WRITE | ADD)) or bool(need.name and need.name.stem)
    return bool(
        item.root and item.low == item.high and aligned and need.uses & AS_ADDRESS and not need.uses & LETTER
    )


def _is_made_from(item: Item, address: Item) -> bool:
    """Whether it was worked out from what is at the address, and so is more likely the new contents."""
    if item.read_at is address and item.token and item.token.word:
        return item.token.word.primitive not in ("@", "a@")
    parts = item.terms or ((item,) if item.root and item.offset != (0, 0) else ())
    return address.owner is not None and any((one.root or one).holder is address.owner for one in parts)


def _unknown(place: Word) -> int:
    return 0


class Scales:
    def __init__(
        self, hosted: bool, inputs: Sequence[Item] = (), held: Callable[[Word], int] = _unknown
    ) -> None:
        """`held` gives the sort that a variable or a field seems to hold, from its uses elsewhere."""
        self._pointers, self._inputs, self._held = addressable(hosted), inputs, held
        self._hosted = hosted
        self._uses: Sequence[Use] = ()
        self._conflicts: dict[object, Conflict] = {}
        self._same_sort: set[object] = set()
        self._same_name: set[object] = set()
        self._same_label: set[object] = set()
        self._beliefs: dict[Item, tuple[int, Token | None]] = {}
        self._parts: dict[Item, tuple[Name, Token]] = {}
        self._stems = {item.name.stem for item in inputs if item.name}

    @cached_property
    def _parameters(self) -> set[tuple[Token, str]]:
        return {(token, need.name.stem) for _, need, token, _ in self._uses if need.name}

    @cached_property
    def _lacking(self) -> set[tuple[Token, str]]:
        """The parameters that do not get an item of their name."""
        named = (
            (token, need.name.stem, item.name)
            for item, need, token, _ in self._uses
            if need.name and need.name.stem
        )
        return {
            (token, stem) for token, stem, name in named if not (name and name.stem and akin(name.stem, stem))
        }

    def evidence(self) -> Evidence:
        conflicts = list(self._conflicts.values())
        for place, one in enumerate(conflicts):
            if one.clash is Clash.PART and one.need.name and one.need.name.stem not in self._stems:
                conflicts[place] = one._replace(suspect=one.hands_back)
        return Evidence(conflicts, len(self._same_sort), len(self._same_name), len(self._same_label))

    def _clash(self, clash: Clash, use: Use, sorts: int = 0, earlier: Token | None = None) -> None:
        item, need, token, _ = use
        self._conflicts[token, need] = Conflict(clash, token, need, item, sorts, item.name, earlier)

    def _seeming(self, item: Item) -> tuple[int, Token | None]:
        if not item.sorts & VAGUE:
            return leaning_of(item.sorts), None
        if item.name and item.name.leaning:
            return item.name.leaning, None
        root = item.root or item
        return self._beliefs.get(root) or (self._held(root.holder) if root.holder else 0, None)

    def weigh_uses(self, uses: Sequence[Use]) -> None:
        self._uses = uses
        for use in uses:
            item, need, token, other = use
            wanted = need.leaning or (
                self._held(need.place) if need.place and not need.uses & AS_ADDRESS else 0
            )
            if wanted:
                leaning, earlier = self._seeming(item)
                if item.low in (1, -1) and self._hosted and _is_off_by_a_byte(item, need):
                    self._clash(Clash.IDIOM, use)
                    continue
                if leaning == wanted:
                    self._same_sort.add((token, need))
                elif self._disagrees(use, leaning, wanted, earlier):
                    continue
            elif other and need.uses & (ARITHMETIC | EQUATE):
                # A flag is ordered against nothing, and equals no number but 0 and -1.
                needs_number = (
                    other.sorts != FLAG if need.uses & ARITHMETIC else other.sorts in (CHAR, NUMBER)
                )
                if needs_number and item.sorts == FLAG:
                    self._clash(Clash.IDIOM, use, FLAG)
                elif needs_number and other.low is not None:
                    self._same_sort.add((token, need))
            if (part := need.name) and part.stem:
                self._weigh_part(use, part)
            elif part and part.text.lower() in _RECEIVERS:
                pass  # Any object may be sent a message.
            elif (name := item.name) and item.index is not None and (token, name.stem) in self._lacking:
                self._conflicts[token, need] = Conflict(Clash.CROSSED, token, need, item, 0, name)
            if other and need.uses & WRITE and _is_made_from(item, other):
                self._clash(Clash.IDIOM, use)
            elif other and need.uses & WRITE and _is_made_from(other, item):
                self._same_sort.add(token)

    def _disagrees(self, use: Use, leaning: int, wanted: int, earlier: Token | None) -> bool:
        item, need, token, other = use
        sorts = item.sorts
        if not sorts & VAGUE:
            if _impossible(item, need, other, self._pointers):
                self._clash(Clash.IMPOSSIBLE, use, sorts)
                return True
            if wanted & POINTING and not sorts & POINTING and sorts & self._pointers:
                if need.uses & _TELLING and sorts & ZERO:
                    # A word that takes zero for "none" tests it first.
                    blind = item.value == 0 and self._hosted and not need.uses & (TEST | EQUATE | KEEP)
                    self._clash(Clash.SORT if blind else Clash.SHADE, use, sorts)
                return True
        if not leaning:
            if need.uses & _TELLING:
                self._beliefs[item.root or item] = wanted, token
            return False
        if wanted == FLAG or (
            leaning | wanted == POINTING
            and (item.sorts == ADDRESS or (leaning == XT and (item.sorts != XT or not self._hosted)))
        ):
            return False  # Anything can be tested, and on many systems a token is an address.
        if leaning | wanted == POINTING and need.uses == ESCAPE:
            return False  # Only two names are at odds, and a system's own code takes one for the other.
        # Addresses are shifted, masked and negated on purpose.
        shaded = leaning & POINTING and need.uses & ESCAPE and need.uses & (ARITHMETIC | BITWISE)
        # So are numbers used as addresses, by words that we cannot see into.
        shaded = shaded or (need.uses == ESCAPE and item.value is not None)
        # What a word calls an address, and only adds to one of its own, is an offset.
        shaded = shaded or (wanted == ADDRESS and need.uses & ARITHMETIC and not need.uses & AS_ADDRESS)
        # A built-in word counts with a flag on purpose, but the user's own says what it wants.
        miscast = _is_answer(item) and token.word is not None and not token.word.native
        clash = Clash.SORT if ((leaning | wanted) & POINTING and not shaded) or miscast else Clash.SHADE
        self._clash(clash, (item, need._replace(leaning=wanted), token, other), leaning, earlier)
        return True

    def _weigh_part(self, use: Use, part: Name) -> None:
        item, need, token, _ = use
        name, earlier = item.name, None
        if item.offset != (0, 0):
            return
        if name and name.stem:
            self._stems.add(name.stem)
        else:
            name, earlier = self._parts.setdefault(item.root or item, (part, token))
            if earlier is token:
                # Any cell, such as `x`, is taken for a structure, though one of those is at hand.
                if (
                    item.name
                    and not item.name.leaning
                    and part.stem in self._stems
                    and need.uses & AS_ADDRESS
                ):
                    self._clash(Clash.PART, use)
                return
        if token.op == Role.RECURSE and item.index is not None and name.stem != part.stem:
            return  # The next call may well give its inputs other parts.
        if name.stem == part.stem:
            self._same_name.add((token, part.stem))
        elif earlier:
            return  # One item may well play two parts.
        elif (token, name.stem) in self._parameters and item.token is None:
            # The word takes an item of this very name, in another place.
            self._conflicts[token, need] = Conflict(Clash.CROSSED, token, need, item, 0, name)
        elif akin(name.stem, part.stem):
            self._same_sort.add((token, part.stem))
        else:
            self._conflicts[token, need] = Conflict(Clash.PART, token, need, item, 0, name)

    def weigh_idioms(self, kept: Iterable[Token], broken: Iterable[Use]) -> None:
        self._same_sort.update(kept)
        for use in broken:
            self._clash(Clash.IDIOM, use)

    def weigh_joins(self, joins: Iterable[Join]) -> None:
        for token, place, first, second, moved in joins:
            one, other = self._seeming(first)[0], self._seeming(second)[0]
            mixed = bool(one and other) and bool(one & POINTING) != bool(other & POINTING)
            mixed = mixed and False not in (first.truth, second.truth)  # Zero stands in for anything.
            if moved or mixed:
                conflict = Conflict(Clash.PATH, token, Need(), second, other, second.name, other_item=first)
                # Loops do exchange items, as Euclid's does, so that alone only adds to other evidence.
                self._conflicts[token, place, moved] = conflict._replace(suspect=mixed)

    def weigh_pictures(self, pictures: Iterable[Picture]) -> None:
        """Holds each picture of the stack to what the comments before it have called the same items."""
        known = {item: item.name.text.lower() for item in self._inputs if item.name}
        for token, labels, items in pictures:
            # An item that was stepped on goes by the name of its root, until it gets one of its own.
            named = [item if item in known else item.root or item for item in items]
            fresh, shown = {}, set(zip(labels, named, strict=True))
            for place, (label, item) in enumerate(zip(labels, items, strict=True)):
                root = item.root or item
                called = known.get(named[place])
                if called == label:
                    self._same_label.add((token, place))
                elif called and called.rstrip("'") == label.rstrip("'"):
                    fresh[root if item.offset == (0, 0) else item] = label  # Primes come and go.
                elif (
                    called
                    and (called, named[place]) not in shown
                    and (called in labels or _taken(label, known, shown))
                ):
                    need, name = Need(0, 0, name_of(label)), name_of(called)
                    self._conflicts[token, place] = Conflict(Clash.PLACE, token, need, item, 0, name)
                else:
                    fresh[root if item.offset == (0, 0) else item] = label
            if token.op == Op.PROBE:
                known = {item: label for item, label in known.items() if label in labels} | fresh


def _taken(label: str, known: dict[Item, str], shown: set[tuple[str, Item]]) -> bool:
    """Whether the last comment gave this name to another item."""
    holders = (item for item, called in known.items() if called == label)
    return any(shown.isdisjoint([(label, item), (label, item.root or item)]) for item in holders)
