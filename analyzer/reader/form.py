"""A form is a run of whole lines that starts and ends outside any definition: the unit of re-analysis."""

import re
from collections.abc import Container, Sequence
from functools import cached_property
from itertools import accumulate
from types import MappingProxyType
from typing import Any, NamedTuple

from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.claim import Claim
from analyzer.inference.routine import Routine
from analyzer.language.facts import Definition, Step
from analyzer.language.flow.body import Body
from analyzer.language.source import BlockSource, Source
from analyzer.language.syntax.tokens import Token
from analyzer.language.text import unchanged_ends
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import Wid
from analyzer.reader.draft import Naming
from analyzer.reader.environment import Environment, Key, Register

_MOST_VERSIONS = 4
_LINE = re.compile(r"\s*[^\n]*\n")
_NO_ITEMS: Any = ()
_NO_ENTRIES: Any = MappingProxyType({})


class Header(NamedTuple):
    """A word put into a word list."""

    name: str
    word: Word
    wordlist: Wid
    shadows: Word | None


class Transfer(NamedTuple):
    """A cell that interpreted code stores, or an execution token that it gives to one of the user's words."""

    token: Token
    receiver: str
    """A name in lower case, or none where `,` lays it down."""
    input: int | None
    """Which input of the receiver it is, counted from the top, unless it is stored there."""
    value: object


class Form:
    """Its offsets are those of the text that it was first read in, where it started at `origin`."""

    def __init__(self, origin: int) -> None:
        self.origin = origin
        self.text = ""
        self.tokens: list[Token] = []
        self.inner: list[Token] = []
        """The words inside a token: the types of a StrongForth signature."""
        self.steps: dict[Token, Step] = {}
        """In StrongForth, the types around each compiled word. They take the place of `bodies`."""
        self.namings: list[Naming] = []
        self.routines: list[Routine] = []
        self.diagnostics: list[Diagnostic] = []
        """The faults in its text. Those of its routines are found by inference."""
        self.undefined: list[Token] = []
        self.transfers: list[Transfer] = []
        self.tests: list[tuple[int, int]] = []
        self.links: list[tuple[int, int, str]] = []
        """Where it names a file, and the path that this leads to."""
        self.heading: str | None = None
        self.reads: dict[Key, Any] = {}
        """What it has found under each key. Once it is closed, two tuples take the place of this."""
        self.keys: tuple[Key, ...] = ()
        self._found: tuple[Any, ...] = ()
        self.imported: dict[str, Word | None] = {}
        self.searches: dict[tuple[str, Wid | None], Word | None] = {}
        """What it found under a name in one word list, or in any."""
        self._by_order: tuple[tuple[tuple[Wid, ...], dict[str, Word | None]], ...] = ()
        """Where it changes the search order: what it found under each."""
        self.imported_from: dict[tuple[str, Wid], Word | None] = {}
        self.writes: dict[Key, Any] = {}
        self.headers: list[Header] = []
        self.asides: list[tuple[int, FormCache]] = []
        """The code that it skips, and how far into it each part starts."""
        self.wanted = ""
        """The text of its file when a load last used it."""
        self.reusable = True
        self.looks_ahead = False
        """Whether it rests on the text after it, so that any edit there may change it."""
        self.names_unknown = False
        """Whether words may have been defined before it that we could not see."""
        self.checked: Any = None
        """What `analyzer.checks` has found in it, once asked."""

    @cached_property
    def definitions(self) -> list[Definition]:
        return [naming.definition() for naming in self.namings]

    @property
    def bodies(self) -> list[tuple[Body, Claim]]:
        """Of the routines whose control words balance. They are inferred first, which settles each claim."""
        return [(one.body, one.claim) for one in self.routines if one.body and one.verdict]

    def leave_order(self, order: tuple[Wid, ...], own: Container[Word]) -> None:
        """Sets aside the names that it has read in this search order, but for those of its own words."""
        names = {key: self.reads.pop(key) for key in list(self.reads) if isinstance(key, str)}
        self._by_order += ((order, {name: word for name, word in names.items() if word not in own}),)

    def close(self, text: str) -> None:
        """A large project has 100,000 forms, and an empty list or table is a tenth of what most need."""
        self.text, self.keys, self._found = text, tuple(self.reads), tuple(self.reads.values())
        self.reads = _NO_ENTRIES
        self.inner, self.steps = self.inner or _NO_ITEMS, self.steps or _NO_ENTRIES
        self.namings, self.routines = self.namings or _NO_ITEMS, self.routines or _NO_ITEMS
        self.diagnostics, self.undefined = self.diagnostics or _NO_ITEMS, self.undefined or _NO_ITEMS
        self.transfers, self.tests = self.transfers or _NO_ITEMS, self.tests or _NO_ITEMS
        self.links, self.asides = self.links or _NO_ITEMS, self.asides or _NO_ITEMS
        self.imported, self.imported_from = self.imported or _NO_ENTRIES, self.imported_from or _NO_ENTRIES
        self.searches, self.headers = self.searches or _NO_ENTRIES, self.headers or _NO_ITEMS

    @property
    def is_placeless(self) -> bool:
        """Whether it leaves nothing that would have to be traced back to one place in its file."""
        leaves = self.namings or self.headers or self.routines or self.transfers or self.tests or self.links
        faults = self.undefined or self.diagnostics or self.asides or self.looks_ahead
        return not (leaves or faults) and all(isinstance(key, Register) for key in self.writes)

    @property
    def is_plain(self) -> bool:
        """Whether it rests only on what it has looked up, and leaves the search order alone."""
        elsewhere = self.searches or self._by_order or self.imported or self.imported_from
        return self.reusable and not (elsewhere or self.looks_ahead or Register.ORDER in self.writes)

    def found(self, key: Key) -> Any:
        return self._found[self.keys.index(key)] if key in self.keys else None

    def holds_in(self, environment: Environment) -> bool:
        if not self.reusable or tuple(map(environment.visible.get, self.keys)) != self._found:
            return False
        if not (self.searches or self._by_order):
            return True
        for (name, wordlist), word in self.searches.items():
            if (environment.search(name, wordlist) if wordlist else environment.hidden(name)) is not word:
                return False
        return all(
            environment.find(name, order) is word
            for order, names in self._by_order
            for name, word in names.items()
        )

    def replay(self, environment: Environment) -> None:
        if self._by_order:
            environment.reorder(self.writes[Register.ORDER])
        environment.visible.update(self.writes)
        for name, word, wordlist, _ in self.headers:
            environment.add(name, word, wordlist)


