"""A fault as the user sees it. Every position is an offset in characters into the file's text."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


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

    def as_note(self, doubt: str) -> "Diagnostic":
        """No longer an alarm. The message goes on to say why."""
        return self._replace(message=self.message + doubt, severity=Severity.INFORMATION)


def replacing(start: int, end: int, text: str) -> Fix:
    return Fix(f"Change to `{text}`", (Edit(start, end, text),))


def edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, position = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[position:start], new]
        position = end
    return "".join([*pieces, text[position:]])
