"""Gives one program the words of the suppliers that were planned for it."""

from typing import Protocol

from analyzer.index.scanner import Declaration
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.programs.dependencies import Needs
from analyzer.programs.planner import Plan, Planner
from analyzer.reader.imports import Exports, declared_word
from analyzer.reader.load import Load


class Library(Protocol):
    @property
    def planner(self) -> Planner: ...
    def through(self, plan: Plan, path: str) -> Load: ...
    def foreign_word(self, name: str, user: str, target: Target) -> Word | None: ...


class Suppliers:
    """One is read when a name first leads to it. The index also sees names in prose that the user's own
    comment words skip, and reading a supplier for each of those costs ten times as much."""

    def __init__(self, library: Library, plan: Plan) -> None:
        self._library = library
        self._plan = plan

    def needs(self, path: str) -> Needs | None:
        return self._library.planner.needs(self._plan.roots).get(path)

    def exports(self, supplier: str, user: str) -> Exports:
        planner = self._library.planner
        for roots in planner.programs_to_supply(supplier, user, self._plan.roots):
            if file := self._library.through(planner.plan(roots, supplier), supplier).files.get(supplier):
                return file.exports
        return {}

    def declared(self, name: str, user: str) -> Word | None:
        planner, target = self._library.planner, self._plan.target
        for definer in planner.definers(name, user, self._plan.roots)[:1]:
            declaration = planner.index.of(definer).declared.get(name, Declaration("word"))
            return declared_word(name, definer, declaration, target)
        return None if target.system.typed else self._library.foreign_word(name, user, target)
