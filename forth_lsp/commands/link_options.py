"""What the commands that talk to another Forth share."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager

from analyzer.language.words.dialects import Target
from forth_lsp.cli import CannotRun
from runtime.link.carrier import Carrier
from runtime.link.faults import Crashed, LinkFault, Runaway, Unreachable
from runtime.link.system import DEFAULT_SECONDS, connect, dialect_of


def choose_dialect(arguments: Namespace, system: str) -> None:
    """Code is read for the system that it goes to."""
    arguments.dialect = arguments.dialect or dialect_of(system)


@contextmanager
def connected(arguments: Namespace, system: str, target: Target) -> Iterator[Carrier]:
    seconds = DEFAULT_SECONDS if arguments.timeout is None else arguments.timeout or float("inf")
    try:
        carrier = connect(system, target, seconds)
    except LinkFault as fault:
        raise CannotRun(str(fault)) from None
    with closing(carrier):
        try:
            yield carrier
        except Unreachable as fault:
            raise CannotRun(str(fault)) from None


def status_after(fault: LinkFault | None) -> int:
    """Code that never ends or that kills its system has failed. Otherwise the job could not be done."""
    return 1 if fault is None or isinstance(fault, Runaway | Crashed) else 2
