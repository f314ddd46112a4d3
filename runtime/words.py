"""A word of the running system, and the registry of built-in ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from analyzer.language.effect import Counts

if TYPE_CHECKING:
    from analyzer.language.flow.graph import Graph
    from runtime.machine import Forth

Action = Callable[["Forth"], object]


class Inline(NamedTuple):
    """A primitive as Python text, as `inlines` describes it."""

    statement: str
    results: tuple[str, ...]
    notation: str


class Op(NamedTuple):
    kind: str
    value: Any = None
    within: tuple[Word, ...] = ()
    """The words that it was copied out of, the outermost first."""


class Word:
    graph: Graph[Op] | None = None
    """A colon definition's code, which is compiled when it first runs."""
    inline: Inline | None = None
    counts: Counts | None = None
    """Its fixed effect, where that is known for sure."""
    leaves_caller = False
    """Whether it may drop its return address, as `r> drop` does."""
    reach = 0
    """How many cells of its callers it takes from the return stack."""
    shares_returns = False
    """Whether it works on return cells that its caller keeps."""
    throws = False
    may_need_less = False
    missing = False
    """A built-in word that cannot be run. Programs that ask for it are told that it is not there."""
    examined = False
    immediate = False
    compile_only = False
    body: int | None = None
    does: Word | None = None
    held: tuple[int | float, ...] = ()
    """A constant's value."""
    compilation: Word | None = None
    """What runs in its place while compiling, where that is neither of the usual two."""
    local_count = 0
    frame_size = 0
    """The bytes that its locals with an address take."""
    source: Sequence[bytes] = ()
    """The lines of a colon definition, for `see`."""
    title = ""
    """How a backtrace speaks of a word with no name."""
    path = ""
    line = -1
    here = 0
    """The end of the data space when it was made."""

    def __init__(self, name: str, kind: str, run: Callable[[], object], xt: int) -> None:
        self.name = name
        self.kind = kind
        self.run = run
        self.xt = xt
        """An alias has that of the word that it stands for."""
        self.nt = xt


class Native(NamedTuple):
    action: Action
    fixed: bool
    """Whether it always has the effect in its table's row."""


NATIVES: dict[str, Native] = {}
INLINES: dict[str, tuple[str, tuple[str, ...]]] = {}
PHRASES: dict[str, str] = {}


def native(names: str, fixed: bool = True) -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        NATIVES.update(dict.fromkeys(names.split(), Native(action, fixed)))
        return action

    return register


def inlines(table: dict[str, str]) -> None:
    """Each entry is `results` or `statement => results`, with ` ; ` between the results.

    `{0}`, `{1}`... are the input cells and then the floats. `{D0}` is the signed double that starts at a
    cell, `{U0}` the unsigned one, and `{R0}` either. `{M}` masks a cell, which has `{B}` bits or `{C}`
    bytes, and `{H}` is its sign bit. The statement `store(width)` writes to memory. A result may be marked:

    - `flag(test)`, `fetch(width)`, and `double(x)` for two cells;
    - `wrap(x)` if it can overflow, and `ring(x)` if, besides, only the low bits of its inputs matter;
    - `fit(x)` if an overflow is a fault, and `unsigned(x)` if it cannot fail and fits an unsigned cell.
    """
    for names, text in table.items():
        statement, _, results = text.rpartition("=>")
        entry = statement.strip(), tuple(one.strip() for one in results.split(" ; ") if one.strip())
        INLINES.update(dict.fromkeys(names.split(), entry))


def phrases(table: dict[str, str]) -> None:
    """Words that are written in Forth, with built-in words and decimal numbers."""
    for names, text in table.items():
        PHRASES.update(dict.fromkeys(names.split(), text))
