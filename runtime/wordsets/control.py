"""Control words. Their items lie on the data stack while compiling, one cell each."""

from functools import partial

from analyzer.flow.graph import Block, Exit
from runtime.compiler.depths import RETURN_OPS
from runtime.errors import Throw
from runtime.machine import Forth
from runtime.words import Op, native
from runtime.wordsets.compiling import compile_action, compile_builtin, current

# When each kind of `?do` skips its loop, as Python text over the limit and the index.
_SKIPS = {
    "do": None,
    "?do": "{0} == {1}",
    "+do": "{0} <= {1}",
    "u+do": "{0} & {M} <= {1} & {M}",
    "-do": "{0} >= {1}",
    "u-do": "{0} & {M} >= {1} & {M}",
}


def _forward(exit: Exit, forth: Forth) -> None:
    definition = current(forth)
    forth.push(definition.item("orig", definition.graph.branch(exit)))


def _place(forth: Forth, kind: str) -> Block[Op]:
    if not forth.cells:
        raise Throw(-22)
    return current(forth).place(forth.pop(), kind)


def _backward(exit: Exit, forth: Forth) -> None:
    current(forth).graph.branch(exit, None, _place(forth, "dest"))


native("if ?of")(partial(_forward, Exit.BRANCH))
native("ahead")(partial(_forward, Exit.JUMP))
native("of")(partial(_forward, Exit.OF))
native("until")(partial(_backward, Exit.BRANCH))
native("again")(partial(_backward, Exit.JUMP))
native("begin")(lambda forth: forth.push(current(forth).item("dest", current(forth).graph.mark())))
native("case")(lambda forth: forth.push(0))


@native("then endif")
def then(forth: Forth) -> None:
    current(forth).graph.resolve(_place(forth, "orig"))


@native("else endof")
def else_(forth: Forth) -> None:
    origin = _place(forth, "orig")
    _forward(Exit.JUMP, forth)
    current(forth).graph.resolve(origin)


@native("?dup-if")
def dup_if(forth: Forth) -> None:
    compile_builtin(forth, "?dup")
    _forward(Exit.BRANCH, forth)


@native("while")
def while_(forth: Forth) -> None:
    _forward(Exit.BRANCH, forth)
    forth.push(*reversed(forth.take(2)))


@native("repeat")
def repeat(forth: Forth) -> None:
    _backward(Exit.JUMP, forth)
    then(forth)


@native("endcase")
def endcase(forth: Forth) -> None:
    compile_builtin(forth, "drop")
    while forth.cells and forth.cells[-1]:
        then(forth)
    forth.pop()


def _do(skip: str | None, forth: Forth) -> None:
    definition = current(forth)
    entry = definition.graph.branch(Exit.QUESTION_DO if skip else Exit.DO, Op("skip", skip))
    definition.leaving.append([entry] if skip else [])
    forth.push(definition.item("do", definition.graph.blocks[-1]))


def _loop(exit: Exit, manner: str, forth: Forth) -> None:
    definition = current(forth)
    definition.graph.branch(exit, Op("step", manner), _place(forth, "do"))
    for origin in definition.leaving.pop():
        definition.graph.resolve(origin)


for _name, _skip in _SKIPS.items():
    native(_name)(partial(_do, _skip))
native("loop")(partial(_loop, Exit.LOOP, "up"))
native("+loop")(partial(_loop, Exit.PLUS_LOOP, "up"))
native("-loop")(partial(_loop, Exit.PLUS_LOOP, "down"))


@native("for")
def for_(forth: Forth) -> None:
    current(forth).emit("literal", 0)
    compile_builtin(forth, "swap")
    _do(None, forth)


@native("next")
def next_(forth: Forth) -> None:
    current(forth).emit("literal", -1)
    _loop(Exit.PLUS_LOOP, "up", forth)


@native("leave")
def leave(forth: Forth) -> None:
    definition = current(forth)
    if not definition.leaving:
        raise Throw(-22)
    definition.leaving[-1].append(definition.graph.branch(Exit.LEAVE))


native("assert( assert0( assert1(")(lambda forth: None)


@native(")")
def end_assertion(forth: Forth) -> None:
    def check() -> None:
        if not forth.pop():
            raise Throw(-2, "an assertion failed")

    compile_action(forth, check)


@native("?leave")
def leave_if(forth: Forth) -> None:
    _forward(Exit.BRANCH, forth)
    leave(forth)
    then(forth)


@native("?exit")
def exit_if(forth: Forth) -> None:
    _forward(Exit.BRANCH, forth)
    current(forth).graph.branch(Exit.RETURN)
    then(forth)


native("cs-pick", fixed=False)(lambda forth: forth.push(forth.cells[-1 - forth.pop()]))
native("cs-roll", fixed=False)(lambda forth: forth.push(forth.cells.pop(-1 - forth.pop())))


def _on_returns(name: str, forth: Forth) -> None:
    """The return stack's words when they are interpreted or executed, not compiled."""
    taken, left, returns_taken, returns_left = RETURN_OPS[name]
    if len(forth.returns) < returns_taken:
        raise Throw(-6)
    start = len(forth.returns) - returns_taken
    items = forth.returns[start:]
    forth.returns[start:] = forth.take(taken) if taken else items[:returns_left]
    forth.cells += items[:left]


for _name in RETURN_OPS:
    native(_name, fixed=False)(partial(_on_returns, _name))


@native("n>r")
def many_to_returns(forth: Forth) -> None:
    count = forth.pop()
    forth.returns += [*forth.take(count), count]


@native("nr>")
def many_from_returns(forth: Forth) -> None:
    count = forth.returns.pop()
    forth.cells += [*reversed([forth.returns.pop() for _ in range(count)]), count]
