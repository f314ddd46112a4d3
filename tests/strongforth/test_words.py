import itertools
import operator
import random
from pathlib import Path

import pytest

from analyzer.strongforth.interpreter import ROLES
from analyzer.strongforth.overloading import Choice, Stack
from analyzer.strongforth.types import CELLS, ancestor, is_a, is_address
from analyzer.strongforth.words import builtins
from runtime.errors import Throw
from runtime.memory import PAD
from tests.strongforth.support import Session, checked

WORDS = [word for newest in builtins().values() for word in newest.family() if word.row]
BUFFER = "CREATE B 64 ALLOT "
PRINTS = {
    "1 -1 1. +1. 1E0 CHAR A TRUE .S": "UNSIGNED SIGNED UNSIGNED-DOUBLE SIGNED-DOUBLE FLOAT CHARACTER FLAG ",
    "65535 . -1 . 4000000000. . -70000. . CHAR x . TRUE . 65535 1+ .": "65535 -1 4000000000 -70000 xTRUE 0 ",
    "2.5E0 -1 + . 2.5E0 65535 + . 1E0 -70000. * . 1E0 40000 / .": "1.5 65537.5 -70000. 0.000025 ",
    "-7 +2 /MOD . . -7 2 / . 65535 2 / . -100000. +7 / . 100000. 7 MOD .": "-3 -1 -3 32767 -14285 5 ",
    "65535 1 > . -1 +1 > . 1E0 2E0 MIN . 4000000000. 1. MAX . -1. +1. MAX .": "TRUE FALSE 1. 4000000000 1 ",
    "2.5E0 F>S . 3.5E0 F>S . -1.6E0 F>S . 99999.7E0 F>D . -1.5E0 FLOOR .": "2 4 -2 100000 -2. ",
    "50000 S>F . -5 S>F . 4000000000. D>F . -1 CAST DOUBLE . 65535 CAST DOUBLE .": (
        "50000. -5. 4000000000. 4294967295 65535 "
    ),
    "1E0 1.1E0 0.2E0 ~ . 1E0 1.1E0 -0.01E0 ~ . 0E0 -0E0 0E0 ~ .": "TRUE FALSE TRUE ",
    "9.3E0 . 1E20 . 0E0 . -1.5E-5 . 1E0 3 / .": "9.3 100000000000000000000. 0. -0.000015 0.3333333333333333 ",
    "4 SET-PRECISION 99999E0 DUP S. DUP E. . 0E0 S. -0.01234E0 E.": (
        "1.000E+005 100.0E+003 100000. 0.000E+000 -12.34E-003 "
    ),
    "99 SET-PRECISION PRECISION . 3 TO PRECISION PI .": "18 3.14 ",
    "-1E0 0E0 / . -1E0 SQRT S.": "INFINITY NAN ",
    "-0.0256E0 PAD 2 REPRESENT . . . PAD 2 TYPE": "TRUE TRUE -1 26",
    '" 25-1" >FLOAT . . " 2x" >FLOAT . . " 2.5" >FLOAT\' . DROP': "TRUE 2.5 FALSE 0. FALSE ",
    '0E0 " 12.5d-3x" >SIGNIFICAND . >MARKER >EXP . . TYPE .': "TRUE TRUE -3 x12.5 ",
    "1. VARIABLE V 70000. V +! -1 V +! V .S @ .": "DATA -> UNSIGNED-DOUBLE 70000 ",
    "PI CONSTANT C 1. VALUE D : F 2 +TO D D . C F>S . ; F 9. TO D F": "3 3 11 3 ",
    ": F ( FLAG FLOAT DOUBLE -- ) LOCALS| D R S | 2 +TO R R . D . S . ; TRUE 1E0 70000. F": "3. 70000 TRUE ",
    ": F 1.5E0 >R 70000. >R 2 0 DO R@ . I . LOOP R> . R@ R> + . ; F": "70000 0 70000 1 70000 3. ",
    ": F ( -- UNSIGNED ) 3 0 DO 3 0 DO I J + 3 = IF J EXIT THEN LOOP LOOP 9 ; F . F .": "1 1 ",
    BUFFER + "B -> FLOAT 3 1.5E0 FILL B -> FLOAT 1+ 1 ERASE : F B -> FLOAT DUP 3 + SWAP DO I @ . LOOP ; F": (
        "1.5 0. 1.5 "
    ),
    BUFFER + "B -> UNSIGNED CONSTANT U U 2 7 FILL U 0 9 FILL U U 2 + 2 MOVE U 2 + @ . U 3 + @ .": "7 7 ",
    BUFFER
    + "B CAST SFDATA -> FLOAT CONSTANT S 0.1E0 S ! 2 S +! S @ . S 1+ CAST DATA B - .": "2.099999904632568 4 ",
    BUFFER + ": F B CAST DFDATA DUP 4 + SWAP DO I B CAST DFDATA - . 2 +LOOP ; F": "0 2 ",
    BUFFER + "B -> FLOAT VARIABLE P 2 P +! P @ CAST DATA B - . P @ B -> FLOAT - .": "16 2 ",
    BUFFER + "B CAST FAR-ADDRESS -> FLOAT VARIABLE P 1 P +! PI P @ ! B -> FLOAT 1+ @ F>S .": "3 ",
    "CONST-HERE -> FLOAT -2.75E0 F, DUP F@ . 1E300 OVER F! F@ S.": "-2.75 1.000000000000000E+300 ",
    "1 1E0 1. DEPTH . : G DEPTH . ; : F 1E0 G DROP G ; F": "3 4 3 ",
    ": ABS ( FLAG -- 1ST ) ; WORDS ABS": (
        "ABS ( FLAG -- 1ST )\nABS ( FLOAT -- 1ST )\nABS ( SIGNED-DOUBLE -- 1ST )\nABS ( UNSIGNED -- 1ST )\n"
        "ABS ( INTEGER -- 1ST )\n"
    ),
    ': F ( INTEGER -- ) DROP ." a" ; : F ( SIGNED -- ) F ." b" ; 1 F +1 F': "aab",
    "( SINGLE SINGLE -- 2ND 1ST )' SWAP ALIAS X ( FLAG FLOAT SIGNED -- 3RD 2ND 1ST ) TRUE PI -1 X . NIP .": (
        "TRUE 3.141592653589793 "
    ),
    "DEFER D ( FLOAT -- FLOAT ) : F 4E0 D . ; ' SQRT IS D F :NONAME ( FLOAT -- 1ST ) 1 + ; IS D F": "2. 5. ",
    ": TWO 2E0 POSTPONE LITERAL POSTPONE * ; IMMEDIATE : F PI TWO F>S . ; F": "6 ",
    ": UNLESS POSTPONE 0= POSTPONE IF ; IMMEDIATE : F 0E0 UNLESS 1 . THEN ; F": "1 ",
    ": IF POSTPONE 0<> POSTPONE IF ; IMMEDIATE : F PI IF 1 . THEN ; F": "1 ",
    ": D ( FLAG -- ) IF 1 CONSTANT ELSE PI CONSTANT THEN ; TRUE D X X .": "1 ",
    "7 : F TRUE IF LITERAL . THEN ; F": "7 ",
    ": COUNTER 0 VARIABLE ; COUNTER N 2 N +! N @ .": "2 ",
    ": F ( UNSIGNED -- UNSIGNED-DOUBLE ) DUP IF DUP 1- RECURSE SWAP * ELSE DROP 1. THEN ; 9 F .": "362880 ",
    "HEX FF . 1E0 .S DROP DECIMAL 2 BASE ! 101 DECIMAL .": "FF FLOAT 5 ",
    ': F " abc" .S TYPE ; F " abc" .S': "CCONST -> CHARACTER UNSIGNED abcCDATA -> CHARACTER UNSIGNED ",
    "-12 DUP ABS S>D <# #S SWAP SIGN #> TYPE \\ a \\ 1 .": "-121 ",
}


