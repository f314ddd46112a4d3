"""The base, and `to` and its kin."""

from analyzer.language.address import Address
from analyzer.language.facts import Cause, Reason
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.deferred import Deferred
from analyzer.reader.draft import xt_slot
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_BASES = {Role.BINARY: 2, Role.OCTAL: 8, Role.DECIMAL: 10, Role.HEX: 16}


@role(Role.BINARY, Role.OCTAL, Role.DECIMAL, Role.HEX)
def set_base(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    reader.set(Register.BASE, _BASES[token.word.role])


@role(Role.TO, Role.PLUS_TO, Role.IS)
def to(reader: Interpreter, token: Token) -> None:
    word = reader.mention()
    if word is None or word.category not in _STORABLE:
        reader.give_up(token, Reason(Cause.MACRO, f"what {token.quoted} does to this word is not known"))
    elif reader.compiling:
        reader.emit(token.as_op(Op.STORE, word))
    else:
        assign(reader, token.as_op(Op.STORE, word))


_STORABLE = frozenset(
    ["local", "value", "2value", "fvalue", "defer", "builtin", "constant", "synonym", "does"]
)


@role(Op.STORE)
def assign(reader: Interpreter, op: Token) -> None:
    word: Word = op.value
    value = reader.top.peek()
    reader.top.step(op)
    if isinstance(word.value, Address):
        reader.top.store(word.value, value, op.word is not None and op.word.role == Role.PLUS_TO)
        return
    if word.category == "defer" and isinstance(value, Xt) and value.word.acts:
        reader.set(Address(word.name.lower()), value)
    if isinstance(word, Deferred) and not word.declaration and isinstance(value, Xt):
        deferred = reader.amend(word)
        assert isinstance(deferred, Deferred)
        deferred.assigned = (*deferred.assigned[-3:], value.word)


@role(Role.ACTION_OF)
def action_of(reader: Interpreter, token: Token) -> None:
    reader.mention()
    reader.give(token, xt_slot(None))
