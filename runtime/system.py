"""Puts a whole Forth together."""

from analyzer.words.dialects import Target
from runtime.errors import Throw
from runtime.host import Host
from runtime.interpreter import Interpreter
from runtime.machine import Forth
from runtime.tester import Tester
from runtime.wordsets import (  # noqa: F401
    arithmetic,
    compiling,
    control,
    defining,
    double,
    exception,
    file,
    floating,
    local_names,
    memory,
    output,
    parsing,
    search_order,
    string,
    tools,
)

RECURSION_LIMIT = 100_000


def new_forth(target: Target, host: Host, inlining: bool = True) -> Forth:
    if target.unified_floats:
        raise Throw(-21, "code can be checked with a unified float stack, but not run with one")
    forth = Forth(target, host, inlining)
    forth.interpreter = Interpreter(forth)
    forth.tester = Tester(forth)
    return forth
