"""The Forth systems that we know, and the target that a program is checked and run for."""

from typing import NamedTuple

WORD_SETS = "core block double exception facility file float locals memory tools search string xchar".split()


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
    """False on bare hardware, where any number can be an address, however small."""
    base: int = 10
    """The base of numbers when it starts."""
    needs_builds: bool = False
    """Whether `does>` works only on a word that `<builds` made."""
    interprets_control: bool = False
    """Whether `if` and `do` work outside a definition."""
    glued_comments: bool = False
    """Whether every name that starts with a backslash starts a comment."""
    quoted_strings: bool = False
    """Whether `"text"` is a string, with no word before it."""
    chip_variables: str = ""
    """The start of the names of variables that each chip has its own set of."""
    paired_reals: bool = False
    """Whether what its users call a float is two cells, as a fixed-point number such as `1,5` is."""
    plain_floats: bool = False
    """Whether `1.5` is a float, with no exponent."""
    digit_marks: str = ""
    """Characters that only part the digits of a number, unless they end it."""
    typed: bool = False
    """Whether it has static types and overloading. Its words and rules are in `analyzer.strongforth`."""


_STANDARD = (*WORD_SETS, "tester")
# Small systems lack many of these, but their users add them. Only `f*` and its kin mean something else.
_WITHOUT_FLOATS = tuple(name for name in _STANDARD if name != "float")
_UPLOADED = (*_WITHOUT_FLOATS, "uploader")
DIALECTS = {
    dialect.name: dialect
    for dialect in (
        Dialect("gforth", (*_STANDARD, "common", "gforth", "gforth-current", "package"), quoted_strings=True),
        Dialect("forth2012", _STANDARD),
        Dialect("kforth", (*_STANDARD, "kforth"), interprets_control=True),
        Dialect("pforth", (*_STANDARD, "pforth"), interprets_control=True, plain_floats=True),
        Dialect("swiftforth", (*_STANDARD, "swiftforth"), 32),
        Dialect(
            "mecrisp",
            (*_UPLOADED, "mecrisp"),
            32,
            loops_on_return_stack=False,
            hosted=False,
            needs_builds=True,
            chip_variables="irq-",
            paired_reals=True,
        ),
        Dialect(
            "zeptoforth",
            (*_WITHOUT_FLOATS, "zeptoforth", "zeptoforth-modules"),
            32,
            loops_on_return_stack=False,
            needs_unloop=False,
            digit_marks="_",
            hosted=False,
            needs_builds=True,
            paired_reals=True,
        ),
        Dialect("esp32forth", (*_STANDARD, "esp32forth"), 32, hosted=False),
        Dialect(
            "flashforth", (*_UPLOADED, "flashforth"), 16, hosted=False, paired_reals=True, digit_marks="."
        ),
        Dialect("amforth", (*_UPLOADED, "amforth-registers", "amforth"), 16, hosted=False),
        Dialect("stm8eforth", (*_UPLOADED, "stm8eforth"), 16, hosted=False),
        Dialect("noforth", (*_UPLOADED, "noforth"), 32, hosted=False, base=16, digit_marks=","),
        Dialect("durexforth", (*_WITHOUT_FLOATS, "durexforth"), 16, hosted=False),
        Dialect(
            "openfirmware",
            (*_WITHOUT_FLOATS, "openfirmware"),
            hosted=False,
            base=16,
            interprets_control=True,
            digit_marks=".,",
        ),
        Dialect("jonesforth", (*_WITHOUT_FLOATS, "jonesforth"), 32, hosted=False, glued_comments=True),
        Dialect("strongforth", ("tester",), 16, typed=True),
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
        """The dialect's own settings, but for those given. A typed dialect's sizes are part of its types."""
        known = DIALECTS[dialect or DEFAULT_DIALECT]
        if known.typed:
            return cls(known.name, known.cell_bits, known.unified_floats)
        unified = known.unified_floats if unified_floats is None else unified_floats
        return cls(known.name, cell_bits or known.cell_bits, unified)

    @property
    def system(self) -> Dialect:
        return DIALECTS[self.dialect]

    @property
    def float_cells(self) -> int:
        """The cells that a float takes on the data stack: none where floats have their own."""
        return 64 // self.cell_bits if self.unified_floats else 0
