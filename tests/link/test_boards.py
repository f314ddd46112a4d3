"""Sending code to boards, and running tests there."""

import tomllib

import pytest

from analyzer.language.words.conversations import CONVERSATIONS
from analyzer.language.words.dialects import DIALECTS
from tests.link.boards import MANNERS, board
from tests.link.support import needs_pforth, run, run_tests
from tests.link.wire import behind_a_port
from tests.support import needs_gforth

TESTS = """\
: square ( n -- n )
  dup * ;
: boom 1 abort" it broke" ;
T{ 3 square -> 9 }T
T{ -3 square negate 1 -> 9 1 }T
T{ nosuch -> }T
T{ boom -> }T
T{ 1 -> 1 }T
"""


def code(one):
    """What a board was sent, without our questions."""
    return [line for line in one.lines if line and not line.endswith(" .")]


def send(folder, one, *arguments, **files):
    return run(folder, "send", "--on", one.cable.system, "--dialect", "mecrisp", *arguments, **files)


def test_every_dialect_with_a_serial_line_has_a_conversation():
    boards = {name for name, dialect in DIALECTS.items() if not dialect.hosted} - {"durexforth", "jonesforth"}
    assert boards == MANNERS.keys() <= CONVERSATIONS.keys()


@pytest.mark.parametrize("dialect", MANNERS)
def test_tests_need_no_tester_on_the_board(tmp_path, dialect):
    with board(dialect) as one:
        done = run_tests(tmp_path, "--on", one.cable.system, "--dialect", dialect, a=TESTS)
    assert done.statuses == [(4, "passed"), (5, "failed"), (6, "error"), (7, "error"), (8, "passed")]
    assert (done.rows[1]["expected"], done.rows[1]["actual"]) == ("9 1", "-9 1")
    assert done.rows[3]["message"] == "it broke"
    assert [line.split()[1] for line in one.lines if line.startswith(":")] == ["square", "boom"]


@pytest.mark.parametrize("dialect", ["mecrisp", "zeptoforth", "esp32forth", "flashforth"])
def test_the_prompt_tells_the_dialect(tmp_path, dialect):
    with board(dialect) as one:
        done = run_tests(tmp_path, "--on", one.cable.system, a="T{ nosuch -> }T")
    assert done.rows[0]["message"] == "`nosuch` is not defined"


def test_comments_stay_behind_and_strings_do_not(tmp_path):
    text = '\\ title\n: a ( n -- n )  \\ note\n\t." x \\ ( y )" [char] ( emit ;'
    text += "\n( two\nlines )\n\n1 a drop\n\\\\\nrest"
    with board("mecrisp") as one:
        done = send(tmp_path, one, "a.fs", a=text)
    assert code(one) == [": a", '." x \\ ( y )" [char] ( emit ;', "1 a drop"]
    assert (done.status, done.stdout) == (0, "x \\ ( y )(")


def test_a_word_that_parses_keeps_its_text(tmp_path):
    with board("mecrisp") as one:
        done = send(tmp_path, one, "a.fs", "--force", a=": say [char] | parse type ;\nsay a ( b ) \\ c|")
    assert done.stdout == "a ( b ) \\ c"


def test_long_lines_are_split_between_words(tmp_path):
    with board("flashforth") as one:
        text = ": a 0" + ' 1 + ." a b"' * 20 + " . ; a"
        done = run(tmp_path, "send", "--on", one.cable.system, "--dialect", "flashforth", "a.fs", a=text)
    assert done.stdout == "a b" * 20 + "20 " and max(map(len, one.lines)) <= 75


def test_includes_are_followed_and_what_is_there_is_not_sent_again(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "twice").write_text(": twice 2* ;")
    main = "include b.fs\n#include c.fs\n#require twice\n[defined] b [if] : d 4 ; [else] : e ; [then]"
    main += "\n#ifndef b : f ;\n#ifdef nothing : g ;"
    with board("mecrisp") as one:
        assert send(tmp_path, one, "--force", "a.fs", a=main, b=": b 2 ;", c=": c 3 ;").status == 0
        assert code(one) == [": b 2 ;", ": c 3 ;", ": twice 2* ;", ": d 4 ;"]
        one.lines.clear()
        assert send(tmp_path, one, "--force", "a.fs").status == 0
        assert code(one) == [": b 2 ;", ": c 3 ;", ": d 4 ;"]


def test_a_marker_is_run_only_once_the_board_has_it(tmp_path):
    with board("mecrisp") as one:
        for _ in range(2):
            assert send(tmp_path, one, "--force", "a.fs", a="-lib\nmarker -lib").status == 0
    assert code(one) == ["marker -lib", "-lib", "marker -lib"]


def test_tests_stay_behind_where_there_is_no_tester(tmp_path):
    with board("mecrisp") as one:
        one.tricks["token }t find drop base @ 1- . ."] = lambda line: one.say("9 0  ok.\n")
        assert send(tmp_path, one, "a.fs", a=": a 1 ;\ntesting a\nT{ a\n -> nosuch }T : b ;").status == 0
    assert [line.strip() for line in code(one)] == [": a 1 ;", ": b ;"]


