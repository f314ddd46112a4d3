"""The address of a variable or a field, where what it holds was meant."""

from analyzer.checks import type_wording as wording
from analyzer.checks.rule import Check
from analyzer.checks.sites import Site, each_site
from analyzer.checks.storage import Holdings
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.words.word import Word
from analyzer.types import sorts
from analyzer.types.signature import (
    ACCESS,
    ARITHMETIC,
    AS_ADDRESS,
    BITWISE,
    EQUATE,
    EXECUTE,
    FLOATING,
    KEEP,
    LETTER,
    QUANTITY,
    RETURN,
    SHIFTED,
    TEST,
)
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
_ON_THE_HEAP = ("free", "resize")
_NO_POINTER = sorts.NUMBER | sorts.FLAG


def _concerns(touch: Touch) -> bool:
    return not touch.of_contents and touch.word.category in ("variable", "field", "builtin")


def _fault(site: Site) -> Diagnostic | None:
    if site.touch.need.uses & QUANTITY:
        return _reported(site, site.demand())
    why = site.layout.single and (_as_array(site) or _as_number(site) or _as_pointer(site))
    return _reported(site, why) if why else None


def _holds_pointer(site: Site) -> bool:
    return site.storage.nearby(site.touch.word).points


def _as_array(site: Site) -> str:
    touch, size = site.touch, site.layout.size or 0
    need, low, high = touch.need, touch.low, touch.high
    uses = need.uses
    if touch.word.category != "variable" or (low == 0 == high and not uses & SHIFTED):
        return ""
    if low is None or high is None or uses & SHIFTED:
        # A `2variable` serves as an array of two, and people take a cell apart into its bytes.
        bytewise = uses & LETTER and uses & AS_ADDRESS and not _holds_pointer(site)
        bounds_bytes = uses & (ARITHMETIC | EQUATE) and site.is_ever(LETTER)
        fits = bool((size > site.cell and not site.layout.floating) or bytewise or bounds_bytes)
    elif uses & AS_ADDRESS:
        # An access that is merely too far is out of bounds.
        fits = (low >= 0 and high + max(need.end, 1) <= size) or bool(
            uses & ACCESS and not _holds_pointer(site)
        )
    elif low == high < 0 and not low % site.cell and _holds_pointer(site):
        fits = True  # The head of a list poses as the link field of a node.
    else:
        # A constant may name one of its bytes.
        kept = uses & (KEEP | RETURN) and not (need.place and need.place.category == "constant")
        fits = low >= 0 and high <= size and not (low % site.cell and kept)
    return "" if fits else "adding to that leads outside it"


def _as_number(site: Site) -> str:
    word, need, other = site.touch.word, site.touch.need, site.touch.other
    uses = need.uses
    if uses & EXECUTE:
        return site.demand()
    if uses & AS_ADDRESS or site.is_ever(AS_ADDRESS):
        return ""
    if uses & (ARITHMETIC | BITWISE):
        if other and other.holder and _is_landmark(site, other.holder):
            return ""
        # The distance between a field and another address has a meaning.
        numeric = other is None or sorts.is_numeric(other.sorts) or need.leaning == sorts.NUMBER
        return site.demand() if numeric or word.category != "field" else ""
    if uses & TEST and not site.is_ever(KEEP):
        return f"{site.user} tests it, and an address is never zero"
    if uses & EQUATE and other and not site.is_ever(KEEP) and _is_number(site, other):
        return f"{site.user} compares it with a number"
    if need.leaning & _NO_POINTER and need.name and word.category != "field":
        counts = site.storage.nearby(word).accessed and not _holds_pointer(site)
        return site.demand(f"`{need.name.text}`") if counts else ""
    return ""


def _is_landmark(site: Site, other: Word) -> bool:
    """Whether its address is compared with the one in another variable, or measured from that."""
    own = site.storage.nearby(site.touch.word)
    return not own.accessed or (site.storage.nearby(other).points and not own.points)


