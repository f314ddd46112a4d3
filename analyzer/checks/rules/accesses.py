"""A fetch or a store that does not fit its variable or buffer."""

from analyzer.checks import type_wording as wording
from analyzer.checks.rule import Check, Example
from analyzer.checks.sites import Site, each_site
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.display import plural
from analyzer.types import sorts
from analyzer.types.signature import (
    ACCESS,
    ADD,
    ARITHMETIC,
    FLOATING,
    QUANTITY,
    READ,
    SHIFTED,
    WRITE,
)
from analyzer.types.touches import Touch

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
_SMALLEST_CELL = 2


def _concerns(touch: Touch) -> bool:
    return (
        not touch.of_contents
        and bool(touch.need.uses & ACCESS)
        and touch.word.category not in ("value", "constant")
    )


def _fault(site: Site) -> Diagnostic | None:
    whole = site.layout.single and site.touch.low == 0 and site.touch.need.width
    found = _of_another_width(site) if whole else _past_the_end(site)
    return found._replace(severity=Severity.HINT) if found and _fits_with_smaller_cells(site) else found


def _fits_with_smaller_cells(site: Site) -> bool:
    """Unless the user has named the system, code that counts in bytes may be for one with 16 or 32 bits."""
    touch, layout, options = site.touch, site.layout, site.options
    guessed = not (options.dialect_chosen or options.cell_bits_chosen)
    one_cell = touch.need.width == site.cell and not touch.need.uses & FLOATING
    inside = touch.high is not None and touch.high + _SMALLEST_CELL <= (layout.size or 0)
    return guessed and one_cell and inside and not (layout.in_cells or layout.floating)


def _of_another_width(site: Site) -> Diagnostic | None:
    touch, size = site.touch, site.layout.size or 0
    need, token = touch.need, touch.token
    if need.width > size and touch.word.category != "field":
        message = f"{site.user} reaches {need.width} bytes, but {site.name} has only {size}"
        kind = "f" if need.uses & FLOATING else "2" if need.width > site.cell else ""
        help = f"define it with `{kind}variable`"
    elif site.layout.floating and not need.uses & FLOATING and _counts_with_bits(site):
        message = f"{site.user} works on a cell, but {site.name} holds a float"
        help = "use `f@`" if need.uses & READ else "use `f!`"
    else:
        return None
    return ACCESS_WIDTH.at(token.start, token.end, message, wording.label(touch.source, "named here"), help)


def _counts_with_bits(site: Site) -> bool:
    """People do copy and mask the bits of a float."""
    need, stored = site.touch.need, site.touch.other
    if need.uses & WRITE:
        return need.width == site.cell and stored is not None and stored.sorts == sorts.NUMBER
    fetched = (one for one, _ in site.in_form if one.of_contents and one.source is site.touch.token)
    return bool(need.uses & ADD) or any(one.need.uses & (QUANTITY | ARITHMETIC) for one in fetched)


def _past_the_end(site: Site) -> Diagnostic | None:
    touch, layout = site.touch, site.layout
    need, token, high, size = touch.need, touch.token, touch.high, layout.size
    if touch.word.category in ("field", "builtin"):
        return None  # Their neighbours are known, and people do reach them.
    if size is None or high is None or need.uses & SHIFTED or high + need.end <= size:
        return None
    message = (
        f"{site.user} reaches {high + need.end} bytes into {site.name}, which has {plural(size, 'byte')}"
    )
    help = ""
    if need.width > 1 and not layout.in_cells and not layout.single and high < size * need.width:
        help = "`allot` counts bytes: perhaps its size needs `cells`"
    elif need.width and high == size:
        help = f"the last of its {size // need.width} items has the index {size // need.width - 1}"
    return OUT_OF_BOUNDS.at(token.start, token.end, message, wording.label(touch.source, "named here"), help)


CHECK = Check(
    name="accesses",
    codes=[OUT_OF_BOUNDS, ACCESS_WIDTH],
    find=each_site(_concerns, _fault),
    fires=[
        "fvariable speed : fast? speed @ 100 > ;",
        "create scores 10 allot : last! scores 9 cells + ! ;",
        "create t 4 cells allot : th cells t + ; : wipe 5 0 do 0 i th ! loop ;",
        "16 buffer: name : clear name 20 erase ;",
        Example("variable gain : gain! gain f! ;", "swiftforth"),
    ],
    passes=[
        "variable top : allot top +! ;\nvariable t 8 allot\n: second t cell+ @ ;",
        "fvariable r : negative? r @ 63 rshift ;",
        "create t 4 cells allot : wipe 5 0 do i 4 < if 0 t i cells + ! then loop ;",
        "create t 9 0 [do] 0 , [loop] : last t 8 cells + @ ;",
        "create t 1 , 2 ,\n3 ,\n: third t 2 cells + @ ;",
    ],
)
