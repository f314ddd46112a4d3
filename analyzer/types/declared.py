"""The signatures of words that have no body to follow: from a word table, a defining word or a comment."""

import re
from functools import lru_cache

from analyzer.language.address import Address
from analyzer.language.effect import Counts, Effect, Kind, Part, Slot
from analyzer.language.values import Text, Xt
from analyzer.language.words.dialects import WORD_SETS, Target
from analyzer.language.words.word import Word, builtins
from analyzer.types import sorts
from analyzer.types.names import Name, name_of, names_of
from analyzer.types.signature import (
    ARITHMETIC,
    BITWISE,
    COUNTING,
    ESCAPE,
    EXECUTE,
    LETTER,
    POINTER,
    QUANTITY,
    TEST,
    UNKNOWN,
    Need,
    Result,
    Signature,
    need,
)

SYSTEM_VARIABLES = frozenset(["base", "state", ">in", "blk", "scr", "span", "#tib", "dpl"])
WITH_ADDRESS = frozenset(["variable", "create", "buffer"])
"""The categories of words that give the address of their data."""
_TAKING_QUANTITIES = frozenset(
    "allot spaces ms us at-xy allocate s>f buffer: */ */mod m* um* block buffer list load".split()
)
_GIVING_NUMBERS = frozenset("depth fdepth compare accept read-file read-line key ekey time&date".split())
_LOOP_INDICES = ("i", "j")
_PRINTING_ADDRESSES = frozenset([".", ".r", "u.", "h.", "hex.", "u.r", "h.8"])
_HANDLES = re.compile(r"(fileid|fd|fam|wid|ior)\d?")
_ROUNDING = re.compile(r".*align.*|[^@!]*[-+]")
_ACCESSING = re.compile(r"[@!]")
_EXACT_TABLES = frozenset([*WORD_SETS, "common"])
_LAYING_DOWN = re.compile(r'.*,"?|,.*|.*allot.*')
_OF_KIND = {
    Kind.ADDRESS: sorts.ADDRESS,
    Kind.XT: sorts.XT,
    Kind.FLAG: sorts.FLAG,
    Kind.CHAR: sorts.CHAR,
    Kind.NUMBER: sorts.COMPUTED,
    Kind.UNSIGNED: sorts.COMPUTED,
    Kind.FLOAT: sorts.FLOAT,
}
_A_NUMBER = Name("n", sorts.NUMBER, "")


def is_wide(effect: Effect) -> bool:
    slots = (*effect.cells, *(slot for outcome in effect.outcomes for slot in outcome.cells))
    return any(slot.kind in (Kind.DOUBLE, Kind.FLOAT) for slot in slots)


def lays_down(word: Word) -> bool:
    """Whether its name says that it adds to data space. A system's own `allot` may do so in any way."""
    return bool(_LAYING_DOWN.fullmatch(word.primitive or word.name.lower()))


def width_sort(slot: Slot) -> int:
    """LOW, HIGH or FLOAT for a cell of a wider item, else 0."""
    if slot.kind is Kind.DOUBLE and slot.part:
        return sorts.HIGH if slot.part is Part.HIGH else sorts.LOW
    return sorts.FLOAT if slot.kind is Kind.FLOAT else 0


def of_literal(slot: Slot) -> Result:
    value = slot.value
    if type(value) is int:
        exact = {Kind.FLAG: sorts.FLAG, Kind.CHAR: sorts.CHAR, Kind.UNSIGNED: sorts.LENGTH}.get(slot.kind)
        sort = sorts.of_number(value)
        # `false` is also the usual null pointer.
        sort = (
            exact if exact and sort in (sorts.NUMBER, sorts.MINUS_ONE) else sort | (exact or 0) & sorts.FLAG
        )
        return Result(sort, None, None, value, value, truth=value != 0)
    if isinstance(value, Xt):
        return Result(sorts.XT, runs=value.word)
    if isinstance(value, Text | Address):
        return Result(sorts.ADDRESS)
    return Result(width_sort(slot) or (sorts.XT if slot.kind is Kind.XT else sorts.ANY), truth=slot.truth)


def of_built_in(word: Word) -> Signature:
    effect, name = word.effect, word.primitive
    if effect is None:
        return UNKNOWN
    if name in SYSTEM_VARIABLES and [slot.kind for one in effect.outcomes for slot in one.cells] == [
        Kind.ADDRESS
    ]:
        return Signature((), ((Result(sorts.ADDRESS, low=0, high=0, owner=word),),))
    outcomes = [outcome.cells for outcome in effect.outcomes]
    kinds = [slot.kind for side in (effect.cells, *outcomes) for slot in side]
    rounds = kinds[:1] == kinds[len(effect.cells) :] == [Kind.ADDRESS] and _ROUNDING.fullmatch(name)
    if rounds and effect.cells:
        # These serve for sizes too.
        return Signature((Need(), *[need(QUANTITY)] * (len(effect.cells) - 1)), ((Result(source=0),),))
    needs = tuple(_built_in_need(name, effect.cells, place, outcomes) for place in range(len(effect.cells)))
    exact = word.row is None or word.row.table in _EXACT_TABLES
    if not exact and not _ACCESSING.search(name):
        # The `addr` of a system call may be a handle or an option.
        needs = tuple(
            Need(ESCAPE, one.leaning if one.uses & LETTER else 0) if one.uses & (POINTER | EXECUTE) else one
            for one in needs
        )
    results = tuple(tuple(_built_in_result(name, side, n) for n in range(len(side))) for side in outcomes)
    if (
        not exact
        and len(outcomes) == 1
        and [slot.name for slot in outcomes[0]] == ["addr"]
        and "allot" not in name
    ):
        results = ((Result(name=name_of("addr")),),)  # A register that is meant for one may hold anything.
    allots = lays_down(word)
    return Signature(needs, results, True, allots, "", is_wide(effect))


