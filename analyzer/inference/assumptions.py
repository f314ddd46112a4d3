"""What a run takes for granted, in place of what the dictionary says."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from analyzer.language.effect import Effect
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word

Callee: TypeAlias = Word | Token | str
"""A word, the token that one `execute` runs, or an undefined name in lower case."""


class Summary(NamedTuple):
    """What a caller goes by."""

    effect: Effect | None
    trusted: bool = True
    """False where the effect is in doubt, so that a caller may not be blamed for disagreeing with it."""
    body_effect: Effect | None = None
    """The only other effect that it may have, as when a body and its comment disagree."""
    net_only: bool = False
    """Whether the effect gives only the change in depth, so that any item may have been replaced."""

    @classmethod
    def of(cls, word: Word) -> "Summary":
        return cls(word.effect, word.trusted, word.body_effect)


UNKNOWN = Summary(None)


class Assumptions(NamedTuple):
    summaries: Mapping[Callee, Summary] = {}
    succeeding: frozenset[Token] = frozenset()
    """Calls that never leave a false flag."""
    aborting: frozenset[Token] = frozenset()
    """Calls, and uses of `abort"`, that never return."""
    matching: frozenset[Token] = frozenset()
    """Tests that hold whenever they are reached."""

    def with_summaries(self, summaries: Mapping[Callee, Summary]) -> "Assumptions":
        return self._replace(summaries={**self.summaries, **summaries})

    def summary_of(self, word: Word) -> Summary:
        return self.summaries.get(word) or Summary.of(word)


NOTHING_ASSUMED = Assumptions()
