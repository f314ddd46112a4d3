"""A mistake that leaves a name undefined gets one diagnostic, which names the cause."""

import pytest

from analyzer.diagnostics.diagnostic import edited
from tests.support import analyze, codes


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (": triangle ( n -- n ) dup 1 > if dup 1- triangle + then ;", "calls itself with `recurse`"),
        (": clear? ( flag -- flag ) not ;", "`0=` tests for zero, and `invert`"),
        (": area (width height -- area) * ;", "`(` needs a blank after it"),
        (': hi ."hello there" ;', '`."` needs a blank after it'),
        (": twice 2 *;\n3 twice .", "`;` needs a blank before it"),
        (": two 2;\n: four two two + ;", "`;` needs a blank before it"),
        ("\\remark on the code\n: f ;", "`\\` needs a blank after it"),
        ("hex\n: half ( F: r -- r ) 0.5e f* ;", "floats are read only in decimal"),
    ],
)
def test_the_cause_is_named_and_the_fix_works(text, said):
    (found,) = analyze(text).diagnostics
    assert said in f"{found.message} {found.help}"
    assert codes(edited(text, found.fix.edits)) == []


def test_a_defining_word_inside_a_definition():
    (found,) = analyze(": total ( a b -- c ) variable tmp tmp ! tmp @ + ;").diagnostics
    assert "takes its name when the definition runs" in found.message and found.fix is None


def test_a_bare_colon_is_one_fault_and_leaves_the_next_definition_alone():
    analysis = analyze(":\n: double ( n -- n ) dup + ;\n: f double ;")
    assert [one.code for one in analysis.diagnostics] == ["unclosed-definition"]
    assert [one.word.name for one in analysis.definitions] == ["double", "f"]


def test_a_programs_own_comment_word_may_nest():
    own = ": ( 1 begin key dup [char] ( = if drop 1+ else [char] ) = + then dup 0= until drop ; immediate\n"
    assert codes(own + "( a (nested) remark ) : f ;") == []
