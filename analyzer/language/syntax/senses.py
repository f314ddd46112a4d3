"""Parses one stack comment, and reads its ambiguous marks in each of their senses."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache
from itertools import product, takewhile
from typing import Any, NamedTuple

from lark import Token, Transformer, UnexpectedInput

from analyzer.language.syntax.grammar import text_parser

Size = tuple[int, int]
"""A number of cells and a number of floats."""


class CommentItem(NamedTuple):
    name: str
    stack: str = ""
    """`F` or `S` where a label says which stack it is on."""
    sizes: tuple[Size, ...] = ()
    """All that it may be, where the program shows that and its spelling does not."""


Side = tuple[CommentItem, ...]
ELLIPSIS = "..."
MOST_READINGS = 16


class Section(NamedTuple):
    """One pair of dashes, with each sequence of items that may stand before and after them."""

    stacks: frozenset[str]
    inputs: tuple[Side, ...]
    outputs: tuple[Side, ...]


class Parsed(NamedTuple):
    readings: list[list[Section]]
    """The likeliest first. None at all for prose."""
    varies: bool = False
    """Whether it has dashes and an ellipsis, be it in prose."""
    phased: bool = False
    """Whether it speaks of compile time or run time."""
    label: str = ""
    """The stack that it names, where it has no dashes."""


class Sense(Enum):
    """A less usual meaning of a mark."""

    COMMAS_JOIN = auto()
    """`row,col` is one item."""
    LABEL_IS_DOUBLE = auto()
    """`D: x` is a double, not an item of the data stack."""
    MARKED_IS_ITEM = auto()
    """`<name>` and `'name'` are on the stack, not parsed."""
    QUOTED_RESULT = auto()
    """No input is parsed after the dashes, so `"name"` there is a string's address."""
    BAR_JOINS = auto()
    """`a | b` is one item."""
    BARS_PART = auto()
    """`a|b` and `a/b` part two outcomes."""
    UNSURE_VARIES = auto()
    """`?` and `n*` say that the depth varies."""
    BRACKETS_GROUP = auto()
    """What is in brackets is always there."""
    OPERATORS_PART = auto()
    """`a + b` is three items."""
    PAUSE_ENDS = auto()
    """After the dashes, a hyphen or a comma starts a remark."""
    WORDS_JOIN = auto()
    """`distance in cm` and `slave address` are one item each."""


Senses = tuple[Sense | None, ...]
# A reading takes at most one sense from each table, where the comment has a terminal that is listed for it.
_OF_WORDS = {
    Sense.COMMAS_JOIN: {"NAMES"},
    Sense.LABEL_IS_DOUBLE: {"LABEL", "NEW_LABEL"},
    Sense.MARKED_IS_ITEM: {"MARKED"},
    Sense.QUOTED_RESULT: {"QUOTED", "MARKED"},
}
_OF_MARKS = {
    Sense.BAR_JOINS: {"BAR"},
    Sense.BARS_PART: {"NAMES", "OPERATOR"},
    Sense.UNSURE_VARIES: {"UNSURE"},
    Sense.BRACKETS_GROUP: {"OPEN"},
    Sense.OPERATORS_PART: {"OPERATOR"},
    Sense.PAUSE_ENDS: {"NAMES", "OPERATOR"},
}
_STACKS = {
    name: stack
    for stack, names in {"F": "f fs fp float", "R": "r rs ret return", "S": "s d ds data"}.items()
    for name in names.split()
}
_PREPOSITIONS = frozenset(["in", "to", "from", "on", "a", "by", "as"])
_FLAGS = frozenset(["true", "false", "t", "f", "tf", "ff", "0", "1", "-1", "nil", "null"])
_LINKS = frozenset(["in", "as", "per"])
_HEADS = frozenset("address number pointer index code".split())
_ITEMS = _HEADS | frozenset(
    "addr array base bits byte cell char count data flag item list mask size value word".split()
)
"""These stand alone, also before one of the heads."""
_QUALIFIER = re.compile(r"[a-z]{5,}ed|n-?th")
_VERBS = frozenset(
    "clear disable display draw enable enter init initialize print show toggle turn wait".split()
)
_LABEL_IN_DASHES = re.compile(r"(?<![^ ])-([frFR])-(?![^ ])")
"""As pForth has it, `( r -f- )` speaks of the float stack."""
_SECOND_PAIR = re.compile(r",(?=[^,]*--)")
_BACKSLASH_BETWEEN = re.compile(r"(?<=\w)\\(?=\w\w)")
"""Older code parts two items so, as in `addr\\len`."""
_SHORTEST_REMARK = 3
_LONGEST = 2000


class _Pair(NamedTuple):
    inputs: list[Token]
    outputs: list[Token]


class _Builder(Transformer[Any, Any]):
    def comment(self, children: list[Any]) -> list[Any]:
        return children

    inputs = outputs = no_dashes = comment

    def section(self, sides: list[list[Token]]) -> _Pair:
        return _Pair(*sides)

    def labelled(self, children: list[Any]) -> _Pair:
        label, inputs, outputs = children
        return _Pair([label, *inputs], outputs)


