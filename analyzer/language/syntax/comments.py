"""Reads stack comments as people write them. A comment that can be read several ways keeps them all."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from analyzer.language.syntax.senses import ELLIPSIS, MOST_READINGS, CommentItem, Parsed, Section, Side, parse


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


_MOST_COMMENTS = 4
_MOST_BARS = 4
_REMARK = re.compile(r"(?:\s{2,}|\t)\S|\s(?=[A-Za-z]{3,}\s+\S|[A-Za-z]{6,}$)")
_MOST_REMARKS = 3


def read_comments(comments: Iterable[str]) -> StackComment | None:
    """What the comments at the head of a definition say together; None if they are prose."""
    # Without the remarks beside them, most stack comments have been seen before.
    return _read(tuple(text for text in comments if text[:1] not in "\\" or _may_have_dashes(text)))


def read_declaration(text: str) -> StackComment | None:
    """The same for the text of a stack comment, which joins all its parts."""
    return read_comments(re.split(r"(?<=\)) (?=\( )", text))


def _may_have_dashes(text: str) -> bool:
    return any(mark in text for mark in ("--", "- ", " -", "->", "=>", "\u2014", "\u2013"))


_parse = lru_cache(maxsize=4096)(parse)


@lru_cache(maxsize=4096)
def _read(comments: tuple[str, ...]) -> StackComment | None:
    parsed = [(text, _parsed(text)) for text in comments]
    found = [(text, one) for text, one in parsed if one.readings]
    # A remark after a backslash counts only where there is nothing in parentheses, or for its label.
    if any(not text.startswith("\\") for text, _ in found):
        found = [(t, one) for t, one in found if not t.startswith("\\") or one.readings[0][0].stacks == {"F"}]
    if not found:
        # Prose beside it does not take back that the depth varies.
        varying = next((text for text, one in parsed if one.varies and text.startswith("(")), None)
        return StackComment(" ".join(varying.split()), (), vague=True) if varying else None
    found = found[:_MOST_COMMENTS]
    diagrams: dict[Diagram | None, None] = {}
    for choice in islice(product(*(one.readings for _, one in found)), MOST_READINGS):
        diagrams.update(dict.fromkeys(_diagrams([section for sections in choice for section in sections])))
    returns = any("R" in section.stacks for _, one in found for section in one.readings[0])
    if not diagrams and not returns:
        return None
    text = " ".join(" ".join(text for text, _ in found).split())
    # `( F: angle )` shows that floats are in play, but not which way they go.
    halved = any(one.label == "F" and text.startswith("(") for text, one in parsed)
    hedged = "*x" in text or text.count("|") > _MOST_BARS
    vague = None in diagrams or not diagrams or halved or hedged or any(one.phased for _, one in found)
    varies = next(iter(diagrams), None) is None
    comment = StackComment(text, () if varies else tuple(d for d in diagrams if d), vague, returns)
    before = comments[: comments.index(found[0][0])]
    return over_items(comment, *before[-_MOST_COMMENTS:])


def _parsed(comment: str) -> Parsed:
    """No parenthesis ends one after a backslash, so a wide gap or a plain word may start a remark."""
    inside = _inside(comment)
    whole = _parse(inside)
    dashes = inside.find("--") if comment.startswith("\\") and inside == comment[1:].strip() else -1
    ends = (found.start() for found in _REMARK.finditer(inside, dashes)) if dashes >= 0 else ()
    shorter = [
        reading for end in islice(ends, _MOST_REMARKS) for reading in _parse(inside[:end]).readings[:1]
    ]
    return whole._replace(readings=whole.readings + shorter) if whole.readings else whole


def together(comment: StackComment, of_locals: StackComment) -> StackComment:
    """A declaration of locals after a comment repeats it, or else names the items that it leaves out."""
    joined = tuple(
        Diagram(a.inputs + b.inputs, tuple(x + y for x in a.outputs for y in b.outputs))
        for a in comment.diagrams[:1]
        for b in of_locals.diagrams[:1]
        if _is_of_floats(a) != _is_of_floats(b)
    )
    return comment._replace(diagrams=(*joined, *comment.diagrams))


def over_items(comment: StackComment, *remarks: str) -> StackComment:
    """Lists in parentheses before a comment or a declaration of locals may name deeper inputs."""
    diagrams, deeper = comment.diagrams, comment.diagrams
    for remark in reversed(remarks):
        listed = _parse(f"{_inside(remark)} --").readings if remark.startswith("(") else []
        inputs = listed[0][0].inputs[0] if listed and listed[0][0].stacks <= {"", "S"} else ()
        if any(item.name == ELLIPSIS for item in inputs):
            return comment._replace(diagrams=(), vague=True)
        if not inputs:
            break
        deeper = tuple(one._replace(inputs=inputs + one.inputs) for one in deeper)
        diagrams += deeper
    return comment._replace(diagrams=diagrams)


def _is_of_floats(diagram: Diagram) -> bool:
    items = [item for side in (diagram.inputs, *diagram.outputs) for item in side]
    return bool(items) and all(item.stack == "F" or item.name.startswith("r:") for item in items)


def _inside(text: str) -> str:
    """The comment without its own word and its closer."""
    opener, *rest = text.split(None, 1)
    inside = rest[0].strip() if rest else ""
    if not opener.startswith("\\") and inside.endswith((")", "}")):
        inside = inside[:-1]
    # A remark may hold a stack comment, or a declaration of locals that has been switched off.
    for start, end in (("(", ")"), ("{: ", ":}"), ("{ ", "}")):
        before, found, after = inside.partition(start)
        is_remark = opener.startswith("\\") and "--" not in before and after[:1] == " "
        if found and (not before or is_remark) and "--" in (enclosed := after.partition(end)[0]):
            return enclosed
    return inside[1:].partition(")")[0] if opener.startswith("\\") and inside.startswith("(") else inside


def _diagrams(sections: list[Section]) -> Iterator[Diagram | None]:
    """The ways to put sections together. None stands for a depth that varies."""
    floats = [s for s in sections if s.stacks == {"F"}][:1]
    data = [s for s in sections if s.stacks & {"", "S"}]
    if not data and not floats:
        return
    yield from _likely_diagrams(data, floats)
    for control in [s for s in sections if s.stacks == {"C"} and data][:1]:
        # On most systems the control-flow stack is the data stack.
        yield from _joined([data[0], _on_stack(control, ""), *floats])
    if len(data) > 1:
        # Some write what a word takes and what it gives as two pairs.
        yield from _joined(data[:2] + floats)


def _likely_diagrams(data: list[Section], floats: list[Section]) -> Iterator[Diagram | None]:
    if floats or len(data) < 2:
        yield from _joined(data[:1] + floats)
        if not data:
            # People put a flag or an address in a float comment, rather than write a second pair.
            yield from _joined([_on_stack(floats[0], "", keep_floats=True)])
        return
    # A second pair with no label is for floats, or else for something that we do not compare.
    yield from _joined(data[:1])
    yield from _joined([data[0], _on_stack(data[1], "F")])
    yield from _joined([_on_stack(data[0], "F"), data[1]])
    yield from _joined(data[1:2])


def _is_float(name: str) -> bool:
    stem = name.lower().rstrip("0123456789")
    return stem in ("r", "x", "y") or (stem == "f" and len(name) > 1)


def _on_stack(section: Section, stack: str, keep_floats: bool = False) -> Section:
    inputs, outputs = (
        tuple(
            tuple(e if keep_floats and _is_float(e.name) else CommentItem(e.name, stack) for e in side)
            for side in sides
        )
        for sides in section[1:]
    )
    return Section(frozenset([stack]), inputs, outputs)


def _joined(sections: list[Section]) -> Iterator[Diagram | None]:
    labelled = "S" if any("F" in section.stacks for section in sections) else ""

    def sides(choices: list[tuple[Side, ...]]) -> list[Side]:
        return [
            tuple(
                CommentItem(entry.name, entry.stack or labelled)
                for side in choice
                for entry in side
                if entry.stack in ("", "S", "F")
            )
            for choice in list(product(*choices))[:MOST_READINGS]
        ]

    outputs = tuple(dict.fromkeys(sides([section.outputs for section in sections])))
    all_inputs = sides([section.inputs for section in sections])
    for inputs in all_inputs:
        varies = any(entry.name == ELLIPSIS for side in (inputs, *outputs) for entry in side)
        yield None if varies else Diagram(inputs, outputs)
    if len({len(inputs) for inputs in all_inputs}) > 1:
        yield None
