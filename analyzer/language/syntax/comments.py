"""Reads stack comments as people write them. A comment that can be read several ways keeps them all."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from lark import Transformer, UnexpectedToken

from analyzer.language.syntax.grammar import Lexeme, parser


class CommentItem(NamedTuple):
    name: str
    stack: str = ""
    """`F` or `S` where a label says which stack it is on."""


Side = tuple[CommentItem, ...]


class Diagram(NamedTuple):
    inputs: Side
    outputs: tuple[Side, ...]
    """One for each outcome."""


class StackComment(NamedTuple):
    text: str
    diagrams: tuple[Diagram, ...]
    """The likeliest first. None at all where the depth varies."""
    vague: bool = False
    """Whether it may mean that the depth varies, so that a body cannot disagree with it."""
    returns: bool = False
    """Whether it speaks of the return stack."""


class _Section(NamedTuple):
    stacks: frozenset[str]
    inputs: tuple[Side, ...]
    outputs: tuple[Side, ...]


_ELLIPSIS = CommentItem("...")
_MOST_READINGS = 16
_LONGEST = 2000
_MOST_BARS = 4
_PARSED = re.compile(r"""(?<!\S)(?:"[^"]*"+|'[^' ]+'|<[^<> ]+>[^\s|]*|"\S*|[^\s"]+")(?=\s|$)""")
_DASHES = re.compile(r"-{2,}>?|\u2014|\u2013")
_LESSER_DASHES = re.compile(r"(?<!\S)(?:->|=>|==>|-)(?!\S)")
_MAY_BE_DIAGRAM = re.compile(rf"^[^\\]|{_DASHES.pattern}|=>|->|(?<![^\s(])-(?![^\s)])")
_LABEL = re.compile(r"(?i)(f|fs|fp|float|r|rs|ret|return|c|cs|s|d|ds|data|o|order|l|e|exc|[a-z]+(?=:$)):(.*)")
_STACKS = {
    name: stack
    for stack, names in {"F": "f fs fp float", "R": "r rs ret return", "S": "s d ds data"}.items()
    for name in names.split()
}
_DOUBLE_MARK = re.compile(r"(?i)(?<!\S)d: +(?=[^\s-])")
_INNER_COMMA = re.compile(r"(?<=[^\s,]),(?=[^\s,])(?![^\s(\[]*[)\]])")
_PHASE = re.compile(
    r"(?i)(?<!\S)(?:compil(?:ation|e|ing|e-time)|run-?time|exec(?:ution)?|interpret(?:ation|ing)):?(?!\S)"
)
_VARYING = re.compile(r"(?i).*(?:\.\.|\u2026|\?\?).*|[a-z]\*[a-z]\d?'?|[a-z]\*|\*[a-z]|\*|etc\.?")
_COUNTED = re.compile(r"(?i)[ijk]\*[a-z]\d?'?|[a-z]\*x\d?|.*(?:\.\.|\u2026|\?\?).*|\*|etc\.?")
_VARYING_DIAGRAM = re.compile(r"\((?=.*\s--\s).*\s(\.\.\.?|[ij]\*x)\s", re.DOTALL)
_FLOAT_NAME = re.compile(r"(?i)[rxy]\d*|f\d+")
_FLOATS_ONLY = re.compile(r"(?i)\( +f: [^-]*\)")
_PROSE_STARTS = frozenset(["=", ",", "\\", ":", "//", "--", "(", "#", ".", "=>", "->"])
_OPERATORS = frozenset(["+", "-", "*", "/", "^", "**", "&", "mod", "<", ">", "<<", ">>"])
_GRAMMAR_WORDS = """
    the is are was of if and for with this that these when be not an it its by into as will we you which
    returns gives has have then than only but so should must can used uses see
