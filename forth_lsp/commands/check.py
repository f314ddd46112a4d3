"""`forth-lsp check`."""

import sys
from argparse import Namespace

from analyzer.diagnostics.diagnostic import Severity
from analyzer.inference.display import plural
from analyzer.language.text import Lines
from forth_lsp.commands.batch import for_each_file
from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    found = []
    dialects_named: set[str] = set()
    for path, (dialect, diagnostics) in for_each_file(
        inputs, lambda one: (one.target.dialect, one.diagnostics)
    ):
        # One setting confirms every program of a dialect, so it is named once.
        fresh = [one for one in diagnostics if one.code != "other-dialect" or dialect not in dialects_named]
        dialects_named.update(dialect for one in fresh if one.code == "other-dialect")
        if fresh:
            lines = Lines(inputs.workspace.folder_of(path).read(path) or "", path)
            found += [(inputs.shown(path), lines, one) for one in fresh]
    faults = sum(one.severity in (Severity.ERROR, Severity.WARNING) for _, _, one in found)
    if arguments.format == "text":
        text.write([line for one in found for line in text.diagnostic_lines(*one)])
        if sys.stderr.isatty():
            print(f"{plural(faults, 'fault')} in {plural(len(inputs.paths), 'file')}", file=sys.stderr)
    else:
        rows = [machine.diagnostic_row(*one) for one in found]
        writers = {"json": machine.as_json, "github": machine.as_github, "sarif": machine.as_sarif}
        machine.write(writers[arguments.format](rows))
    return inputs.status(faults > 0)
