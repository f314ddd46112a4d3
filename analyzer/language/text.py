"""Source text: how saved bytes become text, and offsets become lines."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, count
from operator import add

from analyzer.language.blocks import LINE_SIZE, is_block_file

_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_NOT_WINDOWS = re.compile(b"[\x81\x8d\x8f\x90\x9d]")
_LINE = re.compile(r"[^\r\n]+")
_LINE_END = re.compile(r"\r\n?|\n")


def _encoding(data: bytes) -> tuple[bytes, str]:
    """Bytes that are not UTF-8 are read one to a character, so that none is lost in any code page."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return mark, encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return b"", "latin-1" if _NOT_WINDOWS.search(data) else "cp1252"
    return b"", "utf-8"


def decode(data: bytes) -> str:
    mark, encoding = _encoding(data)
    return data[len(mark) :].decode(encoding, "replace")


def encode_like(data: bytes, old: str, new: str) -> bytes:
    """The new text, saved as the old one is in these bytes."""
    mark, encoding = _encoding(data)
    if mark + old.encode(encoding, "replace") != data:
        raise ValueError(f"it has changed meanwhile, or is not sound {encoding}")
    return mark + new.encode(encoding)


def with_blank_mark(text: str) -> str:
    """Some editors leave the byte-order mark in the buffer."""
    return " " + text[1:] if text.startswith("\ufeff") else text


def unchanged_ends(old: str, new: str) -> tuple[int, int]:
    """How much two texts share at the start, and how much of the rest at the end."""
    most = min(len(old), len(new))
    prefix = _shared(most, lambda done, more: old[done:more] == new[done:more])
    return prefix, _shared(
        most - prefix,
        lambda done, more: old[len(old) - more : len(old) - done] == new[len(new) - more : len(new) - done],
    )


def _shared(most: int, alike: Callable[[int, int], bool]) -> int:
    done = 0
    while done < most:
        middle = (done + most + 1) // 2
        done, most = (middle, most) if alike(done, middle) else (done, middle - 1)
    return done


class Lines:
    """Finds lines in a text. They end at LF, CRLF or CR alone, and count from 0, as do columns."""

    def __init__(self, text: str, path: str = "") -> None:
        self.text = text
        if is_block_file(path, text):
            self.starts: list[int] = [0, *range(LINE_SIZE, len(text), LINE_SIZE)]
        elif "\r" in text:
            self.starts = [0, *(match.end() for match in _LINE_END.finditer(text))]
        else:
            lengths = accumulate(map(len, text.split("\n")[:-1]), initial=0)
            self.starts = list(map(add, lengths, count()))

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.starts, offset) - 1
        return line, offset - self.starts[line]

    def split(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The parts of a span that lie on each line, without the line ends."""
        for match in _LINE.finditer(self.text, start, end):
            yield match.span()

    def line(self, number: int) -> str:
        """The text of a line, without its end."""
        end = self.starts[number + 1] if number + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[number] : end].rstrip("\r\n")


def line_end_of(text: str) -> str:
    """The line end that a text uses."""
    match = _LINE_END.search(text)
    return match[0] if match else "\n"
