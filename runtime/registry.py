"""The built-in words, as the word sets declare them."""

from collections.abc import Callable
from typing import NamedTuple

from runtime.forth import Forth

Action = Callable[[Forth], object]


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
    cell, `{U0}` the unsigned one, and `{R0}` either. `{u0}` is a cell as an unsigned number.
    `{M}` masks a cell, which has `{B}` bits or `{C}` bytes, `{H}` is its sign bit, and `{S}` masks the
    count of a shift. `{IN01}` tests that the first two inputs are a plain slice of `bytes`. A statement may
    have several lines, and `store(width)` writes to memory. A result may be marked:

    - `flag(test)`, `fetch(width)`, and `double(x)` for two cells, or `wide(x)` if not to fit them is a fault;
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
