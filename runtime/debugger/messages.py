"""What the debugger is told, and what it tells. Lines and columns count from 0."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.language.effect import Slot
from runtime.jobs import Job

CODE = "<code>"
"""The path of the code that is run after loading."""


class Launch(NamedTuple):
    job: Job
    cwd: str
    test_line: int | None = None
    code: str = ""
    arguments: tuple[str, ...] = ()
    input: str = ""
    stop_on_entry: bool = False
    checkpoints: bool = True


class Breakpoint(NamedTuple):
    """At the first word of a line that ends after a column; or at a word by name; or on a store."""

    id: int
    path: str = ""
    line: int = -1
    column: int = 0
    word: str = ""
    data: str = ""
    """The name of a variable, or `address:size`."""
    condition: str = ""
    hits: tuple[str, int] = (">=", 0)
    """A comparison, or `%`, and a number."""
    message: str = ""


class Breakpoints(NamedTuple):
    all: tuple[Breakpoint, ...] = ()
    on_uncaught: bool = True
    on_failed_test: bool = True


class Move(Enum):
    CONTINUE = auto()
    OVER = auto()
    IN = auto()
    OUT = auto()
    PAUSE = auto()
    BACK = auto()
    BACK_TO_BREAKPOINT = auto()
    BACK_TO_ORIGIN = auto()


class Scope(Enum):
    CELLS = "Data stack"
    FLOATS = "Float stack"
    RETURNS = "Return stack"
    LOCALS = "Locals"
    VARIABLES = "Variables"


class Memory(NamedTuple):
    """A buffer or a structure, which opens to its cells or fields."""

    address: int
    size: int
    name: str = ""
    """Of the item that points at it, which may be that of a structure."""


class Show(NamedTuple):
    """Asks for rows."""

    what: Scope | Memory
    frame: int = 0
    slots: Sequence[Slot] = ()
    """The topmost cells, as the checker sees them."""
    float_names: Sequence[str] = ()


class Target(NamedTuple):
    """Where a value is kept: at a place in a scope's stack or locals, or with no scope at an address."""

    scope: Scope | None
    place: int
    size: int = 1
    """In cells, or at an address in bytes."""
    is_float: bool = False


class Row(NamedTuple):
    name: str
    text: str
    inside: Memory | None = None
    target: Target | None = None


class Evaluate(NamedTuple):
    """Gives a row."""

    text: str
    frame: int = 0
    lasting: bool = False
    into: Target | None = None
    """Where its result is stored."""


class Change(NamedTuple):
    """Gives one of the rows that are shown the result of some Forth, and gives that row."""

    show: Show
    name: str
    text: str


class Typed(NamedTuple):
    text: str


Command = Breakpoints | Move | Show | Evaluate | Change | Typed


class Call(NamedTuple):
    name: str
    path: str
    line: int
    column: int
    word: str


class Stopped(NamedTuple):
    reason: str
    """As the Debug Adapter Protocol names it."""
    text: str
    calls: list[Call]
    """The innermost first."""
    breakpoints: tuple[int, ...] = ()


class Printed(NamedTuple):
    text: str
    by_program: bool = True


class Unprinted(NamedTuple):
    """The program has gone back to where it had printed only this."""

    text: str


class Ended(NamedTuple):
    status: int


class Answer(NamedTuple):
    """To the oldest command that has none yet."""

    rows: Sequence[Row] = ()
    problem: str = ""


class Ready(Enum):
    """The program asks for a command, and is sent one, or None if it only polls."""

    POLLING = auto()
    WAITING = auto()
    FOR_INPUT = auto()


News = Stopped | Printed | Unprinted | Ended | Answer | Ready
