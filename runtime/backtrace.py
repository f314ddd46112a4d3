"""Which Forth words were running at a throw, read from Python's traceback."""

from itertools import groupby
from typing import NamedTuple

from runtime.forth import Forth
from runtime.words import Word

_MOST_AT_EACH_END = 10


class Call(NamedTuple):
    word: Word
    times: int


def backtrace(forth: Forth, error: BaseException) -> list[Call | None]:
    """The user's words, the innermost first. None stands for many that are left out."""
    words: list[Word] = []
    link = error.__traceback__
    while link:
        words += forth.compiler.words_at(link.tb_frame.f_code, link.tb_lineno)
        link = link.tb_next
    own = (word for word in reversed(words) if word.kind == "colon")
    calls: list[Call | None] = [Call(word, len(list(same))) for word, same in groupby(own)]
    if len(calls) > 2 * _MOST_AT_EACH_END:
        calls[_MOST_AT_EACH_END:-_MOST_AT_EACH_END] = [None]
    return calls
