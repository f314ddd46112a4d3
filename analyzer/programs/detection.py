"""Tells which Forth a program is for, from all the words that it and its neighbours take for granted."""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cache
from itertools import chain
from typing import NamedTuple

from analyzer.index.scanner import Habit
from analyzer.index.workspace import Index
from analyzer.language.words.dialects import DEFAULT_DIALECT, DIALECTS, Target
from analyzer.language.words.table import modules, rows, table
from analyzer.programs.options import Options
from analyzer.programs.sources import shared_folders

_HALLMARK = 2
_CONVINCING = 3
"""More than any one word weighs."""
_BEYOND_CHANCE = 15
_DECISIVE = 1000
_A_VOCABULARY = 20
_A_KERNEL = 50
_LEAST_SHARE = 5
"""A folder follows a dialect if one in this many of its files and folders shows it."""
_HEX_NUMBER = re.compile(r"-?(?:[0-9][0-9a-f]*|[a-f]{1,2}[0-9]{2,}[0-9a-f]*|f{2,8}|(?=.*[0-9])[0-9a-f]{6,8})")
_LONG_HEX_NUMBER = re.compile(r"[0-9a-f]{6,8}")
_HEX_LETTERS = re.compile(r"[a-f][0-9a-f]?")
_DECIMAL_NUMBER = re.compile(r"-?[0-9]+(?:[ed][0-9]?)?")
_NUMBER = re.compile(r"[-+]?[$#%&']|[-+]?[0-9.]")
_TYPED_SIGNATURE = re.compile(r"\( (?:FLOAT|SINGLE|(?:UN)?SIGNED|INTEGER) .*-- 1ST ")
_TYPED = "types such as `1ST` and `PROCREATES`"
_FLOATS = "a stack of floats"
_FIXED_POINT = "numbers such as `0,25`"
_IMPORTS = "`import` of its modules"
_WITH_COMMA = re.compile(r"-?[0-9]+,[0-9]+")
_FLOAT_WORDS = ("fdup", "fdrop", "fswap", "fover", "fvariable", "fconstant")
_HABITS = {
    Habit.BARE_VARIABLE: "`variable` with no value",
    Habit.INITIALISED_VARIABLE: "`variable` with a first value",
    Habit.INCLUDE_AFTER_STRING: "`INCLUDE` after a string",
    Habit.LOCALS_IN_BRACES: "locals in braces",
    Habit.COMMENTS_IN_BRACES: "comments in braces",
    Habit.STM8_RESOURCES: "the resources of an STM8",
}


class System(NamedTuple):
    """What a program is checked for."""

    target: Target
    reason: str
    """Why, in words that follow the dialect's name and a colon."""
    detected: bool = False
    base: int = 10
    signs: tuple[str, ...] = ()
    """The program's own words that show the dialect, the most telling first."""


class Evidence(NamedTuple):
    signs: frozenset[str]
    """Names that only some systems have and that the workspace does not define, and habits."""
    supplied: frozenset[str]
    """Hallmarks that the workspace defines itself, as the system's own source or a port to others does."""
    unknown: frozenset[str]
    """Names that nothing defines."""


def _joined(parts: Collection[Evidence]) -> Evidence:
    return Evidence._make(frozenset[str]().union(*(one[field] for one in parts)) for field in range(3))


