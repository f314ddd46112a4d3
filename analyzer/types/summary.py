"""Types a routine when something first asks, and gives each word its signature."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from analyzer.inference.routine import Colon, Routine
from analyzer.language.effect import Outcome
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import WORD_SETS, Target
from analyzer.language.words.word import Word
from analyzer.types import declared
from analyzer.types.calculations import only_calculates
from analyzer.types.evidence import Clash, Conflict
from analyzer.types.frame import frame_of
from analyzer.types.machine import Machine
from analyzer.types.primitives import PRIMITIVES
from analyzer.types.run import Loop
from analyzer.types.signature import RETURN, UNKNOWN, Need, Result, Signature
from analyzer.types.sorts import ADDRESS, FLAG
from analyzer.types.summarising import summarise
from analyzer.types.touches import Touch, touches_of
from analyzer.types.trace import Trace
from analyzer.types.widths import WidthFault, width_faults


@dataclass(slots=True)
class Typing:
    """What the type engine has found of one routine."""

    signature: Signature = UNKNOWN
    """For a `does>` part, the last input is the address of the word's data."""
    followed: bool = False
    """Whether all that it does with variables is among its touches."""
    conflicts: tuple[Conflict, ...] = ()
    touches: tuple[Touch, ...] = ()
    wrapping: tuple[Loop, ...] = ()
    unscaled: tuple[tuple[Token, Need], ...] = ()
    """The accesses to a cell or a float whose address an index moves by single bytes."""
    unbound: tuple[Token, ...] = ()
    flagless: tuple[Token, ...] = ()
    """Each `abort"` that takes an item which was not made for it."""
    width_faults: tuple[WidthFault, ...] = ()
    left: tuple[Token, ...] = ()
    """In a word with no comment that ends as if it had no result: what made the items that it never uses."""
    calculates: bool = False
    """Whether it only calculates a number from numbers, so that it was not traced."""
    failure: Exception | None = None
    """An internal error."""
    disorder: Any = None
    """What `repair` has found, once asked, with what that rests on."""

    @property
    def impossible(self) -> Conflict | None:
        """The first use that cannot be right, but for those of a variable's address."""
        return next(
            (one for one in self.conflicts if one.clash is Clash.IMPOSSIBLE and not one.of_variable), None
        )


_UNDER_WAY = Typing()


def typing_of(routine: Routine) -> Typing:
    """Callees come first, and without recursion: a chain of calls may be thousands long."""
    if routine.typing is None:
        routine.typing = _UNDER_WAY
        waiting = [(routine, _callees(routine))]
        while waiting:
            for callee in waiting[-1][1]:
                if callee.typing is None:
                    callee.typing = _UNDER_WAY
                    waiting.append((callee, _callees(callee)))
                    break
            else:
                done = waiting.pop()[0]
                try:
                    done.typing = _type(done)
                except Exception as error:
                    done.typing = Typing(failure=error)
    typing: Typing = routine.typing
    return typing


def routine_of(word: Word) -> Routine | None:
    """The code that a word runs: its own, that of its `does>` part, or that of what it is a synonym of."""
    runner = word.behaviour or word
    return runner.routine if isinstance(runner, Colon) else None


def _callees(routine: Routine) -> Iterator[Routine]:
    for op in routine.ops:
        if op.word and op.word.signature is None and (callee := routine_of(op.word)):
            yield callee


@cache
def _finder(target: Target) -> "partial[Signature]":
    return partial(signature_of, target=target)


def new_machine(target: Target) -> Machine:
    return Machine(target, _finder(target))


def is_faulty(routine: Routine) -> bool:
    """Whether its depths are wrong, so that nobody knows which item was meant for which word."""
    return bool(routine.verdict.findings or routine.verdict.unproven or routine.unreadable)


