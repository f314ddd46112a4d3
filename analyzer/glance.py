"""What a file defines at a glance, without reading it as Forth."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from analyzer.inference import readings
from analyzer.syntax.comments import read_comments
from analyzer.words.dialects import Target
from analyzer.words.notation import effect_of
from analyzer.words.word import Word

_DEFINER = re.compile(
    r":$|constant|variable|value|create|defer|field|code|alias|vocabulary|member|method|begin-|procreates"
)
_LINE_COMMENT = re.compile(r"\\ .*")
_HEAD = r"(?i)(?<!\S)(:|method|constant|variable|create|member|field:)\s+{}(?!\S)[ \t]*(\( [^)]*\))?"


class Names(NamedTuple):
    used: frozenset[str]
    defined: frozenset[str]


def names_in(text: str) -> Names:
    words = _LINE_COMMENT.sub("", text.lower()).split()
    used = frozenset(words)
    definers = set(filter(_DEFINER.search, used))
    return Names(used, frozenset(b for a, b in pairwise(words) if a in definers))


@lru_cache(maxsize=1024)
def glimpse(name: str, path: str, text: str, target: Target) -> Word:
    """The word as its defining word or its comment shows it. Its users are not held to that."""
    word = Word(name, path, "word")
    word.trusted = False
    match = re.search(_HEAD.format(re.escape(name)), _LINE_COMMENT.sub("", text))
    if match and match[1].lower() not in (":", "method"):
        word.effect = effect_of("addr1 -- addr2" if match[1].lower() in ("member", "field:") else "-- x")
    elif match and match[2] and '"' not in match[2] and (comment := read_comments((match[2],))):
        effect = readings.declared(comment, target)
        word.effect = effect if effect and effect.counts else None
    return word
