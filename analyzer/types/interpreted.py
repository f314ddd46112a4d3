"""Types the code of one form that runs at once, and notes the data that it lays down."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.types.declared import lays_down
from analyzer.types.evidence import Clash, Conflict, Scales
from analyzer.types.items import Item
from analyzer.types.machine import STEPS, Machine, State
from analyzer.types.sorts import ANY, FLOAT, ZERO
from analyzer.types.summary import new_machine
from analyzer.types.touches import Touch, touches_of
from analyzer.types.widths import WidthFault, width_faults

_NOT_RUN = frozenset([Op.COMMENT, Op.STRING, Op.PARSED, Op.INACTIVE])
_STORING = (Role.TO, Role.PLUS_TO, Role.IS)
_LEAVING = (Role.RIGHT_BRACKET, Role.BRACKET_LITERAL, Role.INCLUDE, Role.REQUIRE, Role.ARROW, Role.CLOSE_TEST)
_SIZES = {
    name: size
    for names, size in [
        ("variable avariable auser field: cell%", (1, 0)),
        ("2variable 2field: double%", (2, 0)),
        ("fvariable ffield: dffield: float% dfloat%", (0, 8)),
        ("hvariable hfield: wfield:", (0, 2)),
        ("cvariable cfield: c,", (0, 1)),
        ("create", (0, 0)),
        (",", (1, 0)),
        ("2,", (2, 0)),
        ("f,", (0, 8)),
    ]
    for name in names.split()
}
"""In cells and bytes."""
_REPEATING = frozenset("[do] [?do] [for] [begin]".split())
_FLOATING = frozenset("fvariable ffield: dffield: float% dfloat%".split())


class Growth(Enum):
    DEFINES = auto()
    ADDS = auto()
    ALIGNS = auto()
    MAY_ADD = auto()


class Laying(NamedTuple):
    """One step in the filling of data space."""

    growth: Growth
    size: int | None = None
    word: Word | None = None
    contents: int = 0
    """The sorts of what is put there. FLOAT for the room of a float."""
    in_cells: bool = False
    """Whether the size was given as a number of cells or floats."""


class Interpreted(NamedTuple):
    layings: Sequence[Laying] = ()
    conflicts: Sequence[Conflict] = ()
    touches: Sequence[Touch] = ()
    width_faults: Sequence[WidthFault] = ()
    left: Sequence[Token] = ()
    """The words whose results are still on the stack at its end."""
    takes: bool = False
    """Whether it may take what earlier lines have left."""


_NOTHING, _A_DEFINITION = Interpreted(), Interpreted((Laying(Growth.DEFINES),))


def interpret(tokens: Sequence[Token], target: Target) -> Interpreted:
    running = [token for token in tokens if token.interpreted and token.op not in _NOT_RUN]
    if not running:
        return _NOTHING
    if len(running) == 2 and running[0].word and running[0].word.role == Role.COLON:
        return _A_DEFINITION
    return _Interpreter(new_machine(target)).run(running)


class _Interpreter:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.state = State([], lost=True)
        self.layings: list[Laying] = []
        self.certain = machine.uses
        self.takes = False

    def run(self, tokens: list[Token]) -> Interpreted:
        machine = self.machine
        for token, following in zip(tokens, [*tokens[1:], None], strict=True):
            if token.op == Op.NAME:
                if not self.layings or self.layings[-1].word is not token.word:
                    self.layings.append(Laying(Growth.DEFINES, None, token.word))
            elif token.op != Op.MENTION:
                self._perform(token, following)
        left = [item.token for item in self.state.cells if item.token]
        machine.let_go(self.state.cells, tokens[-1])
        scales = Scales(machine.target.system.hosted)
        scales.weigh_uses(self.certain)
        doubtful = machine.uses if machine.uses is not self.certain else []
        return Interpreted(
            self.layings,
            [one for one in scales.evidence().conflicts if one.clash is Clash.IMPOSSIBLE],
            touches_of(self.certain, True) + touches_of(doubtful, False),
            list(width_faults(machine, [self.state])) if machine.wide_calls and not doubtful else (),
            left,
            self.takes or self.state.padding > 0,
        )

    def _perform(self, token: Token, following: Token | None) -> None:
        machine, state, word = self.machine, self.state, token.word
        machine.allots = False
        if token.op == Op.LITERAL:
            machine.literal(state, token)
            return
        if word is None or word.role in _LEAVING:
            self._lose(token, doubting=word is None)
            return
        named = following.word if following and following.op in (Op.NAME, Op.MENTION) else None
        if word.role in _STORING and named:
            machine.store(state, token.as_op(Op.STORE, named))
        elif word.native and named and following and following.op == Op.NAME and word.role != Role.COLON:
            self._define(token, word, named)
        elif word.role == Role.COLON_NONAME:
            self.layings.append(Laying(Growth.DEFINES))
            machine.call(state, token)
        else:
            self._call(token, word)

    def _lose(self, token: Token, doubting: bool) -> None:
        self.machine.lose(self.state, token)
        self.takes = True
        if doubting:
            # What follows may be its input, rather than code.
            self.layings.append(Laying(Growth.MAY_ADD))
            if self.machine.uses is self.certain:
                self.machine.uses = []

    def _size(self, name: str) -> int | None:
        cells, bytes_ = _SIZES.get(name, (0, None))
        return None if bytes_ is None else cells * self.machine.cell + bytes_

    def _top(self) -> Item:
        return self.state.cells[-1] if self.state.cells else Item(ANY, None)

    def _define(self, token: Token, definer: Word, word: Word) -> None:
        machine, name, top = self.machine, definer.primitive, self._top()
        takes = len(definer.effect.cells) if definer.effect else 0
        if word.category in ("constant", "value") and takes == 1:
            machine.wide_calls.append((token, definer, [top]))
            machine.assign(word.symbol, machine.pop(self.state), token)
            return
        size, contents, in_cells = self._size(name), ZERO, False
        if name.endswith("buffer:") or name == "+field":
            size, in_cells = top.value, _in_cells(top)
        elif name == "field" and top.token and top.token.word:
            name = top.token.word.primitive
            size = self._size(name)
        elif takes and word.category != "field":
            contents = top.sorts if takes == 1 else ANY
        self.layings.append(
            Laying(Growth.DEFINES, size, word, FLOAT if name in _FLOATING else contents, in_cells)
        )
        self._step(token)

    def _call(self, token: Token, word: Word) -> None:
        name, top = word.primitive, self._top()
        if name in (",", "c,", "2,", "f,"):
            contents = top.sorts if name in (",", "c,") else ANY
            self.layings.append(Laying(Growth.ADDS, self._size(name), None, contents, name != "c,"))
        elif name == "allot":
            self.layings.append(Laying(Growth.ADDS, top.value, None, 0, _in_cells(top)))
        elif name in _REPEATING:
            self.layings.append(Laying(Growth.ADDS))
        elif name.endswith("align"):
            self.layings.append(Laying(Growth.ALIGNS))
        self._step(token)
        if (self.machine.allots or lays_down(word)) and name not in (",", "c,", "2,", "f,", "allot"):
            self.layings.append(Laying(Growth.ADDS if lays_down(word) else Growth.MAY_ADD))
        if word.effect is None or not word.trusted:
            self._lose(token, doubting=word.parses or word.category == "word")

    def _step(self, token: Token) -> None:
        machine = self.machine
        states = STEPS.get(token.op, Machine.call)(machine, self.state, token)
        if states is not None:
            self.state = states[0] if states else self.state
            self._lose(token, doubting=False)


def _in_cells(size: Item) -> bool:
    maker = size.token.word if size.token else None
    return maker is not None and maker.primitive in ("cells", "floats", "dfloats")