def _is_number(site: Site, other: Operand) -> bool:
    if other.holder is None:
        return sorts.is_numeric(other.sorts) or bool(
            other.leaning & _NO_POINTER and other.sorts != sorts.ADDRESS
        )

    def counts(holdings: Holdings) -> bool:
        return not holdings.points and (sorts.is_numeric(holdings.sorts) or bool(holdings.uses & QUANTITY))

    return site.storage.throughout(other.holder, counts)


def _as_pointer(site: Site) -> str:
    """Its address goes where the one that it holds would fit better."""
    word, need, size = site.touch.word, site.touch.need, site.layout.size or 0
    uses, place = need.uses, need.place
    if word.category == "variable" and (user := site.touch.token.word) and user.primitive in _ON_THE_HEAP:
        return f"{site.user} needs one that `allocate` gave"
    if word.category == "field" or uses & FLOATING or (uses & ACCESS and need.end == size):
        return ""
    if uses & ACCESS and not uses & LETTER and 0 < need.end < size:
        return ""  # One part of it.
    if uses & AS_ADDRESS:
        # The first field of a node is at the node's own address, so a variable can stand for a node.
        beyond = site.storage.follows_a_field(place) if place else uses & LETTER or need.end not in (0, size)
        return f"{site.user} needs the address that it holds" if beyond and _holds_pointer(site) else ""
    if uses & KEEP and place and place is not word and _cannot_keep(site, place, size):
        return f"{site.user} stores it in `{place.name}`, whose uses do not fit that"
    return ""


def _cannot_keep(site: Site, place: Word, size: int) -> bool:
    def refuses(holdings: Holdings) -> bool:
        if holdings.uses & AS_ADDRESS:
            return holdings.reach > size or bool(holdings.uses & (SHIFTED | LETTER))
        return bool(holdings.uses & (QUANTITY | ARITHMETIC | EXECUTE))

    return place.category != "constant" and site.storage.throughout(place, refuses)


def _reported(site: Site, why: str) -> Diagnostic:
    touch, layout = site.touch, site.layout
    source, giver = touch.source, wording.spelling(site.form, touch.source)
    named = source.word is not None and source.word.symbol is touch.word
    gives = f"{giver} gives its address" if named else f"{giver} gives the address of {site.name}"
    fetch = "f@" if layout.floating else "2@" if layout.size == 2 * site.cell else "@"
    labels = wording.label(touch.token, "used here") if touch.token is not source else ()
    help = f"`{giver.strip('`')} {fetch}` gives what it holds"
    found = MISSING_FETCH.at(source.start, source.end, f"{gives}, but {why}", labels, help)
    mended = fetch == "@" and site.is_mended(source, after="@")
    return found._replace(fix=wording.adding_after("@", source)) if mended else found


CHECK = Check(
    name="missing-fetch",
    codes=[MISSING_FETCH],
    find=each_site(_concerns, _fault),
    replaces=["out-of-bounds", "access-width", "extra-fetch"],
    fires=[
        "variable lives : alive? lives 0> ;",
        "variable width : stars 0 ?do 42 emit loop ; : bar width stars ;",
        "variable cursor pad cursor ! : put ( c -- ) cursor c! ;",
        "variable hits : hit 1 hits +! ; : total ( -- n ) hits ;",
        "variable a variable b : .b b @ spaces ; : copy a b ! ;",
        "begin-structure point field: p.x end-structure : left? p.x 0< ;",
        ": compiling? state 0<> ;",
        "variable start variable next : init pad dup start ! next ! ; : used ( -- u ) next @ start - ;",
        "variable table : drop-table table free throw ;",
    ],
    passes=[
        "variable line 80 allot : nth line + c@ ;",
        "variable line\n80 allot\n: nth line + c@ ;",
        "variable head : first? ( link -- flag ) head = ; : .all head begin dup while @ repeat drop ;",
        "0 value base-addr variable dummy : first base-addr @ ; : gap dummy base-addr - ;",
        "variable head : push here head @ , head ! ; : .all head cell- begin cell+ @ dup while repeat drop ;",
        "variable word : byte ( n -- c ) word + c@ ;",
        "2variable text : init pad 4 text 2! ; : first text cell+ @ c@ ; : size text @ ;",
        "2variable pair : nth ( n -- x ) cells pair + @ ;",
    ],
)
