"""Writes out the built-in words that are Python text. `runtime.registry.inlines` describes that text."""

import re

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.words.notation import effect_of
from runtime.compiler.ranges import Range, range_of
from runtime.compiler.stacks import SMALL, Access, Linear, Stacks
from runtime.memory import FIRST_ADDRESS, MOST_BYTES, least_size
from runtime.words import Inline

_MARKED = re.compile(r"(flag|wrap|ring|fit|unsigned|double|wide|fetch|store)\((.*)\)")
_DOUBLE = re.compile(r"\{([DUR])(\d)\}")
_LINEAR = re.compile(
    r"(?P<left>[a-z]\d+) (?P<sign>[-+*]) \(?(?P<number>-?\d{1,9})\)?"
    r"|\((?P<first>-?\d{1,9})\) (?P<first_sign>[+*]) (?P<right>[a-z]\d+)"
)
_UNSIGNED = re.compile(r"\{u(\d)\}")
_HOLDS = re.compile(r"\{IN(\d)(\d)\}")
_MAY_FAIL = re.compile(r"[a-z]\(|/|%|\b[dr]\b")
_PLACES = [f"x[{place}]" for place in range(8)]
_NARROW = {"byte": 1, "word": 2, "long": 4}
_NEAR = 4096
"""A larger offset is more likely the address, and what it is added to an index."""
_WIDEST = 1 << 200
"""Past this, a value is wrapped at once, so that a run of products stays cheap."""


