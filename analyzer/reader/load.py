"""Loads a file and all that it includes into one dictionary, re-using the forms that still read the same."""

import logging
from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple, Protocol

from analyzer.effect import Slot
from analyzer.inference.kinds import literal_slots
from analyzer.numbers import read_number
from analyzer.reader.form import Form, Memo
from analyzer.reader.reader import Reader
from analyzer.reader.roles import compiler, conditional, inputs, local_names, testing  # noqa: F401
from analyzer.reader.source import Source
from analyzer.reader.world import Register, World
from analyzer.syntax.tokens import CALL, INACTIVE, Token
from analyzer.words.dialects import Target
from analyzer.words.word import Word, builtins
from analyzer.words.wordlist import Wid

DEEPEST_INCLUDE = 40
_MOST_LOADS_OF_A_FILE = 200
_log = logging.getLogger(__name__)


class Interrupted(BaseException):
    """The result is no longer wanted, or can wait. The forms read so far are kept."""


class Reached(BaseException):
    """A load has come to the place at which it was to stop."""


class Library(Protocol):
    """What a load needs from the project."""

    def text(self, path: str) -> str | None: ...
    def resolve(self, name: str, including: str) -> str | None: ...
    def memo(self, path: str) -> Memo: ...
    def interrupted(self) -> bool: ...
    def preloaded(self, path: str) -> bool: ...
    def attends(self, path: str, load: "Load") -> bool: ...
    def lend(self, name: str, path: str, load: "Load", wordlists: Sequence[Wid]) -> Word | None: ...


class Reading(NamedTuple):
    """A file as one load has read it: its forms, and where each starts."""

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
    system = target.system
    digits = text.replace(",", ".", 1) if system.paired_reals else text
    if system.digit_marks:
        digits = digits[:-1].replace(system.digit_marks, "") + digits[-1]
    number = read_number(digits, base)
    if isinstance(number, float) and system.paired_reals:
        return (Slot(text),)  # A float of single precision, in one cell.
    return None if number is None else literal_slots(text, number, target.cell_bits, target.float_cells)


