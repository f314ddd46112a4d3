"""Lays the names of a stack comment out on the stacks.

A comment is evidence, not a type: a name is a cell or a float, and one spelt as a double or a string may
also be two cells. A body agrees with its comment if any such reading fits.
"""

import re
from functools import lru_cache
from itertools import product, zip_longest
from typing import NamedTuple

from analyzer.language.effect import Counts, Effect, Kind, Outcome, Part, Slot
from analyzer.language.syntax.comments import Diagram, StackComment
from analyzer.language.syntax.senses import CommentItem, Side
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import kind_of, literal_of, spread

_SURELY_DOUBLE = re.compile(r"[+-]?[uxs]?d(\d*'*|[-_.:].+)|double\d*")
_MAYBE_DOUBLE = re.compile(
    r"[+|-]?([uxsn]?d[a-z]?\d*'*(\||[-+].+)?|[uxs]?d[^a-z].*|.*[-_.:]u?d\d*|.*(double|dbl).*|ud[a-z]+|2:.+|[a-z]+\."
    r"|d(abs|neg|diff|val|num|sum|lo|hi|rem|quo|max|min|pos|len|size|res|time|addr|prod|div|mod|acc|int|cell).*)"
)
_STRING = re.compile(
    r"(?!.*-(addr|ptr)\d*$).*(\$|str(?!uct|eam|id|ip|en)|file-?name|pathname|addr[/,_-]?(u|len)).*|\$.*|s\d?"
    r"|(message|msg|path|coords?|xy|pair|point|slice|range)\d?"
)
_TRIPLE = re.compile(r"ut\d*")
_LENGTH = re.compile(r"(u|len|length|cnt|count)\d*")
_SURELY_FLOAT = re.compile(r"r\d*'*|[rf]:.+|float\d*|r[-_].+")
_MAYBE_FLOAT = re.compile(r"f\d*'*|f[a-z]\d*|[xyz]\d*|f[-_].+|d?t\d*'*")
_MAYBE_PAIR = re.compile(r"-?f(?![a-z]{2}).*|.*(fixed|float|31\.32).*|r\d?")
_COMPLEX = re.compile(r"z.*|.*[\[(].*|.*\+i.*|.*-i([^a-z].*|[a-z]\d*)?|\|.*\+.*\|")
_TRUTHS = {"true": True, "t": True, "tf": True, "false": False, "ff": False, "nil": False, "null": False}
_BESIDE_R = frozenset(["g", "c", "q", "l", "ym", "yc", "cy"])
"""Beside these, `r` is red, a row, a remainder, right or a radius, and not a real."""
_LONGEST_SIDE = 40


class Layout(NamedTuple):
    """One way to read a side of a comment, and how far-fetched it is."""

    cost: int
    slots: Outcome


class Fit(NamedTuple):
    inputs: Outcome
    outputs: Outcome


def _of_size(name: str, cells: int, floats: int) -> Outcome:
    def parts(kind: Kind, count: int) -> tuple[Slot, ...]:
        whole = [Part.LOW, *[Part.MIDDLE] * (count - 2), Part.HIGH] if count > 1 else [Part.WHOLE] * count
        return tuple(Slot(name, kind, part) for part in whole)

    return Outcome(parts(Kind.CELL, cells), parts(Kind.FLOAT, floats))


