"""A workspace's files as programs: who loads whom, and which dictionary each file is checked with."""

import os.path
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Protocol

from analyzer.analysis import FileAnalysis
from analyzer.facts import Definition
from analyzer.glance import Names, glimpse, names_in
from analyzer.options import Options
from analyzer.reader.cursor import Cursor, read_to_cursor
from analyzer.reader.form import Memo
from analyzer.reader.load import Interrupted, Load, Reached
from analyzer.words.word import Word
from analyzer.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid

_INCLUDE = re.compile(
    r"""(?ix) \\\s.* | (?<!\S) (?: (?:include|require|needs) [ \t]+ (\S+)
    | s"[ ]([^"\n]+)" \s* (?:included|required)(?!\S) )"""
)
_MOST_NESTED_LOADS = 10
_MOST_LENDERS_TRIED = 8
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
        self._memos: dict[str, Memo] = {}
        self._loads: dict[tuple[str, ...], Load] = {}
        self._proposed: Mapping[str, str] = {}
        self._loading: list[Load] = []
        self._analyses: dict[str, FileAnalysis] = {}
        self._includes: dict[str, list[str]] = {}
        self._loaders: dict[str, list[str]] | None = None
        self._ancestry: dict[str, list[str]] = {}
        self._names: dict[str, Names] = {}
        self._lenders: dict[str, list[str]] = {}

    def changed(self, path: str) -> None:
        """To be called when a file's text has changed, or it has appeared or gone."""
        self._includes.pop(path, None)
        self._names.pop(path, None)
        self._forget_loads()

    def forget_includes(self) -> None:
        """To be called when names may lead to other files than they did."""
        self._includes.clear()
        self._forget_loads()

    def _forget_loads(self) -> None:
        self._loaders = None
        for cache in (self._loads, self._analyses, self._ancestry, self._lenders):
            cache.clear()

    def analyze(self, path: str) -> FileAnalysis:
        if path not in self._analyses:
            self._analyses[path] = FileAnalysis(path, self._load_of(path), self.options, self._is_port)
        return self._analyses[path]

    def cursor(self, path: str, offset: int) -> Cursor:
        load = Load(self, self.options.target, self._load_of(path).roots)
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

    def keep_only(self, paths: Collection[str]) -> None:
        """Frees what is known of all but these files and what is loaded with them."""
        loads = [self._load_of(path) for path in paths]
        needed = {path for load in loads for path in (*load.files, *load.lenders)}
        self._memos = {path: memo for path, memo in self._memos.items() if path in needed}
        self._forget_loads()

    def definers(self, name: str, path: str) -> list[str]:
        """The other files that seem to define a name, the nearest first."""
        return [
            one for one in self._files_with(name, path) if one != path and self._seems_to_define(one, name)
        ]

    def lendable(self, path: str) -> Iterator[tuple[str, str]]:
        """The names that a file may borrow, each with its file."""
        loaded = self._load_of(path).files
        for other in _nearest_first(self.sources.files(), path):
            if other not in loaded:
                yield from ((name, other) for name in sorted(self._names_in(other).defined))

    def load_plan(self, path: str) -> list[str]:
        """The files to load in order, so that this one has what it needs. The last reaches it."""
        plan: list[str] = []
        seen: set[tuple[str, ...]] = set()

        def add(load: Load, last: str) -> None:
            seen.add(tuple(load.roots))
            for lender in sorted(load.lenders):
                if tuple((other := self._load_of(lender)).roots) not in seen:
                    add(other, lender)
            for root in load.roots:
                plan.append(root)
                if root == last or root in self._ancestors(last):
                    break

        add(self._load_of(path), path)
        return plan

    def locate(self, word: Word) -> tuple[FileAnalysis, Definition] | None:
        if word.path is None or word.path == _SETTINGS:
            return None
        loads = [load for load in self._loads.values() if word.path in load.files]
        for load in loads or [self._load_of(word.path)]:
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
        if len(twins) < _FEWEST_PORTS:
            return False
        readings = (self._load_of(other).files[other] for other in twins)
        return 2 * sum(any(form.undefined for form in one.forms) for one in readings) > len(twins)

    # Who loads whom.

    def _included_by(self, path: str) -> list[str]:
        if path not in self._includes:
            text = self.text(path) or ""
            lower = text.lower()
            mentions = "include" in lower or "require" in lower or "needs" in lower
            names = [a or b for a, b in _INCLUDE.findall(text) if a or b] if mentions else []
            resolved = (self.sources.resolve(name.strip('"'), path) for name in names)
            self._includes[path] = [one for one in resolved if one and one != path]
        return self._includes[path]

    def _ancestors(self, path: str) -> list[str]:
        """The files that include this one at any depth, the nearest first."""
        if path in self._ancestry:
            return self._ancestry[path]
        if self._loaders is None:
            self._loaders = {}
            for loader in self.sources.files():
                for included in self._included_by(loader):
                    self._loaders.setdefault(included, []).append(loader)
        found = {path: None}
        waiting = [path]
        for one in waiting:
            for loader in _nearest_first(self._loaders.get(one, ()), one):
                if loader not in found:
                    found[loader] = None
                    waiting.append(loader)
        return self._ancestry.setdefault(path, waiting[1:])

    def _roots_of(self, path: str) -> list[str]:
        ancestors = self._ancestors(path)
        assert self._loaders is not None
        return [one for one in ancestors if one not in self._loaders]

    def _load_of(self, path: str) -> Load:
        entries = self.options.entries
        if entries and path in self._load(entries).files:
            return self._load(entries)
        for root in self._roots_of(path)[:3]:
            if path in (load := self._load((root,))).files:
                return load
        return self._load((path,))

    def _load(self, roots: tuple[str, ...]) -> Load:
        if roots not in self._loads:
            self._loads[roots] = load = Load(self, self.options.target, roots)
            try:
                self._run(load)
            except Interrupted:
                del self._loads[roots]
                raise
        return self._loads[roots]

    def _run(self, load: Load) -> None:
        self._loading.append(load)
        try:
            self._read_system(load)
            for root in load.roots:
                load.read(root)
        finally:
            self._loading.pop()

    def _read_system(self, load: Load) -> None:
        if words := self.options.words:
            lines = (f"DEFER {name} ( {' '.join(stack.strip('() ').split())} )\n" for name, stack, _ in words)
            load.read(_SETTINGS, "".join(lines))
            for name, _, description in words:
                if word := load.world.visible.get(name.lower()):
                    word.description = description
        for path in self.options.word_files:
            load.read(path)

    # What a load asks of the project.

    def text(self, path: str) -> str | None:
        return self._proposed[path] if path in self._proposed else self.sources.read(path)

    def resolve(self, name: str, including: str) -> str | None:
        return self.sources.resolve(name, including)

    def interrupted(self) -> bool:
        return self.sources.interrupted()

    def preloaded(self, path: str) -> bool:
        return path in self.options.preloaded

    def attends(self, path: str, load: Load) -> bool:
        """Many loads read a file, but only one is shown for it."""
        if not self.sources.attends(path):
            return False
        return load.roots in (self.options.entries, (path,), tuple(self._roots_of(path)[:1]))

    def memo(self, path: str) -> Memo:
        return self._memos.setdefault(path, Memo())

    def lend(self, name: str, path: str, load: Load, wordlists: Sequence[Wid]) -> Word | None:
        """A word that another file defines, unless this load reads that file itself."""
        wanted = [one for one in wordlists if one not in (FORTH_WORDLIST, ROOT_WORDLIST)]
        others = (
            other
            for other in self._files_with(name, path)
            if other not in load.files and not any(root in load.roots for root in self._ancestors(other))
        )
        found: Word | None = None
        guess: Word | None = None
        for other in islice(others, _MOST_LENDERS_TRIED):
            for word, listed in self._offers(name, other, wanted):
                if word.path and word.path not in load.files:
                    found = word if listed or not found else found
                    if listed or not wanted:
                        load.lenders.add(word.path)
                        return word
            guess = guess or self._guess(name, other)
        if found and found.path:
            load.lenders.add(found.path)
        return found or guess

    def _offers(self, name: str, path: str, wordlists: list[Wid]) -> Iterator[tuple[Word, bool]]:
        """The word that a file has under this name, and whether it is in one of the lists."""
        for alone in (False, True):
            if len(self._loading) >= _MOST_NESTED_LOADS and (path,) not in self._loads and alone:
                return
            if len(self._loading) >= _MOST_NESTED_LOADS and not alone:
                continue
            lender = self._load((path,)) if alone else self._load_of(path)
            world = lender.world
            listed = next(filter(None, (world.search(name, one) for one in wordlists)), None)
            word = listed or world.visible.get(name) or world.hidden(name)
            if isinstance(word, Word) and word.path:
                yield word, listed is not None
                return
            # A loader that is itself waiting for a word has not reached the file yet.
            if lender not in self._loading:
                return

    def _guess(self, name: str, path: str) -> Word | None:
        """Files that borrow from each other cannot both be read first."""
        if not self._seems_to_define(path, name):
            return None
        return glimpse(name, path, self.text(path) or "", self.options.target)

    def _files_with(self, name: str, path: str) -> list[str]:
        """The files in which the name occurs: first those that seem to define it, then the nearest."""
        if name not in self._lenders:
            names = ((one, self._names.get(one) or self._names_in(one)) for one in self.sources.files())
            having = [one for one, there in names if name in there.used]
            self._lenders[name] = [one for one in having if self._seems_to_define(one, name)] or having
        return _nearest_first(self._lenders[name], path)

    def _names_in(self, path: str) -> Names:
        if path not in self._names:
            self._names[path] = names_in(self.text(path) or "")
        return self._names[path]

    def _seems_to_define(self, path: str, name: str) -> bool:
        return name in self._names_in(path).defined


def _nearest_first(paths: Sequence[str], origin: str) -> list[str]:
    parts = origin.split(os.sep)[:-1]
    above = [os.sep.join([*parts[:depth], ""]) for depth in range(1, len(parts) + 1)]
    return sorted(paths, key=lambda one: (-sum(map(one.startswith, above)), one.count(os.sep), one))
