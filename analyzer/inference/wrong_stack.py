"""Explains a word that reaches under one stack while what was meant for it lies unused on the other."""

from collections.abc import Iterator

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Label, replacing
from analyzer.inference.display import Display
from analyzer.inference.machine import Machine
from analyzer.inference.state import State
from analyzer.language.effect import Kind
from analyzer.language.syntax.tokens import Op, Token

_FLOAT_STEMS = "+ - * / ! . , drop dup swap over negate abs min max < > = 0= 0< constant"
FOR_FLOATS = {name: f"f{name}" for name in _FLOAT_STEMS.split()}


def on_wrong_stack(
    machine: Machine, display: Display, exits: list[State], only_literals: bool = False
) -> Iterator[Diagnostic]:
    for token, floats, _, taken, state in machine.shortfalls:
        named = display.inputs.floats if floats else display.inputs.cells
        other = state.cells if floats else state.floats
        if not only_literals and taken <= len(named):
            continue
        if not other and not floats and not only_literals and state.floats_taken < len(display.inputs.floats):
            other = [machine.float_inputs[state.floats_taken]]
        if not other or not token.word:
            continue
        top, name = other[-1], token.word.primitive
        literal = top.token is not None and top.token.op == Op.LITERAL
        if top.index is None and not any(top in (*end.cells, *end.floats) for end in exits):
            continue
        if floats and literal and top.slot.kind is Kind.DOUBLE:
            if not only_literals or not top.slot.name.endswith("."):
                yield double_for_float(token, top.token, top.slot.name)
        elif floats and not only_literals and top.token and top.index is None:
            kind = "a double" if top.slot.kind is Kind.DOUBLE else "a cell"
            convert = "`d>f`" if top.slot.kind is Kind.DOUBLE else "`s>f`"
            message = f"{token.quoted} needs a float, but {origin_of(top.token, top.slot.name)} {kind}"
            yield _mismatch(token, top.token, message, f"convert it with {convert}")
        elif not floats and name in FOR_FLOATS:
            adjacent = top.token is not None and 0 < token.start - top.token.end <= 2
            if not only_literals or (literal and adjacent and name not in ("swap", "over", "dup")):
                yield float_for_cell(token, top.token, top.slot.name)


def origin_of(origin: Token | None, name: str) -> str:
    if origin is None:
        return "the item here is"
    return f"`{name}` is" if origin.op == Op.LITERAL else f"{origin.quoted} gives"


def float_for_cell(token: Token, origin: Token | None, name: str) -> Diagnostic:
    twin = FOR_FLOATS.get(token.word.primitive if token.word else "")
    message = f"{token.quoted} works on cells, but {origin_of(origin, name)} a float"
    found = _mismatch(token, origin, message, f"use `{twin}`" if twin else "")
    return found._replace(fix=replacing(token.start, token.end, twin) if twin else None)


def double_for_float(token: Token, origin: Token | None, name: str) -> Diagnostic:
    message = f"{token.quoted} needs a float, but `{name}` is a double"
    found = _mismatch(token, origin, message, f"a float has an exponent: write `{name}e`")
    return found._replace(fix=replacing(origin.start, origin.end, f"{name}e") if origin else None)


def _mismatch(token: Token, origin: Token | None, message: str, help: str) -> Diagnostic:
    labels = (Label(origin.start, origin.end, ""),) if origin and origin.start != token.start else ()
    return diagnostic("float-mismatch", token.start, token.end, message, labels, help)
