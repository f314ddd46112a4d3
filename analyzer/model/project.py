"""A workspace's files as programs: who loads whom, and which dictionary each file is checked with."""

import os.path
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Protocol

from analyzer.language.facts import Definition
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import Wid
from analyzer.model.analysis import FileAnalysis
from analyzer.programs.debts import Debts, Ledger, Roots
from analyzer.programs.lending import Lending
from analyzer.programs.loaders import Loaders, nearest_first
from analyzer.programs.options import Options
from analyzer.reader.cursor import Cursor, read_to_cursor
from analyzer.reader.form import FormCache
from analyzer.reader.load import Interrupted, Load, Reached

_FEWEST_PORTS = 4
_MOST_PORTS_TRIED = 20
_SETTINGS = "<settings>"


class Sources(Protocol):
    """The analyzer opens no file itself. Paths are absolute."""

    def read(self, path: str) -> str | None: ...
    def resolve(self, name: str, including: str) -> str | None: ...
    def files(self) -> Sequence[str]: ...
    def interrupted(self) -> bool:
        """Whether to stop reading, by raising Interrupted."""

    def attends(self, path: str) -> bool:
        """Whether anyone looks at this file, so that what `[if]` skips in it is worth reading."""


class Project:
    """Not safe to share between threads."""

    def __init__(self, sources: Sources, options: Options) -> None:
        self.sources = sources
        self.options = options
        self._caches: dict[str, FormCache] = {}
        self._loads: dict[Roots, Load] = {}
        self._ledger = Ledger()
        self._proposed: Mapping[str, str] = {}
        self.loading: list[Load] = []
        self._analyses: dict[str, FileAnalysis] = {}
        self.loaders = Loaders(self)
        self.lending = Lending(self)

    def changed(self, path: str) -> None:
        """To be called when a file's text has changed, or it has appeared or gone."""
        if all(path in debts.read for debts in self._ledger.values()) or self.text(path) is None:
            self.loaders.forget(path)
            self.lending.forget(path)
            self._forget_loads()
            return
        relinked, names = self.loaders.includes_changed(path), self.lending.names_changed(path)
        if relinked or names is None:
            self._forget_loads()
            return
        for roots in self._ledger.reached_by(path, self.loaders.ancestors(path), names):
            self._loads.pop(roots, None)
        self._analyses.clear()

    def forget_includes(self) -> None:
        """To be called when names may lead to other files than they did."""
        self.loaders.forget()
        self._forget_loads()

    def _forget_loads(self) -> None:
        self._loads.clear()
        self._ledger.clear()
        self._analyses.clear()

    def analyze(self, path: str) -> FileAnalysis:
        if path not in self._analyses:
            self._analyses[path] = FileAnalysis(path, self.load_of(path), self.options, self._is_port)
        return self._analyses[path]

    def cursor(self, path: str, offset: int) -> Cursor:
        load = Load(self, self.options.target, self.load_of(path).roots)
        start = self.analyze(path).start_of_form(offset)
        load.stop_at = path, start
        with suppress(Reached):
            self._run(load)
        load.stop_at = None
        return read_to_cursor(load, path, start, offset)

    @contextmanager
    def proposing(self, texts: Mapping[str, str]) -> Iterator[None]:
        """For a while, these files have other texts."""
        try:
            self._proposed = texts
            for path in texts:
                self.changed(path)
            yield
        finally:
            self._proposed = {}
            for path in texts:
                self.changed(path)

    def keep_only(self, path: str) -> None:
        """Frees what is known of all but this file and what is loaded with it."""
        load = self.load_of(path)
        needed = {*load.files, *load.lenders}
        self._caches = {one: cache for one, cache in self._caches.items() if one in needed}
        self._forget_loads()

    def load_plan(self, path: str) -> list[str]:
        """The files to load in order, so that this one has what it needs. The last reaches it."""
        plan: list[str] = []
        seen: set[Roots] = set()

        def add(load: Load, last: str) -> None:
            seen.add(load.roots)
            for lender in sorted(load.lenders):
                if (other := self.load_of(lender)).roots not in seen:
                    add(other, lender)
            for root in load.roots:
                plan.append(root)
                if root == last or root in self.loaders.ancestors(last):
                    break

        add(self.load_of(path), path)
        return plan

    def locate(self, word: Word) -> tuple[FileAnalysis, Definition] | None:
        if word.path is None or word.path == _SETTINGS:
            return None
        loads = [load for load in self._loads.values() if word.path in load.files]
        for load in loads or [self.load_of(word.path)]:
            analysis = FileAnalysis(word.path, load, self.options, self._is_port)
            if definition := analysis.definition_of(word):
                return analysis, definition
        # A word that was only glimpsed is known by its name.
        analysis = self.analyze(word.path)
        named = (one for one in analysis.definitions if one.word.name.lower() == word.name)
        definition = next(named, None) if word.category == "word" else None
        return (analysis, definition) if definition else None

    def _is_port(self, path: str) -> bool:
        """Whether the folders beside its own have a file of its name, and most of those lack words too."""
        folder, name = os.path.split(path)
        twins = [
            other
            for other in self.sources.files()
            if os.path.basename(other) == name
            and os.path.dirname(os.path.dirname(other)) == os.path.dirname(folder)
        ][:_MOST_PORTS_TRIED]
        # Folders that differ only in their numbers are versions, days or lessons.
        if len({re.sub(r"\d+", "", os.path.dirname(one)) for one in twins}) < _FEWEST_PORTS:
            return False
        readings = (self.load_of(other).files[other] for other in twins)
        return 2 * sum(any(form.undefined for form in one.forms) for one in readings) > len(twins)

    # Loading.

    def load_of(self, path: str) -> Load:
        entries = self.options.entries
        if entries and path in self.load(entries).files:
            return self.load(entries)
        for root in self.loaders.roots_of(path)[:3]:
            if path in (load := self.load((root,))).files:
                return load
        return self.load((path,))

    def load(self, roots: Roots) -> Load:
        if roots not in self._loads:
            self._loads[roots] = load = Load(self, self.options.target, roots)
            try:
                self._run(load)
            except Interrupted:
                del self._loads[roots]
                self._ledger.setdefault(roots, Debts()).add(load.debts)
                raise
            self._ledger[roots] = load.debts
        return self._loads[roots]

    def _run(self, load: Load) -> None:
        self.loading.append(load)
        try:
            self._read_system(load)
            for root in load.roots:
                load.read(root)
        finally:
            self.loading.pop()

    def _read_system(self, load: Load) -> None:
        if words := self.options.words:
            lines = (f"DEFER {name} ( {' '.join(stack.strip('() ').split())} )\n" for name, stack, _ in words)
            load.read(_SETTINGS, "".join(lines))
            for name, _, description in words:
                if word := load.environment.visible.get(name.lower()):
                    word.description = description
        for path in self.options.word_files:
            load.read(path)

    # What a load asks of the project.

    def text(self, path: str) -> str | None:
        return self._proposed[path] if path in self._proposed else self.sources.read(path)

    def resolve(self, name: str, including: str) -> str | None:
        return self.sources.resolve(name, including)

    def namesake(self, name: str, including: str) -> str | None:
        """The way to a file of this name that the search for an include does not reach."""
        ending = os.sep + os.path.normpath(name)
        found = nearest_first([one for one in self.sources.files() if one.endswith(ending)], including)
        return os.path.relpath(found[0], os.path.dirname(including)) if found else None

    def interrupted(self) -> bool:
        return self.sources.interrupted()

    def preloaded(self, path: str) -> bool:
        return path in self.options.preloaded

    def attends(self, path: str, load: Load) -> bool:
        """Many loads read a file, but only one is shown for it."""
        if not self.sources.attends(path):
            return False
        return load.roots in (self.options.entries, (path,), tuple(self.loaders.roots_of(path)[:1]))

    def cache(self, path: str) -> FormCache:
        return self._caches.setdefault(path, FormCache())

    def lend(self, name: str, path: str, load: Load, wordlists: Sequence[Wid]) -> Word | None:
        return self.lending.lend(name, path, load, wordlists)
