"""The stacks of interpreted code."""

from dataclasses import replace
from functools import cached_property

from analyzer.inference.display import Display, plural
from analyzer.inference.machine import Machine
from analyzer.inference.specialising import top_level_machine
from analyzer.inference.state import ANY, FLAG, NUMBER, Item, State
from analyzer.inference.wrong_stack import on_wrong_stack
from analyzer.language.address import Address
from analyzer.language.effect import Kind, Outcome, Slot
from analyzer.language.limits import DEEPEST_STACK
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Text, string_at
from analyzer.language.words.word import Word
from analyzer.reader import memory, strings
from analyzer.reader.environment import Register
from analyzer.reader.state import ReaderState
from analyzer.reader.transfers import transfers

_COMPUTING = frozenset(["+", "-", "*", "/", "mod", ".", "f+", "f-", "f*", "f/", "f.", "d+", "d-", "d."])
_SHUFFLES = frozenset(["swap", "rot", "-rot", "2swap", "2rot", "roll"])
_TEXT = Slot("c-addr", Kind.ADDRESS)
_MOST_KEPT = 64
_MOST_KEPT_WHEN_LOST = 12


class TopLevel:
    """Made anew for each form, which depends on the stacks before it only if it touches them."""

    def __init__(self, reader: ReaderState) -> None:
        self.reader = reader
        self._mark: State | None = None
        self._self_contained = False
        """Whether the form began on empty stacks that were known, and has not reached under its own items."""

    @cached_property
    def machine(self) -> Machine:
        return top_level_machine(self.reader.target)

    @cached_property
    def state(self) -> State:
        state = State()
        cells, floats, state.lost = self.reader.get(Register.STACKS) or ((), (), False)
        self._self_contained = not (
            cells or floats or state.lost or Register.STACKS in self.reader.form.writes
        )
        state.cells = [Item(slot, None, value) for slot, value in cells]
        state.floats = [Item(slot, None) for slot in floats]
        return state

    def save(self) -> None:
        state: State | None = vars(self).pop("state", None)
        if state is None:
            return
        vars(self).pop("machine", None)
        if self._self_contained and not (state.cells or state.floats or state.lost):
            # It reads the same on any stacks, so other programs that include its file can replay it.
            del self.reader.form.reads[Register.STACKS]
            return
        cells = tuple((item.slot, item.value) for item in state.cells[-_MOST_KEPT:])
        floats = tuple(item.slot for item in state.floats[-_MOST_KEPT:])
        lost = state.lost or max(len(state.cells), len(state.floats)) > _MOST_KEPT
        if lost and len(cells) > _MOST_KEPT_WHEN_LOST:
            # Such a pile is what words that we misread have left, and every later line would copy it.
            cells = cells[-_MOST_KEPT_WHEN_LOST:]
        self.reader.set(Register.STACKS, (cells, floats, lost))

    def hand_over(self) -> None:
        """Before an include. What was lost from view is not for that file, which reads as it does alone."""
        state = self.state
        if state.lost and not any(item.token for item in (*state.cells, *state.floats)):
            self.state, self._self_contained = State(), False
            self.reader.set(Register.ITEMS_LOST, None)
        self.save()

    def lose(self) -> None:
        if any(item.token is None for item in self.state.cells):
            self.reader.set(Register.ITEMS_LOST, True)
        self.state.lose()
        self._self_contained = False
        self.reader.set(Register.DEFINED_SINCE_LOSS, False)

    def doubt(self) -> None:
        """Keeps the items in view, but no longer knows what is under them."""
        self.state.lost = True
        self._self_contained = False
        self.reader.set(Register.DEFINED_SINCE_LOSS, False)

    def mark(self) -> None:
        self._mark = self.state.copy()

    def back_to_mark(self) -> None:
        """A tester takes whatever each side of a test leaves."""
        self.state = self._mark.copy() if self._mark else State()

    def push(self, value: object = None, slot: Slot = ANY) -> None:
        self.state.cells.append(Item(slot, self.reader.site, value))

    def push_flag(self, truth: bool | None) -> None:
        self.push(None if truth is None else -truth, FLAG)

    def push_string(self, string: str) -> None:
        self.push(Text(string), _TEXT)
        self.push(len(string), NUMBER)

    def pop(self, token: Token) -> Item:
        item = self.machine.pop(self.state, token)
        self.check(token)
        return item

    def pop_string(self, token: Token) -> str | None:
        length = self.pop(token).value
        return string_at(self.pop(token).value, length)

    def peek(self, depth: int = 0) -> object:
        cells = self.state.cells
        return cells[-1 - depth].value if depth < len(cells) else None

    def store(self, address: Address, value: object, adding: bool = False) -> None:
        if not memory.store(self.reader, address, value, adding):
            self.lose()

    def call(self, token: Token) -> None:
        """Applies a word's effect, and keeps track of the memory that later lines may ask about."""
        reader, word = self.reader, token.word
        assert word is not None
        third, under, top = (None, None, None, *[item.value for item in self.state.cells[-3:]])[-3:]
        name = word.primitive
        if (
            self.state.lost
            and name in _COMPUTING
            and self._falls_short(word)
            and not reader.depth
            and reader.get(Register.DEFINED_SINCE_LOSS)
        ):
            self.state.lost = bool(reader.get(Register.ITEMS_LOST))
        token.op = word.role or Op.CALL if token.op == Op.CALL else token.op
        before = self.state.cells[:] if name in strings.FOLLOWED else None
        self.step(token)
        if before is not None:
            strings.follow(reader, name, before, self.state.cells)
        result = self.state.cells[-1] if self.state.cells else None
        if isinstance(top, Address) and name in ("!", "on", "off", "+!", "2!"):
            self.store(top, {"on": -1, "off": 0}.get(name, under), name == "+!")
            if name == "2!":
                self.store(replace(top, offset=top.offset + reader.target.cell_bits // 8), third)
        elif result and name in ("?allot", "allot?") and (latest := reader.latest()):
            result.value = latest.value
        elif result and isinstance(top, Address) and name in ("@", "a@"):
            result.value = memory.fetch(reader, top)
        elif result and isinstance(word.value, Address) and result.token is token:
            result.value = word.value
            if word.category == "value":
                held = reader.get(word.value)
                result.value = held if word.value in reader.environment.visible else word.initial

    def _falls_short(self, word: Word) -> bool:
        effect, state = word.effect, self.state
        return effect is not None and (
            len(effect.cells) > len(state.cells) or len(effect.floats) > len(state.floats)
        )

    def step(self, token: Token) -> None:
        machine, state = self.machine, self.state
        doubts = len(machine.doubts)
        machine.reason = None
        if token.op == Op.LITERAL:
            machine.literal(state, token)
            if len(state.cells) + len(state.floats) > DEEPEST_STACK:
                machine.overfull(state)
            return
        self.reader.form.transfers += transfers(token, state.cells)
        states = machine.step(state, token)
        if states:
            self.state = states[0]
        self.check(token, len(machine.doubts) > doubts)
        machine.overfull(self.state)
        if machine.reason or (states is not None and len(states) != 1) or len(machine.doubts) > doubts:
            self.doubt()

    def compute(self, token: Token) -> None:
        """A step inside one of the user's words that has one outcome and needs nothing but the stacks."""
        machine, state = self.machine, self.state
        calls = len(machine.calls)
        machine.step(state, token)
        del machine.calls[calls:]
        if machine.shortfalls:
            self.check(token)
        if len(state.cells) > DEEPEST_STACK:
            self.lose()

    def check(self, token: Token, doubtful: bool = False) -> None:
        """Reports a word that has just reached under the bottom of a stack."""
        machine, reader, state = self.machine, self.reader, self.state
        if not machine.shortfalls:
            return
        _, floats, needed, _, before = machine.shortfalls[0]
        # A file that is loaded with an argument on the stack starts by copying it.
        name = token.word.primitive if token.word else ""
        # On small systems it varies, even between versions, whether a value is given a number to start with.
        argument = name == "dup" or (name == "value" and not reader.target.system.hosted)
        if reader.draft and not reader.depth and name in _SHUFFLES:
            reader.draft.lose_track()  # It rearranges what the control words keep on the stack.
        if not (reader.depth or reader.draft or doubtful or argument):
            display = Display(machine, Outcome())
            if fault := next(on_wrong_stack(machine, display, [before]), None):
                reader.form.diagnostics.append(fault)
            else:
                held = len(before.floats if floats else before.cells)
                wanted = plural(needed, "float" if floats else "cell")
                stack = "float stack" if floats else "stack"
                has = f"holds {display.stacks(before)}" if held else "is empty"
                reader.report(
                    "stack-underflow", token, f"{token.quoted} needs {wanted}, but the {stack} {has}"
                )
        machine.shortfalls.clear()
        state.cells_taken = state.floats_taken = 0
        self.doubt()
