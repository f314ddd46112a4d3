"""What the machine knows of the items on its stacks: the texts they point at, and the names of places."""

from collections.abc import Sequence
from itertools import pairwise

from runtime import memory
from runtime.items import LONGEST_TEXT, Atlas, Region, Texts, quoted
from runtime.machine import Machine

_LONGEST_STRING = 1 << 16
_SYSTEM = {"base": memory.BASE, "state": memory.STATE, ">in": memory.TO_IN, "dp": memory.HERE}


def texts_of(data: bytearray, cells: Sequence[int], mask: int) -> Texts:
    """For each two cells that could be a string."""
    texts = {}
    for first, length in pairwise(cells):
        if 0 < length < _LONGEST_STRING and type(first) is type(length) is int and not 0 <= first < 256:
            address = first & mask
            if address + length < len(data):
                head = data[address : address + min(length, LONGEST_TEXT)]
                texts[first, length] = bytes(head), not 32 < data[address + length] < 127
    return texts


def atlas_of(forth: Machine) -> Atlas:
    space, here = forth.memory, forth.here
    regions = {start: Region(start + forth.size, name) for name, start in _SYSTEM.items()}
    regions[memory.PAD] = Region(memory.PAD_END, "pad")
    regions[space.lines_start] = Region(space.data_start, "tib")
    words = forth.dictionary.words
    for word, following in zip(words, [*words[1:], None], strict=True) if words else ():
        if word.name and word.body is not None and word.kind != "constant":
            end = following.here if following and following.here else here
            end = word.body + space.room_at(word.body) if word.body >= space.data_end else end
            regions[word.body] = Region(max(end, word.body + 1), word.name)
    for word in words if forth.bits > 16 else ():
        # As in `here 100 allot constant buffer`.
        start = word.held[0] if word.kind == "constant" and len(word.held) == 1 else 0
        if isinstance(start, int) and start not in regions:
            if space.data_start <= start < word.here:
                regions[start] = Region(word.here, word.name)
            elif room := space.room_at(start):
                regions[start] = Region(start + room, word.name)
    for start, length in forth.literals.items():
        head = forth.read(start, min(length, LONGEST_TEXT))
        regions[start] = Region(start + length, f"&{quoted(head, length, 16)}", head)
    starts = sorted(regions)
    areas = (space.data_start, here + 1024, "data"), (space.data_end, space.heap_end, "heap")
    tokens = {xt: word.name or word.title for xt, word in forth.dictionary.by_token.items()}
    far = space.lines_start if forth.bits > 16 else forth.mask + 1
    return Atlas(
        forth.bits, forth.target.float_cells, far, starts, [regions[one] for one in starts], areas, tokens
    )
