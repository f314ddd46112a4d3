"""What the text interpreter reads: a string, the lines of a file or of the user, or a block."""

from collections.abc import Callable

from analyzer.language.blocks import BLOCK_SIZE, LINE_SIZE

LINES_A_BLOCK = BLOCK_SIZE // LINE_SIZE


class Input:
    """Its current line or block is copied to `address`. A string is already there."""

    block: int | None = None
    more: Callable[[], bytes | None] | None = None
    """Asks the user for another line."""
    fileid = 0
    line = -1
    column = 0
    """Where the word being interpreted starts, in bytes."""

    def __init__(self, address: int, length: int, path: str = "", lines: list[bytes] | None = None) -> None:
        self.address = address
        self.length = length
        self.path = path
        self.lines = lines

    @property
    def text(self) -> bytes:
        """The line being interpreted."""
        if not self.lines:
            return b""
        return self.lines[self.line if self.block is None else self.line % LINES_A_BLOCK]

    def lines_since(self, line: int, column: int, used: int) -> list[bytes]:
        """The text from a place up to the offset `used` of the current line or block."""
        first = 0 if self.block is None else self.block * LINES_A_BLOCK
        lines = (self.lines or [])[max(line - first, 0) : self.line - first + 1]
        if lines:
            lines[-1] = lines[-1][: used if self.block is None else self.column + 1].rstrip()
            lines[0] = lines[0][column:]
        return lines
