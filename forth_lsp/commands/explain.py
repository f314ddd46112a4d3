"""`forth-lsp explain`."""

import difflib
import textwrap
from argparse import Namespace

from analyzer.checks.registry import all_codes
from forth_lsp.cli import CannotRun


def main(arguments: Namespace) -> int:
    if arguments.markdown:
        print("# Diagnostics\n")
        print("`forth-lsp explain CODE` shows the same. `make docs` writes this page.")
        print("".join(f"\n{code.markdown('##')}" for code in all_codes().values()), end="")
        return 0
    if arguments.code is None:
        for code in all_codes().values():
            print(f"{code.name:20} {code.title}")
        return 0
    if arguments.code not in all_codes():
        near = difflib.get_close_matches(arguments.code, all_codes(), 1)
        hint = f"did you mean {near[0]}?" if near else "`forth-lsp explain` lists them"
        raise CannotRun(f"no diagnostic is called {arguments.code}; {hint}")
    code = all_codes()[arguments.code]
    wrong, right = (textwrap.indent(example, "    ") for example in (code.wrong, code.right))
    print(f"{code.name} ({code.severity}): {code.title}\n\n{textwrap.fill(code.why, 88)}")
    print(f"\nWrong:\n\n{wrong}\n\nRight:\n\n{right}")
    return 0
