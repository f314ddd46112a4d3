"""Reads the word tables. docs/extending.md describes their columns."""

import os
from functools import cache
from typing import NamedTuple

from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.notation import effect_of

_FOLDER = os.path.join(os.path.dirname(__file__), "tables")


class Row(NamedTuple):
    name: str
    notation: str
    behaviour: str
    sentence: str
    model: str
    table: str

    def has(self, tag: str) -> bool:
        return tag in self.behaviour.split()


@cache
def table(name: str) -> tuple[Row, ...]:
    with open(os.path.join(_FOLDER, f"{name}.tsv"), encoding="utf-8") as file:
        lines = file.read().splitlines()[1:]
    return tuple(_row(line.split("\t"), name) for line in lines if line)


def _row(columns: list[str], table: str) -> Row:
    if len(columns) == 1:
        return rows("gforth")[columns[0]]
    return Row._make([*columns, *[""] * (5 - len(columns)), table])


@cache
def customary(name: str, least_systems: int = 2) -> Row | None:
    """What a name means wherever it is found: several systems have it, and all agree on its depths."""
    found = {row for dialect in DIALECTS if (row := rows(dialect).get(name))}
    systems = sum(name in rows(dialect) for dialect in DIALECTS)
    plain = all(row.behaviour in ("", "hallmark") for row in found)
    depths = {effect and effect.counts for effect in (effect_of(row.notation) for row in found)}
    return (
        min(found) if systems >= least_systems and plain and len(depths) == 1 and None not in depths else None
    )


@cache
def rows(dialect: str) -> dict[str, Row]:
    """Every built-in word of a dialect, by its name in lower case."""
    return {row.name: row for name in DIALECTS[dialect].tables for row in table(name)}


@cache
def modules(dialect: str) -> dict[str, set[str]]:
    """The names in each of a dialect's own word lists, from its rows named `module::word`."""
    found: dict[str, set[str]] = {}
    for path in rows(dialect):
        module, _, name = path.partition("::")
        if name:
            found.setdefault(module, set()).add(name)
    return found
