"""The stacks at one point of a definition, as Python names, and what is known of each.

Arithmetic may leave a name outside the range of a cell. It is wrapped only once its exact value matters.
"""

from typing import NamedTuple

from runtime.compiler.code import Code, Held
from runtime.compiler.depths import Depth, Layout
from runtime.compiler.ranges import Range, narrowed

SMALL = (1 << 30) - 1
"""Python compares integers up to this size much faster than larger ones."""
_OPPOSITE = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "=="}


class Stack:
    """A static stack lives wholly in locals. Of any other, the names are the top, not yet pushed."""

    def __init__(self, code: Code, prefix: str, real: str, pop: str, base: int | None) -> None:
        self.code = code
        self.prefix = prefix
        self.real = real
        self.pop = pop
        self.static = base is not None
        self.base = base or 0
        self.names: list[str] = []

    def slots(self, size: int) -> list[str]:
        return [f"{self.prefix}{place}" for place in range(size)]

    def take(self, number: int) -> list[str]:
        while len(self.names) < number:
            self.names.insert(0, self.code.value(self.pop))
        taken = self.names[len(self.names) - number :]
        del self.names[len(self.names) - number :]
        return taken


class Linear(NamedTuple):
    """A value that is another times a number, plus a number."""

    name: str
    scale: int
    offset: int


class Access(NamedTuple):
    width: str
    size: int
    address: Linear
    stored: str = ""


class Snapshot(NamedTuple):
    names: list[list[str]]
    ranges: dict[str, Range]
    tests: dict[str, str]
    doubles: dict[tuple[str, str], str]
    known: dict[str, str]
    linear: dict[str, Linear]


