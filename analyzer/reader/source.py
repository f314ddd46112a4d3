"""The input that words parse: a file's text, or a string given to `evaluate`."""

import re
from functools import cache

NAME = re.compile(r"[^\x00- ]+")
_BLANKS = re.compile(r"[\x00-\t\x0b- ]*")


@cache
def _word_pattern(words: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(rf"(?i)(?:{'|'.join(map(re.escape, words))})(?![^\x00- ])")


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0

    @property
    def line_start(self) -> int:
        return self.text.rfind("\n", 0, self.position) + 1

    @property
    def line_end(self) -> int:
        end = self.text.find("\n", self.position)
        return len(self.text) if end < 0 else end

    def pass_delimiter(self, end: int) -> None:
        """Goes past a name and the one blank after it, but never into the next line."""
        self.position = end + (end < len(self.text) and self.text[end] != "\n")

    def name(self, any_line: bool = False) -> tuple[int, int]:
        """The span of the next name. It is empty where there is none."""
        start = _BLANKS.match(self.text, self.position).end()  # type: ignore[union-attr]
        match = NAME.search(self.text, start) if any_line else NAME.match(self.text, start)
        if match is None:
            self.position = len(self.text) if any_line else start
            return self.position, self.position
        self.pass_delimiter(match.end())
        return match.span()

    def up_to(self, delimiter: str) -> tuple[int, int, bool]:
        """The span before a character on this line, and whether that was there."""
        start, limit = self.position, self.line_end
        end = self.text.find(delimiter, start, limit)
        self.position = limit if end < 0 else end + 1
        return start, limit if end < 0 else end, end >= 0

    def find_word(self, *words: str) -> re.Match[str] | None:
        """Goes past the next of these words, on any line."""
        position = self.position
        while match := _word_pattern(words).search(self.text, position):
            if match.start() == 0 or self.text[match.start() - 1] <= " ":
                self.pass_delimiter(match.end())
                return match
            position = match.end()
        return None

    def refill(self) -> bool:
        self.position = min(self.line_end + 1, len(self.text))
        return self.position < len(self.text)
