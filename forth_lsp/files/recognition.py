"""Tells Forth from the other languages that share its suffixes, by the rule in recognition.json."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from functools import cache

from analyzer.language.blocks import BLOCK_SIZE, LINE_SIZE

with open(os.path.join(os.path.dirname(__file__), "recognition.json"), encoding="utf-8") as _file:
    _RULE = json.load(_file)
OWN_SUFFIXES = tuple(f".{one}" for one in _RULE["ownSuffixes"])
ALL_SUFFIXES = (*OWN_SUFFIXES, *(f".{one}" for one in _RULE["sharedSuffixes"]))
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_LINE = re.compile(r"[^\r\n]+")


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?i:{one[4:]})" if one.startswith("(?i)") else one for one in patterns))


@cache
def _signs() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Of Forth and of other languages. They are too slow to compile at every start."""
    others = (one for language in _RULE["otherLines"].values() for one in language)
    return _any_of(_RULE["forthLines"]), _any_of(others)


def is_forth(path: str, text: str, presumed: bool = True) -> bool:
    """`presumed` is the answer for a text that shows no sign of any language."""
    stem, suffix = os.path.splitext(os.path.basename(path).lower())
    start = text[: _RULE["mostCharacters"]]
    if _is_binary(start[: 4 * BLOCK_SIZE]):
        return False
    if suffix in OWN_SUFFIXES:
        return True
    lead, (forth, other) = 0, _signs()
    for line in _lines(start):
        line = line[: _RULE["longestLine"]]
        lead += -1 if other.search(line) else bool(forth.search(line))
        if abs(lead) == _RULE["decisiveLead"]:
            break
    return lead > 0 or (lead == 0 and presumed and stem not in _RULE["documentNames"])


def _is_binary(head: str) -> bool:
    # Blocks may be padded with zeros, but each is then zero to its end.
    blocks = (head[start : start + BLOCK_SIZE].rstrip("\0") for start in range(0, len(head), BLOCK_SIZE))
    return len(_CONTROL.findall(head)) + sum(one.count("\0") for one in blocks) > 8 + len(head) // 100


def _lines(text: str) -> Iterator[str]:
    if len(text) >= BLOCK_SIZE and not re.search("[\r\n]", text[:BLOCK_SIZE]):
        return (text[start : start + LINE_SIZE] for start in range(0, len(text), LINE_SIZE))
    return (match[0] for match in _LINE.finditer(text))
