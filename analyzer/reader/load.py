"""Loads a file and all that it includes into one dictionary, re-using the forms that still read the same."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from functools import lru_cache
from typing import NamedTuple, Protocol

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.internal_errors import described
from analyzer.language.blocks import BLOCK_SIZE, code_blocks
from analyzer.language.effect import Kind, Slot
from analyzer.language.limits import DEEPEST_INCLUDE, LARGEST_FILE, MOST_LOADS_OF_A_FILE
from analyzer.language.numbers import literal_slots, read_literal
from analyzer.language.source import BlockSource, Source, source_of
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, Wid
from analyzer.programs.options import Options
from analyzer.programs.planner import Plan
from analyzer.reader import tests
from analyzer.reader.environment import Environment, Register
from analyzer.reader.form import Form, FormCache, Stretch
from analyzer.reader.imports import Imports
from analyzer.reader.reader import Reader
from analyzer.reader.source_file import SourceFile
from analyzer.reader.state import Inclusion
from analyzer.types.summary import same_types

_STRETCH = 12
"""Forms."""
_DEFINES_OR_TESTS = re.compile(r"(?i)[:{]|(?:constant|variable|value|create|defer)\s")
SETTINGS = "<settings>"
"""The path of the words that the settings declare."""


class Interrupted(BaseException):
    """The result is no longer wanted, or can wait. The forms read so far are kept."""


class Reached(BaseException):
    """A load has come to the place at which it was to stop."""


class Library(Protocol):
    """What a load needs from the project."""

    options: Options

    def text(self, path: str) -> str | None: ...
    def resolve(self, name: str, including: str, uploaded: bool = False) -> str | None: ...
    def namesake(self, name: str, including: str) -> str | None: ...
    def cache(self, path: str, target: Target) -> FormCache: ...
    def interrupted(self) -> bool: ...
    def attends(self, path: str, plan: Plan) -> bool: ...


class Language(NamedTuple):
    reader: type[Reader]
    environment: Environment
    """As the system starts. Each load works on a copy."""


class Extent(NamedTuple):
    """How far a load goes."""

    wanted: frozenset[str] = frozenset()
    """It stops when these files have ended, if there are any."""
    cursor: tuple[str, int] | None = None
    """It stops in this file, at the form that starts there."""


@lru_cache(maxsize=8192)
def _literal(text: str, base: int, target: Target) -> tuple[Slot, ...] | None:
    number = read_literal(text, base, target)
    if isinstance(number, float) and text.lower().replace("d", "", 1).isdigit():
        # gforth takes no such float, so `7d00` is a cell in a base that we have not seen set.
        return (Slot(text, Kind.NUMBER),)
    if isinstance(number, float) and target.system.paired_reals:
        return (Slot(text),)  # A float of single precision, in one cell.
    return None if number is None else literal_slots(text, number, target.cell_bits, target.float_cells)


class Load:
    def __init__(
        self, library: Library, plan: Plan, language: Language, imports: Imports, extent: Extent
    ) -> None:
        self.library = library
        self.plan = plan
        self.target = plan.target
        self.language = language
        self.imports = imports
        self.extent = extent
        self.environment = language.environment.copy()
        self.environment.visible[Register.BASE] = plan.base
        self.begun: dict[str, SourceFile] = {}
        """The first reading of each file. A second often skips everything, behind a guard."""
        self.files: dict[str, SourceFile] = {}
        """Those that have ended."""
        self.complete = False
        self._open: list[str] = []
        self._aside = False
        self._screens: dict[str, tuple[SourceFile, set[int]]] = {}
        """For each block file, the blocks that have been loaded."""
        self._counts: dict[str, int] = {}
        self._missing: set[str] = set()
        self._unknown: tuple[frozenset[str], ...] = ()

    def run(self) -> None:
        with suppress(Reached):
            self._declare_words()
            for path in (*self.library.options.word_files, *self.plan.roots):
                self.read(path)
            self.complete = True
            self.files |= self.begun

    def _declare_words(self) -> None:
        if words := self.library.options.words:
            lines = (f"DEFER {name} ( {' '.join(stack.strip('() ').split())} )\n" for name, stack, _ in words)
            self.read(SETTINGS, "".join(lines))
            for name, _, description in words:
                if word := self.environment.visible.get(name.lower()):
                    word.description = description

    def literal(self, text: str, base: int) -> tuple[Slot, ...] | None:
        return _literal(text, base, self.target)

    def imported(self, name: str, path: str, wordlists: Sequence[Wid] = ()) -> Word | None:
        return self.imports.find(name, path, wordlists or self.environment.visible[Register.ORDER][::-1])

    def resolve(self, name: str, including: str, uploaded: bool = False) -> str | None:
        return self.library.resolve(name, including, uploaded)

    def text_of(self, path: str) -> str | None:
        return self.library.text(path)

    def include(
        self, name: str, including: str, once: bool, uploaded: bool, before: Callable[[], None]
    ) -> Inclusion:
        path = self.resolve(name, including, uploaded)
        if path in self.library.options.preloaded:
            return Inclusion(path)
        if path in self.plan.skipped:
            return Inclusion(path, passed_over=True)
        if self._aside:
            return Inclusion(path, seen=False)
        if path is None or self.library.text(path) is None:
            return self._not_found(name, including, path)
        if path in self._open or (once and path in self.begun):
            return Inclusion(path)
        if len(self._open) >= DEEPEST_INCLUDE:
            message = f"`{name}` was not read: includes nest over {DEEPEST_INCLUDE} deep"
            return Inclusion(path, False, "not-checked", message)
        if self._counts.get(path, 0) >= MOST_LOADS_OF_A_FILE:
            message = f"`{name}` was not read again: it is included over {MOST_LOADS_OF_A_FILE} times"
            return Inclusion(path, True, "not-checked", message)
        before()
        self.read(path)
        return Inclusion(path)

    def _not_found(self, name: str, including: str, path: str | None) -> Inclusion:
        """A program is told once of each library that it lacks: the folder that the name starts with."""
        library = next((part for part in re.split(r"[/\\]", name) if part.strip(".~")), name)
        if library in self._missing:
            return Inclusion(path, seen=False)
        self._missing.add(library)
        help = "add its folder to `include` in .forth-lsp.toml, or give it with -I"
        if namesake := self.library.namesake(name, including):
            help = f"if `{namesake}` is meant, {help}"
        return Inclusion(
            path, False, "missing-include", f"`{name}` was not found, so its words are unknown", help
        )

    def read(self, path: str, text: str | None = None) -> None:
        reading, cache = self._begin(path, text)
        self._open.append(path)
        if len(reading.text) > LARGEST_FILE:
            self._pass_over(reading)
        elif cache.blocks:
            self._screens[path] = reading, set()
            self.read_blocks(path, code_blocks(reading.text))
        else:
            self._read_part(reading, cache, 0, len(cache.text))
        self._open.pop()
        if self.begun[path] is reading:
            self._end(reading)

    def _begin(self, path: str, text: str | None = None) -> tuple[SourceFile, FormCache]:
        text = self.library.text(path) or "" if text is None else text
        reading = SourceFile(path, text)
        self.begun.setdefault(path, reading)
        self._counts[path] = self._counts.get(path, 0) + 1
        cache = self.library.cache(path, self.target)
        cache.move_to(source_of(path, text))
        reading.cross_compiler = self.imports.cross_compiler(path)
        builtins = self.environment.builtins
        for name, word in self.imports.overrides(path, builtins):
            if self.environment.search(name, FORTH_WORDLIST) is builtins[name]:
                self.environment.add(name, word, FORTH_WORDLIST)
        return reading, cache

    def _end(self, reading: SourceFile) -> None:
        """Notes what the dictionary now says of the file's undefined names, as later files change it."""
        environment = self.environment
        forms = (form for form in reading.forms if form.undefined and not form.names_unknown)
        names = {token.value.lower() for form in forms for token in form.undefined}
        reading.defined_later = {name: word for name in names if (word := environment.visible.get(name))}
        reading.hidden = {
            name for name in names.difference(reading.defined_later) if environment.hidden(name)
        }
        reading.earlier_unknown = self._unknown
        if unknown := frozenset(names.difference(reading.defined_later, reading.hidden)):
            self._unknown += (unknown,)
        self.files[reading.path] = reading
        wanted = self.extent.wanted
        if self._open and reading.path in wanted and wanted <= self.files.keys():
            raise Reached

    def _pass_over(self, reading: SourceFile) -> None:
        form = Form(0)
        message = f"this file was not checked: it has more than {LARGEST_FILE:,} characters"
        form.diagnostics.append(diagnostic("not-checked", 0, 0, message))
        reading.starts.append(0)
        reading.forms.append(form)
        self.environment.visible[Register.NAMES_UNKNOWN] = True

    def read_blocks(self, path: str, numbers: Iterable[int]) -> None:
        """Each block is read once, when it is first loaded."""
        if path not in self._screens:
            self._screens[path] = self._begin(path)[0], set()
        (reading, done), cache = self._screens[path], self.library.cache(path, self.target)
        for number in numbers if len(self._open) < DEEPEST_INCLUDE else ():
            self._open.append(path)
            while number not in done and 0 <= (start := number * BLOCK_SIZE) < len(cache.text):
                done.add(number)
                # A definition may have run on into this block.
                place = bisect_right(reading.starts, start) - 1
                reached = reading.starts[place] + len(reading.forms[place].text) if place >= 0 else 0
                forms = self._read_part(reading, cache, max(start, reached), start + BLOCK_SIZE)
                number += any(
                    token.word and token.word.role == Role.NEXT_BLOCK
                    for form in forms
                    for token in form.tokens
                )
            self._open.pop()

    def _read_part(self, reading: SourceFile, cache: FormCache, start: int, end: int) -> list[Form]:
        path, starts, forms = reading.path, reading.starts, []
        for position, form in self._forms(path, cache, start, min(end, len(cache.text))):
            if cache.blocks:
                starts.insert(place := bisect_right(starts, position), position)
                reading.forms.insert(place, form)
            else:
                starts.append(position)
                reading.forms.append(form)
            forms.append(form)
            if form.asides and self.begun[path] is reading and self.library.attends(path, self.plan):
                reading.skipped.extend(self._read_aside(reading, form, position))
        return forms

    def _forms(self, path: str, cache: FormCache, position: int, end: int) -> Iterator[tuple[int, Form]]:
        environment, known = self.environment, {} if cache.blocks else cache.forms
        cursor = self.extent.cursor
        stop = cursor[1] if cursor and cursor[0] == path and not self._aside else -1
        merging, row = cache.is_edited and not cache.blocks and stop < 0, list[Form]()
        while position != stop and position < end:
            if merging and (stretch := cache.stretches.get(position)) and stretch.holds_in(environment):
                stretch.replay(environment)
                yield from zip(map(position.__add__, stretch.offsets), stretch.forms, strict=True)
                position, row = position + stretch.length, []
                continue
            for form in known.get(position) or cache.alike(position):
                if form.holds_in(environment) and (
                    not (form.imported or form.imported_from) or self._still_imported(form, path)
                ):
                    form.replay(environment)
                    break
            else:
                if self.library.interrupted():
                    raise Interrupted
                form = self._read_form(path, cache, position, end)
            form.wanted = cache.text
            yield position, form
            position += len(form.text)
            if merging:
                row = self._merge(cache, row, form, position)
        if position == stop:
            raise Reached

    def _merge(self, cache: FormCache, row: list[Form], form: Form, end: int) -> list[Form]:
        """Gives the row with this form at its end, or a new row once that has become a stretch."""
        wordlist = self.environment.first_searched
        if not (wordlist and form.is_plain) or any(one.wordlist != wordlist for one in form.headers):
            return []
        if len(row := [*row, form]) < _STRETCH:
            return row
        stretch = Stretch(row, wordlist)
        cache.stretches[end - stretch.length] = stretch
        return []

    def _read_aside(self, reading: SourceFile, form: Form, start: int) -> Iterator[tuple[int, Form]]:
        """Reads what a form has skipped with a copy of the dictionary, so that no loaded code sees it.

        The arms for one system build on each other, so a name that is lacking may be from an earlier one.
        """
        path = reading.path
        for offset, cache in form.asides if len(self._open) < DEEPEST_INCLUDE else ():
            aside = copy(self)
            aside.environment, aside._aside = self.environment.copy(), True
            aside._open = [*self._open, path]
            for name, header in reading.skipped_headers.items():
                if name not in aside.environment.visible:
                    aside.environment.add(name, header.word, header.wordlist)
            for position, inner in aside._forms(path, cache, 0, len(cache.text)):
                yield start + offset + position, inner
                reading.skipped_headers |= {header.name: header for header in inner.headers}
                yield from aside._read_aside(reading, inner, start + offset + position)

    def _still_imported(self, form: Form, path: str) -> bool:
        return all(self.imported(name, path) is word for name, word in form.imported.items()) and all(
            self.imported(name, path, (wordlist,)) is word
            for (name, wordlist), word in form.imported_from.items()
        )

    def _read_form(self, path: str, cache: FormCache, start: int, end: int) -> Form:
        source = (BlockSource if cache.blocks else Source)(cache.text)
        source.position, source.limit = start, end
        reader = self.language.reader(self, path, source)
        form = reader.form
        try:
            if start == 0 and source.text.startswith(("#!", " #!")):
                source.position = source.line_end
            reader.read()
            while reader.draft:
                reader.abandon(len(source.text))
                reader.read()
            tests.finish(reader)
            reader.top.save()
        except Exception as error:
            place = form.tokens[0] if form.tokens else Token(start, start, Op.CALL)
            reader.report(
                "not-checked",
                place,
                f"this part was not checked: {described(error, path, source.text, start)}",
            )
            if reader.draft:
                source.position = max(source.position - 3, start)
                source.find_word(";")
            if word := reader.draft.naming.word if reader.draft else reader.closing:
                reader.reveal(word)
            source.refill()
            reader.set(Register.STACKS, ((), (), True))
            form.reusable = False
        if source.position <= start:
            source.position = start + 1
        form.looks_ahead = form.looks_ahead or source.text[source.position - 1] != "\n"
        for token in form.tokens:
            text = source.text[token.start : token.end] if token.op == Op.INACTIVE and token.value else ""
            if _DEFINES_OR_TESTS.search(text):
                form.asides.append((token.start - start, cache.aside(start, text)))
        if Register.ORDER in form.writes:
            form.leave_order(form.writes[Register.ORDER], reader.fresh)
        self._keep_identities(form, cache, start)
        form.close(source.text[start : source.position])
        if not cache.blocks:
            cache.keep(start, form)
        del reader.top  # Its link back to the reader would keep this whole load from being freed.
        return form

    def _keep_identities(self, form: Form, cache: FormCache, start: int) -> None:
        """Puts back the words whose meaning has not changed, so that their users need no new reading."""
        for place, header in enumerate(form.headers):
            twin = cache.twin(start, header)
            if twin is None or self.environment.search(header.name, header.wordlist) is not header.word:
                continue
            if not same_types(twin, header.word, self.target):
                continue
            header.word.symbol = twin.symbol
            form.headers[place] = header._replace(word=twin)
            self.environment.add(header.name, twin, header.wordlist)
            if form.writes.get(Register.LATEST) is header.word:
                self.environment.visible[Register.LATEST] = form.writes[Register.LATEST] = twin
