import json

import pytest

from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import rows, table
from runtime.dialects import PHRASES_OF
from runtime.errors import Throw
from runtime.host import Captured
from runtime.system import new_forth
from tests.support import analyze, in_process


def printed(dialect, code):
    host = Captured([], {})
    new_forth(Target.of(dialect), host).interpreter.load("", code.encode())
    return host.output.decode().strip()


@pytest.mark.parametrize(
    ("dialect", "code", "wanted"),
    [
        ("mecrisp", "compiletoflash 5 variable x 8 x bis! 1 x cbic! x @ . $7FFFFFFF 1+ .", "12 -2147483648"),
        ("mecrisp", ": a 2* 1-foldable ; 3 a . 1,5 . u. -1,5 2,25 f* -3,375 d= .", "6 1 2147483648 -1"),
        ("mecrisp", 's" ab" s" AB" compare . 1 ror u.', "-1 2147483648"),
        ("zeptoforth", "1_000 . 13 8 align . 3 bit .", "1000 16 8"),
        ("flashforth", "%1010.0101 . #70000. 3 ud* d. 32767 1+ .", "165 210000 -32768"),
        ("kforth", ": c create 8 ?allot ! does> a@ ; 7 c x x . 0 ptr p 3 to p p .", "7 3"),
        ("pforth", ": a { x } 2 +-> x x ; 1 a . 5 1 5 between .", "3 -1"),
        ("swiftforth", "{ a\nb } 1 not . : a { c } 2 ; a .", "0 2"),
        ("esp32forth", "-12 str type", "-12"),
        ("amforth", "Rdefer a ' 1+ is a $0102 >< a . 5 not .", "514 0"),
        ("stm8eforth", "NVM : a <# # # #> type ; RAM 7 a $FFFF 2 um+ . .\n\\\\ Example:\nnone", "071 1"),
        ("noforth", "hex (* a\n\n b\n*) : a dm 16 ch A ; a . . 1234 b-b . . 1,0 dm .", "41 10 12 34 16"),
        ("jonesforth", 's" a" tell 1 4+ . 8 allot 0 over ! 3 over -! @ .', "a5 -3"),
        ("durexforth", "$1234 split . . 32767 2+ .", "18 52 -32767"),
        (
            "openfirmware",
            'hex : a d# 16 " b" type ; a . 34 12 bwjoin . struct /l field x . 1.0 .',
            "b10 1234 4 10",
        ),
    ],
)
def test_a_dialect_runs_its_own_words(dialect, code, wanted):
    assert printed(dialect, code) == wanted


def test_a_word_that_means_something_else_there_does_not_run_as_gforths():
    with pytest.raises(Throw, match="cannot run it"):
        printed("flashforth", ": a 3 for next ;")


@pytest.mark.parametrize("name", PHRASES_OF)
def test_each_phrase_has_the_effect_of_its_row(name):
    own = {row: PHRASES_OF[name][row.name] for row in table(name) if row.name in PHRASES_OF[name]}
    assert len(own) > len(PHRASES_OF[name]) / 2
    for row, phrase in own.items():
        stated = None if row.has("immediate") else effect_of(row.notation)
        if stated and not (phrase in rows("gforth") and rows("gforth")[phrase].behaviour):
            found = analyze(f": a {phrase} ;").definitions[0].effect
            assert found and found.counts == stated.counts, row.name


@pytest.mark.parametrize(
    ("dialect", "hardware"),
    {
        "amforth": "+usart",
        "stm8eforth": "savec",
        "noforth": "freeze",
        "durexforth": "hires",
        "openfirmware": "new-device",
    }.items(),
)
def test_tests_run_and_a_hardware_word_says_that_it_cannot(dialect, hardware, tmp_path):
    (tmp_path / "a.fs").write_text(f"T{{ 1 2 + -> 3 }}T\nT{{ {hardware} -> }}T\n")
    passed, failed = json.loads(in_process("test", "--dialect", dialect, "--format", "json", cwd=tmp_path))
    assert passed["status"] == "passed" and "cannot run it" in failed["message"]
