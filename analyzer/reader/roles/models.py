"""Built-in words that their table describes in Forth, such as those that run a token with a lock held."""

from itertools import takewhile

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import model_of
from analyzer.reader.interface import Interpreter
from analyzer.reader.roles import role

_RESUMING = (Role.RIGHT_BRACKET, Role.BRACKET_LITERAL)


@role(Role.MODEL)
def run_model(reader: Interpreter, token: Token) -> None:
    assert token.word is not None
    steps = model_of(token.word, reader.target)
    if token.word.immediate:
        reader.compile(token.word, token)
    elif any(step.compile_only for step in takewhile(lambda step: step.role not in _RESUMING, steps)):
        reader.top.lose()
    else:
        for step in steps:
            reader.execute(step, token)
