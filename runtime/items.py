"""Shows cells by what they are: a string as its text, an address by its name, a double as one number."""

import re
import struct
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import Any, NamedTuple

from analyzer.language.effect import Kind, Part, Slot
from analyzer.language.words.notation import kind_of, spread

LONGEST_TEXT = 64
UNKNOWN = Slot("")
Texts = Mapping[tuple[int, int], tuple[bytes, bool]]
"""For an address and a length: the start of the bytes there, and whether no more text follows them."""

_LENGTH = re.compile(r"(?i)u\d*|.*(len|size|count|cnt|#).*")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f\x7f\ufffd]")
_ESCAPES = str.maketrans({"\n": "\\n", "\r": "\\r", "\t": "\\t", "\x1b": "\\e", '"': '\\"', "\\": "\\\\"})


class Region(NamedTuple):
    end: int
    name: str
    literal: bytes | None = None


class Atlas(NamedTuple):
    """What lies where in one Forth."""

    bits: int = 64
    float_cells: int = 0
    far: int = 1 << 64
    """From here up, a number that could be an address or a token is taken for one."""
    starts: Sequence[int] = ()
    regions: Sequence[Region] = ()
    areas: Sequence[tuple[int, int, str]] = ()
    tokens: Mapping[int, str] | None = None

    def region_at(self, address: int) -> tuple[Region, int] | None:
        """With the offset into it. The end of a buffer counts as part of it."""
        place = bisect_right(self.starts, address) - 1
        if place >= 0 and address <= self.regions[place].end:
            return self.regions[place], address - self.starts[place]
        areas = (
            (Region(end, name), address - start) for start, end, name in self.areas if start <= address <= end
        )
        return next(areas, None)


class Local(NamedTuple):
    name: str
    kind: str
    """A number of cells, `f` for a float, `xt`, or `^` for one that gives its address."""
    slot: int


class Item(NamedTuple):
    text: str
    slot: Slot
    place: int
    """Of its deepest cell."""
    width: int = 1


def items_of(
    atlas: Atlas, cells: Sequence[int], slots: Sequence[Slot] = (), texts: Texts = MappingProxyType({})
) -> Iterator[Item]:
    """The deepest first. `slots` tell of the topmost cells."""
    slots = ([UNKNOWN] * len(cells) + [*slots])[len(slots) :]
    place = 0
    while place < len(cells):
        rest, kinds = cells[place : place + 4], slots[place : place + 4]
        text, width = _wide(atlas, rest, kinds) or _string(atlas, rest, kinds, texts) or ("", 1)
        yield Item(text or shown_cell(atlas, rest[0], kinds[0]), kinds[0], place, width)
        place += width


def _wide(atlas: Atlas, cells: Sequence[int], slots: Sequence[Slot]) -> tuple[str, int] | None:
    kind, mask = slots[0].kind, (1 << atlas.bits) - 1
    width = 2 if kind is Kind.DOUBLE else atlas.float_cells if kind is Kind.FLOAT else 0
    parts = [Part.LOW, *[Part.MIDDLE] * (width - 2), Part.HIGH] if width > 1 else [Part.WHOLE]
    if not width or [(slot.kind, slot.part) for slot in slots[:width]] != [(kind, part) for part in parts]:
        return None
    if kind is Kind.DOUBLE:
        return f"{cells[1] << atlas.bits | cells[0] & mask}.", 2
    data = b"".join((cell & mask).to_bytes(atlas.bits // 8, "little") for cell in reversed(cells[:width]))
    return shown_float(struct.unpack("<d", data)[0]), width


def _string(
    atlas: Atlas, cells: Sequence[int], slots: Sequence[Slot], texts: Texts
) -> tuple[str, int] | None:
    if len(cells) < 2 or slots[1].kind not in (Kind.CELL, Kind.NUMBER, Kind.UNSIGNED):
        return None
    address, length = cells[0] & (1 << atlas.bits) - 1, cells[1]
    region, offset = atlas.region_at(address) or (None, 0)
    if region and region.literal is not None and (offset, address + length) == (0, region.end):
        return quoted(texts.get((cells[0], length), (region.literal,))[0], length), 2
    if (cells[0], length) not in texts or not (address >= atlas.far or slots[0].kind is Kind.ADDRESS):
        return None
    head, ends = texts[cells[0], length]
    # An address and an index look the same, unless the text ends there or the name says otherwise.
    likely = _LENGTH.fullmatch(slots[1].name) or (ends and length > 1)
    return (quoted(head, length), 2) if likely and is_text(head, length > len(head)) else None


def is_text(data: bytes, is_cut: bool = False) -> bool:
    """The last character may have been cut in two."""
    return not _UNPRINTABLE.search(data.decode("utf-8", "replace").removesuffix("\ufffd" * is_cut))


def quoted(head: bytes, length: int, longest: int = LONGEST_TEXT) -> str:
    text = _UNPRINTABLE.sub("?", head[:longest].decode("utf-8", "replace")).translate(_ESCAPES)
    return f'"{text}"' if length <= longest else f'"{text}..."({length})'


def shown_cell(atlas: Atlas, cell: int, slot: Slot = UNKNOWN) -> str:
    unsigned, kind = cell & (1 << atlas.bits) - 1, slot.kind
    if kind is Kind.FLAG and cell in (0, -1):
        return "true" if cell else "false"
    if kind is Kind.CHAR and 32 <= cell < 127:
        return f"{cell}:'{chr(cell)}'"
    if (unsigned >= atlas.far or kind is Kind.XT) and atlas.tokens and unsigned in atlas.tokens:
        return f"xt:{atlas.tokens[unsigned].replace('`', '').replace(' ', '-') or 'noname'}"
    if (unsigned >= atlas.far or kind is Kind.ADDRESS) and (found := atlas.region_at(unsigned)):
        return found[0].name + (f"+{found[1]}" if found[1] else "")
    return str(cell)


def shown_locals(atlas: Atlas, names: Sequence[Local], values: Sequence[Any], texts: Texts) -> dict[str, str]:
    """Those that give their address are left out. One that starts a string shows its text too."""
    shown = {}
    for name, kind, slot in names:
        if kind == "f":
            shown[name] = shown_float(values[slot])
        elif kind in ("2", "4"):
            slots = spread([Slot(name, Kind.DOUBLE if kind == "2" else Kind.FLOAT)], atlas.float_cells).cells
            shown[name] = " ".join(
                one.text for one in items_of(atlas, values[slot : slot + int(kind)], slots)
            )
        elif kind != "^":
            shown[name] = shown_cell(
                atlas, values[slot], Slot(name, Kind.XT if kind == "xt" else kind_of(name))
            )
    for (name, kind, slot), (length, length_kind, _) in pairwise(names):
        pair = Slot(name, kind_of(name)), Slot(length)
        if kind == length_kind == "1" and (string := _string(atlas, values[slot : slot + 2], pair, texts)):
            shown[name] = f"&{string[0]}"
    return shown


def shown_float(value: float) -> str:
    text = repr(float(value))
    return text if "e" in text or "n" in text else f"{text}e"
