"""A variable's address where its contents were meant, the reverse, and an access that does not fit."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.rule import Check, Example
from analyzer.checks.storage import Holdings, Layout, settled, storage_of, touches_in, types_of
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.display import plural
from analyzer.inference.routine import Routine
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.types import sorts
from analyzer.types.repair import Trials
from analyzer.types.signature import (
    ACCESS,
    ADD,
    ARITHMETIC,
    AS_ADDRESS,
    BITWISE,
    EQUATE,
    EXECUTE,
    FLOATING,
    KEEP,
    LETTER,
    QUANTITY,
    READ,
    RETURN,
    SHIFTED,
    TEST,
    WRITE,
)
from analyzer.types.summary import typing_of
from analyzer.types.touches import Operand, Touch

MISSING_FETCH = Code(
    "missing-fetch",
    Severity.WARNING,
    "A variable's address is used where its contents are meant",
    "The name of a variable gives its address, and `@` gives what it holds. This is reported where the "
    "address is counted with, tested, executed or used as the start of an array.",
    "variable total\n: add ( n -- ) total + total ! ;",
    "variable total\n: add ( n -- ) total @ + total ! ;",
)
EXTRA_FETCH = Code(
    "extra-fetch",
    Severity.WARNING,
    "A number from a value or a variable is used as an address",
    "A value gives its contents with no `@`. This is reported where all that the program ever stores there "
    "is a number.",
    "5 value limit\n: over? ( n -- flag ) limit @ > ;",
    "5 value limit\n: over? ( n -- flag ) limit > ;",
)
OUT_OF_BOUNDS = Code(
    "out-of-bounds",
    Severity.WARNING,
    "An access goes past the end of a buffer",
    "`allot` and `buffer:` count bytes, and the last of 10 items has the index 9. This is reported where "
    "the size is known, and the offset is a literal or the index of a loop with literal bounds.",
    "create slots 10 cells allot\n: last-slot ( -- x ) slots 10 cells + @ ;",
    "create slots 10 cells allot\n: last-slot ( -- x ) slots 9 cells + @ ;",
)
ACCESS_WIDTH = Code(
    "access-width",
    Severity.WARNING,
    "A variable is fetched or stored as an item of another size",
    "`variable` goes with `@` and `!`, `2variable` with `2@` and `2!`, and `fvariable` with `f@` and `f!`.",
    "variable ticks\n: .ticks ( -- ) ticks 2@ d. ;",
    "2variable ticks\n: .ticks ( -- ) ticks 2@ d. ;",
)
_NO_POINTER = sorts.NUMBER | sorts.FLAG


class _Site(NamedTuple):
    """A touch, with the rest of its form."""

    touch: Touch
    form: Form
    routine: Routine | None
    others: Sequence[tuple[Touch, Routine | None]]

    @property
    def name(self) -> str:
        return f"`{self.touch.word.name}`"

    @property
    def user(self) -> str:
        return wording.spelling(self.form, self.touch.token)

    def same_item(self) -> Iterator[Touch]:
        mine = self.touch
        return (
            one for one, _ in self.others if one.source is mine.source and one.of_contents == mine.of_contents
        )


def _find(context: Context) -> Iterator[Diagnostic]:
    judge = _Judge(context)
    for form, shift, touches in touches_in(context):
        reported: set[Routine | None] = set()
        for touch, routine in touches:
            if touch.sure and routine not in reported and (routine or not form.tests):
                found = judge.fault(_Site(touch, form, routine, touches))
                if found and not _has_another_cause(form, routine, context):
                    reported.add(routine)
                    yield found.moved(shift)


def _has_another_cause(form: Form, routine: Routine | None, context: Context) -> bool:
    if routine is None:
        return any(not one.of_variable for one in types_of(form, context.target).interpreted.conflicts)
    return bool(routine.stands_for_builtin or typing_of(routine).impossible)


class _Judge:
    def __init__(self, context: Context) -> None:
        self.storage = storage_of(context)
        self.cell = context.target.cell_bits // 8
        self.hosted = context.target.system.hosted

    def fault(self, site: _Site) -> Diagnostic | None:
        touch = site.touch
        if touch.of_contents:
            return self._of_contents(site) if touch.need.uses & (AS_ADDRESS | EXECUTE | QUANTITY) else None
        word, uses = touch.word, touch.need.uses
        if word.category in ("value", "constant"):
            return None
        layout = self.storage.layout(word)
        if uses & QUANTITY and word.category in ("variable", "field", "builtin"):
            return self._unfetched(site, layout, wording.demand(site.form, touch.token, touch.need))
        if layout.single and (why := self._contents_meant(site, layout)):
            return self._unfetched(site, layout, why)
        if not uses & ACCESS:
            return None
        return self._too_wide(site, layout) if layout.single else self._misplaced(site, layout)

    # The address of one item.

    def _contents_meant(self, site: _Site, layout: Layout) -> str:
        """What is done with the address that makes no sense, if anything."""
        touch = site.touch
        word, need, other = touch.word, touch.need, touch.other
        uses, size = need.uses, layout.size or 0
        if word.category == "variable" and (touch.low != 0 or touch.high != 0 or uses & SHIFTED):
            if why := self._as_array(site, size):
                return why
        elif uses & ACCESS and need.end == size:
            return ""
        numeric = other is None or sorts.is_numeric(other.sorts) or need.leaning == sorts.NUMBER
        if uses & EXECUTE or (uses & (ARITHMETIC | BITWISE) and self._never_accessed(site)):
            if numeric or word.category != "field":
                return wording.demand(site.form, touch.token, need)
        elif uses & TEST and self._never_accessed(site, or_kept=True):
            return f"{site.user} tests it, and an address is never zero"
        elif uses & EQUATE and other and self._is_number(other) and self._never_accessed(site, or_kept=True):
            return f"{site.user} compares it with a number"
        elif word.category == "field":
            return ""
        elif uses & AS_ADDRESS and not uses & FLOATING and (uses & LETTER or need.end > size or need.place):
            if self._holds_pointer(word) and (not need.place or self._is_later_field(need.place)):
                return f"{site.user} needs the address that it holds"
        elif uses & KEEP and need.place and need.place is not word and self._cannot_keep(need.place, size):
            return f"{site.user} stores it in `{need.place.name}`, whose uses do not fit that"
        elif (
            need.leaning & _NO_POINTER
            and need.name
            and not uses & AS_ADDRESS
            and (
                self._never_accessed(site)
                and self.storage.nearby(word).accessed
                and not self._holds_pointer(word)
            )
        ):
            return wording.demand(site.form, touch.token, need, f"`{need.name.text}`")
        return ""

    def _as_array(self, site: _Site, size: int) -> str:
        touch = site.touch
        uses, low, high = touch.need.uses, touch.low, touch.high
        if low is not None and high is not None and not uses & SHIFTED:
            if uses & AS_ADDRESS:
                fits = low >= 0 and high + max(touch.need.end, 1) <= size
            else:
                # A constant may name one of its bytes.
                kept = uses & (KEEP | RETURN) and not (
                    touch.need.place and touch.need.place.category == "constant"
                )
                fits = low >= 0 and high <= size and not (low % self.cell and kept)
            if fits or (uses & ACCESS and not self._holds_pointer(touch.word)):
                return ""
        elif size > self.cell and not self.storage.layout(touch.word).floating:
            return ""  # A `2variable` serves as an array of two.
        elif uses & LETTER and uses & AS_ADDRESS and not self._holds_pointer(touch.word):
            return ""  # People take a cell apart into its bytes.
        elif uses & (ARITHMETIC | EQUATE) and any(one.need.uses & LETTER for one in site.same_item()):
            return ""
        return "adding to that leads outside it"

    def _never_accessed(self, site: _Site, or_kept: bool = False) -> bool:
        ways = AS_ADDRESS | (KEEP if or_kept else 0)
        return not any(one.need.uses & ways for one in site.same_item())

    def _holds_pointer(self, word: Word) -> bool:
        return self.storage.nearby(word).points

    def _is_later_field(self, field: Word) -> bool:
        """The first field of a node is at the node's own address, so a variable can stand for a node."""
        return self.storage.follows_a_field(field)

    def _is_number(self, other: Operand) -> bool:
        if other.holder is None:
            return sorts.is_numeric(other.sorts) or bool(
                other.leaning & _NO_POINTER and other.sorts != sorts.ADDRESS
            )

        def counts(holdings: Holdings) -> bool:
            return not holdings.points and (
                sorts.is_numeric(holdings.sorts) or bool(holdings.uses & QUANTITY)
            )

        return self.storage.throughout(other.holder, counts)

    def _cannot_keep(self, place: Word, size: int) -> bool:
        def refuses(holdings: Holdings) -> bool:
            if holdings.uses & AS_ADDRESS:
                return holdings.reach > size or bool(holdings.uses & (SHIFTED | LETTER))
            return bool(holdings.uses & (QUANTITY | ARITHMETIC | EXECUTE))

        return place.category != "constant" and self.storage.throughout(place, refuses)

    def _unfetched(self, site: _Site, layout: Layout, why: str) -> Diagnostic:
        touch = site.touch
        source, giver = touch.source, wording.spelling(site.form, touch.source)
        named = source.word is not None and source.word.symbol is touch.word
        gives = f"{giver} gives its address" if named else f"{giver} gives the address of {site.name}"
        fetch = "f@" if layout.floating else "2@" if layout.size == 2 * self.cell else "@"
        labels = wording.label(touch.token, "used here") if touch.token is not source else ()
        help = f"`{giver.strip('`')} {fetch}` gives what it holds"
        found = MISSING_FETCH.at(source.start, source.end, f"{gives}, but {why}", labels, help)
        if fetch == "@" and (site.routine is None or Trials(site.routine).is_mended(source, after="@")):
            return found._replace(fix=wording.adding_after("@", source))
        return found

    def _too_wide(self, site: _Site, layout: Layout) -> Diagnostic | None:
        touch, size = site.touch, layout.size or 0
        need, token = touch.need, touch.token
        if touch.low != 0 or not need.width:
            return self._misplaced(site, layout)
        if need.width > size and touch.word.category != "field":
            message = f"{site.user} reaches {need.width} bytes, but {site.name} has only {size}"
            definer = (
                "fvariable" if need.uses & FLOATING else "2variable" if need.width > self.cell else "variable"
            )
            help = f"define it with `{definer}`"
        elif layout.floating and not need.uses & FLOATING and self._counts_with_bits(site):
            message = f"{site.user} works on a cell, but {site.name} holds a float"
            help = "use `f@`" if need.uses & READ else "use `f!`"
        else:
            return None
        return ACCESS_WIDTH.at(
            token.start, token.end, message, wording.label(touch.source, "named here"), help
        )

    def _counts_with_bits(self, site: _Site) -> bool:
        """People do copy and mask the bits of a float."""
        touch = site.touch
        if touch.need.uses & ADD:
            return True
        if touch.need.uses & WRITE:
            return (
                touch.need.width == self.cell
                and touch.other is not None
                and touch.other.sorts == sorts.NUMBER
            )
        fetched = (one for one, _ in site.others if one.of_contents and one.source is touch.token)
        return any(one.need.uses & (QUANTITY | ARITHMETIC) for one in fetched)

    # Buffers.

    def _misplaced(self, site: _Site, layout: Layout) -> Diagnostic | None:
        touch, size = site.touch, layout.size
        need, token, low, high = touch.need, touch.token, touch.low, touch.high
        labels = wording.label(touch.source, "named here")
        if touch.word.category in ("field", "builtin"):
            return None  # Their neighbours are known, and people do reach them.
        if size is None or low is None or high is None or need.uses & SHIFTED or high + need.end <= size:
            return None
        message = (
            f"{site.user} reaches {high + need.end} bytes into {site.name}, which has {plural(size, 'byte')}"
        )
        help = ""
        if need.width > 1 and not layout.in_cells and not layout.single and high < size * need.width:
            help = "`allot` counts bytes: perhaps its size needs `cells`"
        elif need.width and high == size:
            help = f"the last of its {size // need.width} items has the index {size // need.width - 1}"
        return OUT_OF_BOUNDS.at(token.start, token.end, message, labels, help)

    # What was fetched.

    def _of_contents(self, site: _Site) -> Diagnostic | None:
        touch, storage = site.touch, self.storage
        word, need, token = touch.word, touch.need, touch.token
        fitting = (
            ~sorts.POINTING & ~sorts.ZERO
            if need.uses & QUANTITY
            else sorts.addressable(self.hosted) & ~sorts.ZERO
        )

        def cannot_fit(holdings: Holdings) -> bool:
            held = settled(holdings)
            return not held & fitting and bool(held & ~(sorts.ZERO | sorts.MINUS_ONE))

        if not storage.throughout(word, cannot_fit):
            return None
        held = settled(storage.anywhere(word))
        if any(one.need.uses & (TEST | EQUATE | ARITHMETIC) for one in site.same_item() if one is not touch):
            return None
        demand = wording.demand(site.form, token, need)
        message = f"{demand}, but {site.name} only ever holds {sorts.described(held)}"
        labels = wording.label(touch.source, sorts.described(held))
        if need.uses & QUANTITY:
            return MISSING_FETCH.at(token.start, token.end, message, labels)
        found = EXTRA_FETCH.at(token.start, token.end, message, labels)
        spare = token if word.category in ("value", "constant") else touch.source
        fetches = spare.word is not None and spare.word.primitive == "@"
        if fetches and (site.routine is None or Trials(site.routine).is_mended(spare, removed=True)):
            help = f"a {word.category} needs no `@`" if spare is token else ""
            return found._replace(help=help, fix=wording.removing(site.form, spare))
        return found