@lru_cache(maxsize=4096)
def _options(entry: CommentItem, target: Target) -> list[Layout]:
    if entry.sizes:
        return [Layout(rank, _of_size(entry.name, *size)) for rank, size in enumerate(entry.sizes)]
    name = entry.name.lower()
    kind = kind_of(name)
    value = literal_of(name)
    truth = _TRUTHS.get(name) if value is None else bool(value)
    cell = Slot(entry.name, Kind.CELL if kind in (Kind.DOUBLE, Kind.FLOAT) else kind, truth=truth)
    pair = spread([Slot(entry.name, Kind.DOUBLE)], 0)
    if target.system.paired_reals and (entry.stack == "F" or _MAYBE_PAIR.fullmatch(name)):
        return [Layout(int(entry.stack == "F"), Outcome((cell,))), Layout(int(entry.stack != "F"), pair)]
    real = spread([Slot(entry.name, Kind.FLOAT)], target.float_cells)
    complex_number = [Layout(3, Outcome(real.cells * 2, real.floats * 2))] if _COMPLEX.fullmatch(name) else []
    if entry.stack == "F":
        return [Layout(0, real), *complex_number]
    double = bool(_SURELY_DOUBLE.fullmatch(name))
    floating = bool(_SURELY_FLOAT.fullmatch(name)) and not entry.stack
    if floating and "float" not in target.system.tables and not target.system.paired_reals:
        floating = False
    options = [Layout(1 if double or floating else 0, Outcome((cell,)))]
    if double or _MAYBE_DOUBLE.fullmatch(name):
        options.append(Layout(0 if double else 2, pair))
    elif _STRING.fullmatch(name):
        options.append(
            Layout(1, Outcome((Slot(entry.name, part=Part.LOW), Slot(entry.name, part=Part.HIGH))))
        )
    elif _TRIPLE.fullmatch(name):
        options.append(Layout(1, _of_size(entry.name, 3, 0)))
    pointer = (kind in (Kind.ADDRESS, Kind.XT, Kind.FLAG) and name != "t") or name[0] in "'&"
    if (not entry.stack or target.unified_floats) and not target.system.paired_reals and not pointer:
        options.append(
            Layout(
                0 if floating else 2 if _MAYBE_FLOAT.fullmatch(name) else 3 + (kind is not Kind.CELL), real
            )
        )
        options += complex_number
    return options


@lru_cache(maxsize=4096)
def layouts(side: Side, target: Target) -> dict[tuple[int, int], Layout]:
    """The likeliest reading for each number of cells and floats."""
    found = {(0, 0): Layout(0, Outcome())}
    for entry, following in zip_longest(side, side[1:]):
        options = _options(entry, target)
        if following and _LENGTH.fullmatch(following.name.lower()) and _is_text(entry):
            options = options[:1]
        if (
            entry.name.lower() == "r"
            and not entry.stack
            and any(one.name.lower() in _BESIDE_R for one in side)
        ):
            options = [
                one._replace(cost=bool(one.slots.floats)) for one in options if len(one.slots.cells) < 2
            ]
        if len(side) > _LONGEST_SIDE:
            options = [min(options, key=lambda option: option.cost)]
        longer: dict[tuple[int, int], Layout] = {}
        for cost, (cells, floats) in found.values():
            for more, slots in options:
                key = len(cells) + len(slots.cells), len(floats) + len(slots.floats)
                if key not in longer or cost + more < longer[key].cost:
                    longer[key] = Layout(cost + more, Outcome(cells + slots.cells, floats + slots.floats))
        found = longer
    return found


def may_be_double(name: str) -> bool:
    return any(pattern.fullmatch(name.lower()) for pattern in (_SURELY_DOUBLE, _MAYBE_DOUBLE))


@lru_cache(maxsize=4096)
def may_be_pair(name: str) -> bool:
    return may_be_double(name) or bool(_STRING.fullmatch(name.lower()))


def _is_text(item: CommentItem) -> bool:
    return not item.sizes and item.stack != "F" and bool(_STRING.fullmatch(item.name.lower()))


def likeliest(side: Side, target: Target) -> Outcome:
    return min(layouts(side, target).values(), key=lambda layout: layout.cost).slots


@lru_cache(maxsize=4096)
def fit(comment: StackComment, counts: Counts, target: Target) -> Fit | None:
    """The likeliest reading that agrees with the counts. It may list items that the body leaves alone."""
    best: tuple[int, Fit] | None = None
    for rank, diagram in enumerate(comment.diagrams):
        for (cells, floats), inputs in layouts(diagram.inputs, target).items():
            spare_cells, spare_floats = cells - counts.cells_in, floats - counts.floats_in
            if spare_cells < 0 or spare_floats < 0:
                continue
            wanted = counts.cells_out + spare_cells, counts.floats_out + spare_floats
            for side in diagram.outputs:
                if outputs := layouts(side, target).get(wanted):
                    cost = inputs.cost + outputs.cost + 2 * (spare_cells + 2 * spare_floats) + rank
                    if best is None or cost < best[0]:
                        best = cost, Fit(inputs.slots, outputs.slots)
    return best[1] if best else None


