"""What each load has had from other loads, so that an edit costs only those that it can reach."""

from collections.abc import Collection
from dataclasses import dataclass, field

Roots = tuple[str, ...]


@dataclass(slots=True)
class Debts:
    read: dict[str, None] = field(default_factory=dict)
    """The load's own files, in the order in which it began them."""
    asked: set[str] = field(default_factory=set)
    """The names that it has tried to borrow."""
    tried: set[str] = field(default_factory=set)
    """The files that were searched for them."""
    searched: set[tuple[Roots, str]] = field(default_factory=set)
    """Each load that was searched, with the file for which it was, and any that defines the word."""

    def add(self, other: "Debts") -> None:
        self.read |= other.read
        self.asked |= other.asked
        self.tried |= other.tried
        self.searched |= other.searched


class Ledger(dict[Roots, Debts]):
    """An entry outlives its load, as other loads may still hold that load's words."""

    def reached_by(self, path: str, loaders: Collection[str], names: set[str]) -> set[Roots]:
        """The loads that an edit can change, given the file's loaders and the names that came or went."""
        spoilt: dict[Roots, Collection[str] | None] = {}
        """For each, the files whose words may have changed. None stands for all."""
        debtors: dict[Roots, list[tuple[Roots, str]]] = {}
        for roots, debts in self.items():
            if path in debts.tried or not names.isdisjoint(debts.asked):
                spoilt[roots] = None
            elif path in debts.read:
                order = list(debts.read)
                spoilt[roots] = {*order[order.index(path) :], *loaders, *roots}
            for lender, file in debts.searched:
                debtors.setdefault(lender, []).append((roots, file))
        waiting = list(spoilt)
        for lender in waiting:
            for roots, file in debtors.get(lender, ()):
                files = spoilt[lender]
                if (files is None or file in files) and spoilt.get(roots, ()) is not None:
                    spoilt[roots] = None
                    waiting.append(roots)
        return set(spoilt)
