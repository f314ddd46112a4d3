"""The values and variables that later lines, or the user's macros, may ask about."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.language.address import Address
from analyzer.language.effect import Effect
from analyzer.language.facts import Reason
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.draft import xt_slot
from analyzer.reader.environment import Register
from analyzer.reader.roles import role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader


def fetch(reader: Reader, address: Address) -> object:
    if address.owner == "base":
        return reader.get(Register.BASE)
    if address.owner == "state":
        return -reader.compiling
    if address.owner == ">in":
        return reader.source.position - reader.source.line_start
    return reader.get(address)


def store(reader: Reader, address: Address, value: object, adding: bool = False) -> None:
    if adding:
        before = fetch(reader, address)
        value = before + value if isinstance(before, int) and isinstance(value, int) else None
    source = reader.source
    if address.owner == "base":
        reader.set(Register.BASE, value if isinstance(value, int) and 2 <= value <= 36 else 10)
    elif address.owner != ">in":
        reader.set(address, value)
    elif isinstance(value, int) and (reader.depth or source.line_start + value >= source.position):
        # Going back over the word that is running would run it for ever.
        earliest = reader.site.end if source is reader.file else 0
        source.position = max(min(source.line_start + max(value, 0), source.line_end), earliest)
    else:
        reader.doubt_until = reader.file.line_end
        reader.top.lose()


_BASES = {Role.BINARY: 2, Role.OCTAL: 8, Role.DECIMAL: 10, Role.HEX: 16}


@role(Role.BINARY, Role.OCTAL, Role.DECIMAL, Role.HEX)
def set_base(reader: Reader, token: Token) -> None:
    assert token.word is not None
    reader.set(Register.BASE, _BASES[token.word.role])


@role(Role.TO, Role.PLUS_TO, Role.IS)
def to(reader: Reader, token: Token) -> None:
    word = reader.mention()
    if word is None or word.category not in _STORABLE:
        reader.give_up(token, Reason("macro", f"what {token.quoted} does to this word is not known"))
    elif reader.compiling:
        reader.emit(token.as_op(Op.STORE, word))
    else:
        assign(reader, token.as_op(Op.STORE, word))


_STORABLE = frozenset(
    ["local", "value", "2value", "fvalue", "defer", "builtin", "constant", "synonym", "does"]
)


@role(Op.STORE)
def assign(reader: Reader, op: Token) -> None:
    word: Word = op.value
    value = reader.top.peek()
    reader.top.step(op)
    if isinstance(word.value, Address):
        store(reader, word.value, value, op.word is not None and op.word.role == Role.PLUS_TO)
    elif word.category == "defer" and not word.declaration and isinstance(value, Xt):
        # Another action may be set later, so callers are not held to this one.
        action = value.word.effect
        if action and action.outcomes and action != Effect():
            deferred = reader.amend(word)
            deferred.effect, deferred.trusted = action, False


@role(Role.ACTION_OF)
def action_of(reader: Reader, token: Token) -> None:
    reader.mention()
    reader.give(token, xt_slot(None))
