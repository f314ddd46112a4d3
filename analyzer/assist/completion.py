"""The words that may be written at a cursor, the best fit for the stack first."""

import re
from typing import NamedTuple

from analyzer.assist.navigation import is_local
from analyzer.language.effect import Kind, Part
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import WORD_SETS
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.model.project import Project
from analyzer.reader.cursor import Cursor

_MOST_OFFERS = 3000
_ARITHMETIC = (Kind.NUMBER, Kind.UNSIGNED, Kind.CHAR, Kind.ADDRESS, Kind.XT)


class Offer(NamedTuple):
    name: str
    word: Word | None
    """None for one that another file would supply."""
    path: str = ""


def word_start(text: str, offset: int) -> int:
    """A name runs back to the last blank, so `>r` and `s"` are completed whole."""
    start = offset
    while start and text[start - 1] > " ":
        start -= 1
    return start


def wants_path(project: Project, path: str, offset: int) -> bool:
    analysis = project.analyze(path)
    form, shift = analysis.form_at(offset)
    start = word_start(analysis.text, offset) - shift
    before = [token for token in form.tokens if token.end <= start]
    after = [token for token in form.tokens if token.start > start]
    if not before or not before[-1].word or "\n" in analysis.text[before[-1].end + shift : offset]:
        return False
    role = before[-1].word.role
    loaded = any(token.word and token.word.role in (Role.INCLUDED, Role.REQUIRED) for token in after[:1])
    return role in (Role.INCLUDE, Role.REQUIRE) or (role == Role.S_QUOTE and loaded)


def offers(project: Project, path: str, offset: int) -> list[Offer]:
    analysis = project.analyze(path)
    start = word_start(analysis.text, offset)
    form, shift = analysis.form_at(start)
    for token in form.tokens:
        inside = token.start + shift <= start < token.end + shift
        text = token.op in (Op.COMMENT, Op.STRING) and (token.start + shift < start or token.op == Op.STRING)
        if inside and analysis.target.system.typed and _is_signature(token):
            break
        if inside and (text or token.op == Op.NAME):
            return []
    typed, cursor = analysis.text[start:offset].lower(), project.cursor(path, start)
    found = [
        Offer(word.name if word.path or cursor.misfits else name, word)
        for name, word in cursor.words.items()
        if typed in name
    ]
    found.sort(key=lambda offer: _rank(offer, typed, cursor))
    importable = dict(reversed([pair for pair in project.importable(path) if typed in pair[0]]))
    outside = sorted(
        Offer(name, None, other) for name, other in importable.items() if name not in cursor.words
    )
    if analysis.target.system.typed:
        outside = [one._replace(name=_as_written(one.name, project.text(one.path) or "")) for one in outside]
    # People who write in capitals get built-in words in capitals.
    if analysis.text[start:offset].isupper():
        found = [one if one.word and one.word.path else one._replace(name=one.name.upper()) for one in found]
    return [*found, *outside][:_MOST_OFFERS]


def _as_written(name: str, text: str) -> str:
    """For a dialect in which case matters."""
    match = re.search(rf"(?<!\S)(?::|[A-Z]+) +((?i:{re.escape(name)}))(?!\S)", text)
    return match[1] if match else name


def _is_signature(token: Token) -> bool:
    """In a typed dialect it is made of words, where types are offered."""
    return token.op == Op.COMMENT and token.value[0] == "(" and ("--" in token.value or not token.interpreted)


def _rank(offer: Offer, typed: str, cursor: Cursor) -> tuple[object, ...]:
    word, name = offer.word, offer.name.lower()
    assert word is not None
    rare = word.row is not None and word.row.table not in (*WORD_SETS, "common")
    origin = 0 if is_local(word) else 1 if word.path else 2 + rare
    misplaced = word.compile_only and not cursor.compiling
    return misplaced, _misfit(word, cursor), not name.startswith(typed), origin, len(name), name


def _misfit(word: Word, cursor: Cursor) -> int:
    """0 for a word that takes what is on top, 1 for one that can follow, and more for one that cannot."""
    if cursor.misfits:
        return cursor.misfits[word]
    effect, (cells, floats) = word.effect, cursor.stacks
    if effect is None:
        return 2
    if len(effect.cells) > len(cells) or len(effect.floats) > len(floats):
        return 4 if cursor.whole else 2
    for wanted, there in zip(reversed(effect.cells), reversed(cells), strict=False):
        wide = there.kind in (Kind.DOUBLE, Kind.FLOAT) and there.part is not Part.WHOLE
        if wide and (wanted.kind in _ARITHMETIC or (wanted.part and wanted.kind is not there.kind)):
            return 3
        if wanted.part and not there.part:
            return 2
    if cursor.float_on_top:
        return 0 if effect.floats else 1
    wide_on_top = bool(cells) and cells[-1].part is not Part.WHOLE
    return 0 if effect.cells and (not wide_on_top or effect.cells[-1].part) else 1
