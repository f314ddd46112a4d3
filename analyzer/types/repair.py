"""Looks for the one change of order that would mend a body: a `swap` or a rotation added or removed."""

from collections.abc import Callable, Iterator, Sequence
from heapq import merge
from typing import NamedTuple, TypeAlias

from analyzer.inference.routine import Routine
from analyzer.language.flow.control import resolve
from analyzer.language.flow.graph import Block
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word, builtins
from analyzer.types.evidence import Clash, Conflict, Evidence, could_serve
from analyzer.types.frame import frame_of
from analyzer.types.items import Item
from analyzer.types.run import only_reorders
from analyzer.types.signature import ACCESS, AS_ADDRESS
from analyzer.types.summary import new_machine, typing_of
from analyzer.types.trace import Trace

_REORDERINGS = {"swap": (1, 0), "rot": (1, 2, 0), "-rot": (2, 0, 1)}
"""For each, where the items that it leaves were before it."""
_UNDONE_BY = {"swap": "swap", "rot": "-rot", "-rot": "rot"}
_FARTHEST = 24
"""How many steps before a conflict its cause is looked for."""
_MOST_TRIALS = 8
_MOST_SUSPECTS = 3
_WEIGHTS = {
    Clash.IMPOSSIBLE: 20,
    Clash.SORT: 3,
    Clash.SHADE: 1,
    Clash.PART: 0,
    Clash.PLACE: 2,
    Clash.PATH: 1,
    Clash.CROSSED: 2,
    Clash.IDIOM: 3,
}
Held: TypeAlias = Callable[[Word], int]


class Repair(NamedTuple):
    at: Token
    added: str
    """The word to put before it. Empty where the token itself is to go."""
    evidence: Evidence


class _Place(NamedTuple):
    block: Block[Token]
    position: int
    at: Token
    """The token that follows."""


def score(evidence: Evidence) -> int:
    against = sum(_WEIGHTS[one.clash] + 3 * one.hands_back for one in evidence.conflicts)
    return evidence.sorts_agreeing + 2 * evidence.names_agreeing + 2 * evidence.labels_agreeing - against


class Trials:
    """Runs a routine with small changes."""

    def __init__(self, routine: Routine, pictures: Sequence[Token] = (), held: Held | None = None) -> None:
        self._held = held
        assert routine.body is not None
        self._routine, self._frame, self._graph = routine, frame_of(routine), routine.body.graph
        if pictures and (end := self._graph.blocks[-1].cause):
            self._graph = resolve(list(merge(routine.ops, pictures, key=lambda op: op.start)), end)
        self._words = builtins(routine.target._replace(dialect="gforth"))

    def trace(self, patches: dict[int, Sequence[Token]] | None = None) -> Trace:
        return Trace(self._routine, self._frame, new_machine(self._routine.target), self._graph, patches)

    def _calling(self, name: str, at: Token) -> Token:
        return Token(at.start, at.start, Op.CALL, self._words[name])

    def _changed(self, at: Token, after: str, removed: bool) -> Trace | None:
        for block in self._graph.blocks:
            if at in block.ops:
                place = block.ops.index(at)
                middle = [at] * (not removed) + ([self._calling(after, at)] if after else [])
                return self.trace({block.index: [*block.ops[:place], *middle, *block.ops[place + 1 :]]})
        return None

    def is_mended(self, at: Token, after: str = "", removed: bool = False) -> bool:
        """Whether nothing in the body is impossible once a word is put after a token, or that is removed."""
        trace = self._changed(at, after, removed)
        return trace is not None and not trace.evidence().count(Clash.IMPOSSIBLE)

    def scales(self, index: Token, scale: str, access: Token) -> bool:
        """Whether a word after a loop's index makes an access move by whole items."""
        trace = self._changed(index, scale, False)
        uses = trace.machine.uses if trace else ()
        return any(token is access and 0 < need.width == abs(item.step) for item, need, token, _ in uses)

    def _places(self, end: Token) -> Iterator[_Place]:
        """Where a word may be put, from just before this token backwards."""
        blocks = self._graph.blocks
        for block in reversed(blocks):
            if only_reorders(block):
                continue
            closer = block.cause or blocks[block.index + 1].label
            if not block.ops and closer is block.label:
                continue  # It is after its `begin`, and what is put before that goes in the block above.
            for position in range(len(block.ops), -1, -1):
                at = block.ops[position] if position < len(block.ops) else closer
                # A macro's steps all have the span of its name.
                if (
                    at
                    and at.start <= end.start
                    and not (position and block.ops[position - 1].start == at.start)
                ):
                    yield _Place(block, position, at)

    def best_reordering(self, wrong: Conflict) -> tuple[Evidence, Repair] | None:
        """The evidence as it is, and the best change. Of equally good ones, a removal, then the nearest."""
        places = [place for _, place in zip(range(_FARTHEST), self._places(wrong.token), strict=False)]
        if wrong.skips_loop:
            places = [place for place in places if place.block.cause is not wrong.token or not place.position]
        probes = [Token(place.at.start, place.at.start, Op.PROBE) for place in places]
        patches: dict[int, Sequence[Token]] = {}
        for (block, position, _), probe in zip(places, probes, strict=True):
            ops = patches.get(block.index, block.ops)
            patches[block.index] = [*ops[:position], probe, *ops[position:]]
        watched = self.trace(patches)
        before = watched.evidence(self._held)
        conflict = next((one for one in before.conflicts if one[:3] == wrong[:3]), None)
        # If it takes more cells than were listed, those were no floats, and the names are on the wrong items.
        if conflict is None or (watched.machine.made_up and self._frame.has_floats):
            return None
        # In a loop, each pass has items of its own.
        tops = [_with_culprit(conflict, watched.machine.probed.get(probe, ())) for probe in probes]
        repairs = []
        for _, (place, added) in zip(range(_MOST_TRIALS), _promising(conflict, places, tops), strict=False):
            block, position, at = place
            middle, rest = ([self._calling(added, at)], position) if added else ([], position + 1)
            trace = self.trace({block.index: [*block.ops[:position], *middle, *block.ops[rest:]]})
            if trace.machine.made_up <= watched.machine.made_up:
                repairs.append(Repair(at, added, trace.evidence(self._held)))
        best = max(repairs, key=lambda one: (score(one.evidence), not one.added), default=None)
        return best and (before, best)


