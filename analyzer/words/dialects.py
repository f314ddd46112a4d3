"""The Forth systems that we know, and the target that a program is checked and run for."""

from typing import NamedTuple

WORD_SETS = (
    "core",
    "block",
    "double",
    "exception",
    "facility",
    "file",
    "float",
    "locals",
    "memory",
    "tools",
    "search",
    "string",
    "xchar",
)


class Dialect(NamedTuple):
    name: str
    tables: tuple[str, ...]
    """A later table's row replaces an earlier one of the same name."""
    cell_bits: int = 64
    unified_floats: bool = False
    loops_on_return_stack: bool = True
    """False where `i` and `>r` do not get in each other's way."""
    needs_unloop: bool = True
    hosted: bool = True
    """False on a microcontroller, where a small number can be an address."""


DIALECTS = {
    dialect.name: dialect
    for dialect in (
        Dialect("gforth", (*WORD_SETS, "tester", "common", "gforth", "gforth-current")),
        Dialect("forth2012", (*WORD_SETS, "tester")),
    )
}
DEFAULT_DIALECT = "gforth"


class Target(NamedTuple):
    """A dialect with its cell size and float model."""

    dialect: str = DEFAULT_DIALECT
    cell_bits: int = 64
    unified_floats: bool = False

    @classmethod
    def of(
        cls, dialect: str | None = None, cell_bits: int | None = None, unified_floats: bool | None = None
    ) -> "Target":
        """The dialect's own settings, but for those given."""
        known = DIALECTS[dialect or DEFAULT_DIALECT]
        unified = known.unified_floats if unified_floats is None else unified_floats
        return cls(known.name, cell_bits or known.cell_bits, unified)

    @property
    def float_cells(self) -> int:
        """The cells that a float takes on the data stack: none where floats have their own."""
        return 64 // self.cell_bits if self.unified_floats else 0