@cache
def _parser() -> Any:
    return text_parser("comments.lark", "comment", _Builder())


def parse(text: str) -> Parsed:
    text = " ".join(text.replace("\u2014", "--").replace("\u2013", "--").split())
    text = _BACKSLASH_BETWEEN.sub(",", text)
    if (dashes := _LABEL_IN_DASHES.search(text)) and "--" not in text[: dashes.start()]:
        rest = _SECOND_PAIR.sub("; S:", text[dashes.end() :], count=1)
        text = f"{dashes[1]}: {text[: dashes.start()]}--{rest}"
    text = text if "--" in text else f" {text} ".replace(" - - ", " -- ").strip()
    try:
        parts = _parser().parse(text) if len(text) <= _LONGEST else []
    except UnexpectedInput:
        parts = []
    pairs = [part for part in parts if isinstance(part, _Pair)]
    if not pairs:
        first = parts[0][0] if parts and parts[0] else None
        return Parsed([], label=_stack_of(first) if first and first.type == "LABEL" else "")
    words = [word for pair in pairs for side in pair for word in side]
    kinds = {word.type for word in words}
    varies, phased = "ELLIPSIS" in kinds, "PHASE" in kinds
    if "BAR" in kinds and isinstance(parts[-1], Token) and parts[-1].type == "SECOND_DASHES":
        # Each outcome has inputs of its own.
        varying = ((CommentItem(ELLIPSIS),),)
        return Parsed([[Section(frozenset([""]), varying, varying)]], True, phased)
    pairs = list(_before_prose(pairs))
    of_words = [None, *(sense for sense, marks in _OF_WORDS.items() if marks & kinds)]
    of_marks = [None, *(sense for sense, marks in _OF_MARKS.items() if marks & kinds)]
    of_marks += [Sense.WORDS_JOIN] * any(_as_phrases(side) != side for pair in pairs for side in pair)
    if "LABEL" in kinds and _marks_doubles(words):
        of_words.insert(0, Sense.LABEL_IS_DOUBLE)
    readings: list[list[Section]] = []
    for chosen in (
        [[*pairs[:-1], short], pairs] if pairs and (short := _before_remark(pairs[-1])) else [pairs]
    ):
        for senses in product(of_words, of_marks) if chosen else ():
            if (sections := [_section(pair, senses) for pair in chosen]) not in readings:
                readings.append(sections)
    return Parsed(readings, varies, phased)


def _as_phrases(words: list[Token]) -> list[Token]:
    if len(words) > 1 and words[0].lower() in _VERBS and all(word.isalpha() for word in words):
        return []  # It says what the word does.
    joined: list[Token] = []
    for place, word in enumerate(words):
        before = words[place - 1].lower() if place and words[place - 1].type == "NAME" else ""
        name, inner = word.lower(), place + 1 < len(words)
        linked = (name in _LINKS and inner) or (before in _LINKS and place > 1)
        headed = name in _HEADS and len(before) > 3 and before.isalpha() and before not in _ITEMS
        if before and word.type == "NAME" and (linked or headed or _QUALIFIER.fullmatch(before)):
            joined[-1] = word.update(value=f"{joined[-1]}-{word}")
        else:
            joined.append(word)
    return joined


def _with_rows(words: list[Token]) -> list[Token]:
    """In `d .` the dot is the high cell, `a '` is `a'`, and `x1 x2 xn` is a row of any length."""
    read: list[Token] = []
    for word in words:
        before = read[-1].lower() if read and read[-1].type == "NAME" else ""
        if word in (".", "'") and before.isalpha():
            read[-1] = word.update(value=f"{read[-1]}{word}")
        elif before[-1:].isdigit() and word.lower() == before[:-1] + "n" and len(word) > 1:
            read.append(word.update(type="ELLIPSIS"))
        else:
            read.append(word)
    return read


def _marks_doubles(words: list[Token]) -> bool:
    """As a label, `D:` comes first and only once. Those who mark doubles may skip a primed one."""
    names = [word.lower() for word in words]
    return "d:" in names[1:] or (names[0] == "d:" and f"{''.join(names[1:2])}'" in names)


def _before_bar(pair: _Pair) -> _Pair:
    return pair._replace(outputs=list(takewhile(lambda word: word != "|", pair.outputs)))


def _before_remark(pair: _Pair) -> _Pair | None:
    """Some start their remark with a bar. Outcomes are short, or end in the flags that tell them apart."""
    if pair.outputs.count("|") != 1:  # type: ignore[arg-type]
        return None
    first = _before_bar(pair)
    rest = pair.outputs[len(first.outputs) + 1 :]
    flagged = any(word.lower() in _FLAGS for word in (*first.outputs[-1:], *rest[-1:]))
    worded = (
        len(rest) >= _SHORTEST_REMARK
        and rest[0].isalpha()
        and len(rest[0]) > 2
        and rest[0] not in first.outputs
    )
    return first if worded and not flagged else None


