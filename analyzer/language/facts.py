"""What the analyzer finds. Every position is an offset in characters into the file's text."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from analyzer.language.effect import Effect, Slot
from analyzer.language.words.word import Word


class Basis(StrEnum):
    INFERRED = "inferred"
    DECLARED = "declared"
    UNKNOWN = "unknown"


class Cause(StrEnum):
    """A kind of trouble. The value is what `effects` prints when it counts them."""

    UNDEFINED_WORD = "undefined word"
    UNKNOWN_WORD = "calls an unknown word"
    UNKNOWN_XT = "unknown xt"
    DEPTH_VARIES = "depth varies"
    LOOP_VARIES = "loop changes the depth"
    COMPUTED_COUNT = "computed pick or roll"
    RECURSION = "recursion"
    MACRO = "macro"
    MACHINE_CODE = "machine code"
    UNBALANCED = "unbalanced control words"
    UNFINISHED = "unfinished"
    FAULTY = "faulty"
    TOO_LARGE = "too large"
    NO_BODY = "no body"
    NO_SIGNATURE = "no signature"
    NOT_TYPE_CHECKED = "not type-checked"


class Reason(NamedTuple):
    """Why a body could not be followed."""

    cause: Cause
    text: str
    undefined: str = ""
    """The name, where it calls a word that is not defined."""


@dataclass(frozen=True, slots=True)
class Definition:
    """A named word that a file defines, by `:` or by any other defining word."""

    word: Word
    start: int
    """Where its defining word starts."""
    end: int
    name_start: int
    name_end: int
    basis: Basis
    effect: Effect | None
    """None where it is unknown, or where the comment says that the depth varies."""
    effect_text: str
    comment: str = ""
    """The stack comment as it is written."""
    reason: Reason | None = None
    guess: str = ""
    """What an inferred effect takes for granted, where it is no more than a guess."""

    def moved(self, shift: int) -> "Definition":
        if not shift:
            return self
        name_start, name_end = self.name_start + shift, self.name_end + shift
        return replace(
            self, start=self.start + shift, end=self.end + shift, name_start=name_start, name_end=name_end
        )


class Use(NamedTuple):
    """What stands at a place in the source: a word, a local, a literal, or a name being defined."""

    start: int
    end: int
    text: str
    word: Word | None
    """None for a literal and for an undefined word."""
    literal: int | float | None
    effect_text: str
    interpreted: bool
    """Whether it runs when the file is loaded, rather than being compiled."""
    defining: bool
    mentioned: bool
    """Whether it is named, as after `to`, rather than run."""


class Stacks(NamedTuple):
    """The items on each stack, deepest first, in the user's names. `...` stands for an unknown part."""

    cells: tuple[str, ...] = ()
    floats: tuple[str, ...] = ()
    returns: tuple[str, ...] = ()
    slots: tuple[Slot, ...] = ()
    """One for each cell of the data stack, so that a double has two."""

    def __str__(self) -> str:
        parts = [("", self.cells), ("F:", self.floats), ("R:", self.returns)]
        shown = [["(", label, *items, ")"] for label, items in parts if items or not label]
        return " ".join(word for part in shown for word in part if word)


class Step(NamedTuple):
    """The stacks around one word of a definition: several where they depend on a flag."""

    before: tuple[Stacks, ...]
    after: tuple[Stacks, ...]


class Test(NamedTuple):
    """One `T{ ... -> ... }T`."""

    start: int
    end: int
    heading: str
    """The text of the last `TESTING` before it."""
