"""Follows one of the user's own macros, defining words or parsing words through the input.

Known values decide its branches. Where a flag is unknown we guess, and trust the result less.
"""

from collections import Counter

from analyzer.inference.routine import ADDRESS
from analyzer.inference.run import successors
from analyzer.language.address import Address
from analyzer.language.facts import Cause, Reason
from analyzer.language.flow.graph import Block, Exit
from analyzer.language.limits import MOST_MACRO_STEPS
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.roles import Role
from analyzer.reader.environment import Register
from analyzer.reader.interface import Abandoned, Interpreter
from analyzer.reader.roles import ROLES

_MOST_GUESSES = 40
_MACHINE_ONLY = frozenset([Op.LITERAL, Op.LOCAL, Op.BIND, Op.EITHER, Op.DROP, Role.I])
_PURE = frozenset(
    """
    dup drop swap over rot nip tuck 2dup 2drop 2swap + - * 1+ 1- and or = <> < > 0= c@ lshift rshift min max
    """.split()
)
"""The commonest words that touch only the stack."""
_OWN_STEPS = frozenset([Role.QUESTION_DUP, Op.NEGATION, Op.COUNTER, Role.UNLOOP, Role.ABORT_QUOTE])


class Walk:
    def __init__(self, reader: Interpreter, token: Token) -> None:
        assert token.word is not None and token.word.body is not None
        self.reader = reader
        self.token = token
        self.word = token.word
        self.blocks = token.word.body.graph.blocks
        self.least_steps = token.word.body.steps
        self.guesses: Counter[int] = Counter()
        self.last_round: object = None
        self.doubtful = False
        """Whether a guess has decided what the word parses, defines or compiles."""

    def run(self) -> None:
        top, word = self.reader.top, self.word
        outer_locals, named = top.state.locals, len(self.reader.namings)
        if word.category != "colon" and word.value is not None:
            top.push(word.value, ADDRESS)
        if self.least_steps > MOST_MACRO_STEPS:
            self.reader.spend(self.least_steps, word.immediate)
        index: int | None = 0
        while index is not None:
            block = self.blocks[index]
            self.reader.spend(len(block.ops) + 1, word.immediate)
            for op in block.ops:
                self._do(op)
            index = self._next(block)
            if index is not None and index <= block.index:
                self._must_advance(index)
        top.state.locals = outer_locals
        if self.doubtful:
            for naming in self.reader.namings[named:]:
                naming.word.trusted = False
        if self.guesses and (word.effect is None or word.effect.counts is None or not word.trusted):
            top.doubt()

    def _must_advance(self, index: int) -> None:
        """A loop that comes round to the same state waits for something that we do not see."""
        reader, state = self.reader, self.reader.top.state
        held = (*state.cells, *state.returns, *(item for items in state.locals.values() for item in items))
        now = index, reader.source.position, reader.changes, [item.value for item in held]
        if now == self.last_round and not self.guesses:
            # It would take all of its steps, with the same end.
            reader.spend(MOST_MACRO_STEPS + 1, self.word.immediate)
        self.last_round = now

    def _do(self, op: Token) -> None:
        reader, top = self.reader, self.reader.top
        here = Token(reader.site.start, reader.site.end, op.op, op.word, op.value)
        if (
            op.op in _MACHINE_ONLY
            or (op.word and op.word.native and op.word.primitive in _PURE and op.op == Op.CALL)
            or (op.op == Op.STORE and op.value.category == "local")
        ):
            top.compute(here)
        elif op.op == Role.ABORT_QUOTE:
            top.pop(here)
        elif op.op in _OWN_STEPS:
            top.step(here)
        elif op.op == Op.POSTPONE:
            (reader.execute if op.value.immediate else reader.compile)(op.value, here)
        elif op.op in (Op.STORE, Op.BEHAVIOUR):
            ROLES[op.op](reader, here)
        elif op.op == Role.RECURSE:
            reader.execute(self.word, here.calling(self.word))
        elif op.op == Op.UNKNOWN or op.word is None:
            raise Abandoned
        elif op.word.native and op.word.immediate and op.op == Op.CALL:
            top.step(here)
        elif op.op == Role.THROW:
            top.pop(here)
        elif op.word.category == "defer" and isinstance(
            action := reader.get(Address(op.word.name.lower())), Xt
        ):
            reader.execute(action.word, here)
        else:
            varies = op.word.native and not (op.word.effect or op.word.role or op.word.model or op.word.acts)
            runs_anything = varies or (op.word.role == Role.EXECUTE and top.peek() is None)
            if (runs_anything and self.word.immediate) or (op.word.effect and not op.word.effect.outcomes):
                raise Abandoned
            reader.execute(op.word, here)

    def _next(self, block: Block[Token]) -> int | None:
        if block.exit is Exit.RETURN:
            return None
        if block.exit is Exit.FALL:
            return block.index + 1
        assert block.cause is not None
        top = self.reader.top
        ways = list(successors(top.machine, block, top.state, unroll=True))
        if not ways:
            raise Abandoned
        places = [block.target.index if jumps and block.target else block.index + 1 for jumps, _ in ways]
        choice = self._guess(block, places) if len(ways) > 1 else 0
        top.state = ways[choice][1]
        top.check(block.cause)
        return places[choice]

    def _guess(self, block: Block[Token], places: list[int]) -> int:
        assert block.target is not None
        self.guesses[block.index] += 1
        if self.reader.file.line_start > self.reader.site.end:
            # It reads lines, and we cannot tell where it stops.
            self.reader.set(Register.NAMES_UNKNOWN, True)
        if self.guesses.total() > _MOST_GUESSES:
            raise Abandoned
        doomed = [self._aborts(self.blocks[place]) for place in places]
        if doomed[0] != doomed[1]:
            return doomed.index(False)
        low, high = sorted((block.index + 1, block.target.index))
        self.doubtful = self.doubtful or any(_acts(op) for one in self.blocks[low:high] for op in one.ops)
        if self.reader.draft and self.doubtful:
            self.reader.give_up(
                self.token, Reason(Cause.MACRO, f"what {self.token.quoted} compiles depends on the data")
            )
        if self.guesses[block.index] > 1 or block.target.index <= block.index:
            return places.index(max(places))
        return places.index(min(places))

    def _aborts(self, block: Block[Token]) -> bool:
        last = block.ops[-1] if block.ops else None
        if last is None or last.word is None:
            return False
        return last.op in (Role.THROW, Role.ABORT_QUOTE) or (
            last.word.effect is not None and not last.word.effect.outcomes
        )


def _acts(op: Token) -> bool:
    return op.op == Op.POSTPONE or (op.word is not None and op.word.acts)
