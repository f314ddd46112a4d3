"""`forth-lsp` with no command: the language server, on stdin and stdout."""

import gc
import logging
import sys
from argparse import Namespace

from forth_lsp.server import (
    actions,
    completion,
    coverage,
    decorations,
    describing,
    evaluation,
    hover,
    lifecycle,
    link_commands,
    navigation,
    symbols,
    testing,
    watching,
)
from forth_lsp.server.link import Link
from forth_lsp.server.session import Session


def main(arguments: Namespace) -> int:
    if sys.stdin.isatty():
        print("forth-lsp: serving LSP on stdin and stdout; see --help for the commands", file=sys.stderr)
    logging.basicConfig(level=logging.WARNING)
    # pygls logs a traceback for a client's mistakes too. The session logs those that are ours.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # A stray print would corrupt the protocol.
    protocol, sys.stdout = sys.stdout.buffer, sys.stderr
    # The garbage of each edit is collected soon, so that it never piles up.
    gc.freeze()
    gc.set_threshold(20_000, 2, 50)
    session = Session(vars(arguments))
    for feature in (
        lifecycle,
        watching,
        hover,
        navigation,
        symbols,
        completion,
        decorations,
        actions,
        describing,
        evaluation,
        coverage,
    ):
        feature.register(session)
    link = Link(session)
    testing.register(session, link)
    link_commands.register(session, link)
    try:
        session.start_io(sys.stdin.buffer, protocol)
    finally:
        session.close()
    return 0 if session.was_shut_down else 1
