"""The names that a file needs from outside its program, and the siblings that supply them."""

import os.path
import re
from collections import Counter
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from analyzer.index.workspace import Index
from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.table import modules, rows
from analyzer.programs.load_order import LoadOrder
from analyzer.programs.sources import shared_folders

_MOST_SUPPLIERS = 4
_MANY_FILES = 300
_LEAST_FROM_AFAR = 5
_TELLING = 3
"""So many names from one file show that it is the one meant."""
_SURE = 10
"""The weight of a name in a definition. One outside may be prose, after a comment word of the user's own."""


class Needs(NamedTuple):
    suppliers: Mapping[str, tuple[str, ...]]
    """For each name, the files that define it, the likeliest first."""
    overrides: Mapping[str, str]
    """The built-in names that one of those files defines anew."""
    weights: Mapping[str, int]
    """For each of those files, how much is lost without it."""
    compilers: tuple[str, ...]
    """Those that it relies on and that make definitions in a way of their own, as a cross compiler does."""
    unsure: frozenset[str]
    """The names that another file, as likely as the one chosen, seems to define with another effect."""

    def suppliers_of(self, name: str) -> tuple[str, ...]:
        """A built-in name is sought too where a module has its own, as in `raw::@`."""
        return (self.overrides[name],) if name in self.overrides else self.suppliers.get(name, ())


def needs_of(index: Index, order: LoadOrder, dialect: str) -> dict[str, Needs]:
    """For each file of a program that has any."""
    found, builtins, typed = {}, rows(dialect).keys(), DIALECTS[dialect].typed
    begun, defined = list(order.files), set[str]()
    added = 0
    for path in sorted(order.files, key=order.ends.__getitem__):
        for one in begun[added : order.ends[path]]:
            defined |= index.outline(one).defined
        added, outline = order.ends[path], index.outline(path)
        needed = outline.needed | (outline.types - outline.defined) if typed else outline.needed
        # What a file defines itself, and has used before that, may still come from outside.
        own = needed & outline.defined
        lacking = {name for name in own if not _has_earlier(index, order, path, name)} | (needed - defined)
        in_modules = (words for module, words in modules(dialect).items() if module in needed)
        candidates = {}
        for name in index.among_defined(
            {name for name in lacking if name not in builtins}.difference(*in_modules)
        ):
            definers = index.possible_definers(name)
            if (outside := [one for one in definers if one not in order.files]) and (
                name in own or not _has_earlier(index, order, path, name)
            ):
                candidates[name] = outside
        if candidates:
            found[path] = _chosen(index, path, candidates, builtins & lacking)
    return found


def _has_earlier(index: Index, order: LoadOrder, path: str, name: str) -> bool:
    end = order.ends[path]
    return any(order.files.get(one, end) < end and one != path for one in index.possible_definers(name))


def _chosen(index: Index, path: str, candidates: dict[str, list[str]], builtins: set[str]) -> Needs:
    """Of files that are equally near, that which supplies the most is taken, then that named most alike."""
    nearness = {one: shared_folders(one, path) for one in set().union(*candidates.values())}
    supplied = dict.fromkeys(nearness, 0.0)
    for name in sorted(candidates):
        for one in candidates[name]:
            supplied[one] += 1 / len(candidates[name])

    def ranked(files: Collection[str]) -> list[str]:
        return sorted(
            files, key=lambda one: (-nearness[one], -supplied[one], -len(_parts(one) & _parts(path)), one)
        )

    ranking = {name: ranked(files) for name, files in candidates.items()}
    if len(index.paths) > _MANY_FILES:
        ranking = _without_strays(ranking, path)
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
    anew = {
        name: one for one in reversed(ranked(relied_on)) for name in builtins & index.outline(one).defined
    }
    compilers = (
        one
        for one in sorted(relied_on)
        if index.of(one).compiled({":"}) and index.of(one).mentions("set-current")
    )
    unsure = (
        name
        for name, (first, *others) in ranking.items()
        if supplied[first] < _TELLING
        and any(
            nearness[one] == nearness[first] and _shape(index, one, name) != _shape(index, first, name)
            for one in others[:_MOST_SUPPLIERS]
        )
    )
    return Needs(suppliers, anew, weights, tuple(compilers), frozenset(unsure))


@lru_cache(maxsize=4096)
def _parts(path: str) -> frozenset[str]:
    """Variants for a board or a protocol say so in their names, as `echo_ipv6.fs` and `base_ipv6.fs` do."""
    return frozenset(re.split(r"[-_.]", os.path.basename(path).lower()))


def _shape(index: Index, path: str, name: str) -> object:
    declaration = index.of(path).declared.get(name)
    return declaration and (declaration.kind, [len(side.split()) for side in declaration.comment.split("--")])


def _without_strays(ranking: dict[str, list[str]], path: str) -> dict[str, list[str]]:
    """In a large workspace, a few names in common with a far folder are most likely chance.

    For those the index's account of the word must do, as reading that folder's program can take seconds.
    """
    own = os.path.dirname(path) + os.sep

    def branch(supplier: str) -> str:
        """Where the way to it leaves the file's own. Empty in the file's folder, or one above that."""
        if own.startswith(os.path.dirname(supplier) + os.sep):
            return ""
        return os.sep.join(supplier.split(os.sep)[: shared_folders(supplier, path) + 1])

    counts = Counter(branch(files[0]) for files in ranking.values())
    kept = {"", *(one for one, count in counts.items() if count >= _LEAST_FROM_AFAR)}
    near = {name: [one for one in files if branch(one) in kept] for name, files in ranking.items()}
    return {name: files for name, files in near.items() if files}