"""
_SENTENCE = frozenset(_GRAMMAR_WORDS.split())


class _Builder(Transformer[Any, Any]):
    def comment(self, sections: list[_Section]) -> list[_Section]:
        return sections

    def section(self, sides: list[list[list[Any]]]) -> _Section:
        before, after = sides
        first = before[0][0] if before[0] else None
        stack = first.value if isinstance(first, Lexeme) and first.type == "LABEL" else ""
        inputs, outputs = (tuple(_entries(side, stack)) for side in (before, after))
        labels = {entry.stack for side in (*inputs, *outputs) for entry in side}
        return _Section(frozenset({stack, *labels}), inputs, outputs)

    def side(self, choices: list[Any]) -> list[Any]:
        return choices

    choice = side

    def optional(self, children: list[list[Any]]) -> list[Any]:
        return [*children[0], []] if len(children[0]) == 1 else children[0]


def _entries(choices: list[list[Any]], stack: str) -> Iterator[Side]:
    """Each sequence of entries that a side allows."""
    for choice in choices:
        sides: list[Side] = [()]
        current = stack
        for item in choice:
            if isinstance(item, list):
                inner = list(_entries(item, current))
                sides = [side + more for side in sides for more in inner][:_MOST_READINGS]
            elif item.type == "LABEL":
                current = item.value
            else:
                entry = CommentItem("..." if item.type == "ELLIPSIS" else item.value, current)
                sides = [(*side, entry) for side in sides]
        yield from sides


@cache
def _parser() -> Any:
    return parser("comments.lark", ["comment"], _Builder())


def read_comments(comments: Iterable[str]) -> StackComment | None:
    """What the comments at the head of a definition say together; None if they are prose."""
    # Without the remarks beside them, most stack comments have been seen before.
    return _read(tuple(text for text in comments if _MAY_BE_DIAGRAM.search(text)))


@lru_cache(maxsize=4096)
def _read(comments: tuple[str, ...]) -> StackComment | None:
    found = [(text, readings) for text in comments if (readings := _readings(_inside(text)))]
    # A remark after a backslash counts only where there is nothing in parentheses, or for its label.
    if any(not text.startswith("\\") for text, _ in found):
        found = [(t, r) for t, r in found if not t.startswith("\\") or r[0][0].stacks == {"F"}]
    if not found:
        # Prose beside it does not take back that the depth varies.
        varying = next((text for text in comments if _VARYING_DIAGRAM.match(text)), None)
        return StackComment(" ".join(varying.split()), (), vague=True) if varying else None
    found = found[:4]
    diagrams: dict[Diagram | None, None] = {}
    for choice in list(product(*(readings for _, readings in found)))[:_MOST_READINGS]:
        diagrams.update(dict.fromkeys(_diagrams([section for sections in choice for section in sections])))
    first = [section for _, readings in found for section in readings[0]]
    returns = any("R" in section.stacks for section in first)
    if not diagrams and not returns:
        return None
    text = " ".join(" ".join(text for text, _ in found).split())
    # `( F: angle )` shows that floats are in play, but not which way they go.
    halved = any(_FLOATS_ONLY.fullmatch(one) for one in comments)
    hedged = "*x" in text or text.count("|") > _MOST_BARS
    vague = (
        None in diagrams or not diagrams or halved or hedged or any(_PHASE.search(text) for text, _ in found)
    )
    varies = next(iter(diagrams), None) is None
    return StackComment(text, () if varies else tuple(d for d in diagrams if d), vague, returns)


def _inside(text: str) -> str:
    """The comment without its own word and its closer."""
    opener, *rest = text.split(None, 1)
    inside = rest[0].strip() if rest else ""
    if opener.startswith("\\"):
        enclosed = re.match(r"\((.*?)\)", inside)
        return enclosed[1] if enclosed else inside
    return inside[:-1] if inside.endswith((")", "}")) else inside


def _diagrams(sections: list[_Section]) -> Iterator[Diagram | None]:
    """The ways to put sections together. None stands for a depth that varies."""
    floats = [s for s in sections if s.stacks == {"F"}][:1]
    data = [s for s in sections if s.stacks & {"", "S"}]
    if not data and not floats:
        return
    yield from _likely_diagrams(data, floats)
    if len(data) > 1:
        # Some write what a word takes and what it gives as two pairs.
        yield from _joined(data[:2] + floats)


def _likely_diagrams(data: list[_Section], floats: list[_Section]) -> Iterator[Diagram | None]:
    if floats or len(data) < 2:
        yield from _joined(data[:1] + floats)
        if not data:
            # People put a flag or an address in a float comment, rather than write a second pair.
            yield from _joined([_on_stack(floats[0], "", keep=_FLOAT_NAME)])
        return
    # A second pair with no label is for floats, or else for something that we do not compare.
    yield from _joined(data[:1])
    yield from _joined([data[0], _on_stack(data[1], "F")])
    yield from _joined([_on_stack(data[0], "F"), data[1]])
    yield from _joined(data[1:2])


def _on_stack(section: _Section, stack: str, keep: re.Pattern[str] | None = None) -> _Section:
    inputs, outputs = (
        tuple(
            tuple(e if keep and keep.fullmatch(e.name) else CommentItem(e.name, stack) for e in side)
            for side in sides
        )
        for sides in section[1:]
    )
    return _Section(frozenset([stack]), inputs, outputs)


def _joined(sections: list[_Section]) -> Iterator[Diagram | None]:
    labelled = "S" if any("F" in section.stacks for section in sections) else ""

    def sides(choices: list[tuple[Side, ...]]) -> list[Side]:
        return [
            tuple(
                CommentItem(entry.name, entry.stack or labelled)
                for side in choice
                for entry in side
                if entry.stack in ("", "S", "F")
            )
            for choice in list(product(*choices))[:_MOST_READINGS]
        ]

    outputs = tuple(dict.fromkeys(sides([section.outputs for section in sections])))
    all_inputs = sides([section.inputs for section in sections])
    for inputs in all_inputs:
        varies = any(entry.name == _ELLIPSIS.name for side in (inputs, *outputs) for entry in side)
        yield None if varies else Diagram(inputs, outputs)
    if len({len(inputs) for inputs in all_inputs}) > 1:
        yield None


def _readings(text: str) -> list[list[_Section]]:
    if len(text) > _LONGEST:
        return []
    readings = []
    for words in dict.fromkeys(_wordings(text)):
        try:
            sections = _parser().parse(_lexemes(words))
        except UnexpectedToken:
            continue
        if sections not in readings:
            readings.append(sections)
    return readings


def _wordings(text: str) -> Iterator[tuple[str, ...]]:
    """The words of the comment without its prose, under each meaning of its ambiguous marks."""
    if not _DASHES.search(text):
        text = _LESSER_DASHES.sub("--", text, count=1)
    text = _DASHES.sub(" -- ", _PHASE.sub(" ", text.replace(". . ", "... ")))
    if " -- " not in text:
        return
    # `D:` labels the data stack for some people, and the next item as a double for others.
    plain = _PARSED.sub(" ", text.replace("><", "> <"))
    items = _PARSED.sub(_as_item, text.replace("><", "> <"))
    ways = (plain, _DOUBLE_MARK.sub("d-", plain), items, _INNER_COMMA.sub(" ", plain), _quoted_results(text))
    for parsed in dict.fromkeys(ways[1:] if len(_DOUBLE_MARK.findall(plain)) > 1 else ways):
        words = _without_prose(re.sub(r";(?=\s|$)", " ; ", parsed).split())
        if not words:
            return
        marks = "".join(words)
        yield tuple("|" if word == "or" else word for word in _fused(words, _OPERATORS))
        if not re.search(r"[|/?*,\[\]{}]|or|-.*--.*|--.*-", marks):
            continue
        yield tuple(_fused(words, _OPERATORS | {"|", "or"}))
        yield tuple(part for word in words for part in _split_at_bars(word))
        yield tuple("..." if word == "?" or _VARYING.fullmatch(word) else word for word in words)
        yield tuple(word.strip("[]{}") or "|" for word in words if word not in ("[", "]", "{", "}"))
        yield tuple(words)
        after = words.index("--")
        for index, word in enumerate(words):
            if index > after and (word == "-" or word.endswith(",")):
                yield tuple(words[: index + (word != "-")])
                break


def _quoted_results(text: str) -> str:
    """No input is parsed after the dashes, so a quoted name there may be a string's address."""
    before, dashes, after = text.partition(" -- ")
    return _PARSED.sub(" ", before) + dashes + re.sub(r'"[^" ]+"\S*', "text", after)


