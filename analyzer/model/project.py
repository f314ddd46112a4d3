"""A workspace's files as programs, and the questions that reach across files."""

import os.path
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

from analyzer.checks.context import Context, Occurrence
from analyzer.index.files import FileIndex
from analyzer.index.interpreters import interpreter_among
from analyzer.index.workspace import MadeUp
from analyzer.inference.routine import Colon, Routine
from analyzer.language.facts import Definition
from analyzer.language.words.dialects import DEFAULT_DIALECT
from analyzer.language.words.word import Word
from analyzer.model.analysis import FileAnalysis
from analyzer.model.loads import Loads
from analyzer.programs.detection import System
from analyzer.programs.load_order import Roots
from analyzer.programs.options import Options
from analyzer.programs.planner import Planner
from analyzer.programs.sources import Sources, nearest_first
from analyzer.reader.cursor import Cursor
from analyzer.reader.draft import Naming
from analyzer.reader.load import SETTINGS
from analyzer.reader.source_file import SourceFile

_LARGE_PROGRAM = 200_000
"""In characters."""


class Project:
    """Not safe to share between threads. No answer depends on what was asked before."""

    def __init__(self, sources: Sources, options: Options) -> None:
        self.sources = sources
        self.options = options
        self.memo: dict[Any, Any] = {}
        """For what rules have worked out about the whole project. Any change empties it."""
        self._proposed: Mapping[str, str] = {}
        self._loads = Loads(sources, self.text, options)
        self._analyses: dict[str, FileAnalysis] = {}

    @property
    def planner(self) -> Planner:
        return self._loads.planner

    def text(self, path: str) -> str | None:
        return self._proposed[path] if path in self._proposed else self.sources.read(path)

    # Changes.

    def changed(self, path: str) -> None:
        """To be called when a file's text has changed, or it has appeared or gone."""
        self._loads.changed(path)
        self._forget_answers()

    def forget_includes(self) -> None:
        """To be called when names may lead to other files than they did."""
        self._loads.forget_includes()
        self._forget_answers()

    def _forget_answers(self) -> None:
        self._analyses.clear()
        self.memo.clear()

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

    def keep_only(self, *paths: str) -> None:
        """Frees what is known of all but these files and what they are read with."""
        self._loads.keep_only({SETTINGS, *self.planner.read_with(paths)})
        self._forget_answers()

    # One file.

    def analyze(self, path: str) -> FileAnalysis:
        if path not in self._analyses:
            file, load = self._loads.file(path)
            system = self.planner.system(load.plan.roots)
            self._analyses[path] = FileAnalysis(Context(file, system.target, self.options, self, system))
        return self._analyses[path]

    def cursor(self, path: str, offset: int) -> Cursor:
        return self._loads.cursor(path, self.analyze(path).start_of_form(offset), offset)

    def has_file(self, path: str) -> bool:
        return path in self.planner.index.paths or self.included(path)

    def is_at_hand(self, path: str, user: str) -> bool:
        planner = self.planner
        own, order = (planner.order(planner.graph.roots_of(one)) for one in (user, path))
        others = (one for one in order.through(path) if one not in own.files)
        return path in own.files or sum(len(planner.index.of(one).text) for one in others) <= _LARGE_PROGRAM

    def read_before(self, path: str) -> dict[str, SourceFile]:
        ended = self._loads.file(path)[1].files.items()
        return dict(takewhile(lambda pair: pair[0] != path, ended))

    def file_at(self, path: str) -> SourceFile:
        return self.analyze(path).reading

    def index_of(self, path: str) -> FileIndex:
        return self.planner.index.of(path)

    def in_every_program(self, path: str) -> list[SourceFile]:
        return [self.analyze(path).reading, *self._loads.in_every_program(path)]

    # Programs.

    def paths(self) -> list[str]:
        """The Forth files of the workspace, and all that they include."""
        return list(dict.fromkeys([*self.planner.index.paths, *self.planner.graph.included_files()]))

    def is_forth(self, path: str) -> bool:
        """False for a file of C or assembler that defines words."""
        return self.included(path) or not self._loads.is_foreign(path)

    def place_in_program(self, path: str) -> tuple[Roots, int]:
        roots = self.planner.graph.roots_of(path)
        return roots, self.planner.order(roots).files[path]

    def shared_files(self, least_programs: int) -> list[str]:
        """Those that so many programs read, suppliers before their users."""
        return sorted(self.planner.shared_files(least_programs), key=self._place_in_order)

    def lacked_names(self) -> Mapping[str, Sequence[str]]:
        if (key := "lacked") not in self.memo:
            self.memo[key] = self.planner.detector.lacked_names()
        found: Mapping[str, Sequence[str]] = self.memo[key]
        return found

    def sign_of_other_system(self, path: str, dialect: str) -> str:
        if (key := ("foreign", os.path.dirname(path), dialect)) not in self.memo:
            self.memo[key] = "" if self.options.dialect_chosen else self._sign_of_other_system(path, dialect)
        found: str = self.memo[key]
        return found

    def _sign_of_other_system(self, path: str, dialect: str) -> str:
        detector = self.planner.detector
        if words := detector.foreign_words(path, dialect):
            return "it uses " + ", ".join(f"`{one}`" for one in words[:3])
        if dialect != DEFAULT_DIALECT:
            return ""
        if (key := "implementation") not in self.memo:
            self.memo[key] = self._sign_of_implementation()
        found: str = self.memo[key]
        return found

    def _sign_of_implementation(self) -> str:
        detector = self.planner.detector
        if detector.has_kernel_of_its_own():
            return "it defines the standard's words itself"
        plain = not detector.own_words_used(DEFAULT_DIALECT)
        home = interpreter_among(self.sources.other_files(), self.text) if plain else None
        return f"{os.path.basename(home)} implements one" if home else ""

    def first_incomplete(self) -> str | None:
        return min(self.planner.graph.incomplete, default=None)

    def origin_of(self, name: str) -> MadeUp | None:
        return self.planner.index.origin_of(name)

    def namesakes_beside(self, path: str) -> list[str]:
        name, above = os.path.basename(path), os.path.dirname(os.path.dirname(path))
        same = (one for one in self.planner.index.paths if os.path.basename(one) == name)
        return [one for one in same if os.path.dirname(os.path.dirname(one)) == above]

    def included(self, path: str) -> bool:
        return self.planner.graph.is_included(path)

    def users_of(self, path: str) -> list[str]:
        return self.planner.users_of(path)

    def _roots_of(self, path: str) -> Roots:
        graph = self.planner.graph
        return graph.roots_of(path) if graph.surely_reaches(path) else self._loads.file(path)[1].plan.roots

    def program_of(self, path: str) -> Sequence[str]:
        return list(self.planner.order(self._roots_of(path)).files)

    def names_around(self, path: str) -> set[str]:
        roots, index = self._roots_of(path), self.planner.index
        needs = self.planner.needs(roots).get(path)
        suppliers = {files[0] for files in needs.suppliers.values()} if needs else set()
        return set().union(*(index.outline(one).defined for one in {*self.program_of(path), *suppliers}))

    def defined_in_program(self, name: str, path: str) -> list[str]:
        index = self.planner.index
        return [one for one in self.program_of(path) if name in index.outline(one).defined]

    def definers(self, name: str, path: str) -> list[str]:
        """The other files that seem to define a name, the nearest first."""
        return nearest_first((one for one in self.planner.index.definers(name) if one != path), path)

    def importable(self, path: str) -> Iterator[tuple[str, str]]:
        """The names that a file may take from outside its program, each with its file."""
        own, index = set(self.program_of(path)), self.planner.index
        for other in nearest_first(index.paths.keys() - own, path):
            yield from ((name, other) for name in sorted(index.outline(other).defined))

    def load_plan(self, path: str) -> list[str]:
        """The files to load in order, so that this one has what it needs. The last reaches it."""
        plan: list[str] = []
        seen: set[Roots] = set()

        def add(last: str) -> None:
            roots = self._roots_of(last)
            if roots in seen:
                return
            seen.add(roots)
            order, needs = self.planner.order(roots), self.planner.needs(roots)
            needy = (self.analyze(one).reading for one in order.through(last) if one in needs)
            words = {
                word
                for file in needy
                for form in file.forms
                for word in (*form.imported.values(), *form.imported_from.values())
                if word
            }
            suppliers = {word.path for word in words if word.path in self.planner.index.paths}
            for supplier in sorted(filter(None, suppliers), key=self._place_in_order):
                add(supplier)
            reaching = {last, *order.includers(last)}
            plan.extend(roots[: next((n for n, root in enumerate(roots, 1) if root in reaching), None)])

        add(path)
        return list(dict.fromkeys(plan))

    def _place_in_order(self, path: str) -> tuple[tuple[int, int], int]:
        roots, place = self.place_in_program(path)
        return self.planner.rank(roots), place

    # Words.

    def naming_of(self, word: Word) -> tuple[SourceFile, Naming, int] | None:
        """Where a word is defined, with what to add to the naming's offsets. This infers nothing."""
        if word.path is None or word.path == SETTINGS:
            return None
        for file in self._loads.readings_of(word):
            if found := file.namings.get(word.symbol):
                return file, *found
        # One that is known from the index alone is found by its name.
        file, name = self.analyze(word.path).reading, word.name.lower()
        named = [one for one in file.namings.values() if one[0].word.name.lower() == name]
        named.sort(key=lambda one: one[0].name_start + one[1])
        exact = file.namings.get(word.symbol)
        return (file, *(exact or named[-1])) if exact or (named and word.category == "word") else None

    def place_of(self, word: Word) -> tuple[str, int] | None:
        """The path and offset of its name: the same for every reading of one definition."""
        found = self.naming_of(word)
        return (found[0].path, found[1].name_start + found[2]) if found else None

    def locate(self, word: Word) -> tuple[FileAnalysis, Definition] | None:
        found = self.naming_of(word)
        if found is None:
            return None
        file, naming, shift = found
        if self.is_forth(file.path):
            analysis = self.analyze(file.path)
            return analysis, analysis.definition_of(naming).moved(shift)
        target = self.options.target
        return FileAnalysis(
            Context(file, target, self.options, self, System(target, ""))
        ), naming.definition()

    def home_of(self, word: Word) -> SourceFile | None:
        found = self.naming_of(word)
        return found[0] if found else None

    def routine_of(self, word: Word) -> Routine | None:
        """A word outlives an edit that leaves its effect as it was, so its file has the present body."""
        if not isinstance(word, Colon):
            return None
        found = self.naming_of(word) if word.name and word.category == "colon" else None
        return (found and found[1].routine) or word.routine

    def mentioning(self, name: str, home: str | None = None) -> list[str]:
        """The files in whose code a name stands. With its home, only those where it may mean that word."""
        planner = self.planner
        paths = dict.fromkeys([*self.paths(), *([home] if home and self.is_forth(home) else [])])
        found = (path for path in paths if planner.index.of(path).mentions(name))
        return sorted(path for path in found if home is None or planner.may_see(path, name, home))

    def uses(self, word: Word) -> Iterator[Occurrence]:
        """Each file is read only when the one before it has been used up."""
        name, home = word.name.lower(), self.place_of(word)
        for path in self.mentioning(name, word.path) if home else ():
            file = self.analyze(path).reading
            for form, shift, token in file.bindings.get(name, ()):
                assert token.word is not None
                if token.word.symbol is word.symbol or self.place_of(token.word) == home:
                    yield Occurrence(file, form, shift, token)
