"""Built-in words that their table describes in Forth, such as those that run a token with a lock held."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins
from analyzer.reader.roles import role

if TYPE_CHECKING:
    from analyzer.reader.reader import Reader


def _steps(reader: Reader, word: Word) -> list[Word]:
    known = builtins(reader.target._replace(dialect="gforth"))
    return [known[name] for name in word.model.split()]


def compile_model(reader: Reader, word: Word, token: Token) -> None:
    for step in _steps(reader, word):
        reader.compile(step, token)


@role(Role.MODEL)
def run_model(reader: Reader, token: Token) -> None:
    assert token.word is not None
    steps = _steps(reader, token.word)
    if token.word.immediate:
        compile_model(reader, token.word, token)
    elif any(step.compile_only for step in steps):
        reader.top.lose()
    else:
        for step in steps:
            reader.execute(step, token)