class Stretch:
    """Plain forms in a row that add to one word list, to be compared and replayed at once."""

    def __init__(self, forms: Sequence[Form], wordlist: Wid) -> None:
        self.forms, self._wordlist = tuple(forms), wordlist
        *self.offsets, self.length = accumulate((len(form.text) for form in forms), initial=0)
        self._writes: dict[Key, Any] = {}
        self._words: dict[str, Word] = {}
        reads: dict[Key, Any] = {}
        for form in reversed(forms):
            own = {header.name: header.word for header in form.headers}
            for key in (*form.writes, *own):
                reads.pop(key, None)
            reads.update(zip(form.keys, form._found, strict=True))
            self._writes, self._words = form.writes | self._writes, own | self._words
        self._keys, self._found = tuple(reads), tuple(reads.values())

    def holds_in(self, environment: Environment) -> bool:
        found = tuple(map(environment.visible.get, self._keys))
        return found == self._found and environment.first_searched == self._wordlist

    def replay(self, environment: Environment) -> None:
        environment.visible.update(self._writes)
        environment.add_to_first_searched(self._words)


class FormCache:
    """The forms read so far in one file, by where they start in its latest text."""

    def __init__(self, text: str = "") -> None:
        self.text = text
        self.blocks = False
        """Whether it is a block file, whose forms are not kept."""
        self.forms: dict[int, tuple[Form, ...]] = {}
        self.stretches: dict[int, Stretch] = {}
        self.is_edited = False
        """Only then are stretches worth their memory."""
        self._edited: dict[tuple[str, Word | None], Word] = {}
        self._lines: dict[str, Form] = {}
        """Tables and fonts repeat their lines, so a form that only works on the stacks serves for each."""

    def move_to(self, source: Source) -> None:
        """Keeps the forms before and after what has changed."""
        old, text, self.blocks = self.text, source.text, isinstance(source, BlockSource)
        if text == old:
            return
        self.text = text
        prefix, suffix = unchanged_ends(old, text)
        changed_end, shift = len(old) - suffix, len(text) - len(old)
        kept, self._edited, self._lines = {}, {}, {}
        for start, forms in self.forms.items():
            # A version that no load has wanted since the last edit was made for a passing state of the text.
            forms = forms if len(forms) == 1 else tuple(f for f in forms if f.wanted is old) or forms[:1]
            if start >= changed_end and start > prefix:
                kept[start + shift] = forms
                continue
            for form in forms:
                if form.looks_ahead or start + len(form.text) >= prefix:
                    self._edited |= {(e.name, e.shadows): e.word for one in forms for e in one.headers}
                    break
            else:
                kept[start] = forms
        self.forms, self.is_edited = kept, bool(old)
        self.stretches = {
            start + shift * (start > prefix): one
            for start, one in self.stretches.items()
            if start + one.length < prefix or (start >= changed_end and start > prefix)
        }

    def keep(self, start: int, form: Form) -> None:
        self.forms[start] = (form, *self.forms.get(start, ()))[:_MOST_VERSIONS]
        if form.is_placeless and start and self.text[start - 1] == "\n":
            self._lines[form.text] = form

    def alike(self, start: int) -> tuple[Form, ...]:
        """A form with the text of the line that starts here, which is then kept for this place too."""
        line = _LINE.match(self.text, start) if self._lines and self.text[start - 1] == "\n" else None
        if line is None or (form := self._lines.get(line[0])) is None:
            return ()
        self.forms[start] = (form,)
        return (form,)

    def aside(self, start: int, text: str) -> "FormCache":
        """For code that the form here skips: what an earlier reading kept of it, if anything."""
        earlier = (cache for form in self.forms.get(start, ()) for _, cache in form.asides)
        return next((cache for cache in earlier if cache.text == text), None) or FormCache(text)

    def twin(self, start: int, header: Header) -> Word | None:
        """The word that an earlier reading made here, if its users would not see a difference."""
        earlier = [self._edited.get((header.name, header.shadows))] if self._edited else []
        for form in self.forms.get(start, ()):
            earlier += [e.word for e in form.headers if (e.name, e.shadows) == (header.name, header.shadows)]
        return next((word for word in earlier if word and word.means_the_same(header.word)), None)
