"""A test has the same row wherever it runs."""

from contextlib import contextmanager, nullcontext

import pytest

from tests.link.support import needs_pforth, run, run_tests
from tests.link.wire import behind_a_port
from tests.runtime.test_styles import ASSERTIONS, CHECK_CALLS, CHECKS, CODEWARS, OWN_ANGLES
from tests.support import needs_gforth

pytestmark = needs_gforth
LIBRARY = """\
: square ( n -- n )
  dup * ;   ( a comment
  over two lines )
: boom 1 abort" it broke" ;
"""
TESTS = """\
include lib.fs
testing squares
T{ 3 square -> 9 }T
T{ 3 square -> 10 }T  T{ 1 2 swap -> 2 1 }T
T{ 5 throw -> }T T{ -> }T
T{ nosuch -> 1 }T
T{ boom -> }T
T{ 1 0 / -> 1 }T
T{ ." hello \\ ( }T" char ( \\ -> 0
   -> 40 }T
hex T{ FF -1 -> 0FF -2 }T decimal
T{ 1e 3e f/ -> 0.5e }T
T{ 2e fsqrt -> 1.4142135623731e r}t
set-exact T{ 2e fsqrt -> 1.4142135623731e }T
: bad  missing 1
  2 ;
0 [if] T{ 1 -> 2 }T [else] T{ 1 -> 1 }T [then]
: suite 2 0 do T{ i -> 0 }T loop ;
suite
7 T{ 1+ -> 8 }T
T{ drop drop drop -> }T
T{ 1 2 }T
T{ : three 3 ; three -> 3 }T
{ 1 1 + -> 2 }
: is-one -> 1 }T ;  : test{ T{ ;
T{ 1 is-one
test{ 1 -> 1 }T
bye
"""
OWN_TESTER = """\
variable my-errors  0 my-errors !
: t{ ;  : }t ;
: ?s 2dup <> if ." wrong: " . . 1 my-errors +! else 2drop then ;
"""


@contextmanager
def gforth_on_a_port():
    with behind_a_port("gforth") as cable:
        yield cable.system


@pytest.fixture(params=["gforth", pytest.param("pforth", marks=needs_pforth), "serial"])
def system(request):
    with gforth_on_a_port() if request.param == "serial" else nullcontext(request.param) as name:
        yield name


def test_passing_failing_and_throwing_tests(tmp_path, system):
    ours = run_tests(tmp_path, lib=LIBRARY, a=TESTS)
    assert [[row["status"] for row in ours.rows].count(one) for one in ("passed", "failed", "error")] == [
        12,
        5,
        7,
    ]
    theirs = run_tests(tmp_path, "--on", system)
    assert theirs.rows == ours.rows and theirs == ours


@pytest.mark.parametrize("text", [CODEWARS, OWN_ANGLES], ids=["codewars", "angles"])
def test_codewars_tests(tmp_path, system, text):
    assert run_tests(tmp_path, "--on", system, a=text) == run_tests(tmp_path)


def test_a_tester_that_makes_its_own_checks(tmp_path, system):
    ours = run_tests(tmp_path, tester=OWN_TESTER, a="include tester.fs\nt{ 1 1 ?s }t\nt{ 1 2 ?s }t")
    assert ours.statuses == [(2, "passed"), (3, "failed")]
    theirs = run_tests(tmp_path, "--on", system)
    assert theirs.rows == ours.rows and theirs == ours


@pytest.mark.parametrize("sign", CHECKS)
def test_check_words(tmp_path, system, sign):
    (tmp_path / ".forth-lsp.toml").write_text(f'[tests]\nwords = ["check"]\n{sign}')
    assert run_tests(tmp_path, "--on", system, a=CHECKS[sign] + CHECK_CALLS) == run_tests(tmp_path)


def test_assertions(tmp_path):
    ours = run_tests(tmp_path, a=ASSERTIONS + "assert( 1 2 = )\nassert( 1 )")
    assert ours.statuses[3:] == [(8, "failed"), (9, "passed")]
    with gforth_on_a_port() as port:
        for system in ("gforth", port):
            assert run_tests(tmp_path, "--on", system).statuses == ours.statuses


def test_gforths_own_tester_and_library(tmp_path):
    text = (
        "require test/ttester.fs\nrequire random.fs\nT{ 1 random -> 0 }T\nT{ 2e fsqrt -> 1.4142135623731e r}t"
    )
    theirs = run_tests(tmp_path, "--on", "gforth", a=text)
    assert theirs.statuses == [(3, "passed"), (4, "failed")] and theirs == run_tests(tmp_path)


def test_a_loader_and_a_fault_in_what_it_loads(tmp_path, system):
    files = {"lib": ": one 1 ;\nnosuch\n", "a": "T{ one -> 1 }T", "b": "T{ one -> 2 }T"}
    ours = run_tests(tmp_path, main="include lib.fs\n1 [if] include a.fs [then]\ninclude b.fs", **files)
    assert [row["path"] for row in ours.rows] == ["lib.fs", "a.fs", "b.fs"]
    theirs = run_tests(tmp_path, "--on", system)
    assert theirs.rows == ours.rows and theirs == ours


def test_a_system_whose_errors_overtake_its_echo(tmp_path):
    ours = run_tests(tmp_path, a=": a ; : a ;\nT{ word2 -> }T\nT{ 1 0 / -> }T\nd\nT{ 1 -> 2 }T")
    with behind_a_port("gforth", on_pipes=True) as cable:
        assert run_tests(tmp_path, "--on", cable.system, "--timeout", "5").rows == ours.rows


def test_a_test_that_reads_input_does_not_stall_the_rest(tmp_path):
    text = "T{ key drop -> }T\nT{ pad 80 accept drop 5 throw -> }T\nT{ pad 80 accept drop -> }T"
    done = run_tests(tmp_path, "--on", "gforth", "--timeout", "5", a=text)
    assert done.statuses == [(1, "passed"), (2, "error"), (3, "passed")]


def test_a_system_by_any_command_line(tmp_path):
    ours = run_tests(tmp_path, a="T{ 1 -> 1 }T\nT{ 1 -> 2 }T")
    assert run_tests(tmp_path, "--on", "env gforth -m 4M", "--dialect", "forth2012") == ours
    assert run(tmp_path, "test", "--on", "gforth") == run(tmp_path, "test")


def test_compare_shows_only_where_the_built_in_forth_differs(tmp_path):
    done = run(tmp_path, "test", "--compare", "gforth", a="T{ here -> here }T")
    assert (done.status, done.stdout) == (0, "1 passed, 0 failed on gforth; the built-in Forth agrees\n")
    done = run(
        tmp_path, "test", "--compare", "gforth", "--cell-bits", "32", a="T{ 1 -> 1 }T\nT{ 1 cells -> 8 }T"
    )
    assert done.status == 1 and done.stdout.splitlines() == [
        "a.fs:2:1: differs",
        "  2 | T{ 1 cells -> 8 }T",
        "  built-in: failed: expected 8, got 4",
        "  gforth: passed",
        "2 passed, 0 failed on gforth; the built-in Forth differs in 1",
    ]
    rows = run_tests(tmp_path, "--compare", "gforth", "--cell-bits", "32").rows
    assert [row["differs"] for row in rows] == [False, True] and rows[1]["built_in"]["actual"] == "4"
