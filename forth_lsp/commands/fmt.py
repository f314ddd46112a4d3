"""`forth-lsp fmt`."""

import sys
from argparse import Namespace
from pathlib import Path

from analyzer.assist.formatting import format_edits
from analyzer.facts import edited
from analyzer.text import encode_like
from forth_lsp.commands.inputs import Inputs
from forth_lsp.files import shown
from forth_lsp.saving import replace_contents


def main(arguments: Namespace) -> int:
    inputs, changed = Inputs(arguments), False
    for path in inputs:
        folder = inputs.workspace.folder_of(path)
        text = folder.read(path) or ""
        new = edited(text, format_edits(folder.project, path, folder.settings.style))
        changed = changed or new != text
        try:
            if path == inputs.stdin_path and not arguments.check:
                sys.stdout.buffer.write(encode_like(inputs.stdin, text, new))
            elif new != text:
                if not arguments.check:
                    replace_contents(path, encode_like(Path(path).read_bytes(), text, new))
                print(f"{'would format' if arguments.check else 'formatted'} {shown(path)}")
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            print(f"forth-lsp: {shown(path)} was left as it is: {reason}", file=sys.stderr)
            inputs.incomplete = True
    return inputs.status(changed and arguments.check)
