"""A word of the running system."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from analyzer.language.effect import Counts
from analyzer.language.flow.graph import Graph

EXITS = ("exit", ";s")
"""They are branches, which the interpreter compiles."""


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
    place: tuple[int, int] | None = None
    """The block and the operation at which the stepper would go on after it."""


class Word:
    graph: Graph[Op] | None = None
    """A colon definition's code, which is compiled when it first runs."""
    steps: Graph[Op] | None = None
    """The same with its sites, where a stepper decides how the word runs."""
    compiled: Callable[[], object] | None = None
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
    """A constant's value, or a field's offset and size."""
    holds = ""
    """What a variable or a field is declared for: a `cell`, a `double` or a `float`."""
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
