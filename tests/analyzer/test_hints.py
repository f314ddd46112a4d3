import pytest

from analyzer.assist import hints
from analyzer.assist.standard_pages import page_of
from analyzer.language.words.table import rows
from tests.support import analyze


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (": f ( a b -- c )\n  2dup <\n  if swap\n    dup\n", ["( a b flag )", "( b a )", "( b a a )"]),
        (": f ( a -- )\n  9 0 do\n  dup\n: g ;", ["( a )", "( a a )"]),
        (": f ( a -- a )\n  9 0 do\n  dup\n  loop ;", ["( a )", "( a a )"]),
        (": f ( a b -- ) { a b }\n  b a\n  2drop ;", ["( b a )"]),
    ],
)
def test_stack_hints_last_through_unfinished_code(text, wanted):
    assert [hint.text for hint in hints.stacks(analyze(text), 0, len(text))] == wanted


def test_an_effect_that_may_leave_nothing_says_so():
    text = ": f depth 0= if 1 then ; : g key? if key then ;"
    shown = [hint.text for hint in hints.effects(analyze(text), 0, len(text))]
    assert shown and all("nothing" in one for one in shown)


@pytest.mark.parametrize(
    ("name", "page"),
    [("2@", "core/TwoFetch"), ("[']", "core/BracketTick"), ("d-", "double/DMinus"), ("k-f1", "facility")],
)
def test_a_standard_word_has_its_page(name, page):
    assert page_of(rows("gforth")[name]) == f"https://forth-standard.org/standard/{page}"
    assert page_of(rows("gforth")["bounds"]) is None
