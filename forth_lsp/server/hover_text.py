"""The Markdown of a hover. Text from the source stays text."""

import os
import re

from analyzer.assist.contents import Contents
from analyzer.assist.navigation import is_local
from analyzer.assist.standard_pages import page_of
from analyzer.language.facts import Basis, Definition, Step, Use
from analyzer.language.words.word import Word
from analyzer.model.analysis import FileAnalysis

_MOST_ON_A_LINE, _MOST_WAYS, _MOST_STORES = 4, 3, 6


def fenced(text: str, language: str = "text") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def _prose(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>&#|~]|(?<!\w)_", r"\\\g<0>", text).replace("\n", "  \n")


def message(text: str) -> str:
    """One of our own sentences, which quotes names between backticks."""
    return "".join(
        part if place % 2 else _prose(part) for place, part in enumerate(re.split(r"(`[^`\n]+`)", text))
    )


def sentence(word: Word) -> str:
    """What is said of a word that has no definition to look at."""
    if word.row:
        return word.row.sentence or f"A word of the module {word.row.name.partition('::')[0]}."
    return "A local." if is_local(word) else word.description


def description(
    use: Use, home: tuple[FileAnalysis, Definition] | None, step: Step | None, root: str
) -> list[str]:
    word = use.word
    flag = "  immediate" if word and word.immediate and word.path else ""
    parts = [fenced(f"{use.text} {home[1].effect_text if home else use.effect_text}{flag}", "forth")]
    if word and word.row:
        page, group = page_of(word.row), f"{word.row.table} words"
        parts.append(
            f"{_prose(sentence(word))} *({group})*" + (f" [forth-standard.org]({page})" if page else "")
        )
    elif word and sentence(word):
        parts.append(_prose(sentence(word)))
    elif use.literal is not None and str(use.literal) != use.text:
        kind = {"d": "double", "r": "float"}.get(use.effect_text.split()[-2], "number")
        parts.append(f"The {kind} {use.literal}.")
    if home:
        parts += _origin(*home, root)
    return [*parts, _stack_here(step)] if step else parts


def _stack_here(step: Step) -> str:
    before, after = ([*dict.fromkeys(map(str, stacks))] for stacks in step)
    if len(before) + len(after) <= _MOST_ON_A_LINE and "`" not in "".join(before + after):
        return f"Stack here: `{' | '.join(before)}`" + (f" → `{' | '.join(after)}`" if after else "")
    lines = []
    for sign, ways in ((" ", before), ("→", after)):
        lines += [f"{'|' if place else sign} {way}" for place, way in enumerate(ways[:_MOST_WAYS])]
        lines += [f"| and {len(ways) - _MOST_WAYS} more"] * (len(ways) > _MOST_WAYS)
    return "Stack here:\n" + fenced("\n".join(lines))


def _items(comment: str) -> list[str]:
    return comment.lower().replace(",", " ").split()


def _origin(file: FileAnalysis, definition: Definition, root: str) -> list[str]:
    parts = [_prose(text)] if (text := file.documentation(definition)) else []
    shown = definition.effect_text
    if _items(definition.comment) not in ([], _items(shown), _items(shown.removeprefix("( -- ) "))):
        parts.append(f"Its comment says {_prose(definition.comment)}")
    if definition.guess:
        parts.append(f"The effect is a guess, given that {message(definition.guess)}.")
    if definition.reason:
        how = (
            "The effect is from its comment"
            if definition.basis is Basis.DECLARED
            else "The effect is unknown"
        )
        parts.append(f"{how}: {message(definition.reason.text)}.")
    line = file.lines.position(definition.start)[0] + 1
    return [*parts, f"Defined in {_prose(_within(file.path, root))}:{line}"]


def contents(held: Contents, root: str) -> str:
    """What a variable or a buffer holds, and where it is stored to."""
    places = [
        (message(f"in `{by}`") if by else "at the top level") + f" ({_prose(_within(path, root))}:{line})"
        for path, line, by in held.stores[:_MOST_STORES]
    ]
    places += [f"and {len(held.stores) - _MOST_STORES} more"] * (len(held.stores) > _MOST_STORES)
    return f"{_prose(held.text)} Stored to {', '.join(places)}.".lstrip() if places else _prose(held.text)


def _within(path: str, root: str) -> str:
    return path.removeprefix(os.path.join(root, ""))
