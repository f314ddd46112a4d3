"""A body of code whose effect is inferred when something first asks for it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from analyzer.diagnostics.codes import diagnostic
from analyzer.inference import readings
from analyzer.inference.claim import Claim
from analyzer.inference.solution import judge
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Counts, Effect, Kind, Outcome, Slot
from analyzer.language.facts import Basis, Reason
from analyzer.language.flow.body import Body
from analyzer.language.syntax.comments import StackComment
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word

ADDRESS = Slot("addr", Kind.ADDRESS)
_OPEN_CAUSES = frozenset(["unknown xt", "computed pick or roll", "loop changes the depth"])
_ON_PAIRS = re.compile(r"2[@!]|u?d[-+.<=*].*|ds\*|m[+*].*|[sfu]m/.*|s>d|d>[sf]")
_LONGEST_SPECIALISED = 200


@dataclass(slots=True, eq=False)
class Routine:
    """A colon definition up to any `does>`, the part after one, or a quotation, as the reader left it."""

    ops: list[Token]
    body: Body | None
    """None where its control words do not balance."""
    claim: Claim
    target: Target
    opener: Token
    child: Word | None = None
    """What its `does>` gives to the word that it defines."""
    locals_taken: int = 0
    """How many locals it takes before its stack comment."""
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
    _verdict: Verdict | None = None
    _begun: bool = False

    @property
    def verdict(self) -> Verdict:
        if not self._begun:
            self._infer_with_callees()
        # Only code that runs its own token meets itself unfinished.
        return self._verdict or Verdict(Basis.UNKNOWN, None, None)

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
        verdict = self._judge()
        if verdict.diagnostics and self.claim.comment and self._meant_otherwise(verdict, self.claim.comment):
            self.claim = self.claim._replace(lenient=True)
            verdict = self._judge()
        reason, body = verdict.reason, self.body
        if reason and reason.cause == "too large" and not self.opaque:
            message = f"this definition was not checked: {reason.text}"
            verdict.diagnostics.append(diagnostic("not-checked", self.opener.start, self.opener.end, message))
        if body:
            body.counts = verdict.effect.counts if verdict.effect and not reason else None
            if reason and not self.claim.hidden_inputs and len(self.ops) <= _LONGEST_SPECIALISED:
                takers = (op.word.body.open for op in self.ops if op.word and op.word.body)
                body.open = reason.cause in _OPEN_CAUSES or any(takers)
        return verdict

    def _judge(self) -> Verdict:
        claim = self.claim
        if self.body and not self.unreadable:
            verdict = judge(self.body, claim, self.target)
            if self.opaque:
                verdict.diagnostics.clear()
            return verdict
        stated = readings.declared(claim.comment.value, self.target) if claim.comment else None
        if stated and claim.hidden_inputs:
            stated = stated._replace(cells=(*stated.cells, ADDRESS))
        usable = stated if stated and readings.all_told_apart(stated.outcomes) else None
        trusted = claim.comment is not None and readings.is_plain(claim.comment.value)
        basis = Basis.DECLARED if claim.comment else Basis.UNKNOWN
        return Verdict(basis, stated, usable, self.unreadable, trusted)

    def _meant_otherwise(self, verdict: Verdict, comment: Token) -> bool:
        """Whether the comment fits once it is read as naming parsed input, or the word that is defined."""
        counts = verdict.effect.counts if verdict.effect else None
        if counts is None or verdict.diagnostics[0].code != "comment-mismatch":
            return False
        others = (
            [counts._replace(cells_in=max(counts.cells_in - self.locals_taken, 0))]
            if self.locals_taken
            else []
        )
        if self.acts:
            others += [counts._replace(cells_in=counts.cells_in + names) for names in (1, 2)]
            others += [counts._replace(cells_out=counts.cells_out + 1), Counts(0, 1, 0, 0)]
        if self.child and (made := self.child.effect.counts if self.child.effect else None):
            others += [made, counts._replace(cells_out=made.cells_out, floats_out=made.floats_out)]
        elif self.child:
            return True
        stated: StackComment = comment.value
        others += _in_wider_items(stated, counts, [op.word for op in self.ops if op.word and op.word.effect])
        return any(readings.fit(stated, other, self.target) for other in others)

    def summary(self) -> dict[str, Any]:
        """The fields of its word that rest on inference."""
        verdict, claim, body = self.verdict, self.claim, self.body
        effect, body_effect = verdict.for_callers, verdict.body_effect
        gives = bool(effect and any(outcome.cells for outcome in effect.outcomes))
        counts = gives and not verdict.reason and any(op.word and op.word.counts_items for op in self.ops)
        comment = claim.comment.value if claim.comment else None
        declared = effect is None or verdict.basis is not Basis.INFERRED
        return {
            "effect": given_address(effect) if claim.hidden_inputs else effect,
            "body_effect": given_address(body_effect) if claim.hidden_inputs else body_effect,
            "trusted": verdict.trusted,
            "counts_items": counts,
            "comment": None if claim.lenient else comment,
            "declaration": comment.text if comment and declared else "",
            "body": body if body and (body.walked or body.open) else None,
        }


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
    comment: Any = _OnDemand()
    declaration: Any = _OnDemand()
    body: Any = _OnDemand()

    def __init__(self, name: str, path: str | None, category: str = "colon") -> None:
        self.name, self.path, self.category = name, path, category


def _in_wider_items(comment: StackComment, counts: Counts, used: list[Word]) -> Iterator[Counts]:
    """The counts as the comment has them, if the body shows that its names stand for pairs."""
    floating = [word for word in used if word.effect and word.effect.has_floats]
    if floating and not any(word.native for word in floating) and not (counts[2] % 2 or counts[3] % 2):
        yield counts._replace(floats_in=counts.floats_in // 2, floats_out=counts.floats_out // 2)
    if any(_names_pairs(word.effect) for word in floating if word.effect):
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2)
        yield counts._replace(floats_out=(counts.floats_out + 1) // 2)
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2, floats_out=(counts.floats_out + 1) // 2)
    if comment.diagrams and any(_ON_PAIRS.fullmatch(word.primitive) for word in used):
        inputs, outputs = comment.diagrams[0]
        before, after = (
            sum(len(name) > 4 and name[0] in "dD" for name, _ in side) for side in (inputs, outputs[0])
        )
        yield counts._replace(cells_in=counts.cells_in - before, cells_out=counts.cells_out - after)


def _names_pairs(effect: Effect) -> bool:
    """Whether its comment has one name for two floats, as for a complex number."""
    return any(a.name == b.name and a.name[0] in "zZ" for a, b in pairwise(effect.floats))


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
