"""What generated code calls."""

import itertools
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from runtime import ieee
from runtime.errors import FAULTS, Throw
from runtime.machine import Machine
from runtime.memory import FIRST_ADDRESS

LEAVE = object()
"""What a word gives its caller when it has dropped its return address."""
STRETCH = 4096
RETURN = 0x7000
"""A return address is this plus its place on the return stack."""


def namespace(forth: Machine) -> dict[str, Any]:
    memory = forth.memory
    return {
        "S": forth.cells,
        "F": forth.floats,
        "R": forth.returns,
        "fetch_byte": memory.fetch_byte,
        "fetch_cell": memory.fetch,
        "fetch_float": memory.fetch_float,
        "store_byte": memory.store_byte,
        "store_cell": memory.store,
        "store_float": memory.store_float,
        "fetch_word": partial(memory.fetch_narrow, 2),
        "fetch_long": partial(memory.fetch_narrow, 4),
        "store_word": partial(memory.store_narrow, 2),
        "store_long": partial(memory.store_narrow, 4),
        "memory": memory,
        "read": memory.read,
        "tokens": forth.dictionary.by_token,
        "word_of": forth.word_of,
        "float_of": forth.float_of,
        "cells_of": forth.cells_of,
        "wrap": forth.wrap,
        "out_of_range": _out_of_range,
        "fpop": forth.pop_float,
        "rpop": forth.pop_return,
        "tick": forth.tick,
        "clock": itertools.cycle([False] * 1023 + [True]),
        "thrown": forth.thrown,
        "aborted": lambda message: Throw(-2, forth.abort_messages[message]),
        "caught": forth.caught,
        "unwind": partial(unwind, forth),
        "does": partial(set_behaviour, forth),
        "indices": partial(_indices, forth),
        "stretches": partial(_stretches, forth),
        "strided": partial(_strided, memory.bytes),
        "filling": _filling,
        "count": itertools.count,
        "room": partial(_room, forth),
        "ieee": ieee,
        "Throw": Throw,
        "FAULTS": FAULTS,
        "LEAVE": LEAVE,
        "RETURN": RETURN,
    }


def _out_of_range() -> None:
    raise Throw(-11)


def unwind(forth: Machine, mark: int) -> object:
    """Ends a word that keeps its return address on the real stack."""
    returns = forth.returns
    if returns and returns[-1] == RETURN + mark:
        returns.pop()
        return None
    if len(returns) > mark:
        raise Throw(-25)
    return LEAVE


def _indices(forth: Machine, index: int, limit: int, step: int) -> Iterator[int]:
    """Those of a loop that starts past its limit, and so may go the long way round."""
    clock = itertools.cycle([False] * 255 + [True])
    yield index
    while 0 <= ((index - limit) & forth.mask) + step <= forth.mask:
        if next(clock):
            forth.tick()
        yield (index := forth.wrap(index + step))


def _stretches(forth: Machine, indices: range) -> Iterable[int]:
    def parts(rest: range) -> Iterator[range]:
        while rest:
            forth.tick()
            yield rest[:STRETCH]
            rest = rest[STRETCH:]

    return itertools.chain.from_iterable(parts(indices)) if indices[STRETCH:] else indices


def _strided(data: bytearray, size: int, first: int, stride: int, turns: int) -> slice | None:
    """Where the items lie among all of their size, if they are aligned and in memory."""
    end = first + stride * (turns - 1) + size
    if first < FIRST_ADDRESS or end > len(data) or (first | stride) % size:
        return None
    return slice(first // size, end // size, stride // size)


def _filling(items: bytearray | memoryview, value: Any, turns: int) -> "bytes | array[Any]":
    return (bytes((value,)) if isinstance(items, bytearray) else array(items.format, (value,))) * turns


@contextmanager
def _room(forth: Machine, size: int) -> Iterator[int]:
    """Memory for the locals that have an address."""
    address = forth.keep(bytes(size))
    try:
        yield address
    finally:
        forth.memory.release(address)


def set_behaviour(forth: Machine, xt: int) -> None:
    """What `does>` does when it runs."""
    word, behaviour = forth.latest, forth.word_of(xt)
    if word is None or word.body is None:
        raise Throw(-31)
    address, cells = word.body, forth.cells

    def run() -> object:
        cells.append(address)
        return behaviour.run()

    word.kind, word.does, word.run = "create", behaviour, run
    word.inline = word.counts = word.graph = None