def test_resources_become_constants(tmp_path):
    (tmp_path / "mcu").mkdir()
    (tmp_path / "mcu" / "CHIP.efr").write_text("5005 equ PB_ODR \\ output\n5006 equ PB_IDR\n")
    with board("mecrisp") as one:
        assert send(tmp_path, one, "--force", "a.fs", a="\\res MCU: CHIP\n\\res export PB_ODR").status == 0
    assert code(one) == ["$5005 constant PB_ODR"]


def test_files_go_in_their_load_order_with_what_the_board_lacks(tmp_path):
    files = {"app": ": app base-word 1+ ;", "base": ": base-word 1 ;"}
    with board("mecrisp") as one:
        assert send(tmp_path, one, "app.fs", "base.fs", **files).status == 0
        assert send(tmp_path, one, "app.fs").status == 0
    assert code(one) == [files["base"], files["app"], files["app"]]
    with board("mecrisp") as one:
        assert send(tmp_path, one, "app.fs").status == 0
    assert code(one) == [files["base"], files["app"]]


def test_a_file_that_erases_the_board_is_never_sent_unasked(tmp_path):
    with board("mecrisp") as one:
        done = send(tmp_path, one, "app.fs", app=": app base-word ;", base="eraseflash\n: base-word ;")
    assert done.status == 1 and code(one) == [": app base-word ;"]


def test_sending_stops_at_the_first_error_and_names_its_place(tmp_path):
    with board("mecrisp") as one:
        done = send(
            tmp_path, one, "--force", "a.fs", a="include b.fs\n: late ;", b=": b\n  1 nosuch ;\n: c ;"
        )
    assert done.status == 1 and done.stderr.startswith("b.fs:2:5: error: `nosuch` is not defined\n")
    assert code(one) == [": b", "1 nosuch ;"]


@needs_gforth
@pytest.mark.parametrize("system", ["gforth", pytest.param("pforth", marks=needs_pforth)])
def test_a_program_prints_and_names_its_error_too(tmp_path, system):
    files = {"a": ".( hi)\ninclude b.fs\n.( late)", "b": ': b 1 abort" no" ;\n\n  b\n.( late)'}
    done = run(tmp_path, "send", "--on", system, "a.fs", **files)
    assert (done.status, done.stdout.strip().removesuffix("no")) == (1, "hi")
    assert done.stderr.startswith("b.fs:3:3: error: no, at `b`\n")


def test_code_with_a_stack_fault_is_sent_only_by_force(tmp_path):
    with board("mecrisp") as one:
        done = send(tmp_path, one, "a.fs", a="include b.fs", b=": b dup 0< if negate else drop then ;")
        assert done.status == 1 and "branch-mismatch" in done.stdout and "--force" in done.stderr
        assert not one.cable.sent
        assert send(tmp_path, one, "a.fs", "--force").status == 0 and code(one)


def test_output_that_looks_like_a_prompt_or_an_error_is_neither(tmp_path):
    with board("mecrisp") as one:
        done = send(tmp_path, one, "a.fs", a=': a ." sensor not found." cr ." fan ok." cr ;\na\n.( end)')
    assert (done.status, done.stdout) == (0, "sensor not found.\nfan ok.\nend")


def test_a_line_that_quotes_a_crash_is_none(tmp_path):
    with board("mecrisp") as one:
        assert send(tmp_path, one, "a.fs", a=': a ." Unhandled Interrupt" ;').status == 0


def test_a_slow_line_is_not_taken_for_an_abort(tmp_path):
    with board("mecrisp") as one:
        done = run_tests(tmp_path, "--on", one.cable.system, a="T{ 1300 ms 1 -> 1 }T\nT{ 2 -> 2 }T")
    assert done.statuses == [(1, "passed"), (2, "passed")] and "" in one.lines


def test_a_reset_that_the_file_asks_for_is_waited_out(tmp_path):
    with board("mecrisp") as one:
        one.tricks["reset"] = lambda line: one.say(one.manner.banner)
        assert send(tmp_path, one, "a.fs", a="reset\n: a ;").status == 0
    assert code(one) == ["reset", ": a ;"]


@needs_gforth
@pytest.mark.parametrize(
    "settings", [None, "# mine\nstrict = false\n", "[builtin]\n", "[builtin]\nword_files = []\n"]
)
def test_the_checker_learns_the_words_of_a_system(tmp_path, settings):
    if settings:
        (tmp_path / ".forth-lsp.toml").write_text(settings)
    assert "led-on" in run(tmp_path, "check", a=": blink led-on ;").stdout
    with behind_a_port("gforth", "-e", ": led-on ; : blink ;") as cable:
        assert run(tmp_path, "words", "--on", cable.system).status == 0
    names = (tmp_path / "system-words.txt").read_text().split()
    assert "led-on" in names and "dup" in names and "blink" not in names
    text = (tmp_path / ".forth-lsp.toml").read_text()
    assert tomllib.loads(text)["builtin"]["word_files"] == ["system-words.txt"]
    assert text.startswith((settings or "").partition("\n")[0])
    assert run(tmp_path, "check")[:2] == (0, "")
