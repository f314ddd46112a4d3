"""The Locals word set, with gforth's braces and types."""

from runtime.compiler.definition import Definition
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import STATE
from runtime.registry import native
from runtime.wordsets.compiling import compile_builtin, current

_TYPES = {"w": "1", "c": "1", "d": "2", "f": "f", "xt": "xt"}
"""The kind of each type of local: how many cells it has, or a float, or a token to execute."""
_STORES = {"w^": "!", "c^": "c!", "d^": "2!", "f^": "f!"}
_ROOM = 16


def _width(kind: str) -> int:
    return int(kind) if kind.isdigit() else 1


def take_local(definition: Definition, kind: str, slot: int) -> None:
    for place in reversed(range(slot, slot + _width(kind))):
        definition.emit("to-float-local" if kind == "f" else "to-local", place)


def _declare(definition: Definition, name: str, kind: str = "1") -> tuple[str, int]:
    definition.locals[name.lower()] = local = kind, definition.part.local_count
    definition.part.local_count += _width(kind)
    return local


def _reserve(definition: Definition, name: str, size: int) -> int:
    """Declares a local that gives its address."""
    offset = definition.part.frame_size
    definition.locals[name] = "^", offset
    definition.part.frame_size += max(size + -size % 8, 8)
    return offset


def _buffer_size(forth: Forth) -> int:
    """Interprets what stands in the brackets of `name[ size ]`."""
    forth.store(STATE, 0)
    while (name := forth.interpreter.next_name(any_line=True)) not in ("]", ""):
        forth.interpreter.interpret_word(name)
    forth.store(STATE, -1)
    return forth.pop_unsigned()


@native("{: {")
def braces(forth: Forth) -> None:
    if forth.definition is None:
        forth.tester.open(closer="}")
        return
    definition, kind, section = forth.definition, "w:", ""
    arguments: list[tuple[str, int]] = []
    while (name := forth.interpreter.next_name(any_line=True).lower()) not in ("}", ":}"):
        if not name:
            raise Throw(-39, "these locals have no closing brace")
        if section == "--":
            continue
        if name in ("--", "|"):
            section = name
        elif name in ("\\", "("):
            forth.interpreter.interpret_word(name)
        elif name in _STORES or (name[:-1] in _TYPES and name[-1] == ":"):
            kind = name
        elif name.endswith("["):
            _reserve(definition, name, _buffer_size(forth))
        else:
            if kind in _STORES:
                local = kind, _reserve(definition, name, _ROOM)
            else:
                unified = kind == "f:" and forth.target.float_cells
                local = _declare(definition, name, str(unified) if unified else _TYPES[kind[:-1]])
            arguments += [] if section else [local]
            kind = "w:"
    for kind, slot in reversed(arguments):
        if kind in _STORES:
            definition.emit("frame", slot)
            compile_builtin(forth, _STORES[kind])
        else:
            take_local(definition, kind, slot)


native("scope")(lambda forth: current(forth).scopes.append(dict(current(forth).locals)))


@native("endscope")
def end_scope(forth: Forth) -> None:
    if not current(forth).scopes:
        raise Throw(-22)
    current(forth).locals = current(forth).scopes.pop()


@native("locals|")
def bars(forth: Forth) -> None:
    while (name := forth.interpreter.next_name(any_line=True)) not in ("|", ""):
        take_local(current(forth), *_declare(current(forth), name))


@native("(local)")
def one_local(forth: Forth) -> None:
    if name := forth.pop_text():
        take_local(current(forth), *_declare(current(forth), name))
