"""`forth-lsp fmt`."""

import sys
from argparse import Namespace
from pathlib import Path

from analyzer.assist.formatting import format_together
from analyzer.diagnostics.diagnostic import Edit, edited
from analyzer.language.text import encode_like
from forth_lsp.commands.inputs import Inputs
from forth_lsp.saving import replace_contents
from forth_lsp.workspace import Folder


def main(arguments: Namespace) -> int:
    inputs, changed = Inputs(arguments), False
    for path in sorted(inputs.linked_in):
        inputs.paths.remove(path)
        print(
            f"forth-lsp: {inputs.shown(path)} was passed over: it is a link out of the folder",
            file=sys.stderr,
        )
    edits = _edits(inputs)
    for path in inputs.paths:
        text = inputs.workspace.folder_of(path).read(path) or ""
        new = edited(text, edits.get(path, []))
        changed = changed or new != text
        try:
            if path == inputs.stdin_path and not arguments.check:
                sys.stdout.buffer.write(encode_like(inputs.stdin, text, new))
            elif new != text:
                if not arguments.check:
                    replace_contents(path, encode_like(Path(path).read_bytes(), text, new))
                print(f"{'would format' if arguments.check else 'formatted'} {inputs.shown(path)}")
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            print(f"forth-lsp: {inputs.shown(path)} was left as it is: {reason}", file=sys.stderr)
            inputs.incomplete = True
    return inputs.status(changed and arguments.check)


def _edits(inputs: Inputs) -> dict[str, list[Edit]]:
    projects: dict[Folder, list[str]] = {}
    for path in inputs:
        projects.setdefault(inputs.workspace.folder_of(path), []).append(path)
        inputs.workspace.analyze(path)  # Here, so that the progress bar shows it.
    edits: dict[str, list[Edit]] = {}
    for folder, paths in projects.items():
        edits |= format_together(folder.project, paths, folder.settings.style)
    return edits
