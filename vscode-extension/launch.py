"""Starts the extension's copy of forth-lsp, which lies beside this file with its dependencies."""

import os
import sys

if __name__ == "__main__":
    # Python is started with -I, which leaves this folder off the path.
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    from forth_lsp.cli import main

    sys.exit(main())
