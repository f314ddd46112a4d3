import random
import subprocess

import pytest

from analyzer.effect import Kind
from analyzer.words.dialects import Target
from analyzer.words.notation import effect_of
from analyzer.words.table import rows, table
from runtime.errors import Throw
from runtime.host import Captured
from runtime.system import new_forth
from runtime.words import INLINES, NATIVES
from tests.support import analyze, needs_gforth, printed

PROGRAMS = {
    's" x" s" v" replaces s" %v%%%%w%" pad 20 substitute . type': "1 x%%w%",
    's" a%" pad unescape s" b" s+ type': "a%%b",
    ": Aa ; : show name>string type false ; ' show get-current traverse-wordlist": "show",
    ": f assert( 0 ) ; ' f catch .": "-2 ",
    "[defined] dup . [defined] open-pipe .": "-1 0 ",
    "-7 2 /mod . .": "-4 1 ",
    "-1 1 rshift 1+ .": "-9223372036854775808 ",
    "5. 7 11 m*/ d. -1 -1 um* ud.": "3 340282366920938463426481119284349108225 ",
    ": f 0 10 do i . -4 +loop ; f": "10 6 2 ",
    ": f 9 0 do i 3 = if leave then i . loop ; f": "0 1 2 ",
    ": f case 1 of 10 endof 0 swap endcase . ; 1 f 2 f": "10 0 ",
    ": k create , does> @ 1+ ; 4 k five : f five five + ; f .": "10 ",
    ": out r> drop ; : f 1 . out 2 . ; : g f 3 . ; g": "1 3 ",
    ": f dup if 1- recurse 1+ then ; 400 f .": "400 ",
    ": f { a d: b f: c | e -- } a to e e . b d. c f. ; 1 2. 3e f": "1 2 3. ",
    ": f 1 0 / ; ' f catch . : g 0 @ ; ' g catch .": "-10 -9 ",
    ": f if + then ; 0 f depth .": "0 ",
    "1e 0e f/ f. -1e fsqrt f. 1234.5e 3 set-precision fdup fs. fe.": "inf nan 1.23E3 1.23E3 ",
    's" 1+2" >float . f. s" e" >float .': "-1 100. 0 ",
    ': f s\\" a\\x41\\n" type ; f': "aA\n",
    ": unless postpone 0= postpone if ; immediate : f unless 1 . then ; 0 f 1 f": "1 ",
    "defer d : f d ; ' dup is d 2 f * . 0 value v 3 to v v .": "4 3 ",
    ": f [: 2* ;] execute ; 4 f .": "8 ",
}


@pytest.mark.parametrize("inlining", [True, False])
@pytest.mark.parametrize("program", PROGRAMS)
def test_program(program, inlining):
    assert printed(program, inlining) == PROGRAMS[program]


def test_small_cells_wrap():
    assert printed("32767 1+ . 1 cells . 65536. d.", cell_bits=16) == "-32768 2 65536 "


@pytest.mark.parametrize(
    ("program", "code"),
    [
        ("drop", -4),
        ("fdrop", -45),
        ("-8 @", -9),
        ("nope", -13),
        (": f if ;", -22),
        ("if", -14),
        (": f [: ;", -22),
        ("code x", -21),
    ],
)
def test_faults_are_throw_codes(program, code):
    with pytest.raises(Throw) as fault:
        printed(program)
    assert fault.value.code == code


def test_the_promised_word_sets_are_complete():
    names = {row.name for name in ("core", "double", "float", "exception", "locals") for row in table(name)}
    assert names - {*INLINES, *NATIVES} == {"exit"}  # It is a branch, which the interpreter compiles.


@pytest.mark.parametrize("name", sorted(INLINES.keys() & rows("gforth").keys()))
def test_each_primitive_has_its_declared_effect(name):
    forth = new_forth(Target(), Captured([], {}))
    effect = effect_of(rows("gforth")[name].notation)
    forth.push(*(forth.here if slot.kind is Kind.ADDRESS else 3 for slot in effect.cells))
    forth.floats += [0.5] * len(effect.floats)
    forth.find(name).run()
    assert (len(forth.cells), len(forth.floats)) == effect.counts[1::2]


def _body(chance, depth=0):
    """Code that takes three cells and leaves three."""
    steps = [
        "+ 7",
        "* 9",
        "swap",
        "rot",
        "xor -5",
        "over - ",
        "m* 2dup d+",
        "dup 3 lshift or",
        "u< 4",
        "tuck max",
    ]
    steps += [
        ">r negate r>",
        "7 /mod +",
        "s>d d>f 0.5e f* f>d drop",
        "2 pick + ",
        "2 roll",
        "?dup if 1+ else 8 then",
    ]
    shapes = ["dup 1 and if {} else {} then", "3 0 do {} i + loop", "dup 3 and 0 ?do {} 2 +loop"]
    return " ".join(
        chance.choice(shapes).format(_body(chance, depth + 1), _body(chance, depth + 1))
        if depth < 2 and chance.random() < 0.25
        else chance.choice(steps)
        for _ in range(4)
    )


BODIES = [_body(random.Random(seed)) for seed in range(60)]
RANDOM = "\n".join(f": w{n} {body} ; 11 -22 33 w{n} . . . depth . cr" for n, body in enumerate(BODIES))


def test_both_paths_agree_on_random_programs():
    assert printed(RANDOM) == printed(RANDOM, inlining=False)


def test_the_checker_agrees_on_random_programs():
    analysis = analyze(RANDOM)
    assert all(one.effect.counts.cells_in == one.effect.counts.cells_out for one in analysis.definitions)


@needs_gforth
def test_gforth_agrees_on_random_programs(tmp_path):
    (tmp_path / "a.fs").write_text(RANDOM + "\nbye\n")
    done = subprocess.run(["gforth", tmp_path / "a.fs"], capture_output=True, text=True, timeout=30)
    assert printed(RANDOM) == done.stdout