def _as_item(parsed: re.Match[str]) -> str:
    """Angle brackets and single quotes mark parsed input for some people, and plain items for others."""
    return " " if '"' in parsed[0][:1] + parsed[0][-1:] else parsed[0].replace(" ", "")


def _without_prose(words: list[str]) -> list[str]:
    """The sections of the comment, up to where its prose starts. Nothing, if it is a sentence."""
    kept: list[str] = []
    start, dashes = 0, False
    for index, word in enumerate([*words, ";"]):
        if word == "--" and dashes and "|" in kept[start:]:
            return ["...", "--", "..."]
        labelled = dashes and _LABEL.fullmatch(word) and "--" in words[index:]
        ends = dashes and (word in _PROSE_STARTS or word.startswith(("=", "(")))
        if word == ";" or ends or labelled:
            section = kept[start:]
            if not dashes or _is_sentence(section):
                bar = section.index("|") if "|" in section else 0
                whole = dashes and bar > section.index("--") and not _is_sentence(section[:bar])
                return kept[: start + bar] if whole else kept[: max(start - 1, 0)]
            if (ends and not _LABEL.fullmatch("".join(words[index + 1 : index + 2]))) or index == len(words):
                return kept
            kept.append(";")
            start, dashes = len(kept), False
            if not labelled:
                continue
        dashes = dashes or word == "--"
        kept.append(word)
    return kept


