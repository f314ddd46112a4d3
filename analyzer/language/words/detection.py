"""Tells a dialect by the words that a file takes for granted."""

import re
from collections.abc import Collection

from analyzer.language.words.dialects import DEFAULT_DIALECT, DIALECTS
from analyzer.language.words.table import rows

_TELLING = 3
STRONGFORTH_SIGN = re.compile(
    r"(?m)^DT \S+ PROCREATES |^: \S+ +\( (?:FLOAT|SINGLE|(?:UN)?SIGNED|INTEGER) [^)\n]{0,200}-- 1ST "
)
"""Its names, such as `DT` and `SQRT`, are what anyone might write, so it is told by its phrases."""


def likely_dialect(undefined: Collection[str]) -> tuple[str, list[str]] | None:
    """The dialect that plainly explains these names, and the names that show it."""
    best: tuple[int, str, list[str]] | None = None
    for dialect in DIALECTS:
        known = {} if dialect == DEFAULT_DIALECT else rows(dialect)
        names = [name for name in undefined if name in known and not known[name].has("module")]
        hallmarks = [name for name in names if known[name].has("hallmark")]
        score = _TELLING * len(hallmarks) + len(names)
        plain = hallmarks or (len(names) > _TELLING and 3 * len(names) > 2 * len(undefined))
        if plain and (best is None or score > best[0]):
            best = score, dialect, hallmarks or names
    return best[1:] if best else None
