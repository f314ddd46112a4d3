"""Joins the features into a server, and runs it."""

import gc
import logging
import sys
from typing import Any, BinaryIO

from analyzer.model.preparation import load_rules_and_grammars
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
from forth_lsp.server.early_index import EarlyIndex
from forth_lsp.server.link import Link
from forth_lsp.server.session import Session


def run(requests: BinaryIO, flags: dict[str, Any], early: EarlyIndex) -> int:
    logging.basicConfig(level=logging.WARNING)
    # pygls logs a traceback for a client's mistakes too. The session logs those that are ours.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    # A stray print would corrupt the protocol.
    protocol, sys.stdout = sys.stdout.buffer, sys.stderr
    if early.has_begun:
        load_rules_and_grammars()  # The first analysis would cut the indexing short, and then load them.
    # The garbage of each edit is collected soon, so that it never piles up.
    gc.freeze()
    gc.set_threshold(20_000, 2, 50)
    session = Session(flags, early)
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
        session.start_io(requests, protocol)
    finally:
        session.close()
    return 0 if session.was_shut_down else 1
