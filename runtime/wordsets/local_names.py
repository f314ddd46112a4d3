"""The Locals word set, with gforth's braces and types."""

from runtime.compiler.definition import Definition
from runtime.errors import Throw
from runtime.machine import Forth
from runtime.words import native
from runtime.wordsets.compiling import current


def take_local(definition: Definition, kind: str, slot: int) -> None:
    if kind == "d":
        definition.emit("to-local", slot + 1)
    definition.emit("to-float-local" if kind == "f" else "to-local", slot)


def _declare(definition: Definition, name: str, kind: str = "w") -> tuple[str, int]:
    definition.locals[name.lower()] = local = kind, definition.part.local_count
    definition.part.local_count += 1 + (kind == "d")
    return local


@native("{: {")
def braces(forth: Forth) -> None:
    if forth.definition is None:
        forth.tester.open(closer="}")
        return
    definition, arguments, kind, section = forth.definition, [], "w", ""
    while (name := forth.interpreter.next_name(any_line=True).lower()) not in ("}", ":}"):
        if not name:
            raise Throw(-39, "these locals have no closing brace")
        if section == "--":
            continue
        if name in ("--", "|"):
            section = name
        elif name in ("\\", "("):
            forth.interpreter.interpret_word(name)
        elif name in ("w:", "c:", "f:", "d:"):
            kind = name[0]
        elif name in ("w^", "c^", "f^", "d^", "xt:") or name.endswith("["):
            raise Throw(-21, f"this Forth cannot run `{name}` locals")
        else:
            local, kind = _declare(definition, name, kind), "w"
            arguments += [] if section else [local]
    for local in reversed(arguments):
        take_local(definition, *local)


@native("locals|")
def bars(forth: Forth) -> None:
    while (name := forth.interpreter.next_name(any_line=True)) not in ("|", ""):
        take_local(current(forth), *_declare(current(forth), name))


@native("(local)")
def one_local(forth: Forth) -> None:
    if name := forth.pop_text():
        take_local(current(forth), *_declare(current(forth), name))