def _is_sentence(words: list[str]) -> bool:
    after = words[words.index("--") + 1 :] if "--" in words else []
    if len(after) > 2 and after[0].istitle() and {"in", "to", "from", "on", "a"} & {*after[1:-1]}:
        return True
    if len(after) > 3 and "to" in after[2:-1] and "from" not in after:
        return True
    return any(
        word.lower() in _SENTENCE or (len(word) > 3 and word[-1] == "." and word[:-1].isalpha())
        for word in words
    )


def _fused(words: list[str], operators: frozenset[str]) -> list[str]:
    """Makes one item of an expression such as `a + b`."""
    fused: list[str] = []
    joining = False
    for index, word in enumerate(words):
        between = 0 < index < len(words) - 1 and not {words[index - 1], words[index + 1]} & {"--", ";"}
        if joining or (word in operators and between):
            fused[-1] += word
            joining = not joining
        else:
            fused.append(word)
    return fused


def _split_at_bars(word: str) -> list[str]:
    return (
        ["|"] if word in ("or", "/") else [part for part in re.split(r"(\|)", word.replace("/", "|")) if part]
    )


_NOTHING = ("<>", "ie", "i.e.", "e.g.", "void", "nothing", "none")
_MARKS = {"--": "_DASHES", ";": "_SEMICOLON", "|": "_BAR", "||": "_BAR"}


def _lexemes(words: tuple[str, ...]) -> list[Lexeme]:
    lexemes = []
    for word in words:
        if word in _MARKS:
            lexemes.append(Lexeme(_MARKS[word]))
            continue
        label = _LABEL.fullmatch(word)
        if label:
            # `r:x` names a float more often than it speaks of the return stack.
            stack = _STACKS.get(label[1].lower(), "C")
            if not label[2]:
                lexemes.append(Lexeme("LABEL", stack))
                continue
        opens = word[0] in "[{" and (word[-1] in "]}" or not re.search(r"[\]}]", word))
        closes = word[-1] in "]}" and (opens or not re.search(r"[\[{]", word))
        name = word[opens : len(word) - closes].rstrip(",")
        if opens:
            lexemes.append(Lexeme("_OPEN"))
        if name and name.lower() not in _NOTHING:
            lexemes.append(Lexeme("ELLIPSIS" if _COUNTED.fullmatch(name) else "NAME", name))
        if closes:
            lexemes.append(Lexeme("_CLOSE"))
    return lexemes
