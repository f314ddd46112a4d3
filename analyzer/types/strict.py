"""The engine under `strict = true`: comments are declarations, and all that an item may be must fit."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.inference import readings
from analyzer.inference.routine import Routine
from analyzer.language.effect import Counts, Effect, Kind, Part, Slot
from analyzer.language.syntax.comments import StackComment, read_comments
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.notation import kind_of
from analyzer.language.words.word import Word
from analyzer.types.frame import Frame, frame_of
from analyzer.types.items import Item
from analyzer.types.machine import EXECUTED, Machine, State, States
from analyzer.types.signature import Signature
from analyzer.types.sorts import (
    ADDRESS,
    ANY,
    CHAR,
    COMPUTED,
    FLAG,
    FLOAT,
    HIGH,
    LENGTH,
    LOW,
    MINUS_ONE,
    NEGATIVE,
    NUMBER,
    SIGNED,
    UNSIGNED,
    XT,
    ZERO,
)
from analyzer.types.summary import signature_of
from analyzer.types.trace import Trace

_INTEGERS = NUMBER | COMPUTED | LENGTH
"""What a literal or arithmetic gives: its sign is not known, so it may stand for any integer."""
_DECLARED = {
    Kind.NUMBER: SIGNED,
    Kind.UNSIGNED: UNSIGNED,
    Kind.CHAR: CHAR,
    Kind.FLAG: FLAG,
    Kind.ADDRESS: ADDRESS,
    Kind.XT: XT,
}
_SERVING = {
    SIGNED: SIGNED | _INTEGERS | CHAR | LOW | NEGATIVE | MINUS_ONE,
    UNSIGNED: UNSIGNED | _INTEGERS | CHAR | LOW,
    CHAR: CHAR | _INTEGERS,
    FLAG: FLAG | MINUS_ONE,
    ADDRESS: ADDRESS,
    XT: XT,
    LOW: SIGNED | UNSIGNED | _INTEGERS | CHAR | LOW | NEGATIVE | MINUS_ONE,
    HIGH: HIGH | MINUS_ONE,
}
"""For each declared type, the sorts that may stand for it, besides zero and what is unknown."""
_STEPPING = frozenset("cell+ char+ float+ aligned faligned".split())
"""They serve for sizes and offsets too."""
_TAKING_ADDRESSES = frozenset(
    """
    + - 1+ 1- under+ min max umin umax < > <= >= u< u> u<= u>= within . u. .r u.r h. hex. dec. mod umod
    """.split()
)


class Breach(Enum):
    INPUT = auto()
    OUTPUT = auto()
    ADDS_ADDRESSES = auto()
    SUBTRACTS_ADDRESS = auto()
    SIZE = auto()
    """The body fits the comment only if a name is of another size than it spells."""


class Mismatch(NamedTuple):
    breach: Breach
    token: Token
    slot: Slot = Slot("")
    wanted: int = 0
    given: int = 0
    origin: Token | None = None
    input: str = ""
    """The name of the item, if it is an input."""


def spelt(slot: Slot) -> Kind:
    """The type that a comment's name for an item spells. Any other name is a CELL, which fits all."""
    return kind_of(slot.name.lower())


def _wanted(slot: Slot, kind: Kind) -> int:
    if kind is Kind.DOUBLE:
        return {Part.LOW: LOW, Part.HIGH: HIGH}.get(slot.part, 0)
    return _DECLARED.get(kind, 0) if slot.part is Part.WHOLE else 0


def _also_taken_by(name: str, wanted: int) -> int:
    """The standard writes `n` where any integer will do, and its arithmetic is also that of addresses."""
    sorts = _SERVING[SIGNED] | UNSIGNED if wanted in (SIGNED, CHAR) else 0
    sorts |= _INTEGERS if name in _STEPPING else 0
    sorts |= HIGH if name in ("0<", "sign") else 0
    return sorts | (ADDRESS if name in _TAKING_ADDRESSES else 0)