@pytest.mark.parametrize("optimising", [True, False])
@pytest.mark.parametrize("code", PRINTS)
def test_prints(code, optimising):
    assert Session(optimising).printed(code) == PRINTS[code]
    assert checked(code).diagnostics == []


@pytest.mark.parametrize(
    ("code", "thrown"),
    [("1 0 /", -10), ("+1. +0 /", -10), ("HEX PI .", -40), ("PAD CAST DATA -> FLOAT 8192 ERASE", -9)],
)
def test_throws(code, thrown):
    with pytest.raises(Throw) as error:
        Session().printed(code)
    assert error.value.code == thrown


def test_every_row_has_a_sentence_and_a_way_to_act():
    for word in WORDS:
        assert word.row.sentence.endswith(".") and (word.signature or word.not_run), word.name
        assert word.role in ROLES if word.role else word.row.model or word.not_run, word.name


def test_the_docs_list_every_word_that_is_not_run():
    limits = (Path(__file__).parents[2] / "docs" / "strongforth.md").read_text().partition("## Limits")[2]
    assert [word.name for word in WORDS if word.not_run and f"`{word.name}`" not in limits] == []


def test_every_overload_keeps_the_real_stacks_in_step_with_its_signature():
    session = Session()
    forth, runner = session.forth, session.forth.interpreter.runner
    for word in (word for word in WORDS if word.row.model and not word.role and word.name != "?COMPILE"):
        forth.interpreter.recover()
        inputs, outputs = word.signature.declared()
        for item in inputs:
            cells = CELLS[ancestor(item)]
            forth.push(*(PAD if is_address(item) else 2, 0)[:cells])
            forth.floats += [0.5] * (not cells)
        runner.execute(Choice(word, inputs, Stack()))
        sizes = [CELLS[ancestor(item)] for item in outputs]
        assert (len(forth.cells), len(forth.floats)) == (sum(sizes), sizes.count(0)), word.row


