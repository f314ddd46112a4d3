"""Puts a Forth back as it was."""

from collections.abc import Callable

from runtime.forth import Forth


def saved(forth: Forth) -> Callable[[], None]:
    """Gives what restores the stacks, memory, dictionary and word sets. What has gone to the host stays."""
    stacks = forth.cells[:], forth.floats[:], forth.returns[:]
    fields = forth.latest, forth.definition, forth.next_name, forth.output, forth.tester.test
    restorers = forth.memory.saved(), forth.dictionary.saved(), forth.saved_parts()
    literals, loaded = len(forth.literals), dict(forth.interpreter.loaded)

    def restore() -> None:
        forth.cells[:], forth.floats[:], forth.returns[:] = stacks
        forth.latest, forth.definition, forth.next_name, forth.output, forth.tester.test = fields
        for one in restorers:
            one()
        while len(forth.literals) > literals:
            forth.literals.popitem()
        forth.interpreter.loaded = loaded
        # Other words will have the tokens of those that are gone.
        forth.compiler.speculator.forget_tokens()

    return restore