class Primitives:
    def __init__(self, stacks: Stacks, float_cells: int) -> None:
        self.stacks = stacks
        self.code = stacks.code
        self.float_cells = float_cells
        self.constants = {"M": stacks.mask, "H": stacks.half, "B": stacks.bits, "C": stacks.bits // 8}
        # Desktop processors take a shift's count modulo the width; small ones take its low byte.
        self.constants["S"] = 63 if stacks.bits == 64 else 255

    def write(self, inline: Inline) -> None:
        stacks, effect = self.stacks, effect_of(inline.notation, self.float_cells)
        assert effect is not None
        cells, floats = stacks.cells.take(len(effect.cells)), stacks.floats.take(len(effect.floats))
        cell_slots, float_slots = effect.outcomes[0]
        inputs = [name for name, slot in zip(cells, effect.cells, strict=True) if slot.kind is not Kind.FLOAT]
        if inline.statement or inline.results:
            inputs += floats or self._joined_floats(cells, effect.cells)
        if inline.statement.startswith("store("):
            self._store(inline.statement[6:-1], *inputs)
        elif inline.statement:
            for line in self._filled(inline.statement, inputs).split("\n"):
                self.code.line(line)
        if "memory." in inline.statement:
            stacks.memory_changes()
        results = list(inline.results)
        stacks.cells.names += self._outputs(cell_slots, cells, results, inputs)
        stacks.floats.names += self._outputs(float_slots, floats, results, inputs)

    def _joined_floats(self, cells: list[str], slots: tuple[Slot, ...]) -> list[str]:
        """The floats among the inputs, where they lie on the data stack."""
        starts = [n for n, slot in enumerate(slots) if slot.kind is Kind.FLOAT and slot.part <= Part.LOW]
        groups = [self.stacks.exact(cells[start : start + self.float_cells]) for start in starts]
        return [self.code.value(f"float_of(({', '.join(group)},))") for group in groups]

    def _outputs(
        self, slots: tuple[Slot, ...], taken: list[str], results: list[str], inputs: list[str]
    ) -> list[str]:
        names: list[str] = []
        while len(names) < len(slots):
            slot = slots[len(names)]
            if slot.source is not None:
                names.append(taken[slot.source])
            elif slot.kind is Kind.FLOAT:
                names += self._float(results.pop(0), inputs)
            else:
                names += self._cells(results.pop(0), inputs)
        return names

    def _filled(self, text: str, inputs: list[str], exact: bool = True) -> str:
        text = _DOUBLE.sub(lambda one: self._whole(one[1], *inputs[int(one[2]) :][:2]), text)
        text = _UNSIGNED.sub(lambda one: self._unsigned(inputs[int(one[1])]), text)
        text = _HOLDS.sub(lambda one: self._holds(int(one[1]), int(one[2]), inputs), text)
        if exact:
            self.stacks.exact([name for place, name in enumerate(inputs) if f"{{{place}}}" in text])
        return text.format(*inputs, **self.constants)

    def _unsigned(self, name: str) -> str:
        stacks, bounds = self.stacks, self.stacks.range(name)
        if 0 <= bounds.low <= bounds.high <= stacks.mask:
            return name
        # A test is quicker than a mask of several digits.
        is_exact = stacks.wrapped(name) == name
        text = f"{name} if {name} >= 0 else " * is_exact + f"{name} & {stacks.mask}"
        if text not in stacks.known:
            stacks.known[text] = self.code.value(text, pure=True)
        return stacks.bounded(stacks.known[text], Range(0, stacks.mask))

    def _holds(self, first: int, second: int, inputs: list[str]) -> str:
        """The test that an address and a length are a plain slice of the memory."""
        address, length = (
            self.stacks.range(name) for name in self.stacks.exact([inputs[first], inputs[second]])
        )
        tests = [f"{{{first}}} >= {FIRST_ADDRESS}"] * (address.low < FIRST_ADDRESS)
        tests += [f"{{{second}}} >= 0"] * (length.low < 0)
        tests += [f"{{{first}}} + {{{second}}} <= top"] * (
            (address + length).high > least_size(self.stacks.bits)
        )
        return " and ".join(tests) or "True"

    def _whole(self, sign: str, low: str, high: str) -> str:
        """The name of a double as a signed number, an unsigned one, or any with the same low bits."""
        stacks, size = self.stacks, 1 << 2 * self.stacks.bits
        if (low, high) not in stacks.doubles:
            lows, highs = stacks.range(low), stacks.range(high)
            joined = f"({high} << {stacks.bits}) + " * (high != "(0)") + self._unsigned(low)
            bounds = highs * (stacks.mask + 1) + (lows & stacks.mask)
            stacks.doubles[low, high] = stacks.bounded(self.code.value(joined, pure=True), bounds)
        whole = stacks.doubles[low, high]
        bounds, least = stacks.range(whole), 0 if sign == "U" else -size // 2
        if (sign == "R" and abs(bounds).high < _WIDEST) or least <= bounds.low <= bounds.high < least + size:
            return whole
        wrapped = f"{whole} & {size - 1}" if sign == "U" else f"({whole} + {-least} & {size - 1}) + {least}"
        if wrapped not in stacks.known:
            stacks.known[wrapped] = self.code.value(wrapped, pure=True)
        return stacks.bounded(stacks.known[wrapped], Range(least, least + size - 1))

    def _float(self, text: str, inputs: list[str]) -> list[str]:
        if text == "fetch(float)":
            name = self._fetch("float", inputs[0])
        else:
            name = self.code.value(self._filled(text, inputs), pure=not _MAY_FAIL.search(text))
        if not self.float_cells:
            return [name]
        names = [self.code.temporary() for _ in range(self.float_cells)]
        self.code.line(f"{', '.join(names)}, = cells_of({name})")
        return names

    def _cells(self, text: str, inputs: list[str]) -> list[str]:
        stacks, marked = self.stacks, _MARKED.fullmatch(text)
        mark, text = marked.groups() if marked else ("", text)
        if mark == "fetch":
            return [self._fetch(text, inputs[0])]
        expression, pure = self._filled(text, inputs, exact=mark != "ring"), not _MAY_FAIL.search(text)
        if mark == "double":
            return self._split(expression, self._range(text, inputs))
        if mark == "wide":
            bounds, half = self._range(text, inputs), 1 << 2 * stacks.bits - 1
            if not (bounds and -half <= bounds.low and bounds.high < half):
                expression, bounds = self.code.value(expression), Range(-half, half - 1)
                self.code.line(f"if not {-half} <= {expression} < {half}: out_of_range()")
            return self._split(expression, bounds)
        if mark == "unsigned":
            most = min((self._range(text, inputs) or stacks.any_cell & stacks.mask).high, stacks.mask)
            return [stacks.bounded(self.code.value(expression, pure=True), Range(0, most))]
        if mark == "flag":
            name = self.code.value(f"-1 if {expression} else 0", pure)
            if pure:
                stacks.tests[name] = expression
            return [stacks.bounded(name, Range(-1, 0))]
        if expression in inputs:
            return [expression]
        if expression in stacks.known:
            return [stacks.known[expression]]
        bounds = self._range(text, inputs)
        if bounds and bounds.low == bounds.high and pure:
            return [stacks.literal(bounds.low)]
        name = self.code.value(expression, pure)
        if pure:
            stacks.known[expression] = name
            self._note_linear(name, expression)
        if mark == "fit" and not (bounds and -stacks.half <= bounds.low and bounds.high < stacks.half):
            self.code.line(f"if not {-stacks.half} <= {name} < {stacks.half}: out_of_range()")
        elif bounds or mark:
            stacks.bounded(name, bounds or Range(-_WIDEST, _WIDEST))
            if abs(stacks.range(name)).high >= _WIDEST:
                stacks.exact([name])
        return [name]

    def _note_linear(self, name: str, expression: str) -> None:
        if match := _LINEAR.fullmatch(expression):
            other, sign = match["left"] or match["right"], match["sign"] or match["first_sign"]
            number, (base, scale, offset) = int(match["number"] or match["first"]), self._linear(other)
            if sign == "*":
                self.stacks.linear[name] = Linear(base, scale * number, offset * number)
            else:
                self.stacks.linear[name] = Linear(base, scale, offset + (number if sign == "+" else -number))

    def _linear(self, name: str) -> Linear:
        return self.stacks.linear.get(name, Linear(name, 1, 0))

    def _range(self, text: str, inputs: list[str]) -> Range | None:
        names = inputs[:]

        def place(double: re.Match[str]) -> str:
            names.append(self._whole(double[1], *inputs[int(double[2]) :][:2]))
            return f"x[{len(names) - 1}]"

        formula = _DOUBLE.sub(place, _UNSIGNED.sub(r"({\1} & {M})", text)).format(*_PLACES, **self.constants)
        return range_of(formula, [self.stacks.range(name) for name in names])

    def _split(self, expression: str, bounds: Range | None) -> list[str]:
        stacks = self.stacks
        if bounds is None:
            expression, bounds = (
                f"({expression}) & {(1 << 2 * stacks.bits) - 1}",
                Range(0, (1 << 2 * stacks.bits) - 1),
            )
        whole = stacks.bounded(self.code.value(expression), bounds)
        low, high = self.code.value(whole, pure=True), self.code.value(f"{whole} >> {stacks.bits}", pure=True)
        stacks.doubles[low, high] = whole
        return [stacks.bounded(low, bounds), stacks.bounded(high, bounds >> stacks.bits)]

    def _size(self, width: str) -> int:
        return _NARROW.get(width) or (8 if width == "float" else self.stacks.bits // 8)

    def _access(self, width: str, address: str) -> tuple[str, str, str]:
        """The item at an address, the test that it can be reached so, and the address for any other way."""
        stacks = self.stacks
        size = self._size(width)
        bounds, (base, scale, offset) = stacks.range(address), self._linear(address)
        is_low, is_high = bounds.low < FIRST_ADDRESS, bounds.high >= stacks.half
        most = min(SMALL, stacks.half)
        if size > 1 and scale % size == 0 and offset % size == 0 and stacks.bits > 16:
            # As after `cells +`: the index is at hand, and the address need not be worked out.
            index = self._index(
                base + f" * {scale // size}" * (scale != size) + f" + {offset // size}" * bool(offset)
            )
            tests = [f"{index} >= {FIRST_ADDRESS // size}"] * is_low + [f"{index} < {most // size}"] * is_high
            return f"{width}s[{index}]", " and ".join(tests), f"{index} * {size}"
        tests = [f"{address} >= {FIRST_ADDRESS}"] * is_low + [f"{address} < {most}"] * is_high
        if bounds.unit < size:
            tests.append(f"not {address} & {size - 1}")
        if tests and scale == 1 and 0 <= offset < _NEAR and offset % size == 0:
            stacks.addresses[base] = max(size, stacks.addresses.get(base, 1))
        shifted = f"{address} >> {size.bit_length() - 1}"
        index = (
            address
            if size == 1
            else shifted
            if stacks.constant(address) is not None
            else self._index(shifted)
        )
        return f"{width}s[{index}]", " and ".join(tests), address

    def _index(self, expression: str) -> str:
        # Kept apart from the results of primitives, as its range is not recorded.
        if " " in expression and (key := f"index {expression}") not in self.stacks.known:
            self.stacks.known[key] = self.code.value(expression, pure=True)
        return self.stacks.known.get(f"index {expression}", expression)

    def _fetch(self, width: str, address: str) -> str:
        stacks = self.stacks
        if stacks.accesses is not None:
            access = Access(width, self._size(width), self._linear(address))
            name = stacks.accesses.setdefault(access, self.code.temporary())
        else:
            item, test, place = self._access(width, address)
            if item in stacks.known:
                return stacks.known[item]
            name = self.code.value(f"{item} if {test} else fetch_{width}({place})" if test else item)
            stacks.known[item] = name
            self._reached(address)
        return stacks.bounded(name, Range(0, 256 ** _NARROW[width] - 1)) if width in _NARROW else name

    def _store(self, width: str, first: str, second: str) -> None:
        # Floats come last among the inputs.
        address, value = (first, second) if width == "float" else (second, first)
        if width == "cell":
            self.stacks.exact([value])
        elif width in _NARROW:
            bounds, most = self.stacks.range(value), 256 ** _NARROW[width] - 1
            value = value if 0 <= bounds.low <= bounds.high <= most else f"{value} & {most}"
        if self.stacks.accesses is not None:
            self.stacks.accesses[Access(width, self._size(width), self._linear(address), value)] = ""
            return
        item, test, place = self._access(width, address)
        self.stacks.memory_changes()
        self.code.line(f"if {test}: {item} = {value}" if test else f"{item} = {value}")
        if test:
            self.code.line(f"else: store_{width}({place}, {value})")
        self._reached(address)

    def _reached(self, address: str) -> None:
        """Code that goes on after an access has a valid address. With 16 bits, any cell may be one."""
        stacks, bounds = self.stacks, self.stacks.range(address)
        if stacks.bits > 16 and stacks.wrapped(address) == address and stacks.constant(address) is None:
            stacks.bounded(
                address, Range(max(bounds.low, FIRST_ADDRESS), min(bounds.high, MOST_BYTES), bounds.unit)
            )
