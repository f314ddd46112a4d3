"""Loads a file and all that it includes into one dictionary, re-using the forms that still read the same."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple, Protocol

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.internal_errors import described
from analyzer.inference.kinds import literal_slots
from analyzer.language.blocks import BLOCK_SIZE, code_blocks, is_block_file
from analyzer.language.effect import Slot
from analyzer.language.limits import DEEPEST_INCLUDE, LARGEST_FILE, MOST_LOADS_OF_A_FILE
from analyzer.language.numbers import read_literal
from analyzer.language.source import BlockSource, Source, with_block_lines
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.text import with_blank_mark
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins
from analyzer.language.words.wordlist import Wid
from analyzer.programs.debts import Debts, Roots
from analyzer.reader.environment import Environment, Register
from analyzer.reader.form import Form, FormCache
from analyzer.reader.reader import Reader
from analyzer.reader.roles import blocks, compiler, conditional, inputs, local_names, testing  # noqa: F401


class Interrupted(BaseException):
    """The result is no longer wanted, or can wait. The forms read so far are kept."""


class Reached(BaseException):
    """A load has come to the place at which it was to stop."""


class Library(Protocol):
    """What a load needs from the project."""

    def text(self, path: str) -> str | None: ...
    def resolve(self, name: str, including: str) -> str | None: ...
    def namesake(self, name: str, including: str) -> str | None: ...
    def cache(self, path: str) -> FormCache: ...
    def interrupted(self) -> bool: ...
    def preloaded(self, path: str) -> bool: ...
    def attends(self, path: str, load: "Load") -> bool: ...
    def lend(self, name: str, path: str, load: "Load", wordlists: Sequence[Wid]) -> Word | None: ...


class SourceFile(NamedTuple):
    """A file as one load has read it: its forms, and where each starts."""

    path: str
    text: str
    starts: list[int]
    forms: list[Form]
    skipped: list[tuple[int, Form]]
    """The same for the arms of `[if]` that are for other systems."""

    def placed(self, skipped: bool = False) -> Iterator[tuple[Form, int]]:
        """Each form, with what to add to its offsets."""
        for start, form in self.skipped if skipped else zip(self.starts, self.forms, strict=True):
            yield form, start - form.origin


@lru_cache(maxsize=8192)
def _literal(text: str, base: int, target: Target) -> tuple[Slot, ...] | None:
    number = read_literal(text, base, target)
    if isinstance(number, float) and target.system.paired_reals:
        return (Slot(text),)  # A float of single precision, in one cell.
    return None if number is None else literal_slots(text, number, target.cell_bits, target.float_cells)


def _language(target: Target) -> tuple[type[Reader], dict[str, Word]]:
    if not target.system.typed:
        return Reader, builtins(target)
    from analyzer.strongforth import checker, words  # Standard Forth does not wait for these.

    return checker.TypedReader, words.builtins()


class Load:
    def __init__(self, library: Library, target: Target, roots: Roots) -> None:
        self.library = library
        self.target = target
        self.roots = roots
        self.new_reader, words = _language(target)
        self.environment = Environment(words)
        self.files: dict[str, SourceFile] = {}
        """The first reading of each file. A second often skips everything, behind a guard."""
        self.lenders: set[str] = set()
        """The files outside this load whose words it uses."""
        self.debts = Debts()
        self._open: list[str] = []
        self.stop_at: tuple[str, int] | None = None
        """A file, and the start of one of its forms."""
        self._aside = False
        self._screens: dict[str, tuple[SourceFile, set[int]]] = {}
        """For each block file, the blocks that have been loaded."""
        self._counts: dict[str, int] = {}

    def literal(self, text: str, base: int) -> tuple[Slot, ...] | None:
        return _literal(text, base, self.target)

    def borrow(self, name: str, path: str, wordlists: Sequence[Wid] = ()) -> Word | None:
        return self.library.lend(
            name, path, self, wordlists or self.environment.visible[Register.ORDER][::-1]
        )

    def include(self, reader: Reader, place: Token, name: str, once: bool) -> None:
        path = self.library.resolve(name, reader.path)
        if path:
            reader.form.links.append((place.start, place.end, path))
        if path and self.library.preloaded(path):
            return
        if self._aside:
            pass
        elif path is None or self.library.text(path) is None:
            help = "add its folder to `include` in .forth-lsp.toml, or give it with -I"
            if namesake := self.library.namesake(name, reader.path):
                help = f"if `{namesake}` is meant, {help}"
            reader.report("missing-include", place, f"`{name}` was not found, so its words are unknown", help)
        elif path in self._open or (once and path in self.files):
            return
        elif len(self._open) >= DEEPEST_INCLUDE:
            reader.report(
                "not-checked", place, f"`{name}` was not read: includes nest over {DEEPEST_INCLUDE} deep"
            )
        elif self._counts.get(path, 0) >= MOST_LOADS_OF_A_FILE:
            message = f"`{name}` was not read again: it is included over {MOST_LOADS_OF_A_FILE} times"
            reader.report("not-checked", place, message)
            return
        else:
            reader.top.save()
            self.read(path)
            return
        reader.set(Register.NAMES_UNKNOWN, True)
        reader.top.lose()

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

    def _begin(self, path: str, text: str | None = None) -> tuple[SourceFile, FormCache]:
        text = self.library.text(path) or "" if text is None else text
        reading = SourceFile(path, text, [], [], [])
        self.files.setdefault(path, reading)
        self.debts.read[path] = None
        self._counts[path] = self._counts.get(path, 0) + 1
        cache = self.library.cache(path)
        cache.blocks = is_block_file(path, text)
        cache.move_to(with_block_lines(text) if cache.blocks else _with_line_feeds(with_blank_mark(text)))
        return reading, cache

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
        (reading, done), cache = self._screens[path], self.library.cache(path)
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
            place = len(starts) if not cache.blocks else bisect_right(starts, position)
            starts.insert(place, position)
            reading.forms.insert(place, form)
            forms.append(form)
            if form.asides and self.files[path] is reading and self.library.attends(path, self):
                reading.skipped.extend(self._read_aside(path, form, position))
        return forms

    def _forms(self, path: str, cache: FormCache, position: int, end: int) -> Iterator[tuple[int, Form]]:
        environment, known = self.environment, {} if cache.blocks else cache.forms
        stop = self.stop_at[1] if self.stop_at and self.stop_at[0] == path and not self._aside else -1
        while position != stop and position < end:
            for form in known.get(position, ()):
                if form.holds_in(environment) and (not form.imported or self._still_lent(form, path)):
                    form.replay(environment)
                    break
            else:
                if self.library.interrupted():
                    raise Interrupted
                form = self._read_form(path, cache, position, end)
            form.wanted = cache.text
            yield position, form
            position += len(form.text)
        if position == stop:
            raise Reached

    def _read_aside(self, path: str, form: Form, start: int) -> Iterator[tuple[int, Form]]:
        """Reads what a form has skipped with a copy of the dictionary, so that nothing else sees it."""
        for offset, cache in form.asides if len(self._open) < DEEPEST_INCLUDE else ():
            aside = copy(self)
            aside.environment, aside.lenders, aside._aside = self.environment.copy(), set(), True
            aside._open = [*self._open, path]
            for position, inner in aside._forms(path, cache, 0, len(cache.text)):
                yield start + offset + position, inner
                yield from aside._read_aside(path, inner, start + offset + position)

    def _still_lent(self, form: Form, path: str) -> bool:
        return all(self.borrow(name, path) is word for name, word in form.imported.items())

    def _read_form(self, path: str, cache: FormCache, start: int, end: int) -> Form:
        source = (BlockSource if cache.blocks else Source)(cache.text)
        source.position, source.limit = start, end
        reader = self.new_reader(self, path, source)
        form = reader.form
        try:
            if start == 0 and source.text.startswith(("#!", " #!")):
                source.position = source.line_end
            reader.read()
            while reader.draft:
                compiler.abandon(reader, len(source.text))
                reader.read()
            testing.finish(reader)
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
            reader.overwrite(Register.STACKS, ((), (), True))
            form.reusable = False
        if source.position <= start:
            source.position = start + 1
        form.reusable = form.reusable and source.text[source.position - 1] == "\n"
        form.close(source.text[start : source.position])
        for token in form.tokens:
            text = source.text[token.start : token.end] if token.op == Op.INACTIVE and token.value else ""
            if ":" in text or "{" in text:
                form.asides.append((token.start - start, cache.aside(start, text)))
        form.namings = reader.namings
        self._keep_identities(form, cache, start)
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
            header.word.symbol = twin.symbol
            form.headers[place] = header._replace(word=twin)
            self.environment.add(header.name, twin, header.wordlist)
            if form.writes.get(Register.LATEST) is header.word:
                self.environment.visible[Register.LATEST] = form.writes[Register.LATEST] = twin


def _with_line_feeds(text: str) -> str:
    """Every line end as one LF, with no offset changed."""
    return text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text