@cache
def _weights() -> dict[str, dict[str, int]]:
    """For each sign, the dialects that have it, and how much it tells."""
    standard, found = rows("forth2012"), dict[str, dict[str, int]]()
    for dialect, system in DIALECTS.items():
        for name, row in rows(dialect).items():
            if name not in standard and "::" not in name and not row.has("module"):
                found.setdefault(name, {})[dialect] = _HALLMARK if row.has("hallmark") else 1
        if "float" in system.tables:
            found.setdefault(_FLOATS, {})[dialect] = _HALLMARK
        if "{" in rows(dialect) and rows(dialect)["{"].has("role:{"):
            found.setdefault(_HABITS[Habit.LOCALS_IN_BRACES], {})[dialect] = _HALLMARK
        if system.typed:
            found[_TYPED] = {dialect: _DECISIVE}
            found[_HABITS[Habit.INCLUDE_AFTER_STRING]] = {dialect: _HALLMARK}
        elif variable := rows(dialect).get("variable"):
            takes = bool(variable.notation.partition('"')[0].strip())
            habit = Habit.INITIALISED_VARIABLE if takes else Habit.BARE_VARIABLE
            found.setdefault(_HABITS[habit], {})[dialect] = 1
    found[_FIXED_POINT] = {"mecrisp": _CONVINCING, "zeptoforth": _CONVINCING}
    found[_HABITS[Habit.COMMENTS_IN_BRACES]] = {"swiftforth": 2 * _CONVINCING}
    found[_IMPORTS] = {"zeptoforth": 2 * _CONVINCING}
    found[_HABITS[Habit.STM8_RESOURCES]] = {"stm8eforth": _HALLMARK}
    return found


@cache
def _hallmarks() -> dict[str, str]:
    """Each with its dialect."""
    return {
        name: dialect for dialect in DIALECTS for name, row in rows(dialect).items() if row.has("hallmark")
    }


@cache
def _in_modules(dialect: str) -> frozenset[str]:
    """Too many to speak for their dialect, but no evidence against it."""
    return frozenset[str]().union(*modules(dialect).values())


def _scores(evidence: Evidence) -> Counter[str]:
    scores = Counter[str]()
    for sign in evidence.signs:
        scores.update(_weights()[sign])
    for name in evidence.supplied:
        scores.update(_weights()[name].keys())
    return scores


