"""Loads files into a system, and follows on our side what the system cannot."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from analyzer.language.blocks import BLOCK_SUFFIXES
from analyzer.language.words.word import builtins
from runtime.link.carrier import Carrier, Complaint, Failure
from runtime.link.faults import Runaway
from runtime.link.program import Program
from runtime.link.resources import Resources
from runtime.link.script import CONDITIONS, INCLUDES, Kind, Piece, code, end_of_arm

_FOR_UPLOADERS = ("#include", "#require", "#ifdef", "#ifndef", "\\res")


class Place(NamedTuple):
    path: str
    line: int
    column: int


class Halt(Exception):
    """Nothing more is to be loaded."""


class Loader(ABC):
    def __init__(self, carrier: Carrier, program: Program) -> None:
        self.carrier = carrier
        self.program = program
        self.place = Place(program.job.path, 1, 1)
        """What the system is working on, as far as we know."""
        self.loaded: set[str] = set()
        self._loading: list[str] = []
        self._resources = Resources(program)
        self._is_followed = cache(self.needs_following)
        carrier.on_progress = self._progress

    @abstractmethod
    def failed(self, complaint: Complaint, place: Place) -> None:
        """Hears of an error. Loading goes on after it, unless this raises Halt."""

    def needs_following(self, path: str) -> bool:
        """Whether the system must not read this file from the disk by itself."""
        if path in self.program.job.buffers or path.lower().endswith(BLOCK_SUFFIXES):
            return True
        return any(piece.name in _FOR_UPLOADERS for piece in self.program.pieces(path))

    def prepared(self, path: str, pieces: Sequence[Piece]) -> Sequence[Piece]:
        return pieces

    def finished(self, path: str) -> None:
        self.loaded.add(path)

    def _progress(self, piece: Piece) -> None:
        self.place = Place(self._loading[-1], piece.line, piece.column)

    def load(self, path: str, pieces: Sequence[Piece] | None = None) -> None:
        """Loads a file, or these pieces of it."""
        self.loaded.add(path)
        self._loading.append(path)
        if pieces is None and (by_itself := self._by_itself(path, Kind.INCLUDE)):
            pieces = [code(by_itself)]
        else:
            self.carrier.search_in([os.path.dirname(path), *self.program.job.folders])
            pieces = self._delegated(
                path, self.prepared(path, self.program.pieces(path) if pieces is None else pieces)
            )
        index = 0
        while index < len(pieces):
            end = next((n for n in range(index, len(pieces)) if pieces[n].kind is not Kind.CODE), len(pieces))
            if end == index:
                index = self._follow(path, pieces, index)
            elif failure := self._run(path, pieces[index:end]):
                index = self._recover(path, pieces, failure._replace(piece=index + failure.piece), end)
            else:
                index = end
        if pieces and pieces[-1].defining and self.carrier.leave_definition():
            opener = next(
                one for one in reversed(pieces) if one.defined or one.name == ":noname" or one is pieces[0]
            )
            complaint = Complaint("this definition has no `;`", opener.argument)
            self.failed(complaint, Place(path, opener.line, opener.column))
        self._loading.pop()
        self.finished(path)

    def _run(self, path: str, pieces: Sequence[Piece]) -> Failure | None:
        try:
            return self.carrier.run(pieces, path)
        except Runaway:
            if stuck := self.carrier.interrupt(pieces):
                self.place = self._place_of(path, pieces, stuck)
            raise

    def _place_of(self, path: str, pieces: Sequence[Piece], failure: Failure) -> Place:
        complaint, piece = failure.complaint, pieces[failure.piece]
        if not complaint.path:
            return Place(path, piece.line, piece.column)
        text = self.program.lines(complaint.path)[complaint.line - 1 : complaint.line]
        column = f" {''.join(text)} ".replace("\t", " ").find(f" {complaint.word} ")
        return Place(complaint.path, complaint.line, max(column, 0) + 1)

    def _by_itself(self, path: str, kind: Kind) -> str:
        """What has the system load a file as its user would, where nothing in or under it needs us."""
        if (
            not self.carrier.reads_files
            or '"' in path
            or any(map(self._is_followed, self.program.reach([path])))
        ):
            return ""
        if not self.carrier.search_in(self.program.job.folders):
            return ""
        return f's" {path}" {"included" if kind is Kind.INCLUDE else "required"}'

    def _delegated(self, path: str, pieces: Sequence[Piece]) -> list[Piece]:
        """Turns into plain code all that the system is to deal with itself."""
        pieces = pieces if self.carrier.reads_files else _with_optional_markers(pieces)
        own, kept = builtins(self.program.target), list(pieces)
        for index, piece in enumerate(pieces):
            if piece.kind is Kind.HEADING:
                kept[index] = piece._replace(kind=Kind.CODE)
            if piece.kind not in INCLUDES:
                continue
            found, is_own = self.program.included(piece, path), piece.name in own and piece.name[0] != "#"
            if not found and is_own and (self.carrier.reads_files or self.program.target.system.hosted):
                kept[index] = piece._replace(kind=Kind.CODE)
            elif found and is_own and (text := self._by_itself(found, piece.kind)):
                # The system knows by which name it has loaded a file of its own library.
                is_found_alike = not self.program.is_ours(found) and found.endswith(os.sep + piece.argument)
                kept[index] = piece._replace(kind=Kind.CODE, text=piece.text if is_found_alike else text)
        index = 0
        while self.carrier.reads_files and index < len(kept):
            end = end_of_arm(kept, index, at_else=False) if kept[index].kind in CONDITIONS else index
            span = kept[index : end + 1]
            if end > index and not any(one.kind in INCLUDES or one.name in _FOR_UPLOADERS for one in span):
                kept[index : end + 1] = [one._replace(kind=Kind.CODE) for one in span]
            index += 1
        return kept

    def _follow(self, path: str, pieces: Sequence[Piece], index: int) -> int:
        """Does what the piece here asks of our side, and gives the next to load."""
        piece, carrier = pieces[index], self.carrier
        self._progress(piece)
        if piece.kind is Kind.ELSE:
            return end_of_arm(pieces, index) + 1
        if piece.kind in CONDITIONS:
            if piece.kind is not Kind.IF:
                holds = carrier.knows(piece.argument, piece.compiling) == (piece.kind is Kind.IF_DEFINED)
            elif (flag := carrier.number("", piece.compiling)) is None:
                self.failed(Complaint("there is no flag on the stack", piece.name), self.place)
                return end_of_arm(pieces, index, at_else=False) + 1
            else:
                holds = bool(flag)
            return index + 1 if holds else end_of_arm(pieces, index) + 1
        if piece.kind is Kind.RESOURCE:
            self._export(path, piece)
        elif piece.kind in INCLUDES:
            self._include(path, piece)
        return index + 1

    def _include(self, path: str, piece: Piece) -> None:
        name, found = piece.argument, self.program.included(piece, path)
        if piece.kind is not Kind.INCLUDE and found in self.loaded:
            return
        if piece.kind is Kind.REQUIRE_WORD and self.carrier.knows(name):
            return
        if found is None:
            self.failed(Complaint(f"the file `{name}` was not found", name), self.place)
        elif self._loading.count(found) > 1:
            self.failed(Complaint(f"`{name}` includes itself without end", name), self.place)
        else:
            self.load(found)

    def _export(self, path: str, piece: Piece) -> None:
        try:
            constants = self._resources.follow(piece.argument, path)
        except LookupError as error:
            self.failed(Complaint(str(error.args[0]), piece.name), self.place)
            return
        for name, number in constants:
            line = piece._replace(kind=Kind.CODE, text=f"${number:X} constant {name}")
            if not self.carrier.knows(name) and (failure := self.carrier.run([line], path)):
                self.failed(failure.complaint, self.place)

    def _recover(self, path: str, pieces: Sequence[Piece], failure: Failure, end: int) -> int:
        """Skips the rest of the test, the definition or the line, as the built-in Forth does."""
        complaint, index, is_placed = failure
        piece = pieces[index]
        self.failed(complaint, self._place_of(path, pieces, failure))
        if not (is_placed or piece.test):
            return next((n for n in range(index + 1, end) if pieces[n].test), end)
        in_definition = piece.defining or (index > 0 and pieces[index - 1].defining)
        for after in range(index + 1, len(pieces)):
            before, following = pieces[after - 1], pieces[after]
            if before.defining or (before.test and before.test == following.test):
                continue
            if piece.test or in_definition or following.line > piece.line or following.kind is Kind.THEN:
                return after
        return len(pieces)


def _with_optional_markers(pieces: Sequence[Piece]) -> list[Piece]:
    """`-lib marker -lib` forgets the last upload. Its users put up with an error the first time."""
    later, result = set[str](), list[Piece]()
    for piece in reversed(pieces):
        if piece.name in later and not piece.defining:
            condition = piece._replace(kind=Kind.IF_DEFINED, argument=piece.text)
            result += [piece._replace(kind=Kind.THEN), piece, condition]
        else:
            result.append(piece)
        later.update([piece.defined] * (piece.name == "marker"))
    return result[::-1]
