"""`forth-lsp effects`."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from analyzer.inference.display import plural
from analyzer.language.effect import Counts
from analyzer.language.facts import Basis, Definition
from analyzer.model.analysis import FileAnalysis
from forth_lsp.commands.batch import for_each_file
from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text


class _Found(NamedTuple):
    row: machine.Row
    cause: str
    colon: bool


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    files = for_each_file(inputs, lambda one: list(_found_in(one, inputs.shown(one.path))))
    found = [one for _, definitions in files for one in definitions]
    if arguments.format == "json":
        sys.stdout.write(machine.as_json([one.row for one in found]))
    else:
        text.write([*(_line(one.row) for one in found), *_totals([one for one in found if one.colon])])
    return inputs.status(False)


def _found_in(analysis: FileAnalysis, path: str) -> Iterator[_Found]:
    # The skipped ones come first, so that the last row with a name is the word that is in force.
    for skipped, definitions in ((True, analysis.skipped_definitions), (False, analysis.definitions)):
        for one in definitions:
            row = _row(path, analysis.lines.position(one.start)[0] + 1, one, skipped)
            yield _Found(row, one.reason.cause if one.reason else "", one.word.category == "colon")


def _row(path: str, line: int, definition: Definition, skipped: bool) -> machine.Row:
    counts = definition.effect.counts if definition.effect else None
    return {
        "path": path,
        "line": line,
        "name": definition.word.name,
        "effect": definition.effect_text,
        "basis": definition.basis,
        **(counts._asdict() if counts else dict.fromkeys(Counts._fields)),
        **({"reason": definition.reason.text} if definition.reason else {}),
        **({"guess": definition.guess} if definition.guess else {}),
        **({"skipped": True} if skipped else {}),
    }


def _line(row: machine.Row) -> text.Line:
    why = f"  {row['basis']}: {row['reason']}" if "reason" in row else ""
    why += f"  a guess, given that {row['guess']}" if "guess" in row else ""
    return [
        (f"{row['path']}:{row['line']}: ", "dim"),
        (str(row["name"]), "bold"),
        (f" {row['effect']}", ""),
        ("  not loaded here" * ("skipped" in row) + why, "dim"),
    ]


def _totals(colons: list[_Found]) -> list[text.Line]:
    inferred = sum(one.row["basis"] == Basis.INFERRED for one in colons)
    causes = Counter(one.cause for one in colons if one.cause)
    return [
        [(f"{inferred} of {plural(len(colons), 'colon definition')} inferred", "bold")],
        *([(f"{count:7}  {cause}", "")] for cause, count in causes.most_common(5)),
    ]
