"""Words that read the next number in a base of their own, as in `d# 10` and `hx 1F`."""

from analyzer.language.numbers import Double, read_literal
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_BASES = {Role.IN_BINARY: 2, Role.IN_OCTAL: 8, Role.IN_DECIMAL: 10, Role.IN_HEX: 16}


@role(*_BASES)
def number_in_base(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    text = reader.parse_name()
    number = read_literal(text.value, _BASES[token.word.role], reader.target)
    decimal = f"#{number.value}." if isinstance(number, Double) else f"#{number}"
    if isinstance(number, int | Double) and (slots := reader.number(decimal)):
        reader.give(token, *slots)
    else:
        # It runs a word in that base, as in `dm .`, or the number is misspelt and is then reported.
        reader.put_back(text)