def _before_prose(pairs: list[_Pair]) -> Iterator[_Pair]:
    for pair in pairs:
        if _is_sentence(pair):
            if not _is_sentence(first := _before_bar(pair)):
                yield first
            return
        yield pair


def _is_sentence(pair: _Pair) -> bool:
    before, after = pair
    if "PROSE" in [word.type for word in before + after]:
        return True
    if len(after) > 2 and after[0].istitle() and not _PREPOSITIONS.isdisjoint(map(str, after[1:-1])):
        return True
    return len(after) > 3 and "to" in after[2:-1] and "from" not in after


def _stack_of(label: Token) -> str:
    return _STACKS.get(label[:-1].lower(), "C")


def _is_label(word: Token, senses: Senses) -> bool:
    return word.type in ("LABEL", "NEW_LABEL") and not (
        Sense.LABEL_IS_DOUBLE in senses and word.lower() == "d:"
    )


def _section(pair: _Pair, senses: Senses) -> Section:
    pair = _Pair(*map(_with_rows, pair))
    if Sense.WORDS_JOIN in senses:
        pair = _Pair(*map(_as_phrases, pair))
    first = next((word for word in pair.inputs if word.type != "PHASE"), None)
    stack = _stack_of(first) if first and _is_label(first, senses) else ""
    of_inputs = tuple(one for one in senses if one not in (Sense.QUOTED_RESULT, Sense.PAUSE_ENDS))
    inputs = tuple(_sides(iter(pair.inputs), stack, of_inputs))
    outputs = tuple(_sides(iter(pair.outputs), stack, senses))
    if Sense.LABEL_IS_DOUBLE in senses:
        doubles = {item.name.rstrip("'") for side in (*inputs, *outputs) for item in side}
        inputs, outputs = (
            tuple(tuple(_as_double(item, doubles) for item in side) for side in sides)
            for sides in (inputs, outputs)
        )
    labels = {item.stack for side in (*inputs, *outputs) for item in side}
    return Section(frozenset({stack, *labels}), inputs, outputs)


def _as_double(item: CommentItem, doubles: set[str]) -> CommentItem:
    follows = item.name.endswith("'") and "d-" + item.name.rstrip("'") in doubles
    return item._replace(name=f"d-{item.name}") if follows else item


def _sides(words: Iterator[Token], stack: str, senses: Senses, bracketed: bool = False) -> list[Side]:
    """Each sequence of items that the words allow, up to the end of the side or of its bracket."""
    done: list[Side] = []
    sides: list[Side] = [()]
    current, prefix, joining = stack, "", False
    for word in words:
        kind = word.type
        if kind == "CLOSE" and bracketed:
            break
        if Sense.PAUSE_ENDS in senses and word == "-":
            break
        if kind == "OPEN":
            inner = _sides(words, current, senses, bracketed=True)
            inner += [()] * (len(inner) == 1 and Sense.BRACKETS_GROUP not in senses)
            sides = [side + more for side in sides for more in inner][:MOST_READINGS]
        elif kind in ("LABEL", "NEW_LABEL"):
            current, prefix = (_stack_of(word), "") if _is_label(word, senses) else (current, "d-")
        elif kind in ("OPERATOR", "BAR") and all(sides) and _joins(word, senses):
            sides, joining = [_extended(side, word) for side in sides], True
        else:
            for name in [word.value] if kind == "NAME" else _names(word, senses):
                if name is None:
                    done, sides, current = done + sides, [()], stack
                elif joining and all(sides):
                    sides = [_extended(side, name) for side in sides]
                else:
                    sides = [(*side, CommentItem(prefix + name, current)) for side in sides]
                prefix, joining = "", False
            if Sense.PAUSE_ENDS in senses and word.endswith(","):
                break
    return done + sides


def _joins(word: Token, senses: Senses) -> bool:
    if word.type == "BAR":
        return Sense.BAR_JOINS in senses
    return Sense.OPERATORS_PART not in senses and not (word == "/" and Sense.BARS_PART in senses)


def _extended(side: Side, text: str) -> Side:
    last = side[-1]
    return (*side[:-1], last._replace(name=ELLIPSIS if ELLIPSIS in (last.name, text) else last.name + text))


def _names(word: Token, senses: Senses) -> Iterator[str | None]:
    """The items that a word stands for. None parts two outcomes."""
    kind, text = word.type, word.value
    if kind == "BAR":
        yield None
    elif kind == "ELLIPSIS" or (kind == "UNSURE" and Sense.UNSURE_VARIES in senses):
        yield ELLIPSIS
    elif kind == "QUOTED":
        yield from ["text"] * (Sense.QUOTED_RESULT in senses)
    elif kind == "MARKED":
        yield from [text] * (Sense.MARKED_IS_ITEM in senses or Sense.QUOTED_RESULT in senses)
    elif kind in ("NAMES", "OPERATOR"):
        for number, part in enumerate(
            text.replace("/", "|").split("|") if Sense.BARS_PART in senses else [text]
        ):
            yield from [None] * bool(number)
            yield from filter(None, [part.rstrip(",")] if Sense.COMMAS_JOIN in senses else part.split(","))
    elif kind == "UNSURE":
        yield text