class Load:
    def __init__(self, library: Library, target: Target, roots: Sequence[str]) -> None:
        self.library = library
        self.target = target
        self.roots = roots
        self.world = World(builtins(target))
        self.files: dict[str, Reading] = {}
        """The first reading of each file. A second often skips everything, behind a guard."""
        self.lenders: set[str] = set()
        """The files outside this load whose words it uses."""
        self._open: list[str] = []
        self.stop_at: tuple[str, int] | None = None
        """A file, and the start of one of its forms."""
        self._aside = False
        self._counts: dict[str, int] = {}

    def literal(self, text: str, base: int) -> tuple[Slot, ...] | None:
        return _literal(text, base, self.target)

    def borrow(self, name: str, path: str, wordlists: Sequence[Wid] = ()) -> Word | None:
        return self.library.lend(name, path, self, wordlists or self.world.visible[Register.ORDER][::-1])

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
            reader.report("missing-include", place, f"`{name}` was not found, so its words are unknown", help)
        elif path in self._open or (once and path in self.files):
            return
        elif len(self._open) >= DEEPEST_INCLUDE:
            reader.report(
                "not-checked", place, f"`{name}` was not read: includes nest over {DEEPEST_INCLUDE} deep"
            )
        else:
            if self._counts.get(path, 0) < _MOST_LOADS_OF_A_FILE:
                reader.top.save()
                self.read(path)
            return
        reader.set(Register.BLIND, True)
        reader.top.lose()

    def read(self, path: str, text: str | None = None) -> None:
        text = self.library.text(path) or "" if text is None else text
        reading = Reading(text, [], [], [])
        self.files.setdefault(path, reading)
        self._counts[path] = self._counts.get(path, 0) + 1
        memo = self.library.memo(path)
        memo.move_to(_with_line_feeds(text))
        self._open.append(path)
        for position, form in self._forms(path, memo):
            reading.starts.append(position)
            reading.forms.append(form)
            if form.asides and self.files[path] is reading and self.library.attends(path, self):
                reading.skipped.extend(self._read_aside(path, form, position))
        self._open.pop()

    def _forms(self, path: str, memo: Memo) -> Iterator[tuple[int, Form]]:
        position, size, world, known = 0, len(memo.text), self.world, memo.forms
        stop = self.stop_at[1] if self.stop_at and self.stop_at[0] == path and not self._aside else size + 1
        while position < size:
            if position >= stop:
                raise Reached
            for form in known.get(position, ()):
                if form.holds_in(world) and (not form.borrowed or self._still_lent(form, path)):
                    form.replay(world)
                    break
            else:
                if self.library.interrupted():
                    raise Interrupted
                form = self._read_form(path, memo, position)
            form.wanted = memo.text
            yield position, form
            position += len(form.text)
        if position >= stop:
            raise Reached

    def _read_aside(self, path: str, form: Form, start: int) -> Iterator[tuple[int, Form]]:
        """Reads what a form has skipped with a copy of the dictionary, so that nothing else sees it."""
        for offset, memo in form.asides if len(self._open) < DEEPEST_INCLUDE else ():
            aside = copy(self)
            aside.world, aside.lenders, aside._aside = self.world.copy(), set(), True
            aside._open = [*self._open, path]
            for position, inner in aside._forms(path, memo):
                yield start + offset + position, inner
                yield from aside._read_aside(path, inner, start + offset + position)

    def _still_lent(self, form: Form, path: str) -> bool:
        return all(self.borrow(name, path) is word for name, word in form.borrowed.items())

    def _read_form(self, path: str, memo: Memo, start: int) -> Form:
        source = Source(memo.text)
        source.position = start
        reader = Reader(self, path, source)
        form = reader.form
        try:
            if start == 0 and source.text.startswith("#!"):
                source.position = source.line_end
            reader.read()
            while reader.draft:
                compiler.abandon(reader, len(source.text))
                reader.read()
            testing.finish(reader)
            reader.top.save()
        except Exception as error:
            _log.info("could not read %s from offset %d", path, start, exc_info=True)
            cause = (
                "it nests too deeply" if isinstance(error, RecursionError) else f"internal error: {error!r}"
            )
            place = form.tokens[0] if form.tokens else Token(start, start, CALL)
            reader.report("not-checked", place, f"this part was not checked: {cause}")
            if reader.draft:
                source.position = max(source.position - 3, start)
                source.find_word(";")
                reader.reveal(reader.draft.naming.word)
            source.refill()
            reader.overwrite(Register.STACKS, ((), (), True))
            form.reusable = False
        if source.position <= start:
            source.position = start + 1
        form.reusable = form.reusable and source.text[source.position - 1] == "\n"
        form.close(source.text[start : source.position])
        for token in form.tokens:
            if token.op == INACTIVE and token.value and ":" in (text := source.text[token.start : token.end]):
                form.asides.append((token.start - start, Memo(text)))
        form.definitions = [naming.definition() for naming in reader.namings]
        self._keep_identities(form, memo, start)
        memo.keep(start, form)
        del reader.top  # Its link back to the reader would keep this whole load from being freed.
        return form

    def _keep_identities(self, form: Form, memo: Memo, start: int) -> None:
        """Puts back the words whose meaning has not changed, so that their users need no new reading."""
        for place, entry in enumerate(form.entries):
            twin = memo.twin(start, entry)
            if twin is None or self.world.search(entry.name, entry.wordlist) is not entry.word:
                continue
            entry.word.symbol = twin.symbol
            form.entries[place] = entry._replace(word=twin)
            self.world.add(entry.name, twin, entry.wordlist)
            if form.writes.get(Register.LATEST) is entry.word:
                self.world.visible[Register.LATEST] = form.writes[Register.LATEST] = twin


def _with_line_feeds(text: str) -> str:
    """Every line end as one LF, with no offset changed."""
    return text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text
