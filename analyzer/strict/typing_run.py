"""Runs a body once more, with a type on each cell, and finds the first that is not the one wanted."""

from collections.abc import Iterator

from analyzer.inference import readings
from analyzer.inference.claim import Claim
from analyzer.inference.kinds import Fault
from analyzer.inference.machine import Machine, States
from analyzer.inference.readings import Fit
from analyzer.inference.run import Run
from analyzer.inference.solution import Solution
from analyzer.inference.specialising import top_level_machine
from analyzer.inference.state import Item, State
from analyzer.inference.summary import aligned, counts_of, showing
from analyzer.language.effect import Effect, Kind, Outcome, Part, Slot
from analyzer.language.flow.body import Body
from analyzer.language.syntax.comments import StackComment, read_comments
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.strict import cell_types
from analyzer.strict.cell_types import NAMED, NUMBER, CellType, spelt, wanted_by

CODE = "type-mismatch"


class _TypingMachine(Machine):
    def __init__(self, target: Target, claim: Claim, inputs: Outcome, recursion: Effect | None) -> None:
        super().__init__(target, top_level_machine(target).specialise)
        self.claim, self.recursion = claim, recursion
        self.inputs = inputs.cells[::-1]
        self.types: dict[Item, CellType | None] = {}
        self.mismatches: list[Fault] = []

    def type_of(self, item: Item) -> CellType | None:
        if item in self.types:
            return self.types[item]
        if item.index is not None:
            return cell_types.declared(self.inputs[item.index]) if item.index < len(self.inputs) else None
        if item.token is None or item.token.op != Op.LITERAL:
            return None
        if item.slot.kind is Kind.NUMBER:
            return cell_types.of_number(item.value) if isinstance(item.value, int) else None
        return cell_types.built_in_gives("", item.slot, ())

    def fits(self, given: CellType, wanted: str) -> bool:
        """On a microcontroller, an address is often written as a number."""
        return wanted in given.serves or (wanted == "addr" and given == NUMBER and not self.dialect.hosted)

    def check_tokens(self) -> None:
        """`execute` and `catch` have no effect to apply, so they are looked at once the run is over."""
        for token, effect, items in self.calls:
            if token.op in (Role.EXECUTE, Role.CATCH):
                self._check_inputs(token, token.op, effect.cells, items)

    def apply(self, state: State, effect: Effect, token: Token, word: Word | None = None) -> States:
        comment = (
            self.claim.comment.value if token.op == Role.RECURSE and self.claim.comment else _stated(word)
        )
        reading = effect.counts and comment and readings.fit(comment, effect.counts, self.target)
        inputs = reading.inputs.cells if reading else effect.cells
        self.reach(state, len(inputs))
        taken = state.cells[len(state.cells) - len(inputs) :]
        given, below = [self.type_of(item) for item in taken], len(state.cells) - len(inputs)
        name = word.primitive if word and word.native else ""
        if name or comment:
            self._check_inputs(token, name, inputs, taken)
        states = super().apply(state, effect, token, word)
        for after, outcome in zip([state] if states is None else states, effect.outcomes, strict=False):
            for place, slot in enumerate(reading.outputs.cells if reading else outcome.cells, below):
                item = after.cells[place]
                if comment and (stated := cell_types.declared(slot)):
                    after.cells[place] = item = Item(item.slot, token, item.value)
                    self.types[item] = stated
                elif item not in taken:
                    self.types[item] = _result(word, name, slot, given)
        return states

    def _check_inputs(self, token: Token, name: str, inputs: tuple[Slot, ...], taken: list[Item]) -> None:
        for slot, item in zip(inputs, taken, strict=True):
            wanted, given = wanted_by(slot, slot.kind if name else spelt(slot)), self.type_of(item)
            if wanted is None or given is None or self.fits(given, wanted):
                continue
            if not (name and cell_types.built_in_takes(name, wanted, given)):
                self._refuse(token, wanted, item, given)
        if misuse := cell_types.misuses_addresses(name, [self.type_of(item) for item in taken]):
            self.mismatches.append(Fault(CODE, token, f"{token.quoted} {misuse}"))

    def _refuse(self, token: Token, wanted: str, item: Item, given: CellType) -> None:
        message = f"{token.quoted} needs {_wanted_text(wanted)}, but gets {self.told(item, given)}"
        self.mismatches.append(Fault(CODE, token, message, item.token))

    def told(self, item: Item, given: CellType) -> str:
        if item.index is not None:
            return f"{given.text}, the input `{self.inputs[item.index].name}`"
        source = item.token
        return f"{given.text} from {source.quoted}" if source and source.word else given.text