class _Declaring(Machine):
    def __init__(self, routine: Routine, frame: Frame) -> None:
        super().__init__(routine.target, lambda word: signature_of(word, routine.target))
        self.routine, self.frame = routine, frame
        self.mismatches: list[Mismatch] = []

    def inputs(self, frame: Frame) -> list[Item]:
        items = frame.items()
        for item, slot in zip(items, frame.inputs, strict=False):
            item.sorts = _wanted(slot, spelt(slot)) or ANY
        return items

    def unfit(self, item: Item, wanted: int, extra: int = 0) -> int:
        # On a microcontroller, an address is often written as a number.
        low_memory = _INTEGERS if wanted == ADDRESS and not self.target.system.hosted else 0
        sorts = item.sorts & ~COMPUTED if item.sorts & NEGATIVE else item.sorts
        return sorts & ~(_SERVING[wanted] | ZERO | ANY | FLOAT | extra | low_memory)

    def mismatch(
        self, breach: Breach, token: Token, slot: Slot, wanted: int, item: Item, given: int
    ) -> Mismatch:
        root = item.root if item.root and item.offset == (0, 0) else item
        named = root.index is not None and root.index < len(self.frame.inputs)
        name = self.frame.inputs[root.index].name if named and root.index is not None else ""
        return Mismatch(breach, token, slot, wanted, given, item.token, name)

    def call(self, state: State, token: Token) -> States:
        word = token.word
        assert word is not None
        if word.native and word.effect:
            self.reach(state, len(word.effect.cells))
            self._take(token, word.primitive, word.effect.cells, state.cells)
            return super().call(state, token)
        stated = self._stated(_comment_of(word), word.effect)
        below = self._enter(state, token, stated)
        return self._leave(state, super().call(state, token), token, stated, below)

    def apply(self, state: State, signature: Signature, token: Token) -> States:
        comment = self.routine.claim.comment
        if signature is not self.itself or comment is None or signature.outcomes is None:
            return super().apply(state, signature, token)
        stated = self._stated(comment.value, self.routine.verdict.for_callers)
        below = self._enter(state, token, stated)
        return self._leave(state, super().apply(state, signature, token), token, stated, below)

    def _stated(self, comment: StackComment | None, effect: Effect | None) -> Effect | None:
        if comment is None or effect is None:
            return None
        fit = effect.counts and readings.fit(comment, effect.counts, self.target)
        return Effect(fit.inputs.cells, (), (fit.outputs,)) if fit else effect

    def _enter(self, state: State, token: Token, stated: Effect | None) -> list[Item]:
        if stated:
            self.reach(state, len(stated.cells))
            self._take(token, "", stated.cells, state.cells)
        return state.cells[:]

    def _leave(
        self, state: State, states: States, token: Token, stated: Effect | None, before: list[Item]
    ) -> States:
        for after, outcome in zip(
            [state] if states is None else states, stated.outcomes if stated else (), strict=False
        ):
            for place in range(-min(len(outcome.cells), len(after.cells)), 0):
                slot, item = outcome.cells[place], after.cells[place]
                if (sort := _wanted(slot, spelt(slot))) or item not in before:
                    after.cells[place] = Item(sort or ANY, token)
                    after.cells[place].truth = item.truth
        return states

    def _take(self, token: Token, name: str, slots: Sequence[Slot], cells: list[Item]) -> None:
        taken = cells[len(cells) - len(slots) :]
        for slot, item in zip(slots, taken, strict=True):
            wanted = _wanted(slot, slot.kind if name else spelt(slot))
            if wanted and (given := self.unfit(item, wanted, _also_taken_by(name, wanted) if name else 0)):
                self.mismatches.append(self.mismatch(Breach.INPUT, token, slot, wanted, item, given))
        if name == "+" and all(item.sorts == ADDRESS for item in taken):
            self.mismatches.append(Mismatch(Breach.ADDS_ADDRESSES, token))
        elif name == "-" and taken[1].sorts == ADDRESS and not taken[0].sorts & (ANY | ADDRESS | ZERO):
            self.mismatches.append(Mismatch(Breach.SUBTRACTS_ADDRESS, token))


def _comment_of(word: Word) -> StackComment | None:
    return word.comment or (read_comments((word.declaration,)) if word.declaration else None)


def mismatches(routine: Routine) -> Iterator[Mismatch]:
    """For a body whose depths agree with its comment."""
    comment, effect = routine.claim.comment, routine.verdict.effect
    if comment is None or routine.claim.lenient or routine.body is None:
        return
    frame = frame_of(routine)
    for outcome in effect.outcomes if effect and frame.exact else ():
        assert effect is not None
        counts = Counts(len(effect.cells), len(outcome.cells), len(effect.floats), len(outcome.floats))
        if fit := readings.fit(comment.value, counts, routine.target):
            slots = (slot for side in fit for stack in side for slot in stack)
            yield from (Mismatch(Breach.SIZE, comment, slot) for slot in slots if _is_misread(slot))
    machine = _Declaring(routine, frame)
    run = Trace(routine, frame, machine, routine.body.graph).run
    for item, need, token, _ in machine.uses:
        if need is EXECUTED and (given := machine.unfit(item, XT)):
            machine.mismatches.append(machine.mismatch(Breach.INPUT, token, Slot("xt"), XT, item, given))
    yield from sorted(machine.mismatches, key=lambda one: one.token.start)
    for state, exit in run.exits if effect else ():
        assert effect is not None
        yield from _wrong_outputs(machine, state, exit, comment.value, effect)


def size_of(kind: Kind) -> Kind:
    return kind if kind in (Kind.DOUBLE, Kind.FLOAT) else Kind.CELL


def _is_misread(slot: Slot) -> bool:
    pair = size_of(slot.kind) is Kind.CELL and slot.part is not Part.WHOLE
    return spelt(slot) is not Kind.CELL and not pair and size_of(slot.kind) is not size_of(spelt(slot))


def _wrong_outputs(
    machine: _Declaring, state: State, exit: Token, comment: StackComment, effect: Effect
) -> Iterator[Mismatch]:
    """An exit is right if it fits any of the outcomes that the comment lists."""
    if state.depth is None:
        return
    faults: list[Mismatch | None] = []
    for floats in {len(outcome.floats) for outcome in effect.outcomes}:
        counts = Counts(len(machine.frame.inputs), state.depth, len(effect.floats), floats)
        for diagram in comment.diagrams:
            for side in diagram.outputs:
                one = comment._replace(diagrams=(diagram._replace(outputs=(side,)),))
                if fit := readings.fit(one, counts, machine.target):
                    faults.append(next(_unmet(machine, state, exit, fit.outputs.cells), None))
    if faults and faults[0] and all(faults):
        yield faults[0]


def _unmet(machine: _Declaring, state: State, exit: Token, outputs: Sequence[Slot]) -> Iterator[Mismatch]:
    for slot, item in zip(outputs[::-1], state.cells[::-1], strict=False):
        if (wanted := _wanted(slot, spelt(slot))) and (given := machine.unfit(item, wanted)):
            yield machine.mismatch(Breach.OUTPUT, exit, slot, wanted, item, given)
