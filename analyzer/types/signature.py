"""A word's type summary: what it does with each input, and what it leaves. It holds no place in any text."""

from typing import NamedTuple

from analyzer.language.words.word import Word
from analyzer.types.names import Name
from analyzer.types.sorts import ADDRESS, ANY, NUMBER, XT

# The ways in which an item is used.
READ = 1 << 0
WRITE = 1 << 1
ADD = 1 << 2
"""What it points at is changed by a number, as by `+!`."""
POINTER = 1 << 3
"""It must be an address, though what is done there is not known."""
EXECUTE = 1 << 4
QUANTITY = 1 << 5
"""As a count, a character or a factor, which no address can be."""
ARITHMETIC = 1 << 6
"""As a number, in a way in which people also use addresses: ordered, subtracted, divided."""
BITWISE = 1 << 7
TEST = 1 << 8
EQUATE = 1 << 9
KEEP = 1 << 10
"""It is stored in memory."""
ESCAPE = 1 << 11
"""It goes where it cannot be followed."""
RETURN = 1 << 12
# These qualify the ways above.
FLOATING = 1 << 13
"""The access is to a float."""
SHIFTED = 1 << 14
"""The use is of the item plus some offset that is not known."""
COUNTING = 1 << 15
"""The number counts characters."""
LETTER = 1 << 16
"""The number is a character."""

ACCESS = READ | WRITE | ADD
AS_ADDRESS = ACCESS | POINTER
AS_NUMBER = QUANTITY | ARITHMETIC | BITWISE


class Need(NamedTuple):
    """What a word does with one input."""

    uses: int = 0
    leaning: int = 0
    """The sort that it most likely wants, by its uses or else by its name."""
    name: Name | None = None
    width: int = 0
    """The bytes of each access, where that is one item."""
    end: int = 0
    """How many bytes from the address it is sure to reach."""
    place: Word | None = None
    """The variable, value or field in which it is stored."""


def need(
    uses: int, name: Name | None = None, width: int = 0, end: int = 0, place: Word | None = None
) -> Need:
    leaning = ADDRESS if uses & AS_ADDRESS else XT if uses & EXECUTE else NUMBER if uses & QUANTITY else 0
    return Need(uses, leaning or (name.leaning if name else 0), name, width, end, place)


class Linear(NamedTuple):
    """A number or an offset that is `factor * input + constant`."""

    input: int
    factor: int
    constant: int


class Result(NamedTuple):
    """One cell that a word leaves."""

    sorts: int = ANY
    name: Name | None = None
    source: int | None = None
    """The input that it is, or is an offset from, counted from the deepest."""
    low: int | None = None
    high: int | None = None
    """The bounds of its value, or of its offset from a source, an owner or a holder."""
    owner: Word | None = None
    holder: Word | None = None
    runs: Word | None = None
    truth: bool | None = None
    linear: Linear | None = None


class Signature(NamedTuple):
    needs: tuple[Need, ...] = ()
    """From the deepest input to the top."""
    outcomes: tuple[tuple[Result, ...], ...] | None = None
    """None where what it leaves is not known."""
    trusted: bool = True
    """False where it may take or leave more than this says."""
    allots: bool = False
    """Whether it may add to the data of the latest word."""
    primitive: str = ""
    """The built-in word that it is, if the machine has code for that."""
    wide: bool = False
    """Whether it takes or leaves a double, or a float on the data stack."""


ESCAPES = Need(ESCAPE)
UNKNOWN = Signature(allots=True)
