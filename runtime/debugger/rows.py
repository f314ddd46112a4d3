"""The stacks, locals, variables and memory of a stopped program, as rows with names."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from analyzer.language.effect import Kind, Slot
from analyzer.language.words.notation import kind_of, spread
from runtime.debugger.console import Outcome, width_of
from runtime.debugger.messages import Memory, Row, Scope, Show, Target
from runtime.debugger.tracker import TrackedFrame, Tracker
from runtime.items import (
    LONGEST_TEXT,
    UNKNOWN,
    is_text,
    items_of,
    quoted,
    shown_cell,
    shown_float,
    shown_locals,
)
from runtime.recording import INDEX
from runtime.tracing.snapshots import atlas_of, texts_of
from runtime.words import Word

_MOST_ROWS = 2000
_HOLDS = {"value": "cell", "defer": "xt", "2value": "double", "fvalue": "float"}


class _Structure(NamedTuple):
    name: str
    size: int
    fields: list[Word]


class Rows:
    """Good until anything runs."""

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self.forth = tracker.forth
        self.atlas = atlas_of(tracker.forth)

    def of(self, request: Show, frame: TrackedFrame) -> list[Row]:
        what = request.what
        if isinstance(what, Memory):
            rows = self._memory(what)
        elif what is Scope.CELLS:
            rows = self._cells(request.slots)
        elif what is Scope.FLOATS:
            rows = self._floats(request.float_names)
        elif what is Scope.RETURNS:
            rows = self._returns()
        else:
            rows = self._locals(frame) if what is Scope.LOCALS else self._variables(frame)
        return _told_apart([*rows])

    def _cells(self, slots: Sequence[Slot]) -> Iterator[Row]:
        forth, depth = self.forth, len(self.forth.cells)
        cells, site = forth.cells[-_MOST_ROWS:], self.tracker.frames[-1].site
        texts, bottom = texts_of(forth.memory.bytes, cells, forth.mask), depth - len(cells)
        slots = ([UNKNOWN] * len(cells) + [*slots])[len(slots) :]
        if site and site.typed:
            yield Row("by type", site.typed(forth.cells, forth.floats))
        for text, slot, place, width in reversed([*items_of(self.atlas, cells, slots, texts)]):
            index = bottom + place
            if width == 2 and not slot.part:
                # The length of a string is an item of its own.
                length = Target(Scope.CELLS, index + 1)
                yield Row(_name(slots[place + 1], depth - index - 2), str(cells[place + 1]), None, length)
                inside = Memory(cells[place] & forth.mask, cells[place + 1])
                yield Row(_name(slot, depth - index - 1), text, inside, Target(Scope.CELLS, index))
            else:
                pointed = self._pointed_at(cells[place], slot) if width == 1 else None
                yield Row(
                    _name(slot, depth - index - width), text, pointed, Target(Scope.CELLS, index, width)
                )

    def _floats(self, names: Sequence[str]) -> Iterator[Row]:
        floats = self.forth.floats
        for depth, value in enumerate(floats[: -_MOST_ROWS - 1 : -1]):
            name = names[-1 - depth] if depth < len(names) else f"[{depth}]"
            yield Row(
                name, shown_float(value), None, Target(Scope.FLOATS, len(floats) - 1 - depth, is_float=True)
            )

    def _returns(self) -> Iterator[Row]:
        """Return addresses are left out, as the call stack shows them."""
        returns, labels = self.forth.returns, dict[int, str]()
        for frame in (one for one in self.tracker.frames if one.word.steps):
            labels[frame.mark] = "return"
            labels.update(enumerate(frame.site.returns if frame.site else (), frame.mark + 1))
        own = [index for index in range(len(returns)) if labels.get(index) != "return"]
        for depth, index in enumerate(own[: -_MOST_ROWS - 1 : -1]):
            yield self._cell_row(
                labels.get(index) or f"[{depth}]", returns[index], Target(Scope.RETURNS, index)
            )

    def _locals(self, frame: TrackedFrame) -> Iterator[Row]:
        forth, site = self.forth, frame.site
        if site is None:
            return
        places = [place for place, label in enumerate(site.returns, frame.mark + 1) if label == INDEX]
        for name, place in zip("ijk", reversed(places), strict=False):
            if place < len(forth.returns):
                yield self._cell_row(name, forth.returns[place], Target(Scope.RETURNS, place))
        texts = texts_of(forth.memory.bytes, frame.locals, forth.mask)
        shown = shown_locals(self.atlas, site.locals, frame.locals, texts)
        for name, kind, slot in site.locals:
            if kind == "^":
                yield self._stored(name, frame.address + slot, forth.size)
                continue
            inside = self._pointed_at(frame.locals[slot], Slot(name, kind_of(name))) if kind == "1" else None
            yield Row(name, shown[name], inside, Target(Scope.LOCALS, slot, width_of(kind), kind == "f"))

    def _variables(self, frame: TrackedFrame) -> Iterator[Row]:
        """Those of the frame's own file come first."""
        path = frame.site.path if frame.site else ""
        rows = [
            (word.path != path, row) for word in self.forth.dictionary.words if (row := self.variable(word))
        ]
        return (row for _, row in sorted(rows, key=lambda pair: pair[0])[:_MOST_ROWS])

    def variable(self, word: Word) -> Row | None:
        holds = _HOLDS.get(word.kind, word.holds)
        found = (
            self.atlas.region_at(word.body)
            if word.body and word.name and (holds or word.kind == "create")
            else None
        )
        if word.body is None or found is None:
            return None
        size = found[0].end - word.body
        one_item = {"cell": self.forth.size, "xt": self.forth.size, "double": 2 * self.forth.size, "float": 8}
        # `variable table 9 cells allot` is a buffer.
        if holds and (word.kind != "create" or size < one_item[holds] + 8):
            return self._stored(word.name, word.body, one_item[holds], holds)
        return self._stored(word.name, word.body, size)

    def _stored(self, name: str, address: int, size: int, holds: str = "") -> Row:
        forth, target = self.forth, Target(None, address, size, holds == "float")
        if holds == "float":
            return Row(name, shown_float(forth.memory.fetch_float(address)), None, target)
        if holds == "double":
            cells = [forth.fetch(address + forth.size), forth.fetch(address)]
            (item,) = items_of(self.atlas, cells, spread([Slot("d", Kind.DOUBLE)], 0).cells)
            return Row(name, item.text, None, target)
        if size == forth.size:
            return self._cell_row(name, forth.fetch(address), target, Kind.XT if holds == "xt" else Kind.CELL)
        if size in (1, 2, 4) and size < forth.size:
            value = forth.memory.fetch_narrow(size, address)
            return self._cell_row(name, value, target, Kind.CHAR if size == 1 else Kind.CELL)
        head = forth.read(address, min(size, LONGEST_TEXT)).rstrip(b"\0")
        text = f" {quoted(head, len(head))}" if len(head) > 1 and is_text(head) else ""
        return Row(name, f"{size} bytes{text}", Memory(address, size, name))

    def _cell_row(self, name: str, cell: int, target: Target, kind: Kind = Kind.CELL) -> Row:
        slot = Slot(name, kind)
        return Row(name, shown_cell(self.atlas, cell, slot), self._pointed_at(cell, slot), target)

    def _pointed_at(self, cell: int, slot: Slot) -> Memory | None:
        address = cell & self.forth.mask
        found = (
            self.atlas.region_at(address) if address >= self.atlas.far or slot.kind is Kind.ADDRESS else None
        )
        size = self.forth.memory.room_at(address) or (found[0].end - address if found else 0)
        return (
            Memory(address, min(size, len(self.forth.memory.bytes) - address), slot.name)
            if found and size
            else None
        )

    def _memory(self, memory: Memory) -> Iterator[Row]:
        forth, (address, size, _) = self.forth, memory
        if structure := self._structure_of(memory):
            for field in structure.fields:
                offset, width = map(int, field.held)
                yield self._stored(field.name, address + offset, width, field.holds)
            return
        head = forth.read(address, min(size, LONGEST_TEXT)).rstrip(b"\0")
        step = (
            1
            if size % forth.size or address % forth.size or (len(head) > 3 and is_text(head))
            else forth.size
        )
        for offset in range(0, min(size, _MOST_ROWS * step), step):
            yield self._stored(f"+{offset}", address + offset, step)

    def _structure_of(self, memory: Memory) -> _Structure | None:
        """The one that the item is named after, else the only one of that size."""
        fitting = [one for one in self._structures() if one.size <= memory.size]
        named = [
            one
            for one in fitting
            if one.name.strip("%/-").lower() == memory.name.rstrip("0123456789").lower()
        ]
        sized = [one for one in fitting if memory.size - one.size < 8]
        return named[-1] if named else sized[0] if len(sized) == 1 else None

    def _structures(self) -> Iterator[_Structure]:
        """A run of fields, with the constant before or after it that is its size."""
        words = [word for word in self.forth.dictionary.words if word.name]
        for is_field, run in groupby(range(len(words)), key=lambda place: words[place].kind == "field"):
            places = [*run]
            if is_field:
                end = int(sum(words[places[-1]].held))
                for word in (
                    *words[max(places[0] - 1, 0) : places[0]],
                    *words[places[-1] + 1 : places[-1] + 2],
                ):
                    if word.kind == "constant" and end <= word.held[-1] < end + 8:
                        yield _Structure(word.name, int(word.held[-1]), [words[place] for place in places])
                        break

    def result(self, outcome: Outcome, whole_stack: bool) -> Row:
        """What some code has left, or the whole stack, after what it has printed."""
        forth = self.forth
        cells = outcome.cells[0 if whole_stack else outcome.kept :][-_MOST_ROWS:]
        floats = outcome.floats[0 if whole_stack else outcome.kept_floats :][-_MOST_ROWS:]
        items = [
            one.text
            for one in items_of(self.atlas, cells, (), texts_of(forth.memory.bytes, cells, forth.mask))
        ]
        items += ["F:"] * bool(floats and (cells or whole_stack)) + [*map(shown_float, floats)]
        text = " ".join(["(", *items, ")"] if whole_stack else items)
        inside = self._pointed_at(cells[0], UNKNOWN) if len(cells) == 1 and not whole_stack else None
        return Row("", " ".join(filter(None, (outcome.printed.rstrip(), text))) or "( )", inside)


def _name(slot: Slot, depth: int) -> str:
    return slot.name if slot.name and slot.value is None else f"[{depth}]"


def _told_apart(rows: list[Row]) -> list[Row]:
    """A row is changed by its name."""
    seen: Counter[str] = Counter()
    for place, row in enumerate(rows):
        seen[row.name] += 1
        if seen[row.name] > 1:
            rows[place] = row._replace(name=f"{row.name} ({seen[row.name]})")
    return rows
