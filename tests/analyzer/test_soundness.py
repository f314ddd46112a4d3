"""Generates programs, runs them, and holds every inferred effect to what happened."""

import random

import pytest

from analyzer.language.facts import Basis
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


def phrase(chance, names, depth):
    def inner():
        return " ".join(phrase(chance, names, depth + 1) for _ in range(chance.randrange(3)))

    if depth < 2 and chance.random() < 0.3:
        pattern = chance.choice([one for one in PHRASES if not (depth and "exit" in one)])
        return pattern.format(inner(), inner())
    return chance.choice(names if names and chance.random() < 0.15 else PLAIN)


def program(chance):
    names, lines = [], []
    for number in range(8):
        head = chance.choice(["", "", "", "{ p q } p q q "])
        body = " ".join(phrase(chance, names, 0) for _ in range(chance.randrange(1, 6)))
        lines.append(f": w{number} {head}{body} ;")
        names.append(f"w{number}")
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(6))
def test_every_inferred_effect_is_true(seed):
    chance, checked = random.Random(seed), 0
    for _ in range(10):
        text = program(chance)
        for one in analyze(text).definitions:
            effect = one.effect
            # A word that rests on a faulty one has been warned of, at the cause.
            if one.basis is not Basis.INFERRED or not one.word.trusted or effect.returns_in:
                continue
            for _ in range(3):
                # Exactly the inputs that it is said to need, so that taking more fails.
                cells = " ".join(str(chance.randrange(-1, 4)) for _ in effect.cells)
                floats = " ".join(f"{chance.randrange(-2, 3)}e" for _ in effect.floats)
                depths = printed(f"{text}\n{cells} {floats} {one.word.name} depth . fdepth .").split()
                allowed = [[str(len(cells)), str(len(floats))] for cells, floats in effect.outcomes]
                assert depths in allowed, f"{one.word.name} {effect}\n{text}"
            checked += 1
    assert checked > 20
