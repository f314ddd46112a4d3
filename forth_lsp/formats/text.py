"""Text for people: in colour on a terminal."""

import re
import sys
import unicodedata

from analyzer.diagnostics.diagnostic import Diagnostic, Label, Severity
from analyzer.language.text import Lines

Line = list[tuple[str, str]]
"""Pieces of text, each with its style."""

_COLOURS = {Severity.ERROR: "bold red", Severity.WARNING: "bold yellow"}
_WIDEST = 160
_CUT = "..."
_LONG_NAME = re.compile(r"(\S{60})\S{20,}(\S{20})")


def printable(text: str) -> str:
    """Source text must not steer the terminal."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)
    )


def write(lines: list[Line]) -> None:
    if not sys.stdout.isatty():
        sys.stdout.writelines(
            "".join(printable(piece) for piece, _ in line).rstrip() + "\n" for line in lines
        )
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True)
    for line in lines:
        console.print(Text.assemble(*((printable(piece), style) for piece, style in line)))


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def clipped(line: str, focus: int = 0) -> tuple[str, int]:
    """The part of a long line around a column, with each cut marked, and the column where it starts."""
    start = max(focus - _WIDEST // 2, 0) if len(line) > _WIDEST else 0
    part = line[start : start + _WIDEST] + _CUT * (len(line) > start + _WIDEST)
    return (_CUT + part[len(_CUT) :] if start else part), start


def diagnostic_lines(path: str, lines: Lines, diagnostic: Diagnostic) -> list[Line]:
    line, column = lines.position(diagnostic.start)
    colour = _COLOURS.get(diagnostic.severity, "bold cyan")
    heading = f"{diagnostic.severity}[{diagnostic.code}]"
    message = _LONG_NAME.sub(rf"\1{_CUT}\2", diagnostic.message)
    result = [[(f"{path}:{line + 1}:{column + 1}: ", "bold"), (heading, colour), (f": {message}", "")]]
    primary = Label(diagnostic.start, diagnostic.end, "")
    by_line: dict[int, list[Label]] = {}
    for label in sorted((primary, *diagnostic.labels)):
        by_line.setdefault(lines.position(label.start)[0], []).append(label)
    margin = len(str(max(by_line) + 1)) + 2
    for number, labels in by_line.items():
        source, start = lines.line(number), lines.starts[number]
        focus = (primary if primary in labels else labels[0]).start - start
        source, skipped = clipped(source, focus)
        start += skipped
        result.append([(f"{number + 1:{margin}} | ", "blue"), (source, "")])
        used = None
        for label in (one for one in labels if 0 <= one.start - start <= len(source)):
            indent = _width(source[: label.start - start])
            marks = ("^" if label is primary else "-") * max(
                _width(source[label.start - start : label.end - start]), 1
            )
            if used is None or indent <= used:
                result.append([(" " * margin + " | ", "blue")])
                used = 0
            piece = " " * (indent - used) + f"{marks} {label.text}".rstrip()
            result[-1].append((piece, colour if label is primary else "blue"))
            used += _width(piece)
    if diagnostic.help:
        result.append([("  help: ", "bold cyan"), (diagnostic.help, "")])
    return [*result, []]
