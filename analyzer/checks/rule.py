"""What a rule is: a check reports faults, and an excuse takes back those that are meant."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from analyzer.checks.context import Context
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.findings import Finding
from analyzer.inference.routine import Routine


class Example(NamedTuple):
    """For an example that needs more than its text."""

    text: str
    dialect: str | None = None
    strict: bool = False
    others: Mapping[str, str] | None = None
    """The texts of further files, by name. The example itself is `a.fs`."""


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str
    codes: Sequence[Code | str]
    """What it reports: a new code, or the name of one in `diagnostics/codes.py`."""
    find: Callable[[Context], Iterable[Diagnostic]]
    fires: Sequence[str | Example]
    """Each gets a diagnostic from this check."""
    passes: Sequence[str | Example]
    """Each gets no diagnostic at all."""
    strict: bool = False
    """Whether it runs only under `strict = true`."""
    typed: bool = False
    """Whether it also runs on StrongForth, whose forms have no routines."""
    replaces: Sequence[str] = ()
    """Codes that it explains better: they are dropped from a definition in which it reports."""


Kind = TypeVar("Kind", bound=Finding)


@dataclass(frozen=True, kw_only=True)
class Excuse(Generic[Kind]):
    """An idiom that looks like a fault. It takes back one of inference's findings."""

    name: str
    of: type[Kind] | tuple[type[Kind], ...]
    applies: Callable[[Kind, Routine], bool]
    excuses: Sequence[str | Example]
    """Each has a warning that this excuse alone takes back."""
    keeps: Sequence[str | Example]
    """Each looks much the same, and keeps its warning."""


@dataclass(frozen=True, kw_only=True)
class FileExcuse:
    """An excuse that rests on more than one definition."""

    name: str
    codes: Sequence[str]
    revise: Callable[[Context, list[Diagnostic]], Iterable[Diagnostic]]
    """Is given the file's diagnostics with these codes, if there are any, and gives those to show."""
    excuses: Sequence[str | Example]
    """Each has a warning that this excuse alone takes back."""
    keeps: Sequence[str | Example]
    """Each keeps a diagnostic with one of its codes."""
