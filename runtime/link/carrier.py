"""What the two ways of giving code to a system have in common."""

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from runtime.errors import LONGEST_MESSAGE, MESSAGES
from runtime.link.connection import Connection
from runtime.link.script import Piece

_UNDEFINED = -13
_ABORT_MESSAGE = -2
_MOST_QUOTED = 200
TOLERANCES = {
    "^f<>": "^f<> @ ' f<> = epsilon f@ fdup",
    "rel-near": "exact? rel-near f@ abs-near f@",
}
"""By a word of each tester: what leaves whether floats must be identical, and how near they are otherwise."""


class Complaint(NamedTuple):
    """An error that the system has reported."""

    message: str
    word: str = ""
    path: str = ""
    line: int = 0
    ends_program: bool = False


class Failure(NamedTuple):
    complaint: Complaint
    piece: int
    """Which of the pieces caused it."""
    is_placed: bool = True
    """False where it was that one or any up to the next test."""


class Carrier(ABC):
    reads_files = False
    """Whether the system loads files from our disk, and so skips the arms of an `[if]` itself."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.conversation = connection.conversation
        self.on_output: Callable[[str], None] = lambda text: None
        self.on_progress: Callable[[Piece], None] = lambda piece: None
        """Hears of a piece when the system starts on it."""
        self.cell_size = 0

    @abstractmethod
    def run(self, pieces: Sequence[Piece], path: str) -> Failure | None:
        """Loads the pieces up to the first error, and reports to their probes."""

    @abstractmethod
    def number(self, phrase: str, compiling: bool = False) -> int | None:
        """Runs a phrase and takes the top of the stack. None if that fails."""

    @abstractmethod
    def knows(self, name: str, compiling: bool = False) -> bool: ...

    @abstractmethod
    def leave_definition(self) -> bool:
        """Has the system stop compiling, and tells whether it was."""

    def interrupt(self, pieces: Sequence[Piece]) -> Failure | None:
        """Stops the run of these pieces where that is harmless, and tells where it was."""
        return None

    def search_in(self, folders: Sequence[str]) -> bool:
        """Has the system look for includes in these folders, and tells whether it can."""
        return False

    def close(self) -> None:
        self.connection.transport.close()

    def complaint(self, text: str, sent: str | None = None) -> tuple[Complaint | None, str]:
        """The error that an answer tells of, in the built-in Forth's words, and the rest of the answer."""
        for pattern in self.conversation.errors:
            if not (match := re.search(pattern, text)):
                continue
            found = {name: value for name, value in match.groupdict().items() if value}
            # A program may print `sensor not found.` too.
            if (
                "undefined" in found
                and sent is not None
                and found["undefined"].lower() not in sent.lower().split()
            ):
                continue
            before = text[: match.start()]
            word = found.get("undefined") or found.get("word", "")
            code = _UNDEFINED if "undefined" in found else int(found.get("code", _ABORT_MESSAGE))
            message = found.get("message", "").strip() or _meaning(code, before)
            message = message.lower() if message.lower() in MESSAGES.values() else message
            if message == MESSAGES[_UNDEFINED] and word and word.lower() != "throw":
                message = f"`{word}` is not defined"
            place = found.get("path", ""), int(found.get("line", 0))
            return Complaint(message[:LONGEST_MESSAGE], word, *place), before + text[match.end() :]
        return None, text

    def show(self, text: str) -> None:
        if text := self.without_notices(text):
            self.on_output(text)

    def without_notices(self, text: str) -> str:
        return re.sub(self.conversation.notices, "", text) if self.conversation.notices else text

    def signed(self, value: int) -> int:
        half = 1 << (8 * self.cell_size - 1)
        return (value + half) % (2 * half) - half

    def real(self, first: int, second: int) -> float:
        """The float whose bytes these cells hold."""
        size = self.cell_size
        data = b"".join((cell % (1 << 8 * size)).to_bytes(size, "little") for cell in (first, second))
        if self.conversation.float_size == 8:
            return float(struct.unpack_from("<d", data.ljust(8, b"\0"))[0])
        single = struct.unpack_from("<f", data)[0]
        # The shortest number that means this single float, as the user would have written it.
        shorter = (float(f"{single:.{digits}g}") for digits in range(1, 10))
        return next(
            (one for one in shorter if abs(one) < 3e38 and struct.pack("<f", one) == data[:4]), float(single)
        )


def last_words(output: str) -> str:
    """The last line of what was printed before an abort, which is most often its message."""
    return output.strip().rpartition("\n")[2].strip()[-_MOST_QUOTED:]


def _meaning(code: int, output: str) -> str:
    said = last_words(output) if code == _ABORT_MESSAGE else ""
    return said or MESSAGES.get(code, f"uncaught exception {code}")


def culprit(pieces: Sequence[Piece], among: Sequence[int], word: str) -> int | None:
    """The first of these pieces that runs or names the word."""
    named = (
        index
        for index in among
        if word and word.lower() in (pieces[index].name, pieces[index].argument.lower())
    )
    return next(named, None)
