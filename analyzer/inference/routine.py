"""A body of code whose effect is inferred when something first asks for it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile
from typing import Any

from analyzer.inference import readings
from analyzer.inference.assumptions import NOTHING_ASSUMED, Assumptions
from analyzer.inference.claim import Claim
from analyzer.inference.findings import CommentFinding
from analyzer.inference.judge import judge
from analyzer.inference.solution import Solution
from analyzer.inference.subjects import other_subjects
from analyzer.inference.trust import sends_messages
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Effect, Kind, Outcome, Slot
from analyzer.language.facts import Basis, Cause, Reason
from analyzer.language.flow.body import Body
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word

ADDRESS = Slot("addr", Kind.ADDRESS)
_OPEN_CAUSES = frozenset([Cause.UNKNOWN_XT, Cause.COMPUTED_COUNT, Cause.LOOP_VARIES])
_LONGEST_SPECIALISED = 200
_LONGEST_GUARD = 12
_TESTS = frozenset("= <> < > <= >= u< u> 0= 0<> 0> and".split())


@dataclass(slots=True, eq=False)
class Routine:
    """A colon definition up to any `does>`, the part after one, or a quotation, as the reader left it."""

    ops: list[Token]
    body: Body | None
    """None where its control words do not balance."""
    _claim: Claim
    target: Target
    opener: Token
    child: Word | None = None
    """What its `does>` gives to the word that it defines."""
    acts: bool = False
    opaque: bool = False
    """Whether something in it may have compiled control words that the reader did not see."""
    unreadable: Reason | None = None
    """Why what was read is not what was meant. The reader has reported that."""
    stands_for_builtin: bool = False
    """Whether it supplies a standard word that steers the compiler, and is read as that word."""
    in_test: bool = False
    typing: Any = None
    """What `analyzer.types` has found of it, once asked."""
    failure: Exception | None = None
    """An internal error of its inference."""
    memo: dict[Any, Any] = field(default_factory=dict)
    """For what is worked out from it alone, or under a key that names all else that it rests on."""
    read_head: Callable[[], tuple[Token | None, int]] | None = None
    """Gives its stack comment, which is parsed only when asked for, and the locals taken before that."""
    _locals_taken: int = 0
    _verdict: Verdict | None = None
    _begun: bool = False

    @property
    def claim(self) -> Claim:
        if self.read_head:
            (comment, self._locals_taken), self.read_head = self.read_head(), None
            self._claim = self._claim._replace(comment=comment)
        return self._claim

    @property
    def locals_taken(self) -> int:
        return self._locals_taken if self.claim.comment else 0

    @property
    def verdict(self) -> Verdict:
        if not self._begun:
            self._infer_with_callees()
        # Only code that runs its own token meets itself unfinished.
        return self._verdict or Verdict(Basis.UNKNOWN, None, None)

    @property
    def followable(self) -> bool:
        return self.body is not None and not self.unreadable and bool(self.verdict) and not self.failure

    def tokens(self) -> list[Word]:
        """The words whose execution tokens it has as literals."""
        literals = (op.value[0].value for op in self.ops if op.op == Op.LITERAL and op.value)
        return [value.word for value in literals if isinstance(value, Xt)]

    def counts_items(self) -> bool:
        """Whether it asks how deep a stack is, for more than to abort if that is wrong."""
        places = (place for place, op in enumerate(self.ops) if op.word and op.word.counts_items)
        return not all(_is_guard(self.ops[place + 1 : place + _LONGEST_GUARD]) for place in places)

    def callees(self) -> Iterator[Routine]:
        for op in self.ops:
            word = op.value if op.op == Op.POSTPONE else op.word
            if type(word) is Colon and word.routine:
                yield word.routine

    def _infer_with_callees(self) -> None:
        """Callees come first, and without recursion: a chain of calls may be thousands long."""
        self._begun = True
        waiting = [(self, self.callees())]
        while waiting:
            for callee in waiting[-1][1]:
                if not callee._begun:
                    callee._begun = True
                    waiting.append((callee, callee.callees()))
                    break
            else:
                routine = waiting.pop()[0]
                try:
                    routine._verdict = routine._infer()
                except Exception as error:
                    routine.failure = error

    def _infer(self) -> Verdict:
        body = self.body
        if body is None or self.unreadable:
            return self._by_comment()
        verdict = self.verdict_assuming(NOTHING_ASSUMED)
        reason = verdict.reason
        body.counts = verdict.effect.counts if verdict.effect and not reason else None
        if not self.claim.hidden_inputs and len(self.ops) <= _LONGEST_SPECIALISED:
            if reason:
                takers = (op.word.body.open for op in self.ops if op.word and op.word.body)
                body.open = reason.cause in _OPEN_CAUSES or any(takers)
            else:
                chooses = verdict.for_callers is None and body.counts is None and not verdict.findings
                hands_on = not verdict.trusted and any(
                    word.body and word.body.open for word in verdict.doubts
                )
                body.open = chooses or hands_on
        return verdict

    def verdict_assuming(self, assumptions: Assumptions, claim: Claim | None = None) -> Verdict:
        assert self.body is not None
        claim = claim or self.claim
        verdict = judge(Solution(self.body, claim, self.target, assumptions))
        last = verdict.findings[-1] if verdict.findings else None
        if isinstance(last, CommentFinding) and claim.comment and verdict.effect and not verdict.reason:
            others = other_subjects(claim.comment.value, verdict.effect, self)
            if any(one is None or readings.fit(claim.comment.value, one, self.target) for one in others):
                claim = claim._replace(lenient=True)
                verdict = judge(Solution(self.body, claim, self.target, assumptions))
                if assumptions is NOTHING_ASSUMED:
                    self._claim = claim
        return verdict

    def _by_comment(self) -> Verdict:
        claim = self.claim
        stated = readings.declared(claim.comment.value, self.target) if claim.comment else None
        if stated and claim.hidden_inputs:
            stated = stated._replace(cells=(*stated.cells, ADDRESS))
        usable = stated if stated and readings.all_told_apart(stated.outcomes) else None
        trusted = claim.comment is not None and readings.is_plain(claim.comment.value)
        basis = Basis.DECLARED if claim.comment else Basis.UNKNOWN
        return Verdict(basis, stated, usable, self.unreadable, trusted)

    def summary(self) -> dict[str, Any]:
        """The fields of its word that rest on inference."""
        verdict, claim, body = self.verdict, self.claim, self.body
        effect, body_effect = verdict.for_callers, verdict.body_effect
        gives = bool(effect and any(outcome.cells for outcome in effect.outcomes))
        counts = gives and not verdict.reason and self.counts_items()
        comment = claim.comment.value if claim.comment else None
        declared = effect is None or verdict.basis is not Basis.INFERRED
        return {
            "effect": given_address(effect) if claim.hidden_inputs else effect,
            "body_effect": given_address(body_effect) if claim.hidden_inputs else body_effect,
            "trusted": verdict.trusted,
            "counts_items": counts,
            "sends_messages": bool(verdict.reason) and sends_messages(self.ops),
            "comment": None if claim.lenient else comment,
            "declaration": comment.text if comment and declared else "",
            "body": body if body and (body.walked or body.open) else None,
        }


def _is_guard(ops: list[Token]) -> bool:
    """Whether these steps only compare the top item, and abort on the result."""
    rest = list(
        dropwhile(lambda op: op.op == Op.LITERAL or bool(op.word and op.word.primitive in _TESTS), ops)
    )
    if rest and rest[0].op == Role.IF:
        arm = takewhile(lambda op: op.op not in CONTROL_ROLES, rest[1:])
        return any(op.word and op.word.effect and not op.word.effect.outcomes for op in arm)
    return bool(rest) and rest[0].op in (Role.ABORT_QUOTE, Role.THROW)


class _OnDemand:
    """A field that is worked out when it is first read. One that was assigned keeps its value."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, word: Colon, owner: type) -> Any:
        routine = word.routine
        if routine is None:
            return getattr(Word, self._name, None)
        summary = routine.summary()
        if routine._verdict or routine.failure:
            vars(word).update(summary | vars(word))
        return summary[self._name]


class Colon(Word):
    """A word with a body. Reading a file for its names infers nothing."""

    routine: Routine | None = None
    """None until its definition has ended."""
    effect: Any = _OnDemand()
    body_effect: Any = _OnDemand()
    trusted: Any = _OnDemand()
    counts_items: Any = _OnDemand()
    sends_messages: Any = _OnDemand()
    comment: Any = _OnDemand()
    declaration: Any = _OnDemand()
    body: Any = _OnDemand()

    def __init__(self, name: str, path: str | None, category: str = "colon") -> None:
        self.name, self.path, self.category = name, path, category


def given_address(effect: Effect | None) -> Effect | None:
    """The effect of a `does>` part as the defined word has it, which brings the address itself."""
    if effect is None:
        return None
    top = len(effect.cells) - 1
    outcomes = tuple(
        Outcome(
            (ADDRESS, *cells) if top < 0 else tuple(ADDRESS if s.source == top else s for s in cells), floats
        )
        for cells, floats in effect.outcomes
    )
    return effect._replace(cells=effect.cells[:-1], outcomes=outcomes)