def test_no_built_in_overload_is_hidden_by_a_newer_one():
    runner = Session().forth.interpreter.runner
    for word in (word for word in WORDS if word.signature):
        runner.top = Stack(word.signature.declared()[0])
        assert runner.choose(runner.overloads(word.name)).word is word, word.row


SHUFFLES = {"DUP": "00", "DROP": "", "SWAP": "10", "OVER": "010", "ROT": "120", "NIP": "1", "TUCK": "101"}


@pytest.mark.parametrize(("name", "order"), SHUFFLES.items())
def test_shuffles_over_every_mix(name, order):
    session, count = Session(), int(max(order or "0")) + 1
    for mix in itertools.product(["{}", "7000{}.", "{}.5E0"], repeat=count):
        items = [pattern.format(place) for place, pattern in enumerate(mix, 1)]
        wanted = "".join(items[int(place)].removesuffix("E0").rstrip(".") + " " for place in order[::-1])
        code = " ".join([*items, name, *"." * len(order)])
        assert session.printed(f"{code} : F {code} ; F") == wanted * 2


def test_integer_arithmetic_agrees_with_python():
    chance, session = random.Random(1), Session()
    operations = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: int(a / b)}
    operations |= {"MIN": min, "MAX": max, "<": operator.lt, ">": operator.gt, "=": operator.eq}
    concrete = {"UNSIGNED": (16, 0), "SIGNED": (16, 1), "UNSIGNED-DOUBLE": (32, 0), "SIGNED-DOUBLE": (32, 1)}
    runner, tried = session.forth.interpreter.runner, 0
    for (name, operation), *kinds in itertools.product(operations.items(), *[concrete.values()] * 2):
        for _ in range(4):
            values = [chance.randrange(1, 1 << bits) - (signed << bits - 1) or 1 for bits, signed in kinds]
            texts = [
                f"{x:{'+' * signed}}{'.' * (bits > 16)}"
                for x, (bits, signed) in zip(values, kinds, strict=True)
            ]
            session.forth.interpreter.recover()
            session.printed(" ".join(texts))
            if choice := runner.choose(runner.overloads(name)):
                (bits, signed), result, tried = kinds[0], operation(*values), tried + 1
                half = signed << bits - 1
                wanted = (
                    str(result).upper()
                    if is_a(choice.after.items[0], "FLAG")
                    else (result + half) % (1 << bits) - half
                )
                assert session.printed(f"{name} .") == f"{wanted} ", (texts, name)
    assert tried > 200
