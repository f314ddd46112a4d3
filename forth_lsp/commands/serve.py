"""`forth-lsp` with no command: the language server, on stdin and stdout."""

import sys
from argparse import Namespace
from contextlib import closing
from io import BufferedReader, FileIO

from forth_lsp.server.early_index import EarlyIndex

_LONGEST_GREETING = 1 << 16


def main(arguments: Namespace) -> int:
    if sys.stdin.isatty():
        print("forth-lsp: serving LSP on stdin and stdout; see --help for the commands", file=sys.stderr)
    flags = {name: value for name, value in vars(arguments).items() if value is not None}
    requests = BufferedReader(FileIO(sys.stdin.fileno(), closefd=False), _LONGEST_GREETING)
    with closing(EarlyIndex(requests.peek(), flags)) as early:
        # Importing the protocol's types is most of the start, so the indexing has begun before it.
        from forth_lsp.server.running import run

        return run(requests, flags, early)