def _follows_address(slots: tuple[Slot, ...], place: int) -> bool:
    return slots[place].kind is Kind.UNSIGNED and place > 0 and slots[place - 1].kind is Kind.ADDRESS


def _built_in_need(name: str, slots: tuple[Slot, ...], place: int, outcomes: list[tuple[Slot, ...]]) -> Need:
    slot = slots[place]
    if slot.kind is Kind.ADDRESS:
        return need(POINTER | ESCAPE | LETTER * slot.name.startswith("c-addr"))
    if slot.kind is Kind.XT:
        return need(EXECUTE)
    if slot.kind is Kind.CHAR:
        return need(QUANTITY | LETTER)
    if _follows_address(slots, place):
        return need(QUANTITY | COUNTING)
    if slot.kind is Kind.FLAG or name == "not":
        return Need(TEST)
    if name in _PRINTING_ADDRESSES:
        return Need(ARITHMETIC if name in (".", ".r") else 0)
    if slot.kind in (Kind.NUMBER, Kind.UNSIGNED):
        return need(QUANTITY) if name in _TAKING_QUANTITIES else Need(ARITHMETIC | ESCAPE, sorts.NUMBER)
    if slot.kind is Kind.DOUBLE:
        return Need(BITWISE | ESCAPE)
    if handle := _HANDLES.fullmatch(slot.name):
        return Need(ARITHMETIC, 0, Name(handle[1], 0, ""))
    passes = any(result.source == place for side in outcomes for result in side)
    return Need(0 if passes else ESCAPE)


def _built_in_result(name: str, slots: tuple[Slot, ...], place: int) -> Result:
    slot = slots[place]
    if slot.source is not None:
        return Result(source=slot.source, low=0, high=0)
    if type(slot.value) is int:
        return of_literal(slot)
    sort = width_sort(slot) or _OF_KIND.get(slot.kind, sorts.ANY)
    if _follows_address(slots, place) and slots[place - 1].name.startswith("c-addr"):
        sort = sorts.LENGTH
    elif slot.name.startswith(("ior", "fam")) or (sort == sorts.COMPUTED and name in _GIVING_NUMBERS):
        sort = sorts.NUMBER
    return Result(sort, _A_NUMBER if sort == sorts.COMPUTED else None, truth=slot.truth)


def usual_counts(name: str, target: Target) -> Counts | None:
    """What a word of this name takes and leaves on the systems that have it in the usual sense."""
    for dialect in ("gforth", "kforth", "mecrisp"):
        if word := builtins(target._replace(dialect=dialect)).get(name):
            return word.effect.counts if word.effect else None
    return None


def of_data(word: Word) -> Signature | None:
    """For a variable, a constant and the like."""
    effect, category = word.effect, word.category
    if effect is None or len(effect.outcomes) != 1:
        return None
    left = effect.outcomes[0].cells
    if category == "create" and word.name.lower() in _LOOP_INDICES:
        return None  # A system that defines itself gives such a word its code by hand.
    if category in WITH_ADDRESS and not effect.cells and len(left) == 1:
        return Signature((), ((Result(sorts.ADDRESS, low=0, high=0, owner=word.symbol),),))
    if category == "array":
        return Signature((need(QUANTITY),), ((Result(sorts.ADDRESS, owner=word.symbol),),))
    if category == "field":
        return Signature((Need(),), ((Result(),),), primitive="(field)")
    if category == "value" or (category == "constant" and left and left[0].value is None):
        return Signature((), ((Result(low=0, high=0, holder=word.symbol),),))
    if category in ("constant", "2constant"):
        # What is called a length or a character here was only the last word of a calculation.
        plain = (slot._replace(kind=Kind.NUMBER) if type(slot.value) is int else slot for slot in left)
        return Signature((), (tuple(map(of_literal, plain)),), wide=is_wide(effect))
    return None


@lru_cache(maxsize=4096)
def of_comment(effect: Effect | None, trusted: bool, named: bool = True, allots: bool = True) -> Signature:
    """For a word of which only a comment is known, or only the depths."""
    if effect is None:
        return UNKNOWN
    names = names_of(effect.cells) if named else (None,) * len(effect.cells)
    outcomes = tuple(
        tuple(
            Result(width_sort(slot) or sorts.ANY, name if named else None, truth=slot.truth)
            for slot, name in zip(cells, names_of(cells), strict=True)
        )
        for cells, _ in effect.outcomes
    )
    return Signature(
        tuple(need(ESCAPE, name) for name in names), outcomes, trusted, allots, "", is_wide(effect)
    )