def most_inputs(comment: StackComment, target: Target) -> tuple[int, int]:
    """The most cells, and the most floats, that any reading takes."""
    sizes = [(0, 0), *(size for one in comment.diagrams for size in layouts(one.inputs, target))]
    return max(cells for cells, _ in sizes), max(floats for _, floats in sizes)


def most_outputs(comment: StackComment, target: Target) -> int:
    sides = (side for one in comment.diagrams for side in one.outputs)
    return max((cells for side in sides for cells, _ in layouts(side, target)), default=0)


@lru_cache(maxsize=4096)
def declared(comment: StackComment, target: Target) -> Effect | None:
    """The effect that a comment states by itself."""
    if not comment.diagrams:
        return None
    diagram = comment.diagrams[0]
    inputs = likeliest(diagram.inputs, target)
    outcomes = tuple(likeliest(side, target) for side in _spelt_out(diagram.outputs))
    return Effect(inputs.cells, inputs.floats, outcomes)


def other_effects(comment: StackComment, target: Target) -> list[Effect]:
    """What else a comment with one outcome may well state, the likelier first."""
    if not comment.diagrams or len(comment.diagrams[0].outputs) > 1:
        return []
    inputs, (outputs,) = comment.diagrams[0]
    pairs = product(layouts(inputs, target).values(), layouts(outputs, target).values())
    likely = sorted(
        (pair for pair in pairs if pair[0].cost + pair[1].cost < 2),
        key=lambda pair: pair[0].cost + pair[1].cost,
    )
    effects = (Effect(*before.slots, (after.slots,)) for before, after in likely)
    return [effect for effect in effects if effect != declared(comment, target)]


def with_floats(comment: StackComment, target: Target) -> set[bool]:
    """For each way to put the comment's pairs together, whether it then has floats."""
    return {
        any(likeliest(side, target).floats for side in (diagram.inputs, *diagram.outputs))
        for diagram in comment.diagrams
    }


def _spelt_out(sides: tuple[Side, ...]) -> tuple[Side, ...]:
    """An `f` is any flag, but beside a `t` it is false."""
    if not any(side and side[-1].name.lower() == "t" for side in sides):
        return sides
    return tuple(
        (*side[:-1], side[-1]._replace(name="false")) if side and side[-1].name.lower() == "f" else side
        for side in sides
    )


def is_plain(comment: StackComment) -> bool:
    """Whether the comment has only one likely reading, so that callers can be held to it."""
    return (
        not comment.vague
        and len({_sizes(diagram) for diagram in comment.diagrams}) == 1
        and all(
            entry.stack == "F" or not _is_ambiguous(entry.name.lower())
            for side in (comment.diagrams[0].inputs, *comment.diagrams[0].outputs)
            for entry in side
        )
    )


def _sizes(diagram: Diagram) -> object:
    return len(diagram.inputs), tuple(len(side) for side in diagram.outputs)


def _is_ambiguous(name: str) -> bool:
    return bool(_STRING.fullmatch(name) or re.fullmatch(r"[dr]|double\d*|f\d+|f[xyz].*|\?|z\d*", name))


def assuming_nonzero(effect: Effect) -> Effect:
    """In `( -- 0 | addr u )` the zero is meant to tell the outcomes apart, so the other top is not zero."""
    tops = [outcome.cells[-1].truth for outcome in effect.outcomes if outcome.cells]
    if len(tops) < len(effect.outcomes) or tops.count(False) != 1:
        return effect
    outcomes = tuple(
        Outcome((*cells[:-1], cells[-1]._replace(truth=True, source=None)), floats)
        if cells[-1].truth is None
        else Outcome(cells, floats)
        for cells, floats in effect.outcomes
    )
    return effect._replace(outcomes=outcomes)


def all_told_apart(outcomes: tuple[Outcome, ...]) -> bool:
    """Whether every two outcomes of different depths differ in a flag near the top."""
    return all(
        (len(a.cells), len(a.floats)) == (len(b.cells), len(b.floats))
        or any(
            {x.truth, y.truth} == {True, False}
            for x, y in zip(a.cells[:-4:-1], b.cells[:-4:-1], strict=False)
        )
        or (a.cells and b.cells and len({a.cells[-1].value, b.cells[-1].value, None}) == 3)
        for place, a in enumerate(outcomes)
        for b in outcomes[:place]
    )
