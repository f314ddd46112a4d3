"""`forth-lsp debug`: the debug adapter, on stdin and stdout."""

import os
import signal
import sys
from argparse import Namespace

from forth_lsp.debug.adapter import Adapter


def main(arguments: Namespace) -> int:
    if sys.stdin.isatty():
        print("forth-lsp: serving the Debug Adapter Protocol on stdin and stdout", file=sys.stderr)
    # A stray print would corrupt the protocol.
    protocol, sys.stdout = sys.stdout.buffer, sys.stderr
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
    # Python cannot end while a thread reads from `sys.stdin`.
    Adapter(vars(arguments), protocol).serve(open(os.dup(0), "rb"))  # noqa: SIM115
    return 0
