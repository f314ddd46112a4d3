"""The compiled form of one part of a definition."""

from analyzer.language.flow.compiled import Compiled
from analyzer.language.syntax.tokens import Token


class Body(Compiled[Token]):
    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        """Bodies that do the same are equal, wherever they stand in the source."""
        return self is other or (
            isinstance(other, Body)
            and len(self.ops) == len(other.ops)
            and all(
                (a.op, a.word, a.value) == (b.op, b.word, b.value)
                for a, b in zip(self.ops, other.ops, strict=True)
            )
        )
