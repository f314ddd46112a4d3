"""Control words. A body must meet its signature on every way out."""

import re

from analyzer.language.flow.control import Unbalanced
from analyzer.language.limits import DEEPEST_NESTING
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import TypedDraft, TypedInterpreter, role
from analyzer.strongforth.overloading import Choice
from analyzer.strongforth.signatures import Name
from analyzer.strongforth.types import Type, listed, stride


def current(interpreter: TypedInterpreter) -> TypedDraft:
    assert interpreter.draft is not None
    return interpreter.draft


def _loops(draft: TypedDraft) -> list[Type]:
    return [item.type for item in draft.stack.parked if item.is_loop]


def unbalanced(interpreter: TypedInterpreter, error: Unbalanced) -> None:
    draft = current(interpreter)
    if not draft.opaque:
        message = re.sub(r"`[a-z+]+`", lambda match: match[0].upper(), error.message)
        interpreter.fault("unbalanced-control", message, Name("", error.token.start, error.token.end))
    draft.opaque, draft.stack = True, draft.stack.lost()


def check_way_out(interpreter: TypedInterpreter) -> None:
    draft = current(interpreter)
    signature, stack = draft.part.signature, draft.stack
    if signature and not (stack.dead or draft.opaque or signature.is_met_by(stack.items, not stack.open)):
        name = f"`{draft.word.name}`" if draft.word.name else "this word"
        wanted = listed(signature.declared()[1])
        message = f"{name} leaves {stack} here, but its signature {signature} says {wanted}"
        interpreter.fault("signature-mismatch", message)


@role(
    Role.IF,
    Role.ELSE,
    Role.THEN,
    Role.AHEAD,
    Role.BEGIN,
    Role.WHILE,
    Role.UNTIL,
    Role.AGAIN,
    Role.REPEAT,
    Role.DO,
    Role.QUESTION_DO,
    Role.LOOP,
    Role.PLUS_LOOP,
    Role.LEAVE,
    Role.CASE,
    Role.OF,
    Role.ENDOF,
    Role.ENDCASE,
    Role.EXIT,
)
def control(interpreter: TypedInterpreter, choice: Choice) -> None:
    draft, word, site = current(interpreter), choice.word, interpreter.site
    kind, loops = word.role, _loops(draft)
    if kind == Role.ELSE and interpreter.previous is word and not draft.opaque:
        interpreter.fault("unbalanced-control", "`ELSE` comes straight after another `ELSE`")
        return
    if len(draft.paths.control.stack) > DEEPEST_NESTING:
        if not draft.opaque:
            interpreter.fault("not-checked", f"this definition nests more than {DEEPEST_NESTING} deep")
        draft.opaque, draft.stack = True, draft.stack.lost()
        return
    if kind == Role.EXIT:
        check_way_out(interpreter)
        draft.part.tags |= {"returns"}
    try:
        token, index = Token(site.start, site.end, kind, word), choice.taken[-1] if choice.taken else ()
        draft.stack = draft.paths.step(token, draft.stack, index)
    except Unbalanced as error:
        unbalanced(interpreter, error)
        return
    step = stride(loops[-1]) if loops and loops[-1] else 1
    if kind == Role.EXIT:
        interpreter.compile("unloop " * len(loops) + "exit")
    elif kind in (Role.LOOP, Role.PLUS_LOOP) and step > 1:
        interpreter.compile(step, "+loop" if kind == Role.LOOP else "* +loop")
    else:
        interpreter.compile(kind)


@role(Role.I, Role.J)
def index(interpreter: TypedInterpreter, choice: Choice) -> None:
    draft, name = current(interpreter), choice.word.role
    loops, depth = _loops(draft), 1 + "ij".index(name)
    if len(loops) < depth and not draft.opaque:
        needed = "a counted loop" if depth == 1 else "two counted loops"
        interpreter.fault("loop-index", f"`{choice.word.name}` needs {needed} around it")
    known = len(loops) >= depth and loops[-depth]
    draft.stack = draft.stack.changed(1, loops[-depth]) if known else draft.stack.lost()
    interpreter.compile(name)


@role(Role.THROW, Role.ABORT)
def throw(interpreter: TypedInterpreter, choice: Choice) -> None:
    """A path that is sure to end here joins with any other."""
    interpreter.emit(choice.word)
    if interpreter.compiling and (choice.word.role == Role.ABORT or any(interpreter.given[-1:])):
        interpreter.stack = interpreter.stack._replace(dead=True)
