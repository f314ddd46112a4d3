"""What the analyzer can know of a cell's value, beyond a plain number."""

from dataclasses import dataclass
from typing import TypeAlias

from analyzer.language.address import Address
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import Wid


@dataclass(frozen=True, slots=True)
class Xt:
    word: Word


@dataclass(frozen=True, slots=True)
class Text:
    """The address of a character in a known string."""

    string: str
    offset: int = 0


Value: TypeAlias = int | Xt | Wid | Text | Address


def counted(string: str) -> Text:
    return Text(chr(min(len(string), 255)) + string)


def string_at(address: object, length: object) -> str | None:
    """The string that an address and a length stand for, where both are known."""
    if isinstance(address, Text) and isinstance(length, int) and length >= 0:
        return address.string[address.offset : address.offset + length]
    return "" if length == 0 else None
