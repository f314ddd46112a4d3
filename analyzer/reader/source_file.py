"""A file as one load has read it."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from operator import attrgetter, sub

from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import Wid
from analyzer.reader.draft import Naming
from analyzer.reader.form import Form, Header


class SourceFile:
    """What is cached here may be asked for only once the file has been read to its end."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        self.forms: list[Form] = []
        self.starts: list[int] = []
        """Where each form starts."""
        self.skipped: list[tuple[int, Form]] = []
        """The same for the arms of `[if]` that are for other systems."""
        self.skipped_headers: dict[str, Header] = {}
        """The latest word of each name that those arms define."""
        self.defined_later: dict[str, Word] = {}
        """The names that it used while they were undefined, and that are defined at its end."""
        self.hidden: set[str] = set()
        """Those of them that are in a word list that is not searched."""
        self.cross_compiler: str | None = None
        """The file whose `:` and `;` compile this one for another machine."""
        self.earlier_unknown: tuple[frozenset[str], ...] = ()
        """For each file of its program that has ended before it, the names that nothing had defined."""

    def placed(self, skipped: bool = False) -> Iterator[tuple[Form, int]]:
        """Each form, with what to add to its offsets."""
        if skipped:
            return ((form, start - form.origin) for start, form in self.skipped)
        return zip(self.forms, map(sub, self.starts, map(attrgetter("origin"), self.forms)), strict=True)

    def placed_at(self, offset: int) -> tuple[Form, int]:
        """The form that has this offset, with what to add to its own."""
        place = max(bisect_right(self.starts, offset) - 1, 0)
        return self.forms[place], self.starts[place] - self.forms[place].origin

    @cached_property
    def exports(self) -> dict[str, dict[Wid, Word]]:
        found: dict[str, dict[Wid, Word]] = {}
        for form in self.forms:
            for header in form.headers:
                found.setdefault(header.name, {})[header.wordlist] = header.word
        return found

    @cached_property
    def namings(self) -> dict[Word, tuple[Naming, int]]:
        """By the symbol of its word, each place that defines one, with what to add to its offsets."""
        placed = chain(self.placed(skipped=True), self.placed())
        return {one.word.symbol: (one, shift) for form, shift in placed for one in form.namings}

    @cached_property
    def bindings(self) -> dict[str, list[tuple[Form, int, Token]]]:
        """By its name in lower case, each token that names one of the user's words, but for locals."""
        found: dict[str, list[tuple[Form, int, Token]]] = {}
        for form, shift in self.placed():
            for token in form.tokens:
                if (word := token.word) and word.path and not word.category.startswith("local"):
                    found.setdefault(word.name.lower(), []).append((form, shift, token))
        return found
