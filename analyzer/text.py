"""Source text: how saved bytes become text, and offsets become lines."""

import codecs
import re
from bisect import bisect_right

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"\r\n?|\n")


def decode(data: bytes) -> str:
    """The text of a file. Bytes that are not UTF-8 are read one to a character, so none is lost."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


class Lines:
    """Finds lines in a text. They end at LF, CRLF or CR alone, and count from 0, as do columns."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.starts = [0, *(match.end() for match in _LINE_END.finditer(text))]

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.starts, offset) - 1
        return line, offset - self.starts[line]

    def line(self, number: int) -> str:
        """The text of a line, without its end."""
        end = self.starts[number + 1] if number + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[number] : end].rstrip("\r\n")


def line_end_of(text: str) -> str:
    """The line end that a text uses."""
    match = _LINE_END.search(text)
    return match[0] if match else "\n"
