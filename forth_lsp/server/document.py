"""One version of an open buffer, and the only place where positions are converted."""

from functools import cached_property

from lsprotocol import types

from analyzer.language.text import Lines

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Document:
    def __init__(self, uri: str, path: str, version: int, text: str, encoding: str) -> None:
        self.uri = uri
        self.path = path
        self.version = version
        self.text = text
        self.encoding = encoding
        self.failures: list[types.Diagnostic] = []
        """Of the tests that were run on this version."""

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.text)

    def _units(self, text: str) -> int:
        codec, width = _UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // width

    def offset(self, position: types.Position) -> int:
        if position.line >= len(self.lines.starts):
            return len(self.text)
        line, column, used = self.lines.line(position.line), 0, 0
        if line.isascii():
            column = min(position.character, len(line))
        else:
            while column < len(line) and (used := used + self._units(line[column])) <= position.character:
                column += 1
        return self.lines.starts[position.line] + column

    def position(self, offset: int) -> types.Position:
        line, column = self.lines.position(offset)
        before = self.text[offset - column : offset]
        return types.Position(line, column if before.isascii() else self._units(before))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def edited(self, version: int, change: types.TextDocumentContentChangeEvent) -> "Document":
        text = change.text
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = sorted((self.offset(change.range.start), self.offset(change.range.end)))
            text = self.text[:start] + text + self.text[end:]
        return Document(self.uri, self.path, version, text, self.encoding)
