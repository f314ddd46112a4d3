"""The files of a program as our side sees them: their pieces, and what each includes."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from analyzer.language.blocks import BLOCK_SIZE, code_blocks, is_block_file
from analyzer.language.includes import unquoted
from analyzer.language.text import Lines
from analyzer.language.words.dialects import Target
from runtime.errors import Throw
from runtime.host import Host
from runtime.jobs import Job
from runtime.link.faults import Unreachable
from runtime.link.script import INCLUDES, Piece, Scanner


class Sources(NamedTuple):
    """A job, with the checker's search for its includes."""

    job: Job
    resolve: Callable[[str, str, bool], str | None]
    """Takes a name, the file that has it, and whether it is for an uploader, which looks in more places."""


class Program:
    def __init__(self, sources: Sources, target: Target | None = None) -> None:
        self.job = job = sources.job
        self.resolve = sources.resolve
        self.target = target or job.target
        self._host = Host(job.folders, job.buffers)
        self._scanner = Scanner(self.target)
        self._lines: dict[str, list[str]] = {}
        self._pieces: dict[str, list[Piece]] = {}
        self._includes: dict[str, dict[str, str]] = {}

    def lines(self, path: str) -> list[str]:
        if path not in self._lines:
            try:
                text = self._host.source(path).decode("utf-8", "replace")
            except Throw as error:
                raise Unreachable(error.message) from None
            if is_block_file(path, text):
                title = code_blocks(text).start * BLOCK_SIZE
                text = " " * title + text[title:].replace("\0", " ").replace(" --> ", "     ")
            lines = Lines(text, path)
            self._lines[path] = [lines.line(number) for number in range(len(lines.starts))]
        return self._lines[path]

    def pieces(self, path: str) -> list[Piece]:
        if path not in self._pieces:
            self._pieces[path], self._includes[path] = [], {}
            self._pieces[path] = list(self.scan("\n".join(self.lines(path)), path))
        return self._pieces[path]

    def scan(self, text: str, path: str) -> Iterator[Piece]:
        """An included file is scanned where it is named, as its words may parse what follows."""
        for piece in self._scanner.pieces(text):
            is_uploaded = piece.name.startswith("#")
            if piece.kind in INCLUDES and (
                found := self.resolve(unquoted(piece.argument), path, is_uploaded)
            ):
                self._includes.setdefault(path, {})[piece.argument] = found
                self.pieces(found)
            yield piece

    def included(self, piece: Piece, path: str) -> str | None:
        return self._includes[path].get(piece.argument) if path in self._includes else None

    def reach(self, paths: Iterable[str]) -> list[str]:
        """These files and all that they may include, each after those that it includes."""
        seen: set[str] = set()

        def visit(path: str) -> Iterator[str]:
            if path not in seen:
                seen.add(path)
                self.pieces(path)
                for other in self._includes[path].values():
                    yield from visit(other)
                yield path

        return [one for path in paths for one in visit(path)]

    def is_ours(self, path: str) -> bool:
        """Whether it is of the user's project, and not of a library beside it."""
        return path.startswith(os.path.join(self.job.readable[0], "")) or path in self.job.buffers
