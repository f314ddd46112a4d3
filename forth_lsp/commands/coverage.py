"""`test --coverage FILE`."""

import sys

from forth_lsp.cli import CannotRun
from forth_lsp.commands.inputs import Inputs
from forth_lsp.files import gforth_library
from forth_lsp.files.policy import is_within
from forth_lsp.formats.coverage import as_lcov, summary
from runtime.covered import Covered


def write_coverage(covered: Covered, name: str, inputs: Inputs, as_text: bool) -> None:
    """The summary goes to stderr where stdout is for a program to read."""
    files = {
        inputs.shown(path): file
        for path, file in covered.items()
        if path in inputs.paths or not any(is_within(path, folder) for folder in gforth_library())
        if path != inputs.stdin_path and not inputs.workspace.folder_of(path).excludes(path)
    }
    try:
        with open(name, "w", encoding="utf-8", errors="surrogateescape", newline="\n") as file:
            file.write(as_lcov(files))
    except OSError as error:
        raise CannotRun(f"cannot write {name}: {error.strerror}") from error
    print(*summary(files), sep="\n", file=sys.stdout if as_text else sys.stderr)
