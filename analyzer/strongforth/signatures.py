"""Signatures: what a stack diagram says, and which stacks it takes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from analyzer.language.effect import Effect, Kind, Outcome, Part, Slot
from analyzer.strongforth.types import DOUBLE, FLOAT, Basic, Type, ancestor, fits, is_address, spelled

Pattern = tuple[Basic | int, ...]
"""A type that may end in a reference, which counts the basic types of the inputs from 1."""
ORDINALS = ("1ST", "2ND", "3RD")


class Name(NamedTuple):
    """A piece of the input."""

    text: str
    start: int = 0
    end: int = 0


class BadSignature(Exception):
    def __init__(self, place: Name, message: str) -> None:
        self.place = place
        self.message = message


class Signature(NamedTuple):
    inputs: tuple[Pattern, ...] = ()
    outputs: tuple[Pattern, ...] = ()

    def __str__(self) -> str:
        return " ".join(["(", *map(_spelled, self.inputs), "--", *map(_spelled, self.outputs), ")"])

    def applied(self, taken: Sequence[Type]) -> tuple[Type, ...] | None:
        """What it leaves for these items, or None if it does not take them."""
        bound: list[Type] = []
        for pattern, item in zip(self.inputs, taken, strict=True):
            if len(item) < len(pattern):
                return None
            for place, wanted in enumerate(pattern):
                tail = item[place:]
                if not (tail == bound[wanted - 1] if isinstance(wanted, int) else tail[0].is_a(wanted)):
                    return None
                bound.append(tail)
        return tuple(_filled(pattern, bound) for pattern in self.outputs)

    def declared(self) -> tuple[tuple[Type, ...], tuple[Type, ...]]:
        """The inputs and outputs as its own body sees them."""
        bound: list[Type] = []
        inputs = []
        for pattern in self.inputs:
            inputs.append(item := _filled(pattern, bound))
            bound += [item[place:] for place in range(len(pattern))]
        return tuple(inputs), tuple(_filled(pattern, bound) for pattern in self.outputs)

    def is_met_by(self, items: Sequence[Type], whole: bool) -> bool:
        """A subtype will do for a named type. A reference stands for a caller's type, so it is exact."""
        wanted = self.declared()[1]
        if len(items) > len(wanted) or (whole and len(items) < len(wanted)):
            return False
        return all(
            item == type_ if isinstance(pattern[-1], int) else fits(item, type_)
            for item, type_, pattern in zip(items[::-1], wanted[::-1], self.outputs[::-1], strict=False)
        )

    def without_last_input(self) -> "Signature":
        """That of a word with this `DOES>` part, which brings the address itself."""
        kept = sum(map(len, self.inputs[:-1]))
        outputs = (
            type_ if isinstance(pattern[-1], int) and pattern[-1] > kept else pattern
            for pattern, type_ in zip(self.outputs, self.declared()[1], strict=True)
        )
        return Signature(self.inputs[:-1], tuple(outputs))

    def effect(self) -> Effect:
        """On the stacks that the items are really on."""
        inputs, outputs = map(_slots, self.declared())
        return Effect(*inputs, (outputs,))


def giving(*items: Type) -> Signature:
    return Signature((), items)


def may_fit(item: Type, pattern: Pattern) -> bool:
    """Without regard to what a reference stands for."""
    return fits(item, tuple(basic for basic in pattern if isinstance(basic, Basic)))


def _filled(pattern: Pattern, bound: Sequence[Type]) -> Type:
    return tuple(basic for one in pattern for basic in (bound[one - 1] if isinstance(one, int) else (one,)))


def _spelled(pattern: Pattern) -> str:
    return " -> ".join(
        one.name if isinstance(one, Basic) else ORDINALS[one - 1] if one <= len(ORDINALS) else f"{one} TH"
        for one in pattern
    )


def _slots(items: Iterable[Type]) -> Outcome:
    cells: list[Slot] = []
    floats: list[Slot] = []
    for item in items:
        name, kind = spelled(item), Kind.ADDRESS if is_address(item) else Kind.CELL
        if ancestor(item) == FLOAT:
            floats.append(Slot(name, Kind.FLOAT))
        elif ancestor(item) == DOUBLE:
            cells += [Slot(name, Kind.DOUBLE, Part.LOW), Slot(name, Kind.DOUBLE, Part.HIGH)]
        else:
            cells.append(Slot(name, kind))
    return Outcome(tuple(cells), tuple(floats))


def read_signature(names: Sequence[Name], whole: Name, find: Callable[[Name], Basic | None]) -> Signature:
    """From what stands between the parentheses of `whole`."""
    dashes = [place for place, name in enumerate(names) if name.text == "--"]
    if len(dashes) != 1:
        raise BadSignature(whole, "a signature needs one `--`; a comment starts with `\\`")
    inputs: list[Pattern] = []
    for pattern, place in _patterns(names[: dashes[0]], find):
        _check_reference(pattern, place, sum(map(len, inputs)), "before it")
        inputs.append(pattern)
    outputs: list[Pattern] = []
    for pattern, place in _patterns(names[dashes[0] + 1 :], find):
        _check_reference(pattern, place, sum(map(len, inputs)), "among the inputs")
        outputs.append(pattern)
    return Signature(tuple(inputs), tuple(outputs))


def _check_reference(pattern: Pattern, place: Name, count: int, where: str) -> None:
    if isinstance(pattern[-1], int) and not 1 <= pattern[-1] <= count:
        there = "is 1 basic type" if count == 1 else f"are {count} basic types"
        raise BadSignature(place, f"`{place.text}` refers to nothing: there {there} {where}")


def _patterns(names: Sequence[Name], find: Callable[[Name], Basic | None]) -> Iterator[tuple[Pattern, Name]]:
    """Each with the place of its last part."""
    rest = list(reversed(names))
    pattern: list[Basic | int] = []
    while rest:
        name = rest.pop()
        if name.text in ORDINALS:
            pattern.append(ORDINALS.index(name.text) + 1)
        elif name.text.isdecimal() and len(name.text) < 5 and rest and rest[-1].text == "TH":
            pattern.append(int(name.text))
            name = Name(f"{name.text} TH", name.start, rest.pop().end)
        elif name.text == "->":
            raise BadSignature(name, "`->` needs a type on each side")
        elif basic := find(name):
            pattern.append(basic)
        else:
            raise BadSignature(name, f"`{name.text[:60]}` is not a type")
        if not rest or rest[-1].text != "->":
            yield tuple(pattern), name
            pattern = []
        elif isinstance(pattern[-1], int):
            raise BadSignature(rest[-1], f"`{name.text}` stands for a whole type, so `->` cannot follow it")
        elif len(rest) == 1:
            raise BadSignature(rest[-1], "`->` needs a type on each side")
        else:
            rest.pop()
