"""A word of the running system, and the registry of built-in ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from analyzer.effect import Counts

if TYPE_CHECKING:
    from analyzer.flow.graph import Graph
    from runtime.machine import Forth

Action = Callable[["Forth"], object]


class Inline(NamedTuple):
    """A primitive as Python text: `{0}`, `{1}`... stand for its inputs, in the order of its table's row."""

    statement: str
    results: tuple[str, ...]
    notation: str


class Op(NamedTuple):
    kind: str
    value: Any = None


class Word:
    graph: Graph[Op] | None = None
    """A colon definition's code, which is compiled when it first runs."""
    inline: Inline | None = None
    counts: Counts | None = None
    """Its fixed effect, where that is known for sure."""
    direct: Callable[..., Any] | None = None
    """Takes its inputs as arguments and returns its outputs."""
    leaves_caller = False
    """Whether it drops its return address, as `r> drop` does."""
    missing = False
    """A built-in word that cannot be run. Programs that ask for it are told that it is not there."""
    examined = False
    immediate = False
    compile_only = False
    body: int | None = None
    does: Word | None = None
    held: tuple[int | float, ...] = ()
    """A constant's value."""
    local_count = 0
    path = ""
    line = -1

    def __init__(self, name: str, kind: str, run: Callable[[], object], xt: int) -> None:
        self.name = name
        self.kind = kind
        self.run = run
        self.xt = xt


class Native(NamedTuple):
    action: Action
    fixed: bool
    """Whether it always has the effect in its table's row."""


NATIVES: dict[str, Native] = {}
INLINES: dict[str, tuple[str, tuple[str, ...]]] = {}


def native(names: str, fixed: bool = True) -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        NATIVES.update(dict.fromkeys(names.split(), Native(action, fixed)))
        return action

    return register


def inlines(table: dict[str, str]) -> None:
    """Each entry is `results` or `statement => results`, with ` ; ` between the results."""
    for names, text in table.items():
        statement, _, results = text.rpartition("=>")
        entry = statement.strip(), tuple(one.strip() for one in results.split(" ; ") if one.strip())
        INLINES.update(dict.fromkeys(names.split(), entry))
