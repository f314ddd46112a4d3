"""The compiled form of one part of a definition."""

from analyzer.language.flow.compiled import Compiled
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word


class Body(Compiled[Token]):
    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        """Bodies that do the same are equal, wherever they stand in the source."""
        return self is other or (
            isinstance(other, Body)
            and len(self.ops) == len(other.ops)
            and all(map(_same_step, self.ops, other.ops))
        )


def _same_step(one: Token, other: Token) -> bool:
    """Each reading makes new words for the locals, and for the part after `does>`."""
    if one.op != other.op:
        return False
    if one.op == Op.BEHAVIOUR:
        mine, theirs = (getattr(op.value, "routine", None) for op in (one, other))
        return bool(mine and theirs and mine.body == theirs.body and one.value.means_the_same(other.value))
    if one.op == Op.BIND:
        return [(_local(a), b) for a, b in one.value] == [(_local(a), b) for a, b in other.value]
    return (_local(one.word), _local(one.value)) == (_local(other.word), _local(other.value))


def _local(word: object) -> object:
    return (
        (word.name, word.category) if isinstance(word, Word) and word.category.startswith("local") else word
    )
