"""Reads programs as they were planned, suppliers first, and keeps each load until an edit reaches it."""

from collections.abc import Callable, Collection, Iterator
from functools import partial

from analyzer.index.foreign import may_define_words
from analyzer.index.scanner import Declaration
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word, builtins
from analyzer.model.foreign_words import ForeignWords
from analyzer.programs.load_order import Roots
from analyzer.programs.options import Options
from analyzer.programs.planner import Plan, Planner
from analyzer.programs.sources import Sources
from analyzer.reader.cursor import Cursor, read_to_cursor, reader_to_cursor
from analyzer.reader.form import FormCache
from analyzer.reader.imports import Imports, declared_word
from analyzer.reader.load import Extent, Language, Load
from analyzer.reader.reader import Reader
from analyzer.reader.source_file import SourceFile

_ANY_RANK = (1 << 30, 0)


def _language(target: Target) -> Language:
    if not target.system.typed:
        return Language(Reader, builtins(target))
    from analyzer.strongforth import checker, words  # Standard Forth does not wait for these.

    return Language(checker.TypedReader, words.builtins())


class Loads:
    def __init__(self, sources: Sources, text: Callable[[str], str | None], options: Options) -> None:
        self.options = options
        self._sources = sources
        self._text = text
        self._planner: Planner | None = None
        self._changed: set[str] = set()
        self._caches: dict[tuple[str, Target], FormCache] = {}
        self._loads: dict[Plan, tuple[Load, int]] = {}
        """Each with the number of its program's files whose imports were planned."""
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
        self._loads = {plan: kept for plan, kept in self._loads.items() if path not in kept[0].begun}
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
        for plan, (load, _) in list(self._loads.items()):
            if not all(one in paths for one in (*load.begun, *load.imports.suppliers)):
                del self._loads[plan]

    def home_of(self, path: str, below: tuple[int, int] = _ANY_RANK) -> Load | None:
        """The load in which a file is checked, among the programs of a lower rank."""
        planner = self.planner
        for roots in planner.programs_for(path):
            if below is _ANY_RANK or planner.rank(roots) < below:
                load = self._through(planner.plan(roots, path), path)
                if path in load.files:
                    return load
        return None

    def file(self, path: str) -> tuple[SourceFile, Load]:
        load = self.home_of(path)
        assert load is not None
        return load.files[path], load

    def in_every_program(self, path: str) -> Iterator[SourceFile]:
        """A file that several loaders include may bind its names otherwise in each."""
        planner = self.planner
        for root in planner.graph.loaders_of(path):
            if file := self._through(planner.plan((root,), path), path).files.get(path):
                yield file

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

    def _through(self, plan: Plan, path: str) -> Load:
        order = self.planner.order(plan.roots)
        load, reach = self._loads.get(plan, (None, 0))
        if load and (load.complete or path in load.files):
            if plan in self._current:
                return load
            if load.imports == self._imports(plan, reach) and load.imports.still_declared():
                self._current.add(plan)
                return load
        # Each new request goes twice as far, so that asking for file after file stays linear.
        files = list(order.files)
        further = files[min(2 * reach, len(files)) - 1] if load and plan in self._current else path
        load = self._run(plan, {path, further}, max(order.ends[path], order.ends[further]))
        if not load.complete and path not in load.files:
            # The program includes its files in another order than the index shows.
            load = self._run(plan, {path}, len(files))
        return load

    def _run(self, plan: Plan, wanted: set[str], reach: int) -> Load:
        beyond = frozenset(list(self.planner.order(plan.roots).files)[reach:])
        imports = self._imports(plan, reach)
        load = Load(self, plan, _language(plan.target), imports, Extent(frozenset(wanted), beyond))
        load.run()
        self._loads[plan] = load, reach
        self._current.add(plan)
        for path, file in load.files.items():
            known = self._readings.setdefault(path, [])
            if not any(other.forms == file.forms for other in known):
                known[:] = [file, *known[:7]]
        return load

    def _imports(self, plan: Plan, reach: int) -> Imports:
        planner = self.planner
        order = planner.order(plan.roots)
        needs = {
            path: needed
            for path, needed in planner.needs(plan.roots).items()
            if order.files[path] < reach and path not in plan.skipped
        }
        paths = {path for needed in needs.values() for files in needed.suppliers.values() for path in files}
        # The last file of a program first, as reading it passes the others.
        ranked = sorted(paths, key=lambda one: (-planner.order(planner.graph.roots_of(one)).ends[one], one))
        homes = ((path, self.home_of(path, planner.rank(plan.roots))) for path in ranked)
        suppliers = {path: home.files[path] for path, home in homes if home}
        return Imports(needs, suppliers, partial(self._declared, plan.roots, plan.target))

    def _declared(self, roots: Roots, target: Target, name: str, path: str) -> Word | None:
        planner = self.planner
        for definer in planner.definers(name, path, roots)[:1]:
            declaration = planner.index.of(definer).declared.get(name, Declaration("word"))
            return declared_word(name, definer, declaration, target)
        if target.system.typed:
            return None
        self._foreign = self._foreign or ForeignWords(self._sources, self._text)
        return self._foreign.find(name, path, target)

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
        shown = plan.roots in ((path,), planner.graph.roots_of(path)) and self._sources.attends(path)
        return shown and plan == planner.plan(plan.roots, path)

    def cache(self, path: str, target: Target) -> FormCache:
        if (path, target) not in self._caches:
            self._caches[path, target] = FormCache()
        return self._caches[path, target]
