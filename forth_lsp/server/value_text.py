"""Puts recorded values into words."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from analyzer.language.effect import Kind, Slot
from forth_lsp.server.hover_text import fenced, message
from forth_lsp.server.questions import Question
from forth_lsp.server.recordings import Answer
from runtime.items import Item, items_of, shown_cell, shown_float, shown_locals
from runtime.jobs import line_of
from runtime.recording import DEEPEST_SHOWN, INDEX, LIMIT, Origin, Recording, Sample, Shot

STILL_RUNNING = "*Still running:* hover again for more."
_MOST_SAMPLES = 5
_MOST_ITEMS = 10
_NO_NAME = re.compile(r"[xn]\d*")
_NUMBER = re.compile(r"-?[\d.]*")


class Seen(NamedTuple):
    recording: Recording
    sample: Sample
    runs: int
    """In that recording."""

    @property
    def origin(self) -> Origin:
        return self.recording.origins[self.sample.origin]


def samples(recordings: Sequence[Recording], path: str, place: tuple[int, int]) -> tuple[int, list[Seen]]:
    """How often a word ran, and which runs to show: those of failed tests, the first few, and the last."""
    records = [(one, record) for one in recordings if (record := one.record(path, *place))]
    seen = [Seen(one, sample, record.runs) for one, record in records for sample in record.samples]
    failed = [one for one in seen if one.origin.has_failed][:3]
    rest = [one for one in seen if not any(one is other for other in failed)]
    # With several programs, each test file has its say before any has a second.
    firsts = sorted(rest[:-1], key=lambda one: one.sample.run)[: _MOST_SAMPLES - 2 - (len(failed) > 1)]
    return sum(record.runs for _, record in records), [*failed, *firsts, *rest[-1:]]


def paragraphs(question: Question, answer: Answer) -> tuple[list[str], bool]:
    """And whether they hold values."""
    runs, seen = samples(answer.recordings, question.path, question.place)
    made_up = not runs and answer.trial is not None
    if made_up and answer.trial:
        runs, seen = samples([answer.trial], question.path, question.place)
        if question.place == question.head:
            result = answer.trial.result
            runs, seen = 1, [Seen(answer.trial, result, 1)] if result else []
    more = [STILL_RUNNING] * answer.pending
    if not seen:
        reason = None if answer.pending else _reason(question, answer, 0 if made_up else runs)
        return [f"*No values:* {message(reason)}."] if reason else more, False
    return [*_shown(question, runs, seen, made_up, answer.pending), *more], True


def _shown(question: Question, runs: int, seen: list[Seen], made_up: bool, pending: bool) -> list[str]:
    why = "nothing has run it so far" if pending else "nothing runs it"
    first, effect = seen[0], question.trial and question.trial.effect
    told = [] if runs == 1 else [f"{runs:,} times"]
    if made_up and not (effect and not effect.cells and not effect.floats):
        told.append(f"with made-up inputs, as {why}")
    elif made_up and not question.is_value:
        told.append(f"by itself, as {why}")
    elif not made_up and runs == 1 and not question.interpreted:
        told.append(_origin(first, question.path))
    notes = [one for one in dict.fromkeys(one.sample.note for one in seen) if one]
    after_fault = next((one.recording for one in seen if one.origin.after_fault), None)
    notes += (
        [f"after a fault at {one.told(question.path)}" for one in after_fault.faults[:1]]
        if after_fault
        else []
    )
    ends = (
        fault
        for one in seen
        for fault in one.recording.faults
        if fault[:2] == one.origin[:2] and not (one.sample.problem or after_fault or question.interpreted)
    )
    notes += [f"until a fault at {one.told(question.path)}" for one in islice(ends, 1)]
    words = "; ".join(filter(None, [", ".join(told), *notes]))
    blocks = []
    for one in seen:
        origin = "" if made_up else f", {_origin(one, question.path)}"
        title = f"run {one.sample.run:,} of {one.runs:,}{origin}"
        blocks.append("\n".join([*[title] * (runs > 1), *_lines(question, one)]))
    last = seen[-1]
    latest = max(one.sample.run for one in seen if one.recording is last.recording)
    late = latest < last.runs and not last.origin.has_failed and last.recording.finished
    return [
        f"**When run** {message(words)}:" if words else "**When run:**",
        fenced("\n\n".join(blocks)),
        *["The later runs were counted, but their stacks were not kept."] * late,
    ]


def _origin(seen: Seen, here: str) -> str:
    origin = seen.origin
    test = "the failed test on " if origin.has_failed else "the test on " * bool(origin.status)
    return f"from {test}{line_of(origin.path, origin.line, here)}"


def _lines(question: Question, seen: Seen) -> Iterator[str]:
    sample, recording = seen.sample, seen.recording
    before, after = sample.before, sample.after
    slots = slots_after(question, sample)
    if question.is_value and after and not (before.cells or before.floats):
        yield f"value   {stacks(recording, after, slots)[2:-2]}"
    elif after and not (before.cells or before.floats or after.cells or after.floats):
        yield "after   the stacks are empty, as before"
    else:
        yield f"before  {stacks(recording, before, question.before, named=True)}"
        if after:
            yield f"after   {stacks(recording, after, slots, named=True)}"
        else:
            yield f"stops:  {sample.problem}" if sample.problem else "it has not returned yet"
    if names := _named(recording, before, after):
        yield f"locals  {names}"
    if own := _returns(recording, before, after):
        yield f"return  {own}"
    if sample.printed:
        yield f"prints  {sample.printed.decode('utf-8', 'replace')}"


def slots_after(question: Question, sample: Sample) -> Sequence[Slot]:
    """Of the ways in which a word may end, the one that has the depth that it left."""
    if len(question.after) == 1 or sample.after is None:
        return question.after[0] if question.after else ()
    depth = len(sample.after.cells) - len(sample.before.cells) + len(question.before)
    fitting = [slots for slots in question.after if len(slots) == depth]
    return fitting[0] if len(fitting) == 1 and len(sample.before.cells) <= DEEPEST_SHOWN else ()


def stacks(
    recording: Recording, shot: Shot, slots: Sequence[Slot], named: bool = False, most: int = _MOST_ITEMS
) -> str:
    if shot.typed:
        return f"( {shot.typed} )"
    known = [*shot.slots]
    for place, slot in enumerate(reversed(slots), 1):
        if place > len(known):
            known.insert(0, slot)
        elif slot.kind is Kind.CELL:
            known[-place] = known[-place]._replace(name=slot.name)
        elif slot.part or not known[-place].part:
            known[-place] = slot
    every = [*items_of(recording.atlas, shot.cells, known, shot.texts)]
    items = every[-most:] if most else []
    deeper = len(items) < len(every) or len(shot.cells) > DEEPEST_SHOWN or not shot.whole
    floats = [
        "F:",
        *["..."] * (len(shot.floats) > _MOST_ITEMS),
        *map(shown_float, shot.floats[-_MOST_ITEMS:]),
    ]
    text = " ".join(
        ["(", *["..."] * deeper, *(item.text for item in items), *floats * bool(shot.floats), ")"]
    )
    names = _names(items, len(shot.cells), slots) if named else ""
    return f"{text}  \\ {names}" if names else text


def _names(items: list[Item], depth: int, slots: Sequence[Slot]) -> str:
    start = max(items[0].place if items else depth, depth - len(slots))
    shown = (
        [slot for slot in slots[len(slots) - (depth - start) :] if slot.part <= 1] if depth > start else []
    )
    names = [slot.name if slot.value is None and not _NUMBER.fullmatch(slot.name) else "x" for slot in shown]
    return "" if all(map(_NO_NAME.fullmatch, names)) else " ".join(names)


def _named(recording: Recording, before: Shot, after: Shot | None) -> str:
    def values(shot: Shot) -> dict[str, str]:
        indices = [
            cell for cell, label in zip(shot.returns, shot.return_labels, strict=False) if label == INDEX
        ]
        found = {
            name: shown_cell(recording.atlas, cell) for name, cell in zip("ijk", indices[::-1], strict=False)
        }
        return found | shown_locals(recording.atlas, shot.locals, shot.local_values, shot.texts)

    old, new = values(before), values(after) if after else {}
    changes = (dict.fromkeys(filter(None, (old.get(name), new.get(name)))) for name in old | new)
    return "  ".join(f"{name}={'→'.join(change)}" for name, change in zip(old | new, changes, strict=True))


def _returns(recording: Recording, before: Shot, after: Shot | None) -> str:
    def own(shot: Shot) -> list[str]:
        labels = [*shot.return_labels, *[""] * len(shot.returns)]
        cells = (
            cell for cell, label in zip(shot.returns, labels, strict=False) if label not in (LIMIT, INDEX)
        )
        return [shown_cell(recording.atlas, cell) for cell in cells]

    old, new = own(before), own(after) if after else own(before)
    sides = dict.fromkeys(" ".join(["(", *cells, ")"]) for cells in (old, new))
    return " → ".join(sides) if old or new else ""


def _reason(question: Question, answer: Answer, runs: int) -> str | None:
    """None for a word that is neither compiled nor run, such as a comment."""
    path, own = question.path, answer.recordings[0]
    if runs:
        return f"it ran {runs:,} times, all in the course of a long run in which words were only counted"
    if answer.has_run(path, question.head):
        calls = samples(answer.recordings, path, question.head)[0] if question.head else 0
        compiled = any(one.record(path, *question.place) for one in answer.recordings)
        times = "once" if calls == 1 else f"{calls:,} times"
        return f"it never ran, though its definition ran {times}" if compiled else None
    lines = question.lines or [question.place[0]]
    if near := next((one for one in own.faults if one.path == path and one.line - 1 in lines), None):
        return f"loading failed at {near.told(path)}" + _first_fault(own, near.message, path)
    compiled = own.record(path, *(question.head or question.place)) is not None
    if own.problem and not compiled:
        return own.problem
    if answer.trial and compiled:
        ran = answer.trial.record(path, *question.place) is not None
        untaken = "nothing runs its definition, and it never ran with made-up inputs" if ran else None
        return answer.trial.problem or untaken
    if compiled:
        return "it never ran"
    if path not in own.files and not own.faults:
        return f"{os.path.basename(path)} is not loaded when its program runs"
    if own.gave_up:
        return f"loading stopped at {own.gave_up.told(path)}"
    skipped = "this does not run" if question.interpreted else "this is not compiled"
    return f"{skipped} when the file is loaded" + _first_fault(own, "", path)


def _first_fault(recording: Recording, told: str, here: str) -> str:
    first = recording.faults[:1]
    return "".join(f"; the first fault is at {one.told(here)}" for one in first if one.message not in told)
