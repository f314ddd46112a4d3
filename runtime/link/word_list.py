"""Asks a system which words it has."""

import re

from runtime.link.carrier import Carrier
from runtime.link.faults import Unreachable
from runtime.link.script import code

_FEWEST = 20


def words_of(carrier: Carrier) -> list[str]:
    """Each once, in the system's order, without those that the link has defined."""
    conversation, output = carrier.conversation, list[str]()
    carrier.on_output = output.append
    failure = carrier.run([code("words")], "")
    if failure:
        raise Unreachable(f"{carrier.connection.name} cannot list its words: {failure.complaint.message}")
    names = re.findall(conversation.listed, "".join(output))
    kept = [
        name for name in dict.fromkeys(names) if name.isprintable() and not re.match(r"(?i)lsp[-?{}!@]", name)
    ]
    if len(kept) < _FEWEST:
        raise Unreachable(f"{carrier.connection.name} gave no list of words; it said: {' '.join(names)}")
    return kept
