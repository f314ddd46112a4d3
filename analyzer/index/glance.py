"""What a file defines at a glance, without reading it as Forth."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from analyzer.inference import readings
from analyzer.language.syntax.comments import read_comments
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.word import Word

_DEFINER = re.compile(
    r":$|constant|variable|value|create|defer|field|code|alias|vocabulary|member|method|begin-|procreates"
)
_LINE_COMMENT = re.compile(r"\\ .*")
_COLON = re.compile(r"\n[ \t]*:\s")
_SEMICOLON = re.compile(r"\s;(?!\S)")
_HEAD = r"(?i)(?<!\S)(:|method|constant|variable|create|member|field:)\s+{}(?!\S)[ \t]*(\( [^)]*\))?"


class Names(NamedTuple):
    interpreted: frozenset[str]
    """Those outside colon definitions, which a defining word that we do not know may define."""
    defined: frozenset[str]


def names_in(text: str) -> Names:
    code = _LINE_COMMENT.sub("", text.lower())
    words = code.split()
    definers = set(filter(_DEFINER.search, set(words)))
    defined = frozenset(b for a, b in pairwise(words) if a in definers)
    first, *colons = _COLON.split(code)
    outside = [first, *(_SEMICOLON.split(one, 1)[-1] for one in colons)]
    return Names(defined.union(" ".join(outside).split()), defined)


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
