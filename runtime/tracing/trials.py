"""Runs a word that nothing else runs, with inputs that are made up from their kinds."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import count, islice, product
from typing import NamedTuple

from analyzer.language.effect import Kind, Part, Slot
from runtime.compiler.depths import RETURN_OPS, is_builtin
from runtime.errors import FAULTS, Bye, Quit, Stop, as_throw
from runtime.inputs import Input
from runtime.jobs import Trial
from runtime.recording import Origin, Recording, as_sample, failure
from runtime.savepoint import saved
from runtime.tracing.runs import Run
from runtime.words import Word

_TEXT = b"hello"
_ROOM = 4096
_MOST_TRIES = 24
_MOST_GUESSED = 6
_OTHER_NUMBERS = (9, -2), (0, 0), (-3, -2), (1, 0), (1000, 1000)
_UNFIT = (-4, -9, -45, -60)
"""The codes of the throws that tell of wrong inputs, and not of the word."""
_NOT_COMPILING = -14
_LENGTH = re.compile(r"(?i)[un]\d*|\+n\d*|.*(len|size|count|cnt|#).*")
_POINTER = re.compile(r"(?i).*(addr|adr|ptr|buf|str|\$).*")
_ANY = Slot("x")


class _Inputs(NamedTuple):
    cells: Sequence[Slot]
    floats: int
    linked: bool
    """Whether a buffer is filled with addresses."""
    numbers: tuple[int, int] = 3, 2
    """The first, and the step to the next. With zeros, flags are false and strings are empty."""


def try_out(run: Run, trial: Trial) -> Recording:
    """Inputs that the word takes for addresses are found by trying: a small number there is a fault."""
    named = (
        one for one in reversed(run.forth.dictionary.words) if (one.name, one.path, one.line) == trial.word
    )
    word = next(named, None)
    if word is None or (word.kind == "colon" and word.graph is None):
        return failure("it is not defined when the file is loaded")
    deadline, best = time.monotonic() + run.job.limits.hover_seconds, (-1, failure(""))
    for inputs in islice(_tries(trial), _MOST_TRIES):
        code, recording = _attempt(run, word, inputs, compiling := word.immediate)
        if code == _NOT_COMPILING:
            code, recording = _attempt(run, word, inputs, compiling := True)
        if code not in _UNFIT:
            others = (_attempt(run, word, inputs._replace(numbers=one), compiling) for one in _OTHER_NUMBERS)
            fitting = (other for code, other in others if code not in _UNFIT) if trial.place else ()
            return next((one for one in fitting if _reaches(one, trial)), recording)
        reached = sum(map(bool, run.counts))
        best = max(best, (reached, recording), key=lambda pair: pair[0])
        if time.monotonic() > deadline:
            break
    if trial.effect and not trial.effect.cells:
        return best[1]
    return best[1]._replace(result=None, problem="nothing runs it, and it needs data that cannot be made up")


def _reaches(recording: Recording, trial: Trial) -> bool:
    record = trial.place and recording.record(trial.word[1], *trial.place)
    return bool(record and record.runs)


def _tries(trial: Trial) -> Iterator[_Inputs]:
    """The likeliest first."""
    if trial.effect is None:
        for kind, size in product((Kind.NUMBER, Kind.ADDRESS), range(_MOST_GUESSED)):
            yield _Inputs([Slot("", kind)] * size, 0, False)
        yield _Inputs([_ANY] * 2, 3, False)
        return
    cells, floats = [*map(_by_name, trial.effect.cells)], len(trial.effect.floats)
    unsure = [place for place, slot in enumerate(cells) if slot.kind is Kind.CELL][-_MOST_GUESSED:]
    choices = sorted(product((False, True), repeat=len(unsure)), key=sum)
    for choice in choices[1:] or choices if not trial.numeric and not _has_address(cells) else choices:
        pointers = {place for place, points in zip(unsure, choice, strict=True) if points}
        guess = [one._replace(kind=Kind.ADDRESS) if n in pointers else one for n, one in enumerate(cells)]
        yield _Inputs(guess, floats, False)
        if _has_address(guess):
            yield _Inputs(guess, floats, True)
    # A comment may call anything `n`.
    for linked in (False, True) if cells else ():
        yield _Inputs([one if one.part else Slot(one.name, Kind.ADDRESS) for one in cells], floats, linked)


def _by_name(slot: Slot) -> Slot:
    if slot.kind is not Kind.CELL:
        return slot
    if re.fullmatch(r"(?i)xt\d*|.*-xt|xt-.*", slot.name):
        return slot._replace(kind=Kind.XT)
    return slot._replace(kind=Kind.ADDRESS) if _POINTER.fullmatch(slot.name) else slot


def _has_address(cells: Sequence[Slot]) -> bool:
    return any(slot.kind in (Kind.ADDRESS, Kind.XT) for slot in cells)


def _attempt(run: Run, word: Word, inputs: _Inputs, compiling: bool) -> tuple[int, Recording]:
    forth, code = run.forth, 0
    run.clear()
    with ExitStack() as afterwards, run.sandbox.undoing_writes():
        afterwards.callback(saved(forth))
        forth.interpreter.recover()
        run.sandbox.output.clear()
        bears_on_it = word not in forth.dictionary.words[: run.sound_words] or _uses_state(word)
        run.start_from(Origin("", 0, after_fault=bool(run.loader.faults) and bears_on_it))
        run.loader.limit_time(True, time.monotonic())
        run.loader.allow_time()
        site = run.new_site()
        try:
            if compiling:
                forth.builtin("[:").run()
            _push(run, inputs)
            # For a word that takes a name.
            source, action = Input(forth.keep(b"sample"), 6), forth.interpreter.prepared(word)
            run.around(site, lambda: forth.interpreter.within(source, action))
        except FAULTS as error:
            code = as_throw(error).code
        except (Stop, Quit, Bye):
            code = -1
        result = run.latest_at(site)
        return code, run.recording()._replace(result=as_sample(result) if result else None)


def _push(run: Run, inputs: _Inputs) -> None:
    cells, floats, linked, (first, step) = inputs
    forth, numbers, is_length = run.forth, count(first, step), False
    for slot, above in zip(cells, [*cells[1:], Slot("")], strict=False):
        if is_length:
            forth.push(len(_TEXT) if first else 0)
            is_length = False
        elif slot.kind is Kind.ADDRESS:
            is_length = above.kind is not Kind.ADDRESS and bool(_LENGTH.fullmatch(above.name))
            forth.push(_buffer(run, _TEXT * is_length, linked and not is_length))
        elif slot.kind is Kind.FLOAT:
            if slot.part <= Part.LOW:
                forth.push_float(next(numbers) / 2)
        elif slot.kind is Kind.XT:
            forth.push(forth.builtin("noop").xt)
        elif slot.kind in (Kind.CHAR, Kind.FLAG):
            forth.push(ord("a") if slot.kind is Kind.CHAR else -bool(first))
        else:
            forth.push(0 if slot.part is Part.HIGH else next(numbers))
    for _ in range(floats):
        forth.push_float(next(numbers) / 2)


def _buffer(run: Run, text: bytes, linked: bool) -> int:
    """A word with a name, so that its address is shown by that. Linked, each cell points at zeros."""
    forth = run.forth
    room = _ROOM if forth.bits > 16 else _ROOM // 16
    taken = sum(word.kind == "scratch" for word in forth.dictionary.words[-2 * _MOST_GUESSED :])
    address = forth.keep(text.ljust(2 * room, b"\0"))
    word = forth.dictionary.new_word(f"scratch{taken + 1 if taken else ''}", "scratch", lambda: None)
    word.body = address
    for place in range(0, room if linked else 0, forth.size):
        forth.store(address + place, address + room)
    return address


def _uses_state(word: Word) -> bool:
    """Whether its results may depend on more than its inputs, and so on code that failed to load."""
    seen, waiting = {word}, [word]
    while waiting:
        one = waiting.pop()
        inline = one.inline and not re.search("fetch|memory|read", str(one.inline))
        if not (one.graph or inline or one.kind == "constant" or is_builtin(one, *RETURN_OPS, "?dup")):
            return True
        blocks = one.graph.blocks if one.graph else []
        called = {op.value for block in blocks for op in block.ops if op.kind == "call"} - seen
        seen |= called
        waiting += called
    return False
