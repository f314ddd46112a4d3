"""The words that change a type."""

from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import TypedInterpreter, role
from analyzer.strongforth.overloading import Choice
from analyzer.strongforth.roles.parsing import end_side_of_test, peek, read_type
from analyzer.strongforth.types import DOUBLE, FLOAT, SINGLE, Type, ancestor, named
from analyzer.strongforth.words import builtin

_CONVERSIONS = {
    (SINGLE, DOUBLE): "S>D",
    (SINGLE, FLOAT): "S>F",
    (DOUBLE, SINGLE): "D>S",
    (DOUBLE, FLOAT): "D>F",
    (FLOAT, SINGLE): "F>S",
    (FLOAT, DOUBLE): "F>D",
}


def top_item(interpreter: TypedInterpreter, name: str) -> Type | None:
    """For a word that takes an item of any type."""
    stack = interpreter.stack
    if not stack.items and not stack.open:
        interpreter.fault("no-overload", f"`{name}` needs an item, but the stack is empty")
        interpreter.lose()
    return stack.items[-1] if stack.items else None


@role(Role.CAST)
def cast(interpreter: TypedInterpreter, choice: Choice) -> None:
    wanted, item = read_type(interpreter), top_item(interpreter, choice.word.name)
    if wanted is None:
        interpreter.lose()
        return
    if item and (name := _CONVERSIONS.get((ancestor(item), ancestor(wanted)))):
        conversion = interpreter.choose(builtin(name))
        assert conversion is not None
        interpreter.emit(conversion.word)
    interpreter.stack = interpreter.stack.changed(1, wanted)


@role(Role.NULL)
def null(interpreter: TypedInterpreter, choice: Choice) -> None:
    if wanted := read_type(interpreter):
        interpreter.give(wanted, 0.0 if ancestor(wanted) == FLOAT else 0)
    else:
        interpreter.lose()


@role(Role.ARROW)
def arrow(interpreter: TypedInterpreter, choice: Choice) -> None:
    """Says what an address points to. In a test, and with no type after it, it is the tester's."""
    following = peek(interpreter)
    in_test = interpreter.test is not None and not interpreter.draft
    if in_test and not (following and interpreter.type_word(following[0])):
        end_side_of_test(interpreter, choice)
        return
    pointee, item = read_type(interpreter), top_item(interpreter, choice.word.name)
    if pointee and item:
        interpreter.stack = interpreter.stack.changed(1, item + pointee)
    else:
        interpreter.lose()


@role(Role.DEPTH)
def depth(interpreter: TypedInterpreter, choice: Choice) -> None:
    count = len(choice.after.items) - 1
    if interpreter.draft and interpreter.compiling:
        interpreter.draft.part.counts_items = True
        interpreter.compile(count, "hidden-items +")
    else:
        interpreter.run(count)


@role(Role.TRUE, Role.FALSE)
def flag(interpreter: TypedInterpreter, choice: Choice) -> None:
    interpreter.stack = interpreter.stack.changed(1)
    interpreter.give(named("FLAG"), -(choice.word.role == Role.TRUE))
