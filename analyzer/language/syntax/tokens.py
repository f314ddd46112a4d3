"""A token is a fact about a span of source and, where it is compiled, a step of the flow graph."""

from enum import StrEnum
from typing import Any

from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word


class Op(StrEnum):
    """What a token is, unless it has the role of a built-in word such as `if` or `>r`."""

    CALL = "call"
    LITERAL = "number"
    """Its value is a tuple of slots."""
    LOCAL = "local"
    BIND = "bind"
    """Takes the items for the locals in its value."""
    STORE = "store"
    """`to` and its kin, with the word that is changed as its value."""
    POSTPONE = "postponed"
    """Will compile the word that is its value."""
    UNKNOWN = "unknown"
    """Cannot be followed, for the reason that is its value."""
    EITHER = "either"
    """Gives a flag that may be true or false."""
    DROP = "discard"
    BEHAVIOUR = "behaviour"
    """What `does>` compiles: gives the latest word the meaning of the word that is its value."""
    NEGATION = "negation"
    COUNTER = "counter"
    """Moves the count of a `for` loop to the return stack."""
    PROBE = "probe"
    """Does nothing: it marks a place at which the stacks are wanted."""
    # These are never compiled.
    NAME = "name"
    MENTION = "mention"
    """The name of an existing word, as after `'` or `postpone`."""
    COMMENT = "comment"
    SIGNATURE = "signature"
    """In StrongForth, a stack comment that declares types. It is kept as a comment."""
    STRING = "string"
    PARSED = "parsed"
    INACTIVE = "inactive"
    """Skipped by `[if]`. Its value says whether it is whole definitions that another system would load."""


class Token:
    __slots__ = ("end", "interpreted", "op", "start", "value", "word")

    def __init__(
        self,
        start: int,
        end: int,
        op: Op | Role,
        word: Word | None = None,
        value: Any = None,
        interpreted: bool = False,
    ) -> None:
        self.start = start
        self.end = end
        self.op = op
        self.word = word
        self.value = value
        self.interpreted = interpreted

    def __repr__(self) -> str:
        return f"<{self.op} {self.word or self.value} at {self.start}>"

    def as_op(self, op: Op | Role, value: object = None) -> "Token":
        """A step that this token compiles."""
        return Token(self.start, self.end, op, self.word, value)

    def calling(self, word: Word) -> "Token":
        """A call that this token makes for us, as a macro or `execute` does."""
        return Token(self.start, self.end, word.role or Op.CALL, word)

    @property
    def quoted(self) -> str:
        """How a message names it."""
        if self.op == Op.LITERAL and len(self.value) == 1 and isinstance(self.value[0].value, int):
            return f"`{self.value[0].name}`"
        return f"`{self.word.name}`" if self.word else "this"