def _type(routine: Routine) -> Typing:
    if routine.body is None:
        return Typing()
    if only_calculates(routine):
        verdict = routine.verdict
        stated = declared.of_comment(verdict.for_callers, verdict.trusted, allots=False)
        return Typing(stated, followed=True, calculates=True)
    trace = Trace(routine, frame_of(routine), new_machine(routine.target), routine.body.graph)
    machine, run = trace.machine, trace.run
    sure = run.complete and not is_faulty(routine)
    conflicts = trace.evidence().conflicts if sure else []
    touches = touches_of(machine.uses, sure) + (touches_of(run.doubtful, False) if run.doubtful else [])
    typing = Typing(
        summarise(routine, trace, conflicts, sure), run.complete, tuple(conflicts), tuple(touches)
    )
    if sure and (len(routine.body.graph.blocks) > 1 or any(item.step for item in trace.inputs)):
        typing.unscaled = tuple(
            (token, need)
            for item, need, token, _ in machine.uses
            if item.step in (1, -1) and item.root and need.width >= min(machine.cell, 8)
        )
    if run.loops:
        typing.wrapping = tuple({one.opener: one for one in run.loops if one.wraps}.values())
    if machine.unbound and run.complete:
        bound = {local for op in routine.ops if op.op == Op.BIND for local, _ in op.value}
        typing.unbound = tuple(dict.fromkeys(token for token in machine.unbound if token.word in bound))
    if machine.aborts:
        flagless = (token for token, item in machine.aborts if not (item.truth or item.sorts & FLAG))
        typing.flagless = tuple(dict.fromkeys(flagless))
    if machine.wide_calls:
        typing.width_faults = tuple(width_faults(machine, [state for state, _ in run.exits]))
    if sure and routine.claim.comment is None and machine.sure and not routine.acts:
        typing.left = _left_over(routine, trace)
    return typing


def _left_over(routine: Routine, trace: Trace) -> tuple[Token, ...]:
    ends = trace.run.ends
    if not ends or any(state.lost for state in ends):
        return ()
    made = [item for item in ends[0].cells if item.token and all(item in state.cells for state in ends)]
    last = routine.ops[-1].word if made else None
    if last is None or (trace.run.exits and not (last.effect and last.effect.outcomes == (Outcome(),))):
        return ()
    if last.primitive.endswith("drop") or (
        last.immediate and trace.run.exits and not last.role.endswith("loop")
    ):
        return ()
    used = {item.root or item for item, need, _, _ in trace.machine.uses if not need.uses & RETURN}
    return tuple(item.token for item in made if item.token and (item.root or item) not in used)


def signature_of(word: Word, target: Target) -> Signature:
    if word.signature is not None:
        return word.signature  # type: ignore[no-any-return]
    routine = routine_of(word)
    if word.primitive in PRIMITIVES and word.effect and word.effect.counts:
        signature = _primitive(word, target)
    elif word.native:
        signature = declared.of_built_in(word)
    elif routine:
        typing = typing_of(routine)
        if typing is _UNDER_WAY:
            return UNKNOWN
        signature = (
            _as_child(word, routine, typing.signature) if routine.claim.hidden_inputs else typing.signature
        )
        if not word.trusted and signature.trusted:
            signature = signature._replace(trusted=False)
    else:
        signature = declared.of_data(word) or declared.of_comment(
            word.effect, word.trusted, bool(word.declaration)
        )
    word.signature = signature
    return signature


def _primitive(word: Word, target: Target) -> Signature:
    """A system may give a usual name another effect, and then only its table is believed."""
    assert word.effect is not None
    signature = declared.of_built_in(word)
    usual = declared.usual_counts(word.primitive, target)
    return signature._replace(primitive=word.primitive) if word.effect.counts == usual else signature


def _as_child(word: Word, routine: Routine, signature: Signature) -> Signature:
    """A word made by `does>` brings the address of its own data."""
    if [op.word.primitive if op.word else "" for op in routine.ops] == ["@", "+"]:
        return Signature((Need(),), ((Result(),),), primitive="(field)")
    data = len(signature.needs) - 1

    def own(result: Result) -> Result:
        return (
            result._replace(sorts=ADDRESS, source=None, owner=word.symbol)
            if result.source == data
            else result
        )

    outcomes = signature.outcomes and tuple(tuple(map(own, results)) for results in signature.outcomes)
    return signature._replace(needs=signature.needs[:-1], outcomes=outcomes)


def _calculates(word: Word) -> bool:
    routine = routine_of(word)
    return routine is not None and typing_of(routine).calculates


def same_types(old: Word, new: Word, target: Target) -> bool:
    """Whether the users of one of two words that mean the same would be typed alike with the other."""
    if routine_of(old) is None and routine_of(new) is None:
        return True
    new.symbol, symbol = old.symbol, new.symbol
    same = signature_of(old, target) == signature_of(new, target) and _calculates(old) == _calculates(new)
    if not same:
        new.symbol, new.signature = symbol, None
    return same


def rests_on_internals(routine: Routine) -> bool:
    """A version of a built-in word may know how its system is made, unless it has only standard words."""
    if not routine.stands_for_builtin:
        return False
    rows = (op.word.row for op in routine.ops if op.word)
    return not all(row and row.table in WORD_SETS for row in rows)
