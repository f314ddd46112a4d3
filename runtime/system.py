"""Puts a whole Forth together."""

from analyzer.language.words.dialects import Target
from runtime.built_in import BuiltIns
from runtime.forth import Forth
from runtime.host import Host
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
    search_path,
    stack_pointers,
    string,
    structures,
    testing,
    tools,
    xchar,
)

RECURSION_LIMIT = 200_000


def new_forth(target: Target, host: Host, optimising: bool = True) -> Forth:
    forth = Forth(target, host, optimising)
    forth.built_ins = BuiltIns(forth)
    if target.system.typed:
        from runtime.strongforth.interpreter import StrongInterpreter  # Standard Forth does not wait for it.

        forth.interpreter = StrongInterpreter(forth)
    return forth
