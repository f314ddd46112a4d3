"""Tests as people write them."""

import json

import pytest

from tests.support import command, in_process

CODEWARS = """\
s" sums" describe#{ s" small" it#{
  <{ 2 2 + -> 4 }>
  <{ 2 2 + -> 5 }>
  <{ s" a" s# -> s" b" s# }>
  <{ 7 throw -> }> <{ s" a" s# -> s" a" s# }>
}# }#
"""
OWN_ANGLES = """\
variable got
: <{ ;  : -> got ! ;  : }> got @ <> if ." wrong" cr then ;
<{ 2 2 + -> 5 }>
"""
ASSERTIONS = """\
: half ( n -- n ) assert( dup 1 and 0= ) 2/ ;
: twice ( n -- n ) assert( dup 0> ) 2* ;
: unused assert( false ) ;
: slow assert3( false ) ;
: many 50 1 do i twice drop loop ; many slow
4 half drop 3 half drop
T{ 5 half -> 2 }T
"""
CHECK_CALLS = """
1 1 = check
1 2 = check
: suite true check
  false check ;
suite
true check
"""
CHECK_ROWS = [(2, "passed"), (3, "failed"), (4, "passed"), (5, "failed"), (7, "passed")]
CHECKS = {
    'prints = "FAIL"': ': check 0= if ." FAIL" then ;',
    'counts = "bad"': "variable bad 0 bad ! : check 0= if 1 bad +! then ;",
    "": ': check 0= abort" no" ;',
}


def rows(folder, text, *flags, settings=""):
    (folder / "a.fs").write_text(text)
    (folder / ".forth-lsp.toml").write_text(settings)
    return json.loads(in_process("test", "--format", "json", *flags, cwd=folder))


def statuses(found):
    return [(row["line"], row["status"]) for row in found]


def test_codewars_tests_need_no_tester(tmp_path):
    found = rows(tmp_path, CODEWARS)
    assert statuses(found) == [(2, "passed"), (3, "failed"), (4, "failed"), (5, "error"), (5, "passed")]
    assert (found[1]["expected"], found[1]["actual"], found[1]["heading"]) == ("5", "4", "small")


def test_ours_takes_the_place_of_a_tester_with_angles(tmp_path):
    assert statuses(rows(tmp_path, OWN_ANGLES)) == [(3, "failed")]


def test_each_assertion_that_loading_reaches_has_one_row(tmp_path):
    assert statuses(rows(tmp_path, ASSERTIONS)) == [(1, "failed"), (2, "passed"), (7, "error")]


def test_a_false_assertion_that_is_caught_has_not_failed(tmp_path):
    assert statuses(rows(tmp_path, ": a assert( dup ) ;\n1 a 0 ' a catch")) == [(1, "passed")]


@pytest.mark.parametrize(("sign", "definition"), CHECKS.items())
def test_each_call_of_a_check_word_is_a_test(tmp_path, sign, definition):
    found = rows(tmp_path, definition + CHECK_CALLS, settings=f'[tests]\nwords = ["CHECK"]\n{sign}')
    assert statuses(found) == CHECK_ROWS


def test_a_counter_that_does_not_exist_passes_nothing(tmp_path):
    found = rows(tmp_path, ": check drop ;\n1 check", settings='[tests]\nwords = ["check"]\ncounts = "bad"')
    assert statuses(found) == [(2, "error")] and "`bad`" in found[0]["message"]


def test_tests_can_be_required(tmp_path):
    (tmp_path / "a.fs").write_text(": a ; \\ assert( nothing )")
    assert command("test", cwd=tmp_path).returncode == 0
    done = command("test", "--require-tests", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "no tests were found\n")
