"""Overloads, and the table of the built-in ones."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from analyzer.language.effect import Effect
from analyzer.language.words.roles import Role
from analyzer.language.words.table import Row, table
from analyzer.language.words.word import Word
from analyzer.strongforth.signatures import Name, Signature, read_signature
from analyzer.strongforth.types import BYTES, FETCH, STORE, TYPES, Basic, Type, ancestor, named, stride

NOT_RUN = {
    "assembler": "belongs to the x87 assembler",
    "hardware": "works on the hardware's stack pointers",
    "internal": "belongs to the compiler's internals",
}
_LIBRARY_BLOCKS = (range(100, 164), range(800, 895))
"""The assembler, the disassembler and the Floating-Point word set."""


class Deed(NamedTuple):
    """Something that a definition does to the text interpreter when it runs."""

    kind: str
    subject: object = None
    taken: tuple[Type, ...] = ()
    meant: tuple[Overload, ...] = ()
    """What a postponed name meant where it was written."""


class Overload(Word):
    """One meaning of a name. The dictionary holds the newest, which leads to the others."""

    older: Overload | None = None
    signature: Signature | None = None
    """None where it is not known."""
    basic: Basic | None = None
    """The type that it names, if it is no word but a type."""
    held: object = None
    """What is known of a constant, the slot of a local, or the dictionary that a marker goes back to."""
    deeds: tuple[Deed, ...] = ()
    tags: frozenset[str] = frozenset()

    def __init__(self, name: str, path: str | None, category: str) -> None:
        self.name, self.path, self.category = name, path, category

    @property
    def effect(self) -> Effect | None:  # type: ignore[override]
        return self.signature.effect() if self.signature else None

    @property
    def effect_text(self) -> str:
        if self.basic:
            line = self.basic.line
            return f"\\ a subtype of {line[-2]}" if len(line) > 1 else "\\ an ancestor type"
        return str(self.signature or "( ? )")

    @property
    def not_run(self) -> str:
        """Why it cannot be run, if so."""
        return next((f"`{self.name}` {NOT_RUN[tag]}" for tag in self.tags if tag in NOT_RUN), "")

    def family(self) -> Iterator[Overload]:
        """The newest first. Names that differ only in case share a family."""
        word: Overload | None = self
        while word:
            yield word
            word = word.older

    def means_the_same(self, other: Word) -> bool:
        fields = ("signature", "basic", "held", "deeds", "tags")
        return super().means_the_same(other) and all(
            getattr(self, one) == getattr(other, one, None) for one in fields
        )


class _Builtin(Overload):
    row: Row
    native = True

    def __init__(self, row: Row) -> None:
        tags = frozenset(row.behaviour.split())
        super().__init__(row.name, None, "value" if "value" in tags else "builtin")
        self.row, self.tags = row, tags
        self.immediate, self.compile_only = "immediate" in tags, "compile-only" in tags
        self.role = Role(next((tag.removeprefix("role:") for tag in tags if tag.startswith("role:")), ""))
        self.defines = "defines" in tags
        self.counts_items = self.role == Role.DEPTH

    @cached_property
    def signature(self) -> Signature | None:  # type: ignore[override]
        if self.row.notation == "...":
            return None
        names = [Name(text) for text in self.row.notation.split()]
        return read_signature(names, Name(self.name), lambda name: TYPES.get(name.text))


_NEAR = "DFADDRESS,SFADDRESS,ADDRESS -> FLOAT,CADDRESS,ADDRESS -> DOUBLE,ADDRESS -> SINGLE,ADDRESS"
_SETS = {
    "any": "FLOAT,DOUBLE,SINGLE",
    "near": _NEAR,
    "far": _NEAR.replace("ADDRESS", "FAR-ADDRESS"),
    "text": "CDATA -> CHARACTER,CCONST -> CHARACTER",
}
_CHOICE = re.compile(r"\{([^}]*)\}")


def _expanded(row: Row) -> Iterator[Row]:
    """A row for each choice between braces. Its code may ask for the size of the last choice."""
    pieces = _CHOICE.split(row.notation)
    mixes = list(product(*(_SETS.get(choice, choice).split(",") for choice in pieces[1::2])))
    if row.model == "shuffle":
        # The Floating-Point word set is loaded last, so its overloads are the newest.
        mixes.sort(key=lambda mix: "FLOAT" not in mix)
    for mix in mixes:
        pieces[1::2], code = mix, row.model
        if "{" in code:
            last = named(mix[-1])
            kind = ancestor(last)
            code = code.format(stride=stride(last), bytes=BYTES[kind], fetch=FETCH[kind], store=STORE[kind])
        yield row._replace(notation="".join(pieces), model=code)


@cache
def builtins() -> dict[str, Word]:
    """The newest overload of each name, by the name in lower case."""
    words: list[Overload] = []
    sentences: dict[str, str] = {}
    for row in table("strongforth"):
        sentences[row.name] = sentence = row.sentence or sentences[row.name]
        words += map(_Builtin, _expanded(row._replace(sentence=sentence)))
    for basic in TYPES.values():
        words.append(word := Overload(basic.name, None, "type"))
        word.basic, word.description = basic, "A built-in data type."
    newest: dict[str, Overload] = {}
    for word in reversed(words):
        word.older, newest[word.name.lower()] = newest.get(word.name.lower()), word
    return dict(newest)


def builtin(name: str) -> list[Overload]:
    word = builtins()[name.lower()]
    assert isinstance(word, Overload)
    return [one for one in word.family() if one.name == name and not one.basic]


def library_has(blocks: Sequence[object]) -> bool:
    """Whether a first and a last block lie in a part of StrongForth's library that the table stands for."""
    return len(blocks) == 2 and any(all(one in part for one in blocks) for part in _LIBRARY_BLOCKS)
