"""`forth-lsp words`."""

import os
import sys
from argparse import Namespace

from forth_lsp import linking
from forth_lsp.cli import CannotRun
from forth_lsp.commands.link_options import choose_dialect, connected
from forth_lsp.workspace import Workspace
from runtime.link.faults import LinkFault
from runtime.link.word_list import words_of


def main(arguments: Namespace) -> int:
    choose_dialect(arguments, arguments.on)
    here = os.path.realpath(os.getcwd())
    folder = Workspace(vars(arguments), [here]).folder_of(os.path.join(here, "_"))
    try:
        with connected(arguments, arguments.on, folder.target) as carrier:
            names = words_of(carrier)
    except LinkFault as fault:
        raise CannotRun(str(fault)) from None
    if arguments.output == "-":
        print(*names, sep="\n")
        return 0
    path = arguments.output and os.path.abspath(arguments.output)
    try:
        print(linking.save_words(folder, names, carrier.connection.dialect, path)[1], file=sys.stderr)
    except OSError as error:
        raise CannotRun(f"cannot write {error.filename or path}: {error.strerror}") from None
    return 0
