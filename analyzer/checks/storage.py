"""Facts about the whole program's memory: how large each variable is, and what it may hold."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from analyzer.checks.context import Context, Program
from analyzer.checks.per_form import per_form
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile
from analyzer.types.evidence import leaning_of
from analyzer.types.interpreted import Growth, Interpreted, Laying, interpret
from analyzer.types.signature import (
    ADD,
    AS_ADDRESS,
    EQUATE,
    ESCAPE,
    KEEP,
    POINTER,
    RETURN,
    SHIFTED,
    TEST,
    WRITE,
)
from analyzer.types.sorts import ADDRESS, ANY, FLAG, FLOAT, NUMBER, VAGUE
from analyzer.types.summary import typing_of
from analyzer.types.touches import Touch

_DEEPEST = 3
"""How far a value is followed from one variable to the next, and an address from word to word."""
_UNREAD = frozenset([Op.STRING, Op.PARSED, Op.INACTIVE])


class FormTypes(NamedTuple):
    interpreted: Interpreted
    touches: Sequence[tuple[Touch, Routine | None]]


_forms: WeakKeyDictionary[Form, FormTypes] = WeakKeyDictionary()


def types_of(form: Form, target: Target) -> FormTypes:
    if (known := _forms.get(form)) is None:
        interpreted = interpret(form.tokens, target)
        touches: list[tuple[Touch, Routine | None]] = [(one, None) for one in interpreted.touches]
        touches += [(one, routine) for routine in form.routines for one in typing_of(routine).touches]
        known = _forms[form] = FormTypes(interpreted, touches or ())
    return known


def _touches_outside_tests(form: Form, target: Target) -> Sequence[tuple[Touch, Routine | None]]:
    """What a test does is no fault, and matters only where a fault rests on the whole program."""
    return () if form.tests and not form.routines else types_of(form, target).touches


touches_in = per_form(_touches_outside_tests)


class Layout(NamedTuple):
    size: int | None = None
    """In bytes."""
    single: bool = False
    """Whether it is one item, as a variable with nothing allotted after it is."""
    contents: int = ANY
    """The sorts of what it starts with."""
    in_cells: bool = False

    @property
    def floating(self) -> bool:
        return self.single and self.contents == FLOAT


@dataclass(slots=True)
class Holdings:
    """What the program stores in a variable, and does with what it fetches."""

    sorts: int = 0
    uses: int = 0
    reach: int = 0
    """How many bytes it reaches from an address that it has fetched."""
    counted: bool = False
    """Whether numbers are added to it."""
    accessed: bool = False
    places: list[tuple[SourceFile, Form, int]] = field(default_factory=list)
    """Where it is stored to, with each offset as its form has it."""

    @property
    def points(self) -> bool:
        return bool(self.sorts & ADDRESS or self.uses & AS_ADDRESS)


class Storage:
    """Lasts for one check of one file. Other files are read only where its own leave the answer open."""

    def __init__(self, file: SourceFile, target: Target, program: Program) -> None:
        self._file, self._target, self._program = file, target, program
        self._places: dict[str | None, tuple[Sequence[Form], dict[Word, int]]] = {}
        self._layouts: dict[Word, Layout] = {}
        self._touches: dict[Word, list[tuple[Touch, Routine | None]]] = {}
        self._votes: dict[Word, dict[int, set[Routine | None]]] = {}
        self._holdings: dict[tuple[Word, bool], Holdings] = {}

    def layout(self, word: Word) -> Layout:
        if (known := self._layouts.get(word)) is None:
            known = self._layouts[word] = self._lay_out(word)
        return known

    def _defining(self, word: Word) -> tuple[Sequence[Form], int | None]:
        if word.path not in self._places:
            home = self._file if word.path == self._file.path else self._program.home_of(word)
            forms: Sequence[Form] = home.forms if home else ()
            key, memo = ("namings", id(forms)), self._program.memo
            if key not in memo:
                memo[key] = (
                    forms,
                    {one.word.symbol: n for n, form in enumerate(forms) for one in form.namings},
                )
            self._places[word.path] = memo[key]
        forms, places = self._places[word.path]
        return forms, places.get(word)

    def _layings(self, word: Word) -> Iterator[tuple[Laying, bool]]:
        """From its definition on, each with whether it is on the same line."""
        forms, first = self._defining(word)
        begun = False
        for place in range(first, len(forms)) if first is not None else ():
            for one in types_of(forms[place], self._target).interpreted.layings:
                if one.growth is Growth.DEFINES and begun:
                    return
                if begun := begun or (one.word is not None and one.word.symbol is word):
                    yield one, place == first
            if not begun:
                return

    def _lay_out(self, word: Word) -> Layout:
        cell = self._target.cell_bits // 8
        if word.path is None:
            return Layout(cell, True)
        if word.category in ("value", "constant"):
            return Layout(contents=0 if next(self._layings(word), None) else ANY)
        layings = self._layings(word)
        first, _ = next(layings, (None, False))
        if first is None or first.size is None:
            return Layout(contents=first.contents or ANY if first else ANY)
        if word.category == "field":
            return Layout(first.size, 0 < first.size <= cell, first.contents, first.in_cells)
        size: int | None = first.size
        contents, in_cells, single = first.contents, first.in_cells, first.size > 0
        for one, same_line in layings:
            if one.growth is Growth.ALIGNS:
                size = size and -(-size // cell) * cell
            elif one.growth is Growth.ADDS or same_line or not single:
                size = None if size is None or one.size is None else size + one.size
                contents |= one.contents or (0 if one.size is not None or one.in_cells else ANY)
                in_cells, single = in_cells or one.in_cells, False
        # With nothing after it, it marks the start of whatever is laid down later.
        return Layout(
            size or None, single and word.category == "variable", contents if size else ANY, in_cells
        )

    def follows_a_field(self, field: Word) -> bool:
        forms, place = self._defining(field)
        words = [
            one.word for form in forms[max((place or 0) - 8, 0) : (place or 0) + 1] for one in form.namings
        ]
        return any(b.symbol is field and a.category == "field" for a, b in pairwise(words))

    @cached_property
    def _here(self) -> dict[Word, list[tuple[Touch, Routine | None]]]:
        found: dict[Word, list[tuple[Touch, Routine | None]]] = {}
        for form in self._file.forms:
            for touch, routine in _touches_outside_tests(form, self._target):
                found.setdefault(touch.word, []).append((touch, routine))
        return found

    def _near(self, word: Word) -> list[tuple[Touch, Routine | None]]:
        """Its touches in this file and in the one that defines it, which are both at hand."""
        if (found := self._touches.get(word)) is None:
            found = self._touches[word] = list(self._here.get(word, ()))
            if word.path not in (None, self._file.path):
                name, (forms, place) = word.name.lower(), self._defining(word)
                for form in forms[place:]:
                    if name in form.keys:
                        touches = types_of(form, self._target).touches
                        found += [(one, routine) for one, routine in touches if one.word is word]
        return found

    def seems_to_hold(self, word: Word, apart_from: Routine) -> int:
        """NUMBER, ADDRESS or XT, if its uses nearby in other routines all suggest that. Else 0."""
        if (votes := self._votes.get(word)) is None:
            votes = self._votes[word] = {}
            for touch, routine in self._near(word):
                if leaning := suggested_by(touch):
                    votes.setdefault(leaning, set()).add(routine)
        others = [leaning for leaning, voters in votes.items() if len(voters) > 1 or apart_from not in voters]
        return others[0] if len(others) == 1 else 0

    def nearby(self, word: Word) -> Holdings:
        """The least that it holds. Other files can only add to that."""
        if (known := self._holdings.get((word, False))) is None:
            known = self._holdings[word, False] = Holdings(self.layout(word).contents)
            for touch, _ in self._near(word):
                self._add(known, touch, None)
        return known

    def throughout(self, word: Word, holds: Callable[[Holdings], bool]) -> bool:
        """Whether something is true of it in the whole program, which is read only if it is true nearby."""
        return holds(self.nearby(word)) and holds(self.anywhere(word))

    def anywhere(self, word: Word, depth: int = 0) -> Holdings:
        if (known := self._holdings.get((word, True))) is None:
            known = Holdings(self.layout(word).contents)
            # One variable may be copied from another in a circle.
            self._holdings[word, True] = Holdings(ANY)
            if word.path is not None:
                self._gather(known, word, word, depth)
            if depth:
                del self._holdings[word, True]
            else:
                self._holdings[word, True] = known
        return known

    def _gather(self, known: Holdings, word: Word, giver: Word, depth: int) -> None:
        """Adds what is done wherever `giver` is named, which gives the address of the word."""
        seen: set[Form] = set()
        paths: set[str] = set()
        for file, form, _, token in self._program.uses(giver):
            if file.path not in paths and _named_in_text(giver, file.forms):
                known.sorts |= ANY
            paths.add(file.path)
            if _escapes_by_name(form, token):
                known.sorts |= ANY
            if form in seen:
                continue
            seen.add(form)
            if not all(typing_of(routine).followed for routine in form.routines):
                known.sorts |= ANY
            for touch, routine in types_of(form, self._target).touches:
                if not _same(touch.word, word) or (giver is not word and not _given_by(touch, giver)):
                    continue
                self._add(known, touch, depth)
                if touch.need.uses & (WRITE | ADD) and not touch.of_contents:
                    known.places.append((file, form, touch.token.start))
                if touch.need.uses & RETURN and not touch.of_contents:
                    caller = next(
                        (one.word for one in form.namings if routine and one.routine is routine), None
                    )
                    if caller is None or depth >= _DEEPEST:
                        known.sorts |= ANY
                    elif giver is not word or _given_by(touch, word):
                        self._gather(known, word, caller.symbol, depth + 1)

    def _add(self, known: Holdings, touch: Touch, depth: int | None) -> None:
        uses, stored = touch.need.uses, touch.other
        if touch.of_contents:
            known.accessed = True
            known.uses |= uses | (SHIFTED if touch.high is None else 0)
            if uses & AS_ADDRESS:
                known.reach = max(known.reach, (touch.high or 0) + touch.need.end)
            return
        if uses & (ESCAPE | KEEP | POINTER):
            known.sorts |= ANY
        known.accessed = known.accessed or bool(uses & (WRITE | ADD))
        if uses & ADD or (uses & WRITE and stored and stored.holder is touch.word):
            known.counted = True
        if uses & WRITE:
            if stored is None or stored.holder is None:
                known.sorts |= stored.sorts if stored else ANY
            elif stored.holder is not touch.word and depth is not None:
                known.sorts |= self.anywhere(stored.holder, depth + 1).sorts if depth < _DEEPEST else ANY


_storages: WeakKeyDictionary[Context, Storage] = WeakKeyDictionary()


def storage_of(context: Context) -> Storage:
    if context not in _storages:
        _storages[context] = Storage(context.file, context.target, context.program)
    return _storages[context]


def suggested_by(touch: Touch) -> int:
    """What the word seems to hold, by this alone."""
    uses, other = touch.need.uses, touch.other
    if touch.of_contents:
        # A word that only compares what it is given has to call that something.
        leaning = touch.need.leaning if uses & ~(EQUATE | TEST) else 0
    elif uses & WRITE and other and not (other.owner and other.owner.category == "variable"):
        leaning = other.leaning if other.sorts & VAGUE else leaning_of(other.sorts)
    else:
        leaning = 0
    return NUMBER if leaning == FLAG else leaning


def settled(holdings: Holdings) -> int:
    """What starts at zero, and is only ever changed by numbers, is a number."""
    return holdings.sorts | NUMBER if holdings.counted and not holdings.sorts & ADDRESS else holdings.sorts


def _same(one: Word, other: Word) -> bool:
    """Each program that loads a file has words of its own for it."""
    return one is other or (one.name, one.path) == (other.name, other.path)


def _given_by(touch: Touch, giver: Word) -> bool:
    maker = touch.source.word
    return maker is not None and (_same(maker, giver) or maker.native)


def _escapes_by_name(form: Form, token: Token) -> bool:
    """After `'` or `postpone`, or after a word that we do not know, anything may be done with it."""
    if token.op != Op.MENTION and not form.undefined:
        return False
    place = form.tokens.index(token) if token in form.tokens else 0
    before = form.tokens[place - 1] if place else None
    if token.op == Op.MENTION:
        return not (before and before.word and before.word.role in (Role.TO, Role.PLUS_TO, Role.IS))
    return before in form.undefined


def _named_in_text(word: Word, forms: Iterable[Form]) -> bool:
    """Whether it is named in code that we may not follow: machine code, or a string to evaluate."""
    name = word.name.lower()
    for form in forms:
        if name in form.text.lower():
            for token in form.tokens:
                text = form.text[token.start - form.origin : token.end - form.origin]
                if token.op in _UNREAD and name in re.split(r'[\s"]+', text.lower()):
                    return True
    return False