VARIABLES = Check(
    name="variables",
    codes=[MISSING_FETCH, EXTRA_FETCH, OUT_OF_BOUNDS, ACCESS_WIDTH],
    find=_find,
    fires=[
        "variable lives : alive? lives 0> ;",
        "variable width : stars 0 ?do 42 emit loop ; : bar width stars ;",
        "variable cursor pad cursor ! : put ( c -- ) cursor c! ;",
        "variable hits : hit 1 hits +! ; : .hits hits @ ? ;",
        ": compiling? state 0<> ;",
        "fvariable speed : fast? speed @ 100 > ;",
        "create scores 10 allot : last! scores 9 cells + ! ;",
        "create t 4 cells allot : th cells t + ; : wipe 5 0 do 0 i th ! loop ;",
        "16 buffer: name : clear name 20 erase ;",
        Example("0 variable gain : gain! gain f! ;", "swiftforth"),
        Example("include b.fs : f limit @ ;", others={"b.fs": "5 value limit : raise 9 to limit ;"}),
    ],
    passes=[
        "variable line 80 allot : nth line + c@ ;",
        "variable line\n80 allot\n: nth line + c@ ;",
        "variable head : first? ( link -- flag ) head = ; : .all head begin dup while @ repeat drop ;",
        "variable word : byte ( n -- c ) word + c@ ;",
        "fvariable r : negative? r @ 63 rshift ;",
        "create t 4 cells allot : wipe 5 0 do i 4 < if 0 t i cells + ! then loop ;",
        "variable n : set n ! ; : get n @ @ ; 5 n !",
        Example("5 value p : f p @ ; include b.fs", others={"b.fs": "here to p"}),
    ],
)
