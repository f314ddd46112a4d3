"""The Exception word set, and the ways to stop."""

from runtime.errors import FAULTS, Bye, Quit, Throw, as_throw
from runtime.machine import Forth
from runtime.words import native


@native("catch")
def catch(forth: Forth) -> None:
    xt = forth.pop()
    depths = len(forth.cells), len(forth.floats), len(forth.returns)
    try:
        forth.word_of(xt).run()
    except FAULTS as error:
        throw = as_throw(error)
        forth.messages[throw.code] = throw.message
        forth.cells[depths[0] :] = [0] * (depths[0] - len(forth.cells))
        forth.floats[depths[1] :] = [0.0] * (depths[1] - len(forth.floats))
        del forth.returns[depths[2] :]
        forth.push(throw.code)
    else:
        forth.push(0)


# Not fixed, so that the stacks are real at a throw: the catcher sees what was left on them.
@native("throw", fixed=False)
def throw(forth: Forth) -> None:
    if code := forth.pop():
        raise Throw(code, forth.messages.get(code, ""))


@native("exception")
def new_code(forth: Forth) -> None:
    code = min(-4095, *forth.messages, 0) - 1
    forth.messages[code] = forth.pop_text()
    forth.push(code)


native("nothrow")(lambda forth: None)


@native("abort")
def abort(forth: Forth) -> None:
    raise Throw(-1)


@native("quit")
def quit_(forth: Forth) -> None:
    raise Quit


@native("bye")
def bye(forth: Forth) -> None:
    raise Bye


@native("(bye)")
def bye_with_status(forth: Forth) -> None:
    raise Bye(forth.pop())
