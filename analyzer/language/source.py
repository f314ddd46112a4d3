"""The input that words parse: a file's text, or a string given to `evaluate`."""

import re
from functools import cache

from analyzer.language.blocks import BLOCK_SIZE, LINE_SIZE, is_block_file
from analyzer.language.text import with_blank_mark

_END_OF_CODE = re.compile(r"(?i)(?<![^\0- ])(end-code)(?![^\0- ])|\n(?::|code)[ \t]+\S")
NAME = re.compile(r"[^\x00- ]+")
_IF_WORDS = ("[if]", "[ifdef]", "[ifundef]", "[ifndef]")
_THEN_WORDS = ("[then]", "[endif]")
_BLANKS = re.compile(r"[\x00-\t\x0b- ]*")


@cache
def _word_pattern(words: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(rf"(?i)(?:{'|'.join(map(re.escape, words))})(?![^\x00- ])")


class Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.limit = len(text)
        """No form starts past this."""
        self._line = 1, 0
        """The line last asked for. Searching afresh for each word of a very long one would take ages."""

    def _bounds(self) -> tuple[int, int]:
        if not self._line[0] <= self.position <= self._line[1]:
            end = self.text.find("\n", self.position)
            self._line = self.text.rfind("\n", 0, self.position) + 1, len(self.text) if end < 0 else end
        return self._line

    @property
    def line_start(self) -> int:
        return self._bounds()[0]

    @property
    def line_end(self) -> int:
        return self._bounds()[1]

    @property
    def input_end(self) -> int:
        """How far a word can parse without a refill."""
        return self.line_end

    def at_input_end(self) -> bool:
        return NAME.search(self.text, self.position, self.input_end) is None

    def names_ahead(self) -> list[str]:
        """The rest of the line, left unread."""
        return self.text[self.position : self.line_end].split()

    def move_to(self, position: int) -> None:
        self.position = position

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
        start, limit = self.position, self.line_end if delimiter == "\n" else self.input_end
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

    def skip_machine_code(self) -> bool:
        """Goes past `end-code`. Many assemblers can end a word without it, so a definition ends it too."""
        end = _END_OF_CODE.search(self.text, self.position)
        if end and end[1]:
            self.pass_delimiter(end.end())
        else:
            self.move_to(end.start() if end else len(self.text))
        return bool(end and end[1])

    def skip_conditional(self, stop_at_else: bool) -> re.Match[str] | None:
        """Goes past the `[else]` or `[then]` that ends this arm."""
        depth = 0
        while match := self.find_word(*_IF_WORDS, *_THEN_WORDS, "[else]"):
            name = match[0].lower()
            if name in _IF_WORDS:
                depth += 1
            elif depth:
                depth -= name in _THEN_WORDS
            elif stop_at_else or name in _THEN_WORDS:
                break
        return match

    def refill(self) -> bool:
        self.position = min(self.line_end + 1, len(self.text))
        return self.position < len(self.text)


class BlockSource(Source):
    """A block is parsed as one line, but a backslash ends at the next multiple of 64."""

    def _bounds(self) -> tuple[int, int]:
        # The blank after a word may be the first character of the next line.
        last = self.position - 1 - (self.position > 1 and self.text[self.position - 1] <= " ")
        start = max(last, 0) // LINE_SIZE * LINE_SIZE
        return start, max(min(start + LINE_SIZE, len(self.text)), self.position)

    @property
    def input_end(self) -> int:
        return max(
            min(self.line_start // BLOCK_SIZE * BLOCK_SIZE + BLOCK_SIZE, len(self.text)), self.position
        )

    def up_to(self, delimiter: str) -> tuple[int, int, bool]:
        if delimiter == "\n":
            start, self.position = self.position, self.line_end
            return start, self.position, False
        return super().up_to(delimiter)


def source_of(path: str, text: str) -> Source:
    """Every line end becomes one LF, with no offset changed."""
    if is_block_file(path, text):
        return BlockSource(_with_block_lines(text))
    text = with_blank_mark(text)
    return Source(text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text)


def _with_block_lines(text: str) -> str:
    """Makes a line end of each blank in the last column, so that the reader sees where most lines end."""
    lines = (text[start : start + LINE_SIZE] for start in range(0, len(text), LINE_SIZE))
    return "".join(
        one[:-1] + "\n" if len(one) == LINE_SIZE and one[-1] <= " " else one for one in lines
    ).replace("\0", " ")
