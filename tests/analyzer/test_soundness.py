"""Generates programs, runs them, and holds every inferred effect to what happened."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from analyzer.inference.machine import STEPS, Machine
from analyzer.language.facts import Basis
from analyzer.language.words.roles import Role
from tests.support import analyze, printed

PLAIN = """
    dup drop swap over rot nip tuck 2dup 2drop 2swap 2over + - xor and negate 1+ 0= 0< = < max 0 1 3 -2 5.
    s>d d+ dnegate m* 1.5e fdup fdrop fswap fover frot f+ fnegate s>f f0< f<
""".split()
PHRASES = [
    "2 pick",
    "2 roll",
    "?dup if drop then",
    "?dup 0= if 7 then",
    ">r {} r>",
    "2>r {} 2r>",
    "if {} then",
    "if {} else {} then",
    "if {} exit then",
    "3 0 do {} loop",
    "3 and 0 ?do i drop {} loop",
    "2 0 do {} dup if leave then loop",
    "3 >r begin {} r> 1- dup >r 0= until r> drop",
    "case 1 of {} endof 3 of {} endof endcase",
    "[: {} ;] execute",
    "['] dup catch drop",
]


def phrases(words, depth=0):
    if depth == 2:
        return words
    inner = st.lists(phrases(words, depth + 1), max_size=2).map(" ".join)
    patterns = st.sampled_from([one for one in PHRASES if not (depth and "exit" in one)])
    return st.one_of(words, st.builds(str.format, patterns, inner, inner))


def definition(number):
    words = st.sampled_from(PLAIN + [f"w{earlier}" for earlier in range(number)] * 3)
    body = st.lists(phrases(words), min_size=1, max_size=5).map(" ".join)
    return st.builds(f": w{number} {{}}{{}} ;".format, st.sampled_from(["", "", "{ p q } p q q "]), body)


PROGRAMS = st.tuples(*map(definition, range(5))).map("\n".join)
SHOW = ": show depth 0 ?do . loop cr fdepth 0 ?do f. loop cr ;"


def is_as_said(slots, items, inputs):
    """Each item is the input, the value or the truth that its slot says."""
    return len(slots) == len(items) and all(
        (slot.source is None or item == inputs[slot.source])
        and (not isinstance(slot.value, int) or item == slot.value)
        and (slot.truth is None or bool(item) == slot.truth)
        for slot, item in zip(slots, items, strict=True)
    )


def hold_effects_to_runs(text, order):
    """Gives the number of effects that it has tried."""
    trials = []
    for one in analyze(text).definitions:
        # A word that rests on a faulty one has been warned of, at the cause.
        if one.basis is Basis.INFERRED and one.word.trusted and not one.effect.returns_in:
            # Exactly the inputs that it is said to need, so that taking more fails, and no two alike.
            for values in (order, order[::-1]):
                values = [*values, *range(len(order), 200)]
                trials.append((one, values[: len(one.effect.cells)][::-1], values[: len(one.effect.floats)]))
    lines = [
        " ".join([*map(str, cells), *(f"{value}e" for value in floats), one.word.name, "show"])
        for one, cells, floats in trials
    ]
    stacks = [
        [*map(float, line.split())][::-1] for line in printed("\n".join([text, SHOW, *lines])).splitlines()
    ]
    for (one, cells, floats), left, floats_left in zip(trials, stacks[::2], stacks[1::2], strict=True):
        assert any(
            is_as_said(outcome.cells, left, cells) and is_as_said(outcome.floats, floats_left, floats)
            for outcome in one.effect.outcomes
        ), f"{one.word.name} {one.effect} turned {cells} {floats} into {left} {floats_left}"
    return len(trials)


@settings(max_examples=40)
@given(PROGRAMS, st.permutations(range(-1, 4)))
@example(": w0 2 roll 2 pick ;\n: w1 >r w0 r> frot ;", [0, 1, 2, 3, -1])
def test_every_inferred_effect_is_true(text, order):
    hold_effects_to_runs(text, order)


def test_a_roll_that_moves_nothing_is_noticed(monkeypatch):
    def reach_only(machine: Machine, state, token):
        machine.reach(state, machine.pop(state, token).value + 1, token)

    assert hold_effects_to_runs(": w0 2 roll ;", [0, 1, 2])
    monkeypatch.setitem(STEPS, Role.ROLL, reach_only)
    with pytest.raises(AssertionError, match="turned"):
        hold_effects_to_runs(": w0 2 roll ;", [0, 1, 2])


SOUND = ": w{n} ( spot n -- spot ) {callee} >r dup if r@ + then r> 0 ?do i drop loop ;"
BREAKAGES = [
    ("( spot n -- spot )", "( spot -- spot )"),
    ("-- spot )", "-- it this )"),
    (" dup ", " "),
    (" dup ", " dpu "),
    (" dup ", " frobnicate{n} "),
    (" drop ", " "),
    (" r> ", " r@ "),
    (" then ", " "),
    (" ;", ""),
    (" ;", " ; ;"),
    (" ;", " ;\n1 . ;"),
]


@settings(max_examples=15)
@given(st.lists(st.sampled_from(BREAKAGES), min_size=1, max_size=3), st.permutations(range(7)))
def test_breaking_one_more_definition_never_leaves_nothing_said(kinds, order):
    lines = [SOUND.format(n=n, callee=f"swap 0 w{n - 1} swap" if n % 2 else "") for n in range(len(order))]
    assert not analyze("\n".join(lines)).diagnostics
    for count, number in enumerate(order):
        old, new = kinds[count % len(kinds)]
        lines[number] = lines[number].replace(old, new.format(n=number), 1)
        assert analyze("\n".join(lines)).diagnostics, lines