def _culprits(conflict: Conflict) -> list[Item]:
    items = [item.root or item for item in (conflict.item, conflict.other_item) if item]
    return [*items, *(item.was.root or item.was for item in items if item.was)]


def _with_culprit(conflict: Conflict, passes: Sequence[Sequence[Item]]) -> Sequence[Item]:
    culprits = _culprits(conflict)
    return next((top for top in reversed(passes) if any((one.root or one) in culprits for one in top)), ())


def _promising(
    conflict: Conflict, places: list[_Place], tops: list[Sequence[Item]]
) -> Iterator[tuple[_Place, str]]:
    """The changes that put an item which could serve in the place of the one that does not."""
    culprits = _culprits(conflict)
    tried: set[object] = set()
    for number, (place, top) in enumerate(zip(places, tops, strict=True)):
        earlier = places[number + 1] if number + 1 < len(places) else None
        last = earlier.at.word if earlier and earlier.block is place.block else None
        for name, order in _REORDERINGS.items():
            items = top[-len(order) :]
            # The same change does something else before a loop than inside it.
            change = name, place.block.index, *items
            if len(items) < len(order) or change in tried:
                continue
            pairs = ((item, items[source]) for item, source in zip(items, order, strict=True))
            if any(
                (old.root or old) in culprits and new is not old and could_serve(new, conflict)
                for old, new in pairs
            ):
                tried.add(change)
                undoes = earlier and last and _UNDONE_BY.get(last.primitive) == name
                yield (earlier, "") if earlier and undoes else (place, name)


def mends(before: Evidence, after: Evidence) -> bool:
    """Whether a change that ends what was impossible is also likely to be the one that was meant."""
    return not after.count(Clash.IMPOSSIBLE) and len(after.conflicts) < len(before.conflicts)


class Disorder(NamedTuple):
    """A conflict that another order of the same items would end."""

    conflict: Conflict
    before: Evidence
    repair: Repair

    @property
    def gain(self) -> int:
        """How much better the changed body fits. Conflicts that remain show that its names are loose."""
        before, after = self.before, self.repair.evidence
        remaining = sum(one.suspect for one in after.conflicts)
        if remaining >= sum(one.suspect for one in before.conflicts) or sum(after[1:]) <= sum(before[1:]):
            return 0
        crossed = self.conflict.clash in (Clash.PART, Clash.CROSSED)
        promised = self.conflict.clash is Clash.PLACE and self.conflict.token.op != Op.PROBE
        if (crossed or promised) and not self.repair.added:
            return 0  # Whoever wrote the `swap` meant the names to cross.
        if (
            self.conflict.clash is Clash.PART
            and self.conflict.need.uses & AS_ADDRESS
            and after.names_agreeing <= before.names_agreeing
        ):
            return 0  # The item that takes its place is not of that name either.
        if crossed and remaining:
            return 0
        if self.conflict.clash is Clash.SORT and after.count(Clash.SORT) + after.count(Clash.SHADE):
            return 0
        if after.count(Clash.CROSSED) > before.count(Clash.CROSSED):
            return 0
        return score(after) - score(before) - min(remaining - after.count(Clash.SHADE), 2)


def disorders(routine: Routine, pictures: Sequence[Token], held: Held | None) -> Iterator[Disorder]:
    typing = typing_of(routine)
    trials = Trials(routine, pictures, held)
    conflicts = trials.trace().evidence(held).conflicts if pictures or held else typing.conflicts
    # A variable that is never fetched or stored here more likely lacks its `@`.
    accessed = {one.source for one in typing.touches if one.need.uses & ACCESS}
    suspects = [one for one in conflicts if one.suspect and (not one.of_variable or one.origin in accessed)]
    suspects.sort(key=lambda one: (one.clash is Clash.PART, one.token.start))
    # Loose names early in a body must not crowd out the first item of the wrong sort.
    of_sort = [one for one in suspects if one.clash is Clash.SORT][:1]
    suspects = list(dict.fromkeys([*suspects[:_MOST_SUSPECTS], *of_sort]))
    # What is wrong on a later pass of a loop has its cause further down, where the items change places.
    if any(one.clash in (Clash.SORT, Clash.SHADE) for one in suspects):
        suspects += [one for one in conflicts if one.clash is Clash.PATH and not one.suspect][:1]
    for conflict in suspects:
        if found := trials.best_reordering(conflict):
            yield Disorder(conflict, *found)
