"""Comments inside a body that show the stack at that point, such as `( addr count )`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzer.language.syntax.tokens import Op, Token
from analyzer.types.items import Item

_OTHER_STACK = re.compile(r"(?<!\S)(?:[rf]|fs|rs|ret):.*|\s[=,;]\s.*|\\.*")
_PROSE = frozenset(
    """
    the to of is if in and or for it not an be with from this that no we on by
    while then else repeat begin loop dup drop swap over rot pick
    """.split()
)
_COMMANDS = frozenset(
    "get set save store fetch check calc compute convert write clear print remove insert unlink skip".split()
)
"""After a backslash, these start a remark."""
_UP_TO_DASHES = re.compile(r"^[^\\]*--")
_PARENTHESISED = re.compile(r"(?<!\S)\((\s[^)]*)\)")
_OUTCOMES = re.compile(r" \| f|\[[^]]* \| ")
_SENTENCE = re.compile(r"\\\s+[A-Z][a-z]+ [a-z]")
_SAMPLE = re.compile(r"[01]{4,}")
"""A pattern of bits beside a name shows its value, and is no item."""
_MOST_NAMES = 12
_A_HABIT = 2


class Picture(NamedTuple):
    """The names in such a comment, and the items that were there, from the deepest."""

    token: Token
    labels: Sequence[str]
    items: Sequence[Item]


@lru_cache(maxsize=4096)
def labels_in(comment: str) -> tuple[str, ...]:
    """Nothing, if it reads as prose."""
    inside = _PARENTHESISED.search(comment)
    if not inside and _SENTENCE.match(comment):
        return ()
    text = (inside[1] if inside else comment[1:]).lower()
    if _OUTCOMES.search(text):
        return ()  # It shows two outcomes.
    labels = tuple(name for name in _OTHER_STACK.sub("", _UP_TO_DASHES.sub("", text)).split() if name != "|")
    if any(name[-1] in '.,"' or _SAMPLE.fullmatch(name) for name in labels) or (
        not inside and labels[:1] and labels[0] in _COMMANDS
    ):
        return ()
    return labels if len(labels) <= _MOST_NAMES and _PROSE.isdisjoint(labels) else ()


def pictures_between(tokens: Iterable[Token], start: int, end: int, heading: str) -> list[Token]:
    """A step for each, whose value is its names. One that shares no name with another comment is prose."""
    comments = (one for one in tokens if one.op == Op.COMMENT and one.value and start < one.start < end)
    found = [(one, labels) for one in comments if (labels := labels_in(one.value))]
    if sum(len(labels) > 1 for _, labels in found) < _A_HABIT:
        # One word is more often a remark.
        found = [(one, labels) for one, labels in found if len(labels) > 1]
    if not found:
        return []
    counts = Counter(
        label for labels in (heading.lower().split(), *(one for _, one in found)) for label in set(labels)
    )
    shared = ((one, labels) for one, labels in found if any(counts[label] > 1 for label in labels))
    return [Token(one.start, one.end, Op.PROBE, None, labels) for one, labels in shared]
