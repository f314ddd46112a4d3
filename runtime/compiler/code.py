"""The lines of a Python function while it is written."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from runtime.words import Word

_TEMPORARY = re.compile(r"\b[tr]\d+\b")

_MOVE = re.compile(r"([sf]\d+) = (t\d+)")
_LEAVES = re.compile(r"\b(break|continue)\b|:$")


class Held(NamedTuple):
    """The items that are only in Python's names during a call, and where the stepper would go on."""

    place: tuple[int, int]
    cells: tuple[str, ...]
    floats: tuple[str, ...]
    returns: tuple[str, ...]


class Line(NamedTuple):
    indent: int
    text: str
    within: tuple[Word, ...]
    pure: str
    """The temporary that it sets, if it does nothing else and cannot fail."""
    held: Held | None


class Code:
    def __init__(self) -> None:
        self.within: tuple[Word, ...] = ()
        """The words whose copied code is being written, for backtraces."""
        self.lines: list[Line] = []
        self._indent = 0
        self._serial = count()

    def apart(self) -> "Code":
        """For lines that may become part of this function."""
        other = Code()
        other._serial = self._serial
        return other

    def line(self, text: str, pure: str = "", held: Held | None = None) -> None:
        self.lines.append(Line(self._indent, text, self.within, pure, held))

    def temporary(self) -> str:
        return f"t{next(self._serial)}"

    def value(self, expression: str, pure: bool = False) -> str:
        name = self.temporary()
        self.line(f"{name} = {expression}", name if pure else "")
        return name

    @contextmanager
    def suite(self, heading: str) -> Iterator[None]:
        self.line(f"{heading}:")
        self._indent += 1
        yield
        self._indent -= 1

    def finished(self) -> tuple[str, list[Line]]:
        lines = _coalesced(self._folded())
        texts = []
        for line, after in zip(lines, [*lines[1:], None], strict=True):
            empty = line.text.endswith(":") and (after is None or after.indent <= line.indent)
            texts.append(" " * line.indent + line.text + " pass" * empty)
        return "\n".join(texts), lines

    def _folded(self) -> list[Line]:
        """Drops values that nothing uses, and moves one that only the next line uses into it."""
        uses: Counter[str] = Counter()
        kept: list[Line] = []
        for line in reversed(self.lines):
            if line.pure and not uses[line.pure]:
                continue
            name = line.pure or line.text.partition(" = ")[0]
            # One that may fail is moved only to where it is sure to be worked out first.
            movable = name.startswith("t") and (line.pure or (kept and kept[-1].text == f"if {name}:"))
            once = movable and not line.held and uses[name] == 1 and kept[-1].indent == line.indent
            uses.update(_TEMPORARY.findall(line.text))
            uses.update(_held_names(line) * 2)
            if once and len(kept[-1].text) < 200:
                parts = re.split(rf"\b{name}\b", kept[-1].text)
                if len(parts) == 2:
                    text = f"({line.text.partition(' = ')[2]})".join(parts)
                    kept[-1] = (kept[-1] if line.pure else line)._replace(text=text)
                    continue
            kept.append(line)
        return kept[::-1]


def _coalesced(lines: list[Line]) -> list[Line]:
    """Works a value out in the slot that it is then moved to, where nothing between needs that slot."""
    if not any(_MOVE.fullmatch(line.text) for line in lines):
        return lines
    last = {name: line for line in lines for name in (*_TEMPORARY.findall(line.text), *_held_names(line))}
    kept: list[Line] = []
    for line in lines:
        move = _MOVE.fullmatch(line.text)
        start = _start_of(kept, move[1], move[2], line.indent) if move and last[move[2]] is line else None
        if move and start is not None:
            value = re.compile(rf"\b{move[2]}\b")
            kept[start:] = [one._replace(text=value.sub(move[1], one.text)) for one in kept[start:]]
        else:
            kept.append(line)
    return kept


def _start_of(lines: list[Line], slot: str, value: str, indent: int) -> int | None:
    for place in reversed(range(len(lines))):
        line = lines[place]
        if line.indent != indent or line.held or _LEAVES.search(line.text):
            return None
        if line.text.startswith(f"{value} = "):
            return place
        if re.search(rf"\b{slot}\b", line.text):
            return None
    return None


def _held_names(line: Line) -> tuple[str, ...]:
    return (*line.held.cells, *line.held.floats, *line.held.returns) if line.held else ()
