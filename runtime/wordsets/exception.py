"""The Exception word set, and the ways to stop."""

from itertools import count

from runtime.errors import FAULTS, LONGEST_MESSAGE, Bye, Quit, Throw
from runtime.forth import Forth
from runtime.registry import native


@native("catch catch-nobt")
def catch(forth: Forth) -> None:
    xt = forth.pop()
    depths = len(forth.cells), len(forth.floats), len(forth.returns)
    try:
        forth.word_of(xt).run()
    except FAULTS as error:
        forth.caught(error, depths)
    else:
        forth.push(0)


@native("throw", fixed=False)
def throw(forth: Forth) -> None:
    if code := forth.pop():
        raise forth.thrown(code)


@native("exception")
def new_code(forth: Forth) -> None:
    code = next(code for code in count(-4096, -1) if code not in forth.messages)
    forth.messages[code] = forth.pop_text()[:LONGEST_MESSAGE]
    forth.push(code)


native(".error-string")(lambda forth: forth.say(forth.thrown(forth.pop()).message))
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
