import pytest

from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import rows
from runtime.dialects import PHRASES_OF
from runtime.errors import Throw
from runtime.host import Captured
from runtime.system import new_forth
from tests.support import analyze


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
    ],
)
def test_a_dialect_runs_its_own_words(dialect, code, wanted):
    assert printed(dialect, code) == wanted


def test_a_word_that_means_something_else_there_does_not_run_as_gforths():
    with pytest.raises(Throw, match="cannot run it"):
        printed("flashforth", ": a 3 for next ;")


@pytest.mark.parametrize("dialect", PHRASES_OF)
def test_each_phrase_has_the_effect_of_its_row(dialect):
    own = {name: phrase for name, phrase in PHRASES_OF[dialect].items() if name in rows(dialect)}
    assert len(own) > len(PHRASES_OF[dialect]) / 2
    for name, phrase in own.items():
        stated = effect_of(rows(dialect)[name].notation)
        if stated and not (phrase in rows("gforth") and rows("gforth")[phrase].behaviour):
            found = analyze(f": a {phrase} ;").definitions[0].effect
            assert found and found.counts == stated.counts, name
