"""Notes where interpreted code puts execution tokens, for the questions about the whole program."""

from collections.abc import Iterator

from analyzer.inference.state import Item
from analyzer.language.address import Address
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.values import Xt
from analyzer.reader.form import Transfer

_MOST_INPUTS = 4


def transfers(token: Token, cells: list[Item]) -> Iterator[Transfer]:
    """Of a step that is about to run on these cells."""
    top = cells[-1].value if cells else None
    under, word = cells[-2].value if len(cells) > 1 else None, token.word
    if token.op == Op.STORE:
        if not isinstance(top, int):
            yield Transfer(token, token.value.name.lower(), None, top)
    elif word is None:
        return
    elif word.primitive == "!" and isinstance(top, Address):
        if not isinstance(under, int):
            yield Transfer(token, top.owner, None, under)
    elif word.primitive == "defer!" and isinstance(top, Xt):
        yield Transfer(token, top.word.name.lower(), None, under)
    elif word.primitive == "," and isinstance(top, Xt):
        yield Transfer(token, "", None, top)
    elif not word.native and Xt in map(
        type, values := [one.value for one in cells[: -_MOST_INPUTS - 1 : -1]]
    ):
        taken = values[: len(word.effect.cells)] if word.effect else values
        name = word.name.lower()
        yield from (Transfer(token, name, n, value) for n, value in enumerate(taken) if isinstance(value, Xt))