class Detector:
    def __init__(self, index: Index, options: Options) -> None:
        self._index = index
        self._options = options
        self._evidence: dict[str, Evidence] = {}
        self._scores: dict[str, Counter[str]] = {}
        self._folders: dict[str, tuple[str, tuple[str, ...]]] = {}
        self._members: dict[str, list[str]] = {}
        first = next(iter(index.paths), "")
        self._top = min((shared_folders(one, first) for one in index.paths), default=0)
        for path in index.paths:
            for folder in self._folders_of(path):
                self._members.setdefault(folder, []).append(path)

    def _folders_of(self, path: str) -> list[str]:
        """From the top of the workspace down to the file's own."""
        parts = path.split(os.sep)[:-1]
        return [os.sep.join(parts[:depth]) for depth in range(self._top, len(parts) + 1)]

    def update(self, paths: Iterable[str]) -> bool:
        """Tells whether the evidence of any of these files has changed."""
        changed = False
        for path in paths:
            old = self._evidence.pop(path, None)
            self._scores.pop(path, None)
            changed |= old is not None and old != self._evidence_in(path)
        if changed:
            self._folders.clear()
        return changed

    def _evidence_in(self, path: str) -> Evidence:
        if path not in self._evidence:
            file, needed = self._index.of(path), self._index.outline(path).needed
            lacking = needed.difference(self._index.among_defined(needed), file.declared)
            supplied = frozenset(_hallmarks().keys() & needed).difference(lacking, file.declared)
            signs = {_HABITS[habit] for habit in file.habits}
            if Habit.COMMENTS_IN_BRACES in file.habits:
                # Where the project has a `{` of its own, it may open anything.
                mistaken = Habit.LOCALS_IN_BRACES if "{" in lacking else Habit.COMMENTS_IN_BRACES
                signs.discard(_HABITS[mistaken])
            if any(name in lacking for name in _FLOAT_WORDS):
                signs.add(_FLOATS)
            lacking = frozenset(name for name in lacking if name not in rows("forth2012"))
            signs |= _weights().keys() & lacking
            if len(file.compiled(set(filter(_WITH_COMMA.fullmatch, lacking)))) >= _CONVINCING:
                signs.add(_FIXED_POINT)
            if "import" in lacking and len(modules("zeptoforth").keys() & lacking) > 1:
                signs.add(_IMPORTS)
            comments = (one.comment for one in file.declared.values()) if "1ST" in file.text else ()
            if {"dt", "procreates"} <= lacking or any(map(_TYPED_SIGNATURE.match, comments)):
                signs.add(_TYPED)
            unknown = (name for name in lacking - signs if not _DECIMAL_NUMBER.fullmatch(name))
            self._evidence[path] = Evidence(frozenset(signs), supplied, frozenset(unknown))
        return self._evidence[path]

    def lacked_names(self) -> dict[str, list[str]]:
        """The names in definitions that nothing defines, each with the files that use it."""
        users: dict[str, list[str]] = {}
        for path in self._index.paths:
            evidence = self._evidence_in(path)
            for name in self._index.of(path).compiled({*evidence.unknown, *evidence.signs}):
                users.setdefault(name, []).append(path)
        return {name: paths for name, paths in users.items() if not _NUMBER.match(name)}

    def own_words_used(self, dialect: str) -> int:
        """How many of the words that only this dialect has are used anywhere."""
        signs = set[str]().union(*(self._evidence_in(path).signs for path in self._index.paths))
        return sum(_weights()[sign].keys() == {dialect} for sign in signs)

    def has_kernel_of_its_own(self) -> bool:
        """Whether the workspace defines much of the Core word set, and is not the default dialect itself."""
        defined = sum(bool(self._index.definers(row.name)) for row in table("core"))
        return defined >= _A_KERNEL and defined > 3 * self.own_words_used(DEFAULT_DIALECT)

    def foreign_words(self, path: str, dialect: str) -> list[str]:
        """The words that show the files around this one to be for another system, the most used first."""
        weights, own_words = _weights(), rows(dialect).keys() | _in_modules(dialect)
        for folder in reversed([one for one in self._folders_of(path) if one in self._members]):
            files = [self._signs_in_code(one) for one in self._members[folder]]
            uses = Counter(chain.from_iterable(files))
            own = sum(weights[sign].keys() == {dialect} for sign in uses)
            foreign = {sign for sign in uses if sign not in own_words and len(sign) > 1 and " " not in sign}
            if own >= _CONVINCING and len(foreign) < 2 * own:
                break
            lacking = [names for one in self._members[folder] if (names := self._lacked_in(one))]
            # A portable library has a file or two for each of many systems.
            showing = sum(not foreign.isdisjoint(one) for one in files)
            widespread = max(_LEAST_SHARE * showing, 2 * len(lacking)) > len(files)
            if len(foreign) >= _CONVINCING:
                shown = widespread and len(foreign) >= 2 * own
                return sorted(foreign, key=lambda one: (-uses[one], one)) if shown else []
            # A home-made system may have no word in common with any other.
            lacked = Counter(chain.from_iterable(lacking))
            if not own and len(lacked) >= _A_VOCABULARY and 2 * len(lacking) > len(files) > 1:
                return sorted(lacked, key=lambda one: (-lacked[one], one))
        return []

    def _signs_in_code(self, path: str) -> frozenset[str]:
        """A file that defines nothing may be a list of plain words, some of which any system has."""
        return self._evidence_in(path).signs if self._index.of(path).declared else frozenset()

    def _lacked_in(self, path: str) -> set[str]:
        names = {name for name in self._evidence_in(path).unknown if not _NUMBER.match(name)}
        return self._index.of(path).compiled(names)

    def system_of(self, files: Collection[str], root: str) -> System:
        """A program follows its folders, unless its own words say otherwise."""
        options = self._options
        if options.dialect_chosen:
            return System(options.target, "set by you", base=self._base(options.target, files))
        # A file with no suffix is not in the index, and its own folder may not be either.
        around, shown = self._in_folder([one for one in self._folders_of(root) if one in self._members])
        # A word that the project defines itself says nothing of one program that uses it.
        dialect = self._better(around, files, by_supplied=False) or around
        if dialect == DEFAULT_DIALECT:
            return System(options.target, "nothing shows another", base=self._base(options.target, files))
        signs = self._telling(dialect, files)
        named = [sign if " " in sign else f"`{sign}`" for sign in (signs if dialect != around else shown)[:3]]
        users = "it uses" if dialect != around else "this project uses"
        bits = options.target.cell_bits if options.cell_bits_chosen else None
        target = Target.of(dialect, bits, options.target.unified_floats or None)
        return System(target, f"{users} {', '.join(named)}", True, self._base(target, files), signs)

    def _in_folder(self, folders: list[str]) -> tuple[str, tuple[str, ...]]:
        if not folders:
            return DEFAULT_DIALECT, ()
        if folders[-1] not in self._folders:
            choice, files = self._in_folder(folders[:-1]), self._members[folders[-1]]
            dialect = self._better(choice[0], files)
            if dialect and self._is_widespread(dialect, choice[0], folders[-1]):
                choice = dialect, self._telling(dialect, files)
            self._folders[folders[-1]] = choice
        return self._folders[folders[-1]]

    def _is_widespread(self, dialect: str, current: str, folder: str) -> bool:
        """Each file and each folder in it has one vote, so that no large one speaks for the rest."""
        votes, depth = Counter[str](), folder.count(os.sep) + bool(folder or self._top)
        for path in self._members[folder]:
            scores = self._scores_in(path)
            votes[path.split(os.sep)[depth]] += (scores[dialect] > scores[current]) - (
                scores[dialect] < scores[current]
            )
        showing, against = sum(vote > 0 for vote in votes.values()), sum(vote < 0 for vote in votes.values())
        return _LEAST_SHARE * showing >= len(votes) and showing > against

    def _scores_in(self, path: str) -> Counter[str]:
        if path not in self._scores:
            self._scores[path] = _scores(self._evidence_in(path))
        return self._scores[path]

    def _better(self, current: str, files: Collection[str], by_supplied: bool = True) -> str | None:
        """The dialect that explains these files clearly better than the current one, if any."""
        evidence = _joined([self._evidence_in(one) for one in files])
        evidence = evidence if by_supplied else evidence._replace(supplied=frozenset())
        scores = _scores(evidence._replace(signs=evidence.signs - _in_modules(current)))
        best = max(DIALECTS, key=scores.__getitem__)
        lead = scores[best] - scores[current]
        if lead < _CONVINCING:
            return None
        # Among the names of a missing library, a few are in some system's table by chance.
        others = sum(not _NUMBER.match(name) and not _HEX_NUMBER.fullmatch(name) for name in evidence.unknown)
        hallmarks = sum(_hallmarks().get(name) == best for name in evidence.signs | evidence.supplied)
        braces = best == "swiftforth" and _HABITS[Habit.COMMENTS_IN_BRACES] in evidence.signs
        beyond_chance = lead >= _BEYOND_CHANCE or hallmarks >= _CONVINCING or braces
        return best if beyond_chance or 2 * lead > others or 25 * hallmarks > others else None

    def _telling(self, dialect: str, files: Collection[str]) -> tuple[str, ...]:
        counts = Counter(sign for one in map(self._evidence_in, files) for sign in one.signs | one.supplied)
        weights = _weights()
        own = (sign for sign in counts if dialect in weights[sign] and DEFAULT_DIALECT not in weights[sign])
        return tuple(
            sorted(own, key=lambda one: (-weights[one][dialect], len(weights[one]), -counts[one], one))
        )

    def _base(self, target: Target, files: Collection[str]) -> int:
        """Hex where the program never asks for it, yet has numbers that only hex can read."""
        names = set[str]().union(*(self._evidence_in(one).unknown for one in files))
        numbers = [name for name in names if _HEX_NUMBER.fullmatch(name)]
        sure = sum(name[0].isdigit() or bool(_LONG_HEX_NUMBER.fullmatch(name)) for name in numbers)
        letters = sum(bool(_HEX_LETTERS.fullmatch(name)) for name in names)
        # Files that are sent or joined one after another share the base that one of them sets.
        beside = self._members.get(os.path.dirname(next(iter(files), "")), ()) if sure or letters > 1 else ()
        left_in_hex = any(self._index.of(one).leaves_base == "hex" for one in beside)
        if sure + len(numbers) // 2 < _CONVINCING and not left_in_hex:
            return target.system.base
        asks = any(self._index.of(one).mentions(name) for one in files for name in ("hex", "base"))
        return target.system.base if asks else 16
