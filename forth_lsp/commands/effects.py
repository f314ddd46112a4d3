"""`forth-lsp effects`."""

import sys
from argparse import Namespace
from collections import Counter

from analyzer.inference.display import plural
from analyzer.language.effect import Counts
from analyzer.language.facts import Basis, Definition
from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    found: list[tuple[str, int, Definition, bool]] = []
    for path in inputs:
        analysis = inputs.workspace.analyze(path)
        lines = analysis.lines
        # The skipped ones come first, so that the last row with a name is the word that is in force.
        for skipped, definitions in ((True, analysis.skipped_definitions), (False, analysis.definitions)):
            found += [
                (inputs.shown(path), lines.position(one.start)[0] + 1, one, skipped) for one in definitions
            ]
    if arguments.format == "json":
        sys.stdout.write(machine.as_json([_row(*one) for one in found]))
    else:
        text.write([*(_line(*one) for one in found), *_totals([one for _, _, one, _ in found])])
    return inputs.status(False)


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
        **({"skipped": True} if skipped else {}),
    }


def _line(path: str, line: int, definition: Definition, skipped: bool) -> text.Line:
    why = f"  {definition.basis}: {definition.reason.text}" if definition.reason else ""
    return [
        (f"{path}:{line}: ", "dim"),
        (definition.word.name, "bold"),
        (f" {definition.effect_text}", ""),
        ("  not loaded here" * skipped + why, "dim"),
    ]


def _totals(definitions: list[Definition]) -> list[text.Line]:
    colons = [one for one in definitions if one.word.category == "colon"]
    inferred = sum(one.basis is Basis.INFERRED for one in colons)
    causes = Counter(one.reason.cause for one in colons if one.reason)
    return [
        [(f"{inferred} of {plural(len(colons), 'colon definition')} inferred", "bold")],
        *([(f"{count:7}  {cause}", "")] for cause, count in causes.most_common(5)),
    ]
