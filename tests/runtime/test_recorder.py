from contextlib import closing
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.language.words.dialects import Target
from runtime.host import Captured
from runtime.jobs import Job, Limits, Record
from runtime.system import new_forth
from runtime.tracing import recorder
from runtime.tracing.runs import Run
from tests.runtime.random_programs import program
from tests.support import printed

PATH = "/project/a.fs"
# These stand where ways meet, so that code put before them would not be passed by all.
MEETING = ("then", "begin", "case")


def recorded(text, steps=10_000, sampled=1_000_000, **target):
    """The recording, and all that was printed."""
    job = Job(Target(**target), PATH, (PATH,), {PATH: text}, (), (), Limits(hover_seconds=600))
    tiers = mock.patch.multiple(recorder, _STEPS=steps, _MOST_SAMPLED=sampled, _TICKS_A_SUM=1)
    with tiers, mock.patch("sys.setrecursionlimit"):
        run = Run(Record(job, {}), lambda recording: None, brief=False)
        output, write = bytearray(), run.forth.output
        run.forth.output = lambda data: (output.extend(data), write(data))
        with closing(run.forth):
            run.load()
            return run.recording(), output.decode()


def stopped_at(text, line, column):
    """The stacks each time that the ordinary compiler's code comes to a place."""
    lines, seen = text.split("\n"), []
    lines[line] = f"{lines[line][:column]}look {lines[line][column:]}"
    with closing(new_forth(Target(), Captured([], {}))) as forth:
        look = forth.builtin("clearstack")
        look.run, look.counts = lambda: seen.append((forth.cells[:], forth.floats[:])), None
        forth.dictionary.wordlist(1)["look"] = look
        forth.interpreter.load("", "\n".join(lines).encode())
    return seen


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.integers(0, 10_000), st.sampled_from([0, 15, 10_000]), st.randoms(use_true_random=False))
def test_recorded_stacks_are_those_of_the_program_stopped_there(seed, steps, chance):
    text = program(seed, words=3)
    recording, output = recorded(text, steps)
    assert output == printed(text) and not recording.faults
    lines = text.split("\n")
    inside = [
        (line, column)
        for line, column in recording.places(PATH)
        if lines[line].startswith(": w") and column > 2 and "[" not in lines[line][column - 13 : column]
        if lines[line][column:].split()[0] not in MEETING
    ]
    for place in chance.sample(inside, min(len(inside), 3)):
        record, wanted = recording.record(PATH, *place), stopped_at(text, *place)
        assert record.runs == len(wanted)
        assert [sample.run for sample in record.samples][-1:] == [len(wanted)][: len(wanted)]
        for sample in record.samples:
            cells, floats = wanted[sample.run - 1]
            if not sample.before.whole:
                cells, floats = (
                    cells[len(cells) - len(sample.before.cells) :],
                    floats[len(floats) - len(sample.before.floats) :],
                )
            assert repr((sample.before.cells, sample.before.floats)) == repr((cells, floats))


@pytest.mark.parametrize("bits", [16, 32])
def test_recording_changes_no_result_with_small_cells(bits):
    text = program(bits, words=6)
    assert recorded(text, 20, cell_bits=bits)[1] == printed(text, cell_bits=bits)


@pytest.mark.parametrize("steps", [0, 10_000])
@pytest.mark.parametrize(
    "text",
    [
        ": a r> drop ; : b 1 . a 2 . ; : c 9 0 do b loop 3 . ; c",
        ": a 7 throw ; : b 9 0 do 1 ['] a catch . . loop ; b",
        ": b 9 0 do try 1 i 3 mod / . iferror . then endtry loop ; b",
        ": k create , does> @ 1+ ; 4 k x : b 9 0 do x . [: i ;] drop loop ; b",
        ": b { w^ v f: r } 9 0 do 1 v +! r 2e f* to r loop v ? r f. ; 1 1e b",
        ": b 0 9 -do i . 2 -loop 3 for i . next ; b",
        ": b 1 2 sp@ 5 swap ! . . ; b b b b b",
        ": my-if postpone if ; immediate : b 9 0 do i 1 and my-if i . then loop ; b",
    ],
)
def test_recording_changes_no_result_of_unusual_code(text, steps):
    recording, output = recorded(text, steps)
    assert (output, recording.faults) == (printed(text), [])


def test_a_long_loop_keeps_its_first_runs_and_its_last():
    recording, _ = recorded(": f 0 50000 0 do i + loop ; f", steps=100)
    record = recording.record(PATH, 0, 19)
    assert record.runs == 50000
    assert [(one.run, one.before.cells[-1]) for one in record.samples] == [
        (1, 0),
        (2, 1),
        (3, 2),
        (50000, 49999),
    ]


def test_a_very_long_run_is_still_counted_exactly():
    text = ": g dup 1 and if 1+ then ; : f 0 9000 0 do i g + loop . ; f 5 g ."
    recording, output = recorded(text, steps=100, sampled=1)
    assert output == printed(text)
    assert [recording.record(PATH, 0, column).runs for column in (2, 4, 17, 20)] == [9001, 9001, 4501, 9001]
    assert recording.record(PATH, 0, 17).samples[-1].before.cells == [5]


def test_a_call_of_itself_is_paired_with_its_own_return():
    recording, _ = recorded(": f dup if 1- recurse 10 + then ; 3 f")
    samples = recording.record(PATH, 0, 14).samples
    assert [(one.before.cells, one.after.cells) for one in samples] == [([2], [20]), ([1], [10]), ([0], [0])]


def test_a_long_loop_may_run_tokens():
    text = "defer hook  ' 1+ is hook  : odd dup 1 and + ;  : f 0 300 0 do hook ['] odd is hook loop . ;  f"
    recording, output = recorded(text, steps=2)
    assert (output, recording.faults) == (printed(text), [])
