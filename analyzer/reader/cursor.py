"""Reads up to a cursor, to learn what may be written there."""

from collections.abc import Mapping
from typing import NamedTuple

from analyzer.inference.display import Display
from analyzer.inference.probing import states_at
from analyzer.inference.state import State
from analyzer.inference.summary import showing
from analyzer.language.effect import Outcome
from analyzer.language.limits import LARGEST_FILE
from analyzer.language.source import BlockSource, Source
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word
from analyzer.reader.load import Load
from analyzer.reader.reader import Reader


class Cursor(NamedTuple):
    words: dict[str, Word]
    """By name in lower case, with the locals."""
    compiling: bool
    stacks: Outcome
    whole: bool
    """Whether those are all of the items that there are."""
    float_on_top: bool
    misfits: Mapping[Word, int] | None = None
    """In a typed dialect, how badly each word fits the stack."""


def reader_to_cursor(load: Load, path: str, start: int, offset: int) -> Reader:
    """The load has stopped at `start`, where the form with the cursor begins. The input ends at `offset`."""
    cache = load.library.cache(path, load.target)
    source = (BlockSource if cache.blocks else Source)(
        cache.text[:offset] if len(cache.text) <= LARGEST_FILE else ""
    )
    source.position = start
    return Reader(load, path, source)


def read_to_cursor(reader: Reader) -> Cursor:
    load, path, source, offset = reader.load, reader.path, reader.source, len(reader.source.text)
    reader.read()
    while source.position < offset:
        reader.top.save()
        reader = Reader(load, path, source)
        reader.read()
    words = {name: word for name, word in load.environment.visible.items() if isinstance(name, str)}
    draft = reader.draft
    words |= draft.locals if draft else {}
    if draft is None or not reader.compiling:
        return _cursor(words, False, Display(reader.top.machine, Outcome()), reader.top.state, True)
    draft.run.append(probe := Token(offset, offset, Op.PROBE))
    reader.close(probe, quietly=True)
    for routine in reader.form.routines:
        ops, claim = routine.ops, routine.claim
        found = states_at(ops, claim, load.target, [offset]) if probe in ops else None
        if found and found[1][0]:
            return _cursor(words, True, found[0], found[1][0][0], claim.comment is not None)
    return Cursor(words, True, Outcome(), False, False)


def _cursor(words: dict[str, Word], compiling: bool, display: Display, state: State, whole: bool) -> Cursor:
    inputs = display.inputs
    state = showing(display.machine, state, len(inputs.cells), len(inputs.floats))
    cells = tuple(display.slot(item) for item in state.cells)
    floats = tuple(display.slot(item, inputs.floats) for item in state.floats)
    cell, real = (
        stack[-1].token.start if stack and stack[-1].token else -1 for stack in (state.cells, state.floats)
    )
    return Cursor(
        words, compiling, Outcome(cells, floats), whole and not state.lost, bool(floats) and real >= cell
    )
