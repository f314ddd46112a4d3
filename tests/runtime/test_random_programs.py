import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.runtime.random_programs import program
from tests.support import analyze, needs_gforth, printed

SEEDS = range(6)


@pytest.mark.parametrize("bits", [16, 32, 64])
@settings(max_examples=6, derandomize=True, deadline=None)
@given(chance=st.randoms(use_true_random=False), words=st.integers(1, 8))
def test_both_paths_agree(bits, chance, words):
    """Hypothesis makes each choice, so that a program that fails shrinks."""
    text = program(chance, words)
    lines = printed(text, cell_bits=bits).splitlines()
    assert lines == printed(text, optimising=False, cell_bits=bits).splitlines()
    assert [line.split()[-2:] for line in lines] == [["0", "0"]] * words


@pytest.mark.parametrize("bits", [16, 64])
@pytest.mark.parametrize("seed", range(3))
def test_both_paths_agree_where_tokens_may_not_have_the_predicted_effect(seed, bits):
    text = program(seed, 20, tokens=True)
    assert printed(text, cell_bits=bits) == printed(text, optimising=False, cell_bits=bits)


@pytest.mark.parametrize(
    "token, wanted",
    [("1+", "0 10 "), ("dup", "0 7 7 7 7 "), ("thrower", "7 7 ")],
)
def test_a_token_may_change_in_the_middle_of_a_loop(token, wanted):
    text = f"""defer hook  ' 1+ is hook  : thrower dup throw ;  : odd dup 0< 0= if hook then ;
        : run 5 0 do odd i 1 = if ['] {token} is hook then loop ;
        : all depth 0 ?do . loop ;  5 ' run catch all"""
    assert printed(text) == wanted


@needs_gforth
@pytest.mark.parametrize("seed", SEEDS)
def test_gforth_agrees(seed, tmp_path):
    (tmp_path / "a.fs").write_text(text := program(seed))
    command = ["gforth", tmp_path / "a.fs", "-e", "bye"]
    wanted = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=30)
    assert printed(text).splitlines() == wanted.stdout.splitlines()
    assert printed(text, optimising=False).splitlines() == wanted.stdout.splitlines()


def test_the_checker_finds_that_they_keep_their_depth():
    words = [one for one in analyze(program(0)).definitions if one.word.name.startswith("w")]
    counts = [one.effect.counts for one in words if one.effect]
    assert len(counts) >= 30
    assert [one for one in counts if (one.cells_in, one.floats_in) != (one.cells_out, one.floats_out)] == []
