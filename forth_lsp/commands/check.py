"""`forth-lsp check`."""

import sys
from argparse import Namespace

from analyzer.diagnostics.diagnostic import Severity
from analyzer.inference.display import plural
from forth_lsp.commands.inputs import Inputs
from forth_lsp.formats import machine, text


def main(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    found = []
    dialects_named: set[str] = set()
    for path in inputs:
        analysis = inputs.workspace.analyze(path)
        if analysis.diagnostics:
            lines = analysis.lines
            # One setting mends every file of a dialect, so it is named once.
            named = analysis.target.dialect in dialects_named
            fresh = [one for one in analysis.diagnostics if not (named and one.code == "other-dialect")]
            dialects_named.update(analysis.target.dialect for one in fresh if one.code == "other-dialect")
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
