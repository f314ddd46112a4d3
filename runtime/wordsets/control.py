"""Control words. Their items lie on the data stack while compiling, one cell each."""

from functools import partial

from analyzer.language.flow.graph import Block, Exit
from runtime.compiler.depths import RETURN_OPS
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import native
from runtime.words import Op
from runtime.wordsets.compiling import compile_builtin, current

# When each kind of `?do` skips its loop, as Python text over the limit and the index.
_SKIPS = {
    "do": None,
    "?do": "{0} == {1}",
    "+do": "{0} <= {1}",
    "u+do": "{0} & {M} <= {1} & {M}",
    "-do": "{0} >= {1}",
    "u-do": "{0} & {M} >= {1} & {M}",
    "-[do": "{0} > {1}",
    "u-[do": "{0} & {M} > {1} & {M}",
}


def _forward(exit: Exit, forth: Forth) -> None:
    definition = current(forth)
    forth.push(definition.item("orig", definition.graph.branch(exit)))


def _place(forth: Forth, kind: str) -> Block[Op]:
    if not forth.cells:
        raise Throw(-22)
    definition = current(forth)
    place = definition.place(forth.pop(), kind)
    if kind == "orig" or (kind == "do" and definition.leaving[-1]):
        # A local that is declared on only one way here no longer hides a word.
        others = {name: local for name, local in definition.locals.items() if not forth.find(name)}
        definition.locals = others | place.locals
    return place.block


def _swap(forth: Forth) -> None:
    if len(forth.cells) < 2:
        raise Throw(-22)
    forth.cells += forth.take(2)[::-1]


def _backward(exit: Exit, forth: Forth) -> None:
    current(forth).graph.branch(exit, None, _place(forth, "dest"))


native("if ?of")(partial(_forward, Exit.BRANCH))
native("ahead")(partial(_forward, Exit.JUMP))
native("of")(partial(_forward, Exit.OF))
native("until")(partial(_backward, Exit.BRANCH))
native("again")(partial(_backward, Exit.JUMP))
native("begin")(lambda forth: forth.push(current(forth).item("dest", current(forth).graph.mark())))


@native("then endif")
def then(forth: Forth) -> None:
    current(forth).graph.resolve(_place(forth, "orig"))


@native("else endof iferror")
def else_(forth: Forth) -> None:
    _forward(Exit.JUMP, forth)
    _swap(forth)
    then(forth)


@native("?dup-if")
def dup_if(forth: Forth) -> None:
    compile_builtin(forth, "?dup")
    _forward(Exit.BRANCH, forth)


@native("?dup-0=-if")
def dup_unless(forth: Forth) -> None:
    compile_builtin(forth, "?dup")
    compile_builtin(forth, "0=")
    _forward(Exit.BRANCH, forth)


@native("while")
def while_(forth: Forth) -> None:
    _forward(Exit.BRANCH, forth)
    _swap(forth)


@native("repeat")
def repeat(forth: Forth) -> None:
    _backward(Exit.JUMP, forth)
    then(forth)


@native("case")
def case(forth: Forth) -> None:
    definition = current(forth)
    forth.push(definition.item("dest", definition.graph.mark()), 0)


def _case_start(forth: Forth) -> int:
    """The item of the innermost `case`, which lies under a zero and the branches of its arms."""
    if 0 not in forth.cells[1:]:
        raise Throw(-22)
    return forth.cells[-2 - forth.cells[::-1].index(0)]


def _end_arms(forth: Forth) -> None:
    _case_start(forth)
    while forth.cells[-1]:
        then(forth)
    forth.take(2)


def _repeat_case(forth: Forth) -> None:
    forth.push(_case_start(forth))
    _backward(Exit.JUMP, forth)


@native("endcase")
def endcase(forth: Forth) -> None:
    compile_builtin(forth, "drop")
    _end_arms(forth)


@native("contof")
def continue_case(forth: Forth) -> None:
    _repeat_case(forth)
    then(forth)


@native("next-case")
def next_case(forth: Forth) -> None:
    _repeat_case(forth)
    _end_arms(forth)


@native("try")
def try_(forth: Forth) -> None:
    # The way to the handler is a branch that only a throw takes.
    definition = current(forth)
    definition.tries += 1
    definition.emit("literal", -1)
    forth.push(definition.item("orig", definition.graph.branch(Exit.BRANCH, Op("manner", "try"))))


native("restore")(then)


@native("endtry")
def end_try(forth: Forth) -> None:
    if not current(forth).tries:
        raise Throw(-22)
    current(forth).tries -= 1
    current(forth).emit("endtry")


@native("endtry-iferror")
def end_try_with_handler(forth: Forth) -> None:
    end_try(forth)
    else_(forth)
    current(forth).emit("endtry")


def _do(skip: str | None, forth: Forth) -> None:
    definition = current(forth)
    entry = definition.graph.branch(Exit.QUESTION_DO if skip else Exit.DO, Op("manner", skip))
    definition.leaving.append([entry] if skip else [])
    forth.push(definition.item("do", definition.graph.blocks[-1]))


def _loop(exit: Exit, manner: str, forth: Forth) -> None:
    definition = current(forth)
    definition.graph.branch(exit, Op("manner", manner), _place(forth, "do"))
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
native("cs-drop", fixed=False)(lambda forth: _place(forth, "dest"))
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
    count = forth.pop_return()
    forth.cells += [*reversed([forth.pop_return() for _ in range(count)]), count]
