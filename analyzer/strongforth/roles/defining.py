"""Defining words. The type of the initial value becomes that of the new word."""

from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.strongforth.interpreter import TypedInterpreter, role
from analyzer.strongforth.overloading import Choice, Stack, attempt
from analyzer.strongforth.roles.parsing import following_signature, mentioned, read_type, required_name
from analyzer.strongforth.signatures import Signature, giving
from analyzer.strongforth.types import Basic, named
from analyzer.strongforth.words import Overload, builtin


def define(interpreter: TypedInterpreter, category: str, signature: Signature | None) -> Overload:
    name = required_name(interpreter)
    word = Overload(name.text, interpreter.path, category)
    word.signature = signature
    interpreter.named(word, name)
    if name.text:
        interpreter.reveal(word)
    return word


def _given(interpreter: TypedInterpreter) -> object:
    return interpreter.given[-1] if interpreter.given else None


@role(Role.VARIABLE, Role.CONSTANT, Role.VALUE)
def with_initial_value(interpreter: TypedInterpreter, choice: Choice) -> None:
    category, value = choice.word.role, _given(interpreter)
    head = named("DATA") if category == Role.VARIABLE else ()
    word = define(interpreter, category, giving(head + choice.taken[0]) if choice.taken else None)
    word.held = value if category == Role.CONSTANT else None


@role(Role.CREATE, Role.DEFER)
def with_signature(interpreter: TypedInterpreter, choice: Choice) -> None:
    creating = choice.word.role == Role.CREATE
    word = define(interpreter, choice.word.role, None)
    word.signature = signature = following_signature(
        interpreter, giving(named("DATA")) if creating else Signature()
    )
    if creating and signature and signature.effect().counts != (0, 1, 0, 0):
        interpreter.fault("signature-mismatch", f"`{word.name}` gives one address, not {signature}")


@role(Role.MARKER)
def marker(interpreter: TypedInterpreter, choice: Choice) -> None:
    define(interpreter, "marker", Signature())


@role(Role.CODE)
def machine_code(interpreter: TypedInterpreter, choice: Choice) -> None:
    """Its signature stands in for its body."""
    word = define(interpreter, "code", None)
    word.signature = following_signature(interpreter, Signature())
    while (name := interpreter.next_name(any_line=True)).text not in ("END-CODE", ""):
        interpreter.note(name, Op.PARSED)
    interpreter.note(name, Op.CALL, builtin("END-CODE")[0])


@role(Role.DT, Role.BRACKET_DT)
def data_type(interpreter: TypedInterpreter, choice: Choice) -> None:
    found = read_type(interpreter)
    (interpreter.emit if choice.word.immediate else interpreter.run)(0, 0)
    interpreter.known = [found[0] if found else False]


@role(Role.PROCREATES)
def procreates(interpreter: TypedInterpreter, choice: Choice) -> None:
    parent = _given(interpreter)
    if parent == 0 and parent is not False:
        interpreter.fault("not-run", "a new ancestor type needs the compiler's internals, which are not run")
    elif parent is None and choice.taken:
        interpreter.fault("bad-declaration", "`PROCREATES` needs `DT` and the parent type just before it")
    interpreter.run("2drop")
    name = required_name(interpreter)
    word = Overload(name.text, interpreter.path, "type")
    if isinstance(parent, Basic):
        word.basic = parent.child(name.text)
    else:
        # A stand-in, so that its users are not reported too.
        earlier = interpreter.type_word(name.text)
        word.basic = earlier.basic if earlier else named("SINGLE")[0].child(name.text)
    interpreter.named(word, name)
    if name.text:
        interpreter.reveal(word)


@role(Role.TICK)
def tick(interpreter: TypedInterpreter, choice: Choice) -> None:
    name, words = mentioned(interpreter)
    interpreter.note(name, Op.MENTION, next(iter(words), None))
    interpreter.run(0, 0)
    interpreter.known = [tuple(words)]


def _definitions(interpreter: TypedInterpreter, choice: Choice) -> tuple[Overload, ...]:
    """What the DEFINITION on the stack may stand for: `'` names all the overloads of a word."""
    given = _given(interpreter)
    interpreter.run("2drop")
    if isinstance(given, Overload | tuple) and not isinstance(given, Basic):
        return (given,) if isinstance(given, Overload) else given
    if choice.taken and not interpreter.given:
        message = f"`{choice.word.name}` needs `' name` or a `:NONAME` definition just before it"
        interpreter.fault("bad-declaration", message)
    return ()


def _best_for(words: tuple[Overload, ...], signature: Signature) -> Overload:
    inputs = Stack(signature.declared()[0])
    return next((word for word in words if attempt(word, inputs)), words[0])


def _change_in_depth(signature: Signature) -> tuple[int, int]:
    counts = signature.effect().counts
    assert counts is not None
    return counts.cells_out - counts.cells_in, counts.floats_out - counts.floats_in


@role(Role.ALIAS)
def alias(interpreter: TypedInterpreter, choice: Choice) -> None:
    """The new signature is taken on trust, so long as the real stacks stay in step with it."""
    words = _definitions(interpreter, choice)
    word = define(interpreter, "alias", None)
    word.signature = signature = following_signature(interpreter, words[0].signature if words else None)
    if not words or signature is None:
        return
    meaning = _best_for(words, signature)
    if meaning.role and "compiled" not in meaning.tags:
        interpreter.fault("bad-declaration", f"`{meaning.name}` acts on the compiler, so it has no alias")
    elif meaning.signature and _change_in_depth(meaning.signature) != _change_in_depth(signature):
        old = f"`{meaning.name} {meaning.signature}`"
        interpreter.fault("signature-mismatch", f"{old} does not change the stack's size as {signature} does")
    word.deeds, word.tags, word.acts = meaning.deeds, meaning.tags & {"unsure"}, meaning.acts
    interpreter.link(word, meaning)


@role(Role.IS)
def is_(interpreter: TypedInterpreter, choice: Choice) -> None:
    meanings = _definitions(interpreter, choice)
    name, words = mentioned(interpreter)
    deferred = [word for word in words if word.category == "defer"]
    pairs = ((word, meaning) for word in deferred for meaning in meanings if _can_stand_for(meaning, word))
    word, meaning = next(pairs, (next(iter(deferred or words), None), None))
    interpreter.note(name, Op.MENTION, word)
    if word and meaning:
        interpreter.link(word, meaning)
    elif word and word.native and "deferred" in word.tags:
        message = f"changing `{word.name}` needs the compiler's internals, which are not run"
        interpreter.fault("not-run", message, name)
    elif word and not deferred:
        interpreter.fault("bad-declaration", f"`{name.text}` is not a deferred word", name)
    elif word and meanings:
        message = f"`{word.name}` needs {word.signature}, but this definition has {meanings[0].signature}"
        interpreter.fault("signature-mismatch", message, name)


def _can_stand_for(meaning: Overload, deferred: Overload) -> bool:
    if deferred.signature is None or meaning.signature is None:
        return True
    choice = None if meaning.role else attempt(meaning, Stack(deferred.signature.declared()[0]))
    return choice is not None and deferred.signature.is_met_by(choice.after.items, whole=True)
