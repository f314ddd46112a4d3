"""Builds the Lark parsers. That of forms takes tokens that the reader has already typed."""

from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from lark import Lark, Transformer
from lark.lexer import Lexer


class Lexeme:
    """A terminal for Lark: lighter than its own token, which is a string."""

    __slots__ = ("type", "value")
    start_pos = line = column = end_line = end_column = end_pos = None

    def __init__(self, type: str, value: Any = None) -> None:
        self.type = type
        self.value = value


class _Lexed(Lexer):
    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, lexemes: list[Lexeme]) -> Iterator[Any]:  # type: ignore[override]
        return iter(lexemes)


def parser(grammar: str, starts: list[str], builder: Transformer[Any, Any]) -> Any:
    return Lark(_text_of(grammar), parser="lalr", lexer=_Lexed, start=starts, transformer=builder)


def text_parser(grammar: str, start: str, builder: Transformer[Any, Any]) -> Any:
    return Lark(_text_of(grammar), parser="lalr", lexer="contextual", start=start, transformer=builder)


def _text_of(grammar: str) -> str:
    return files(__package__).joinpath(grammar).read_text(encoding="utf-8")