class Stacks:
    def __init__(self, code: Code, layout: Layout, bits: int) -> None:
        self.code = code
        self.bits = bits
        self.mask, self.half = (1 << bits) - 1, 1 << (bits - 1)
        self.any_cell = Range(-self.half, self.half - 1)
        counts = layout.counts
        self.cells = Stack(code, "s", "S", "S.pop()", counts.cells_in if counts else None)
        self.floats = Stack(code, "f", "F", "fpop()", counts.floats_in if counts else None)
        self.returns = Stack(code, "r", "R", "rpop()", 0 if layout.own_returns else None)
        self.all = self.cells, self.floats, self.returns
        self.ranges: dict[str, Range] = {}
        self.indices: dict[str, Range] = {}
        """The bounds of the indices of the loops around this point."""
        self.tests: dict[str, str] = {}
        """For a flag: the comparison that made it, which a branch can use directly."""
        self.doubles: dict[tuple[str, str], str] = {}
        """For the halves of a double: the name of the whole."""
        self.known: dict[str, str] = {}
        """The names of expressions that have been worked out."""
        self.linear: dict[str, Linear] = {}
        self.scaled_indices: dict[str, Linear] = {}
        """Those of the loops around this point that count in cells."""
        self.addresses: dict[str, int] = {}
        """The names that have been tested as addresses, with the widest access."""
        self.accesses: dict[Access, str] | None = None
        """Where this is set, each access to memory is only noted here, with the name of what it reads."""
        self.assigned: list[str] = []
        """Each slot and local that has been given a value, in the order of the code."""

    def enter(self, depths: Depth) -> None:
        """Starts a block at which paths meet."""
        for stack, depth in zip(self.all, depths, strict=True):
            stack.names = stack.slots(depth + stack.base) if stack.static else []
        self.ranges, self.tests, self.doubles, self.known = dict(self.indices), {}, {}, {}
        self.linear = dict(self.scaled_indices)

    def snapshot(self) -> Snapshot:
        names = [stack.names[:] for stack in self.all]
        return Snapshot(
            names,
            dict(self.ranges),
            dict(self.tests),
            dict(self.doubles),
            dict(self.known),
            dict(self.linear),
        )

    def restore(self, snapshot: Snapshot) -> None:
        for stack, names in zip(self.all, snapshot.names, strict=True):
            stack.names = names[:]
        self.ranges, self.tests = dict(snapshot.ranges), dict(snapshot.tests)
        self.doubles, self.known = dict(snapshot.doubles), dict(snapshot.known)
        self.linear = dict(snapshot.linear)

    def held(self, place: tuple[int, int] | None) -> Held | None:
        return place and Held(place, *(tuple(stack.names) for stack in self.all))

    def literal(self, value: int) -> str:
        return f"({((value + self.half) & self.mask) - self.half:d})"

    def constant(self, name: str) -> int | None:
        return int(name[1:-1]) if name[0] == "(" else None

    def range(self, name: str) -> Range:
        value = self.constant(name)
        return self.ranges.get(name, self.any_cell) if value is None else Range(value, value)

    def bounded(self, name: str, bounds: Range) -> str:
        self.ranges[name] = bounds
        return name

    def wrapped(self, name: str) -> str:
        """An expression for a name's value as a cell."""
        bounds = self.ranges.get(name, self.any_cell)
        inside = bounds.low >= -self.half and bounds.high < self.half
        return name if inside else f"({name} + {self.half} & {self.mask}) - {self.half}"

    def exact(self, names: list[str]) -> list[str]:
        """Wraps those of the names that may have overflowed."""
        small = min(SMALL, self.half - 1)
        for name in names:
            if (wrapped := self.wrapped(name)) == name:
                continue
            bounds = self.ranges[name]
            self.ranges[name] = Range(-self.half, self.half - 1, bounds.unit)
            tests = [f"{name} > {small}"] * (bounds.high >= self.half)
            tests += [f"{name} < {-small}"] * (bounds.low < -self.half)
            large = f" and not {-self.half} <= {name} < {self.half}" * (small == SMALL)
            self.code.line(f"if ({' or '.join(tests)}){large}: {name} = {wrapped}")
        return names

    def assume(self, test: str, holds: bool) -> None:
        """Learns from the way that a branch has gone."""
        parts = test.split()
        if len(parts) == 3 and parts[1] in _OPPOSITE and parts[0][0] in "stl" and parts[2][0] in "(0":
            bound = parts[2].strip("()")
            if bound.lstrip("-").isdigit():
                relation = parts[1] if holds else _OPPOSITE[parts[1]]
                self.ranges[parts[0]] = narrowed(
                    self.range(parts[0]), relation, Range(int(bound), int(bound))
                )

    def reassign(self, name: str) -> None:
        """Keeps the items that stand for a local from changing with it."""
        self.assigned.append(name)
        if any(name in stack.names for stack in self.all):
            copy = self.code.value(name)
            for stack in self.all:
                stack.names = [copy if one == name else one for one in stack.names]
        self.ranges.pop(name, None)
        self.tests, self.doubles, self.known = {}, {}, {}
        self.linear = {one: form for one, form in self.linear.items() if form.name != name}

    def forget_values(self) -> None:
        """After code that may have been left half way."""
        self.tests, self.doubles, self.known, self.linear = {}, {}, {}, dict(self.scaled_indices)

    def memory_changes(self) -> None:
        self.known = {expression: name for expression, name in self.known.items() if "[" not in expression}

    def push(self, stack: Stack, names: list[str]) -> None:
        """Puts items on the real stack."""
        self.exact(names)
        if len(names) > 2:
            self.code.line(f"{stack.real}.extend(({', '.join(names)}))")
        else:
            for name in names:
                self.code.line(f"{stack.real}.append({name})")

    def spill(self) -> None:
        for stack in self.all:
            if not stack.static:
                self.push(stack, stack.take(len(stack.names)))

    def settle(self) -> None:
        """Puts every item where a block at which paths meet expects it."""
        self.spill()
        moves: dict[str, str] = {}
        for stack in self.all:
            slots = stack.slots(len(self.exact(stack.names)))
            moves |= {slot: name for slot, name in zip(slots, stack.names, strict=True) if slot != name}
            stack.names = slots
        self.assigned += moves
        while free := [slot for slot in moves if slot not in moves.values()]:
            self.code.line(f"{free[-1]} = {moves.pop(free[-1])}")
        if moves:
            self.code.line(f"{', '.join(moves)} = {', '.join(moves.values())}")
