"""Puts a whole Forth together."""

from analyzer.language.words.dialects import Target
from runtime.host import Host
from runtime.interpreter import Interpreter
from runtime.machine import Forth
from runtime.tester import Tester
from runtime.wordsets import (  # noqa: F401
    arithmetic,
    block,
    compiling,
    conditional,
    control,
    defining,
    double,
    dynamic_strings,
    environment,
    exception,
    facility,
    file,
    float_text,
    floating,
    local_names,
    memory,
    output,
    parsing,
    search_order,
    stack_pointers,
    string,
    structures,
    tools,
    xchar,
)

RECURSION_LIMIT = 200_000


def new_forth(target: Target, host: Host, optimising: bool = True) -> Forth:
    forth = Forth(target, host, optimising)
    if target.system.typed:
        from runtime.strongforth.interpreter import StrongInterpreter  # Standard Forth does not wait for it.

        forth.interpreter = StrongInterpreter(forth)
        return forth
    forth.interpreter = Interpreter(forth)
    forth.tester = Tester(forth)
    return forth
