"""What a variable or a value holds, where something of another sort is needed."""

from analyzer.checks import type_wording as wording
from analyzer.checks.rule import Check, Example
from analyzer.checks.rules.missing_fetch import MISSING_FETCH
from analyzer.checks.sites import Site, each_site
from analyzer.checks.storage import Holdings, settled
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.types import sorts
from analyzer.types.signature import (
    ARITHMETIC,
    AS_ADDRESS,
    EQUATE,
    EXECUTE,
    QUANTITY,
    TEST,
)
from analyzer.types.touches import Touch

EXTRA_FETCH = Code(
    "extra-fetch",
    Severity.WARNING,
    "A number from a value or a variable is used as an address",
    "A value gives its contents with no `@`. This is reported where all that the program ever stores there "
    "is a number.",
    "5 value limit\n: over? ( n -- flag ) limit @ > ;",
    "5 value limit\n: over? ( n -- flag ) limit > ;",
)


def _concerns(touch: Touch) -> bool:
    return touch.of_contents and bool(touch.need.uses & (AS_ADDRESS | EXECUTE | QUANTITY))


def _fault(site: Site) -> Diagnostic | None:
    touch = site.touch
    word, token, counted = touch.word, touch.token, touch.need.uses & QUANTITY
    fitting = (~sorts.POINTING if counted else sorts.addressable(site.target.system.hosted)) & ~sorts.ZERO

    def cannot_fit(holdings: Holdings) -> bool:
        held = settled(holdings)
        return not held & fitting and bool(held & ~(sorts.ZERO | sorts.MINUS_ONE))

    # Code that looks at it first may know of a store that we do not.
    if not site.storage.throughout(word, cannot_fit) or site.is_ever(TEST | EQUATE | ARITHMETIC):
        return None
    held = sorts.described(settled(site.storage.anywhere(word)))
    message = f"{site.demand()}, but {site.name} only ever holds {held}"
    found = (MISSING_FETCH if counted else EXTRA_FETCH).at(
        token.start, token.end, message, wording.label(touch.source, held)
    )
    spare = token if word.category in ("value", "constant") else touch.source
    if counted or not (spare.word and spare.word.primitive == "@" and site.is_mended(spare, removed=True)):
        return found
    help = f"a {word.category} needs no `@`" if spare is token else ""
    return found._replace(help=help, fix=wording.removing(site.form, spare))


CHECK = Check(
    name="contents",
    codes=[EXTRA_FETCH, MISSING_FETCH],
    find=each_site(_concerns, _fault),
    fires=[
        "variable hits : hit 1 hits +! ; : .hits hits @ ? ;",
        "variable p : start pad p ! ; : scaled p @ 10 * ;",
        Example("include b.fs : f limit @ ;", others={"b.fs": "5 value limit : raise 9 to limit ;"}),
    ],
    passes=[
        "variable n : set n ! ; : get n @ @ ; 5 n !",
        Example("5 value p : f p @ ; include b.fs", others={"b.fs": "here to p"}),
    ],
)
