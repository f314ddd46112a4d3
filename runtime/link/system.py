"""Connects to the system that the user has named."""

import os
import threading

from analyzer.language.words.conversations import CONVERSATIONS, STANDARD
from analyzer.language.words.dialects import DIALECTS, Target
from runtime.link.by_file import ByFile
from runtime.link.by_line import ByLine
from runtime.link.carrier import Carrier
from runtime.link.connection import Connection
from runtime.link.faults import Unreachable
from runtime.link.program import Program, Sources
from runtime.link.transports import SERIAL, Process, SerialPort

DEFAULT_SECONDS = 30.0
_DIALECT_OF_PROGRAM = {"gforth": "gforth", "pforth": "pforth", "ueforth": "esp32forth"}


def is_port(system: str) -> bool:
    return system.startswith(SERIAL)


def dialect_of(system: str) -> str | None:
    """Where the name of the program tells."""
    program = "" if is_port(system) else os.path.basename(next(iter(system.split()), "")).lower()
    return next((dialect for name, dialect in _DIALECT_OF_PROGRAM.items() if program.startswith(name)), None)


def connect(
    system: str,
    target: Target,
    seconds: float = DEFAULT_SECONDS,
    folder: str | None = None,
    cancel: threading.Event | None = None,
) -> Carrier:
    """Starts a program in the folder, or opens a port, and waits for its prompt."""
    if target.system.typed:
        raise Unreachable(f"{target.dialect} runs only on the built-in Forth")
    dialect = dialect_of(system) or target.dialect
    baud = CONVERSATIONS.get(dialect, STANDARD).baud
    transport = SerialPort(system.removeprefix(SERIAL), baud) if is_port(system) else Process(system, folder)
    try:
        connection = Connection(transport, dialect, seconds)
        connection.cancel = cancel or connection.cancel
        connection.greet()
        if connection.conversation.includes and not is_port(system):
            carrier = ByFile(connection)
            if carrier.prepare(has_floats=not target.unified_floats):
                return carrier
        return ByLine(connection)
    except BaseException:
        transport.close()
        raise


def program_for(carrier: Carrier, sources: Sources) -> Program:
    """The files as that system reads them, which may be of another dialect than the project's."""
    dialect = carrier.connection.dialect
    is_other = dialect != sources.job.target.dialect and dialect in DIALECTS
    return Program(sources, Target.of(dialect) if is_other else None)
