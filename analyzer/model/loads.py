"""Reads programs as they were planned, and keeps each load until an edit reaches it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import TypeVar

from analyzer.index.foreign import may_define_words
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word, builtins
from analyzer.model.foreign_words import ForeignWords
from analyzer.model.suppliers import Suppliers
from analyzer.programs.options import Options
from analyzer.programs.planner import Plan, Planner
from analyzer.programs.sources import Sources
from analyzer.reader.cursor import Cursor, read_to_cursor, reader_to_cursor
from analyzer.reader.environment import Environment
from analyzer.reader.form import FormCache
from analyzer.reader.imports import Imports
from analyzer.reader.load import Extent, Language, Load
from analyzer.reader.reader import Reader
from analyzer.reader.source_file import SourceFile

Result = TypeVar("Result")
_DEEPEST_SUPPLY = 16
_MOST_READINGS = 7


class _ReadFirst(BaseException):
    def __init__(self, plan: Plan, path: str) -> None:
        self.plan, self.path = plan, path


@cache
def _language(target: Target) -> Language:
    if not target.system.typed:
        return Language(Reader, Environment(builtins(target)))
    from analyzer.strongforth import checker, words  # Standard Forth does not wait for these.

    return Language(checker.TypedReader, Environment(words.builtins()))


class Loads:
    def __init__(self, sources: Sources, text: Callable[[str], str | None], options: Options) -> None:
        self.options = options
        self._sources = sources
        self._text = text
        self._planner: Planner | None = None
        self._changed: set[str] = set()
        self._caches: dict[tuple[str, Target], FormCache] = {}
        self._loads: dict[Plan, Load] = {}
        self._depth = 0
        self._current: set[Plan] = set()
        """The loads that have been made or found valid since the last edit."""
        self._readings: dict[str, list[SourceFile]] = {}
        self._foreign: ForeignWords | None = None

    @property
    def planner(self) -> Planner:
        if self._planner is None:
            self._planner = Planner(self._sources, self._text, self.options)
        elif self._changed:
            resolver = self._planner.resolver
            self._planner.update(self._changed)
            if resolver is not self._planner.resolver:
                self._loads.clear()
        self._changed.clear()
        return self._planner

    def changed(self, path: str) -> None:
        self._changed.add(path)
        if may_define_words(path):
            self._foreign = None
        self._loads = {plan: load for plan, load in self._loads.items() if path not in load.begun}
        self._current.clear()
        self._readings.pop(path, None)

    def forget_includes(self) -> None:
        if self._planner:
            self.planner.start_afresh()
        self._loads.clear()

    def keep_only(self, paths: Collection[str]) -> None:
        """Frees what is known of other files."""
        self._caches = {key: cache for key, cache in self._caches.items() if key[0] in paths}
        self._readings = {path: files for path, files in self._readings.items() if path in paths}
        self._loads = {
            plan: load for plan, load in self._loads.items() if all(one in paths for one in load.begun)
        }
        self._current.clear()

    def file(self, path: str) -> tuple[SourceFile, Load]:
        """As it is read in the program in which it is checked."""
        plans = (self.planner.plan(roots, path) for roots in self.planner.programs_for(path))
        loads = (self._unnested(partial(self.through, plan, path)) for plan in plans)
        load = next(one for one in loads if path in one.files)
        return load.files[path], load

    def in_every_program(self, path: str) -> Iterator[SourceFile]:
        """A file that several loaders include may bind its names otherwise in each."""
        for root in self.planner.graph.loaders_of(path):
            load = self._unnested(partial(self.through, self.planner.plan((root,), path), path))
            if path in load.files:
                yield load.files[path]

    def readings_of(self, word: Word) -> list[SourceFile]:
        """Of the present text of the file that defines it, in any load so far."""
        foreign = self._foreign.file_of(word) if self._foreign else None
        return [foreign] if foreign else self._readings.get(word.path or "", [])

    def is_foreign(self, path: str) -> bool:
        return self._foreign is not None and path in self._foreign.texts

    def cursor(self, path: str, start: int, offset: int) -> Cursor:
        home = self.file(path)[1]
        load = Load(self, home.plan, home.language, home.imports, Extent(cursor=(path, start)))
        load.run()
        load.extent = Extent()
        reader = reader_to_cursor(load, path, start, offset)
        if load.target.system.typed:
            from analyzer.strongforth.cursor import typed_cursor

            return typed_cursor(reader)
        return read_to_cursor(reader)

    def through(self, plan: Plan, path: str) -> Load:
        """A load that has gone at least to the end of this file, if it includes that at all."""
        load = self._loads.get(plan)
        if load and (load.complete or path in load.files):
            if plan in self._current:
                return load
            with self._nested(plan, path):
                if load.imports.still_hold():
                    self._current.add(plan)
                    return load
        # Each new request goes twice as far, so that asking for file after file stays linear.
        files = list(self.planner.order(plan.roots).files)
        reach = 2 * len(load.begun) if load and plan in self._current and not plan.skipped else 0
        wanted = frozenset([path, *files[:reach][-1:]])
        load = Load(self, plan, _language(plan.target), Imports(Suppliers(self, plan)), Extent(wanted))
        with self._nested(plan, path):
            load.run()
        del load.environment  # It is large, and the files have all that later questions need.
        self._loads[plan] = load
        self._current.add(plan)
        for one, file in load.files.items():
            known = self._readings.setdefault(one, [])
            if not any(other.forms == file.forms for other in known):
                known[:] = [file, *known[:_MOST_READINGS]]
        return load

    @contextmanager
    def _nested(self, plan: Plan, path: str) -> Iterator[None]:
        if self._depth >= _DEEPEST_SUPPLY:
            raise _ReadFirst(plan, path)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def _unnested(self, job: Callable[[], Result]) -> Result:
        """A chain of suppliers may be longer than Python's stack. Then its far end is read first."""
        waiting: list[_ReadFirst] = []
        while True:
            try:
                if not waiting:
                    return job()
                self.through(waiting[-1].plan, waiting[-1].path)
                waiting.pop()
            except _ReadFirst as deeper:
                waiting.append(deeper)

    def foreign_word(self, name: str, user: str, target: Target) -> Word | None:
        self._foreign = self._foreign or ForeignWords(self._sources, self._text)
        return self._foreign.find(name, user, target)

    # What a load asks for.

    def text(self, path: str) -> str | None:
        return self._text(path)

    def resolve(self, name: str, including: str, uploaded: bool = False) -> str | None:
        return self.planner.resolver.resolve(name, including, uploaded)

    def namesake(self, name: str, including: str) -> str | None:
        return self.planner.resolver.namesake(name, including)

    def interrupted(self) -> bool:
        return self._sources.interrupted()

    def attends(self, path: str, plan: Plan) -> bool:
        """Many loads read a file, but only one is shown for it."""
        planner = self.planner
        first = plan.roots in ((path,), planner.graph.roots_of(path))
        # Where the include is under an `[if]`, the first program may not come to the file.
        others = () if first or planner.graph.surely_reaches(path) else planner.programs_for(path)
        shown = (first or plan.roots in others) and self._sources.attends(path)
        return shown and plan == planner.plan(plan.roots, path)

    def cache(self, path: str, target: Target) -> FormCache:
        if (path, target) not in self._caches:
            self._caches[path, target] = FormCache()
        return self._caches[path, target]
