"""Locals and values. What `>R` takes becomes a local too, named `R@`."""

from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import Store, TypedDraft, TypedInterpreter, role
from analyzer.strongforth.overloading import Choice, Parked
from analyzer.strongforth.roles.casts import top_item
from analyzer.strongforth.roles.control import current
from analyzer.strongforth.roles.parsing import mentioned
from analyzer.strongforth.signatures import giving
from analyzer.strongforth.types import Type, spelled
from analyzer.strongforth.words import Overload, builtin

_SLOTS_A_LOCAL = 2


def _local(interpreter: TypedInterpreter, name: str, item: Type | None) -> Overload:
    draft, word = current(interpreter), Overload(name, interpreter.path, "local")
    word.signature, word.held = giving(item) if item else None, draft.slots
    draft.slots += _SLOTS_A_LOCAL
    return word


@role(Role.LOCALS_BAR)
def bars(interpreter: TypedInterpreter, choice: Choice) -> None:
    draft = current(interpreter)
    if draft.has_locals:
        interpreter.fault("bad-declaration", "a definition can have only one `LOCALS|`")
    elif draft.paths.control.stack and not draft.opaque:
        interpreter.fault("bad-declaration", "`LOCALS|` cannot stand inside a control structure")
    draft.has_locals = True
    while (name := interpreter.next_name(any_line=True)).text not in ("|", ";", ""):
        item = top_item(interpreter, f"LOCALS| {name.text} |")
        draft.stack = draft.stack.changed(1)
        draft.locals[name.text] = word = _local(interpreter, name.text, item)
        interpreter.note(name, Op.NAME, word, name.text)
        interpreter.compile(Store(word))
    if name.text == "|":
        interpreter.note(name, Op.PARSED)
        return
    interpreter.fault("bad-declaration", "`LOCALS|` has no closing `|`")
    interpreter.lose()
    if name.text:
        interpreter.interpret(name)


def _last_parked(draft: TypedDraft) -> int | None:
    places = [place for place, item in enumerate(draft.stack.parked) if not item.is_loop]
    return places[-1] if places else None


def _parked_local(interpreter: TypedInterpreter, place: int) -> Overload:
    """The same for each `>R` of one type at one depth, so that the arms of a branch agree."""
    draft = current(interpreter)
    item = draft.stack.parked[place].type
    key = f"R@ {place} {spelled(item)}"
    if key not in draft.locals:
        draft.locals[key] = _local(interpreter, "R@", item)
    return draft.locals[key]


@role(Role.TO_R)
def park(interpreter: TypedInterpreter, choice: Choice) -> None:
    draft = current(interpreter)
    parked = (*draft.stack.parked, Parked(choice.taken[0] if choice.taken else (), False))
    draft.stack = draft.stack._replace(parked=parked)
    interpreter.compile(Store(_parked_local(interpreter, len(parked) - 1)))


@role(Role.R_FETCH, Role.R_FROM)
def unpark(interpreter: TypedInterpreter, choice: Choice) -> None:
    draft, word = current(interpreter), choice.word
    place, parked = _last_parked(draft), draft.stack.parked
    if place is None or (word.role == Role.R_FROM and parked[-1].is_loop):
        if not draft.opaque:
            where = "" if place is None else " in the same loop"
            interpreter.fault("return-stack", f"`{word.name}` has no `>R` before it{where}")
        draft.opaque, draft.stack = True, draft.stack.lost()
        return
    interpreter.compile(_parked_local(interpreter, place))
    item = parked[place].type
    draft.stack = draft.stack.changed(1, item) if item else draft.stack.lost()
    if word.role == Role.R_FROM:
        draft.stack = draft.stack._replace(parked=parked[:-1])


@role(Role.TO, Role.PLUS_TO)
def to(interpreter: TypedInterpreter, choice: Choice) -> None:
    name, words = mentioned(interpreter)
    target = next((word for word in words if word.category in ("local", "value")), None)
    interpreter.note(name, Op.MENTION, target or next(iter(words), None))
    if name.text == "R@" and interpreter.draft and (place := _last_parked(interpreter.draft)) is not None:
        target = target or _parked_local(interpreter, place)
    if target is None and words and (words[0].signature or words[0].native):
        interpreter.fault("bad-declaration", f"`{name.text}` is not a value or a local", name)
    phrase = f"{choice.word.name} {name.text}"
    item = top_item(interpreter, phrase) if target else None
    if target is None or target.signature is None or item is None:
        interpreter.lose()
        return
    (held,) = target.signature.declared()[1]
    adding = choice.word.role == Role.PLUS_TO
    if not (_add(interpreter, target, held) if adding else item == held):
        verb = f"add {spelled(item)} to" if adding else f"store {spelled(item)} in"
        interpreter.fault("no-overload", f"`{phrase}` cannot {verb} {spelled(held)}")
        interpreter.lose()
        return
    interpreter.stack = interpreter.stack.changed(1)
    interpreter.emit(Store(target))


def _add(interpreter: TypedInterpreter, target: Overload, held: Type) -> bool:
    """Adds the value of the target to the top item, if some `+` gives the target's type."""
    interpreter.stack = interpreter.stack.changed(0, held)
    interpreter.emit(target)
    for words in (builtin("SWAP"), interpreter.overloads("+")):
        choice = interpreter.choose([word for word in words if word.effect and not word.immediate])
        if choice is None or len(choice.taken or ()) != 2:
            return False
        interpreter.stack = choice.after
        interpreter.emit(choice.word)
    return interpreter.stack.items[-1:] == (held,)
