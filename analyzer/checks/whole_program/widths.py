"""How many cells a name of the user's own stands for in a program's comments, as `point` may for two."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from analyzer.checks.whole_program.search import Search
from analyzer.inference import readings
from analyzer.inference.routine import Routine
from analyzer.language.effect import Counts, Kind
from analyzer.language.syntax.comments import Diagram, StackComment
from analyzer.language.syntax.senses import CommentItem, Size
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import kind_of
from analyzer.reader.source_file import SourceFile

_CELL = (1, 0)
SIZES = ((2, 0), (3, 0), (4, 0), (0, 2), (0, 3), (0, 4), (0, 0))
_STANDARD_CELLS = ("ior", "fam", "fileid", "wid", "nt")
_PARTS = re.compile(r"[a-z]+")
_LEAST_COMMENTS = 3
_MOST_FILES = 8
_MOST_IN_A_FILE = 40


class Width(NamedTuple):
    size: Size
    comments: int
    """How many need it."""


def stem_of(name: str) -> str:
    return name.lower().rstrip("0123456789'")


def spells_no_type(stem: str) -> bool:
    return stem[:1].isalpha() and stem not in _STANDARD_CELLS and kind_of(stem) is Kind.CELL


@lru_cache(maxsize=4096)
def own_names(comment: StackComment) -> tuple[str, ...]:
    """Without their digits, those that spell no type. A declaration of locals leaves no width open."""
    if comment.text.startswith("{"):
        return ()
    sides = [side for diagram in comment.diagrams[:1] for side in (diagram.inputs, *diagram.outputs)]
    stems = dict.fromkeys(stem_of(item.name) for side in sides for item in side)
    return tuple(filter(spells_no_type, stems))


@lru_cache(maxsize=4096)
def stems_in(comment: StackComment) -> tuple[str, ...]:
    """Those, and the first parts of the names that are made of several, such as `-x` and `x+y`."""
    diagrams = comment.diagrams[:1] if not comment.text.startswith("{") else ()
    names = (item.name.lower() for one in diagrams for side in (one.inputs, *one.outputs) for item in side)
    return tuple(
        dict.fromkeys([*own_names(comment), *(part for one in names for part in _PARTS.findall(one)[:1])])
    )


def widened(comment: StackComment, sizes: Mapping[str, Size], or_cell: bool = False) -> StackComment:
    """A name that is made from a wide one, as `negx` is from `x`, may be as wide. `-x` most likely is."""
    # Where `f` is a float of two cells, a word that takes none may still give a flag of that name.
    taken = {stem_of(one.name) for each in comment.diagrams for one in each.inputs}
    flag = None if "f" in taken else "f"

    def item(one: CommentItem) -> CommentItem:
        stem = stem_of(one.name)
        if stem in sizes:
            return one._replace(sizes=(sizes[stem], _CELL) if or_cell or stem == flag else (sizes[stem],))
        if parts := [sizes[part] for part in _PARTS.findall(stem)[:1] if part in sizes and not one.stack]:
            return one._replace(sizes=(*parts, _CELL))
        kin = [size for name, size in sizes.items() if stem.startswith(name) or stem.endswith(name)]
        if not kin or one.stack or kind_of(stem) is not Kind.CELL:
            return one
        # A function of an input, as in ( x -- sinx ), is most likely of its kind.
        derived = any(stem.endswith(name) for name in taken & sizes.keys())
        return one._replace(sizes=(*kin, _CELL) if derived else (_CELL, *kin))

    diagrams = tuple(
        Diagram(tuple(map(item, inputs)), tuple(tuple(map(item, side)) for side in outputs))
        for inputs, outputs in comment.diagrams
    )
    return comment._replace(diagrams=diagrams)


@lru_cache(maxsize=4096)
def _fitting(
    comment: StackComment, counts: Counts, target: Target, stem: str, known: tuple[tuple[str, Size], ...]
) -> tuple[bool, tuple[Size, ...]]:
    """Whether it fits with the name as it is usually read, and the sizes with which it fits."""
    sizes = [size for size in SIZES if not (size[1] and target.unified_floats)]
    fits = (
        size for size in sizes if readings.fit(widened(comment, dict([*known, (stem, size)])), counts, target)
    )
    return readings.fit(widened(comment, dict(known)), counts, target) is not None, tuple(fits)


def _stated(routine: Routine) -> tuple[StackComment, Counts] | None:
    verdict, claim = routine.verdict, routine.claim
    counts = verdict.effect.counts if verdict.effect and not verdict.reason and not verdict.unproven else None
    if not (counts and claim.comment and claim.binding) or claim.hidden_inputs:
        return None
    return claim.comment.value, counts


def _takes(routine: Routine, stem: str) -> bool:
    assert routine.claim.comment is not None
    return any(stem_of(item.name) == stem for item in routine.claim.comment.value.diagrams[0].inputs)


def sure_fit(routine: Routine) -> tuple[Token, Counts, readings.Fit] | None:
    """The comment, the counts and the reading that joins them, where nothing about the body is in doubt."""
    claim, verdict = routine.claim, routine.verdict
    if not (claim.comment and claim.binding and verdict.effect) or claim.hidden_inputs:
        return None
    sure = not (verdict.reason or verdict.findings or verdict.doubts)
    counts = verdict.effect.counts if sure and not claim.comment.value.text.startswith("{") else None
    fit = readings.fit(claim.comment.value, counts, routine.target) if counts else None
    return (claim.comment, counts, fit) if counts and fit else None


class Widths:
    """Only a comment that does not fit raises the question. The nearest files that can answer it do."""

    def __init__(self, search: Search, suspects: Iterable[tuple[Routine, str]]) -> None:
        self._search = search
        self.found: dict[str, Width] = {}
        misfits = [(routine, path) for routine, path in suspects if _stated(routine)]
        self._homes = list(dict.fromkeys(path for _, path in misfits))
        # A comment with two wide names fits only once the first is known.
        while self._find_more(routine for routine, _ in misfits):
            pass

    @property
    def sizes(self) -> dict[str, Size]:
        return {stem: width.size for stem, width in self.found.items()}

    def _find_more(self, misfits: Iterable[Routine]) -> bool:
        needed = Counter(
            stem
            for routine in misfits
            if routine.claim.comment
            for stem in own_names(routine.claim.comment.value)
            if stem not in self.found and self._needs(routine, stem)
        )
        for stem, _ in needed.most_common():
            if width := self._solve(stem):
                self.found[stem] = width
                return True
        return False

    def _fits(self, routine: Routine, stem: str) -> tuple[bool, tuple[Size, ...]]:
        stated = _stated(routine)
        if stated is None or stem not in own_names(stated[0]):
            return False, ()
        known = tuple((name, size) for name, size in self.sizes.items() if name != stem)
        return _fitting(*stated, routine.target, stem, known)

    def _needs(self, routine: Routine, stem: str) -> tuple[Size, ...]:
        narrow, sizes = self._fits(routine, stem)
        return () if narrow else sizes

    def _routines(self, file: SourceFile, stem: str) -> list[Routine]:
        routines = (
            one for found in self._search.matching(file, _pattern(stem)) for one in found.form.routines
        )
        naming = [one for one in routines if one.claim.comment and stem in own_names(one.claim.comment.value)]
        return naming[:_MOST_IN_A_FILE]

    def _solve(self, stem: str) -> Width | None:
        if self._is_narrow_here(stem):
            return None
        wide: Counter[Size] = Counter()
        roles: set[tuple[Size, bool]] = set()
        narrow = 0
        files = self._search.files_near(self._homes, lambda path: self._search.holds(path, _pattern(stem)))
        for _, file in zip(range(_MOST_FILES), files, strict=False):
            for routine in self._routines(file, stem):
                fits, sizes = self._fits(routine, stem)
                wide.update(() if fits else sizes)
                roles.update((size, _takes(routine, stem)) for size in sizes if not fits)
                # One that calls a word in doubt may fit only by that word's comment.
                narrow += fits and not sizes and not routine.verdict.doubts
            size, count = wide.most_common(1)[0] if wide else (_CELL, 0)
            # One word that gives it and another that takes it hardly agree by chance, nor do `x` and `y`.
            agreed = {(size, True), (size, False)} <= roles or (stem in "yz" and self.sizes.get("x") == size)
            # That a word ignores an item is a common slip, so it takes more to show a stack of their own.
            enough = count >= _LEAST_COMMENTS or (agreed and not narrow)
            if count > 2 * narrow and (enough if any(size) else agreed and count >= _LEAST_COMMENTS):
                return Width(size, count)
            if narrow >= max(count, _LEAST_COMMENTS):
                break
        return None

    def _is_narrow_here(self, stem: str) -> bool:
        """A library's sense of a name does not bind a file that only uses it otherwise."""
        fitting = [self._fits(routine, stem) for routine in self._routines(self._search.file, stem)]
        needed = any(sizes and not fits for fits, sizes in fitting)
        return not needed and sum(fits and not sizes for fits, sizes in fitting) > 1

    def first_to_need(self, stem: str) -> Routine | None:
        """The file's first definition that needs the wide name, unless an earlier file has said so."""
        search = self._search
        files = search.files_near(
            [], lambda path: path in search.earlier and search.holds(path, _pattern(stem))
        )
        size = self.found[stem].size
        needing = (
            next((one for one in self._routines(file, stem) if size in self._needs(one, stem)), None)
            for file in files
        )
        first = next(needing)
        return None if any(needing) else first


def _pattern(stem: str) -> re.Pattern[str]:
    return re.compile(re.escape(stem) + r"[\d']*(?![^\s),|])")
