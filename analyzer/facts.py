"""What the analyzer finds. Every position is an offset in characters into the file's text."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from analyzer.effect import Effect
from analyzer.words.word import Word


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFORMATION = "information"
    HINT = "hint"


class Label(NamedTuple):
    """A second place that a diagnostic points at, such as the other arm or the comment."""

    start: int
    end: int
    text: str


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


class Diagnostic(NamedTuple):
    code: str
    severity: Severity
    start: int
    end: int
    message: str
    """Stands alone: an editor may show nothing else."""
    labels: tuple[Label, ...] = ()
    help: str = ""
    fix: Fix | None = None
    """What very likely mends the fault."""

    def moved(self, shift: int) -> "Diagnostic":
        labels = tuple(Label(start + shift, end + shift, text) for start, end, text in self.labels)
        edits = (
            (Edit(start + shift, end + shift, text) for start, end, text in self.fix.edits)
            if self.fix
            else ()
        )
        fix = self.fix and Fix(self.fix.title, tuple(edits))
        return self._replace(start=self.start + shift, end=self.end + shift, labels=labels, fix=fix)


def replacing(start: int, end: int, text: str) -> Fix:
    return Fix(f"Change to `{text}`", (Edit(start, end, text),))


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[position:start], new]
        position = end
    return "".join([*pieces, text[position:]])


class Basis(StrEnum):
    INFERRED = "inferred"
    DECLARED = "declared"
    UNKNOWN = "unknown"


class Reason(NamedTuple):
    """Why a body could not be followed."""

    cause: str
    """The same for every definition with this kind of trouble, so that they can be counted."""
    text: str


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