class _TypingRun(Run):
    """Paths stay apart while their types differ, so that each is held to the comment."""

    machine: _TypingMachine

    def _key(self, state: State) -> object:
        return super()._key(state), () if state.lost else tuple(map(self.machine.type_of, _cells(state)))

    def _absorb(self, state: State, other: State, label: Token | None) -> bool:
        changed = super()._absorb(state, other, label)
        for mine, theirs in zip(_cells(state), _cells(other), strict=False) if not state.lost else ():
            if mine.index is None and mine is not theirs:
                self.machine.types.setdefault(mine, self.machine.type_of(theirs))
        return changed


def _cells(state: State) -> list[Item]:
    return [*state.cells, *state.returns, *(item for items in state.locals.values() for item in items)]


def _stated(word: Word | None) -> StackComment | None:
    if word is None or word.native:
        return None
    return word.comment or (read_comments((word.declaration,)) if word.declaration else None)


def _result(word: Word | None, name: str, slot: Slot, given: list[CellType | None]) -> CellType | None:
    if name:
        return cell_types.built_in_gives(name, slot, given)
    if word and word.category in ("variable", "2variable", "fvariable", "create", "buffer", "field"):
        return cell_types.ADDRESS if slot.kind is Kind.ADDRESS else None
    constant = word is not None and word.category == "constant"
    return cell_types.of_number(slot.value) if constant and isinstance(slot.value, int) else None


def _wanted_text(wanted: str) -> str:
    return "a `d`" if wanted in ("low", "high") else NAMED[wanted].text


def _misread(reading: Fit, comment: Token) -> Iterator[Fault]:
    """Names that the body fits only if they are of another size than they spell."""
    for slot in (slot for side in reading for stack in side for slot in stack):
        wanted = spelt(slot)
        size = slot.kind if slot.kind in (Kind.DOUBLE, Kind.FLOAT) else Kind.CELL
        pair = size is Kind.CELL and slot.part is not Part.WHOLE
        if wanted is not Kind.CELL and not pair and size is not (wanted if wanted in _SIZES else Kind.CELL):
            is_, used = _SIZES.get(wanted, "one cell"), _SIZES.get(size, "one cell")
            yield Fault(CODE, comment, f"`{slot.name}` is {is_}, but the body treats it as {used}")


_SIZES = {Kind.DOUBLE: "a double", Kind.FLOAT: "a float"}


def mismatches(body: Body, claim: Claim, target: Target) -> Iterator[Fault]:
    """For a body whose depths agree with its comment."""
    solution = Solution(body, claim, target)
    fitting = [reading for reading in solution.fits if reading]
    if claim.comment is None or claim.lenient:
        return
    for reading in fitting:
        yield from _misread(reading, claim.comment)
    stated = readings.declared(claim.comment.value, target) if not claim.hidden_inputs else None
    inputs = fitting[0].inputs if fitting else Outcome(stated.cells) if stated else Outcome()
    machine = _TypingMachine(target, claim, inputs, solution.recursion)
    run = _TypingRun(body.graph, machine)
    machine.check_tokens()
    yield from sorted(machine.mismatches, key=lambda fault: fault.token.start)
    for state in aligned(machine, [state for state in run.exits if not state.lost]):
        yield from _wrong_outputs(machine, showing(machine, state, len(inputs.cells), 0), claim.comment.value)


def _wrong_outputs(machine: _TypingMachine, state: State, comment: StackComment) -> Iterator[Fault]:
    """An exit is right if it fits any of the outcomes that the comment lists."""
    assert state.arm is not None
    counts = counts_of(state)
    counts = counts._replace(cells_in=max(counts.cells_in - machine.claim.hidden_inputs, 0))
    faults = []
    for diagram in comment.diagrams:
        for side in diagram.outputs:
            one = comment._replace(diagrams=(diagram._replace(outputs=(side,)),))
            if reading := readings.fit(one, counts, machine.target):
                faults.append(next(_unmet(machine, state, reading.outputs.cells), None))
    if faults and faults[0] and all(faults):
        yield faults[0]


def _unmet(machine: _TypingMachine, state: State, outputs: tuple[Slot, ...]) -> Iterator[Fault]:
    assert state.arm is not None
    for slot, item in zip(outputs[::-1], state.cells[::-1], strict=False):
        wanted, given = wanted_by(slot, spelt(slot)), machine.type_of(item)
        if wanted and given and not machine.fits(given, wanted):
            message = f"the comment promises `{slot.name}`, but the body leaves {machine.told(item, given)}"
            yield Fault(CODE, state.arm, message, item.token)
