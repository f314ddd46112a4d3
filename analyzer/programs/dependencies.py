"""The names that a file needs from outside its program, and the siblings that supply them."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from analyzer.index.workspace import Index
from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.table import modules, rows
from analyzer.programs.load_order import LoadOrder
from analyzer.programs.sources import shared_folders

_MOST_SUPPLIERS = 4
_SURE = 10
"""The weight of a name in a definition. One outside may be prose, after a comment word of the user's own."""


class Needs(NamedTuple):
    suppliers: Mapping[str, tuple[str, ...]]
    """For each name, the files that define it, the likeliest first."""
    overrides: Mapping[str, str]
    """The built-in names that one of those files defines anew."""
    weights: Mapping[str, int]
    """For each of those files, how much is lost without it."""


def needs_of(index: Index, order: LoadOrder, dialect: str) -> dict[str, Needs]:
    """For each file of a program that has any."""
    found, builtins = {}, rows(dialect)
    for path in order.files:
        candidates: dict[str, list[str]] = {}
        shadowed: dict[str, list[str]] = {}
        outline = index.outline(path)
        needed = (
            outline.needed | (outline.types - outline.defined) if DIALECTS[dialect].typed else outline.needed
        )
        in_modules = (words for module, words in modules(dialect).items() if module in needed)
        for name in index.among_defined(needed).difference(*in_modules):
            definers, end = index.possible_definers(name), order.ends[path]
            if not any(order.files.get(one, end) < end and one != path for one in definers):
                outside = [one for one in definers if one not in order.files]
                if outside:
                    (shadowed if name in builtins else candidates)[name] = outside
        # A library outside the workspace is in the order, but not among the definers.
        for library in order.through(path) if candidates else ():
            if library not in index.paths and library != path:
                for name in index.outline(library).defined.intersection(candidates):
                    del candidates[name]
        if candidates:
            found[path] = _chosen(index, path, candidates, shadowed)
    return found


def _chosen(
    index: Index, path: str, candidates: dict[str, list[str]], shadowed: dict[str, list[str]]
) -> Needs:
    """Of files that are equally near, the one that supplies the most is taken."""
    nearness = {one: shared_folders(one, path) for one in set().union(*candidates.values())}
    supplied = dict.fromkeys(nearness, 0.0)
    for name in sorted(candidates):
        for one in candidates[name]:
            supplied[one] += 1 / len(candidates[name])

    def ranked(files: Collection[str]) -> list[str]:
        return sorted(files, key=lambda one: (-nearness[one], -supplied[one], one))

    ranking = {name: ranked(files) for name, files in candidates.items()}
    used = {files[0] for name, files in ranking.items() if index.definers(name)}
    # Word lists may give one name to several words, and the search order then decides.
    suppliers = {
        name: (files[0], *(one for one in files[1:] if one in used))[:_MOST_SUPPLIERS]
        for name, files in ranking.items()
    }
    compiled, weights = index.of(path).compiled(set(ranking)), Counter[str]()
    for name, files in suppliers.items():
        weights.update(dict.fromkeys(files[1:], 1))
        weights[files[0]] += _SURE if name in compiled and index.definers(name) else 1
    relied_on = {one for one in used if weights[one] >= _SURE or not index.of(path).declared}
    anew = {name: relied_on.intersection(files) for name, files in shadowed.items()}
    return Needs(suppliers, {name: ranked(files)[0] for name, files in anew.items() if files}, weights)
