"""`forth-lsp run` and `forth-lsp test` as whole processes."""

import json
import os
import pty
import select
import subprocess
import time

from tests.support import COMMAND, command


def test_an_uncaught_error_has_a_place_and_a_backtrace(tmp_path):
    text = ": inner 0 / ;\n: down dup if 1- recurse else inner then ;\n: top 3 down . ;\n\ntop"
    (tmp_path / "a.fs").write_text(text)
    assert command("run", "a.fs", cwd=tmp_path).stderr.splitlines() == [
        "a.fs:5: in `top`: division by zero (-10)",
        "  in inner (a.fs:1)",
        "  in down (a.fs:2), 4 times",
        "  in top (a.fs:3)",
    ]


def test_deep_recursion_on_every_path():
    direct = ": f dup if 1- recurse 1+ then ; 50000 f ."
    deferred = "defer g :noname dup if 1- ['] g execute 1+ then ; is g 30000 g ."
    caught = "defer h :noname dup if 1- ['] h catch throw 1+ then ; is h 30000 h ."
    made = "defer k : m create does> drop dup if 1- k 1+ then ; m x ' x is k 30000 k ."
    endless = ": e recurse 1 ; ' e catch ."
    done = command("run", "-e", " ".join([direct, deferred, caught, made, endless]))
    assert done.stdout == "50000 30000 30000 30000 -5 "


def test_keys_and_arguments():
    code = (
        "key emit ekey ekey>fkey . k-up k-ctrl-mask or = . xkey . pad 9 accept . key? . next-arg type argc ?"
    )
    assert (
        command("run", "-e", code, "--", "x", "y", stdin="a\x1b[1;5A€two\n").stdout == "a-1 -1 8364 3 0 x2 "
    )


def test_piped_input_reads_on_over_lines():
    assert command("run", stdin="0 [if]\n1 .\n[then] 2 .\nnope\n: f {\na }\na . ; 3 f").stdout == "2 3 "


def test_files_can_be_written_and_loaded(tmp_path):
    text = '[: ." pad 9 source-id read-line . . pad swap type" cr ." hi" ;]'
    write = f's" n.fs" w/o create-file throw dup {text} swap'
    done = command(
        "run",
        "-e",
        f'{write} outfile-execute close-file throw s" n.fs" r/o open-file throw include-file',
        cwd=tmp_path,
    )
    assert done.stdout == "0 -1 hi"


def test_a_test_that_never_ends_is_stopped(tmp_path):
    (tmp_path / "a.fs").write_text(": f begin again ;\nT{ f -> }T\nT{ 1 -> 1 }T")
    rows = json.loads(command("test", "--timeout", "0.5", "--format", "json", cwd=tmp_path).stdout)
    assert [(row["status"], row["message"]) for row in rows] == [
        ("error", "it runs for too long"),
        ("passed", ""),
    ]


def test_neither_waiting_nor_reading_again_escapes_the_timeout(tmp_path):
    (tmp_path / "a.fs").write_text("T{ 9999999 ms -> }T\n0 >in !\nT{ 1 -> 1 }T")
    rows = json.loads(command("test", "--timeout", "0.3", "--format", "json", cwd=tmp_path).stdout)
    assert [row["message"] for row in rows] == ["it runs for too long", "it runs for too long", ""]


def test_files_are_kept_apart_but_for_their_loader(tmp_path):
    texts = {
        "all.fs": "include a.fs include b.fs",
        "a.fs": ": dup 1 ;\nT{ dup -> 1 }T",
        "b.fs": "T{ 5 dup -> 5 1 }T",
        "c.fs": "T{ 5 dup -> 5 5 }T",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert command("test", cwd=tmp_path).stdout == "3 passed, 0 failed\n"
    assert command("test", "all.fs", cwd=tmp_path).stdout == "2 passed, 0 failed\n"


def at_the_prompt(state, steps):
    """Types each text, and waits for what should follow it."""
    ours, theirs = pty.openpty()
    environment = os.environ | {"XDG_STATE_HOME": str(state), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    with subprocess.Popen(
        [COMMAND, "run"], stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        try:
            for typed, wanted in [(b"", b">"), *steps]:
                os.write(ours, typed)
                seen, deadline = b"", time.monotonic() + 30
                while wanted not in seen and time.monotonic() < deadline:
                    seen += os.read(ours, 4096) if select.select([ours], [], [], 0.1)[0] else b""
                assert wanted in seen
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


def test_the_prompt_has_completion_history_and_the_stack(tmp_path):
    first = [
        (b": quadruple 4 * ;\r", b" ok"),
        (b"3 quadr\t", b"uple"),
        (b"\r", b"ok  ( 12 )"),
        (b"7 6 *\r", b"( 12 42 )"),
    ]
    at_the_prompt(tmp_path, first)
    at_the_prompt(tmp_path, [(b"\x1b[A", b"7 6 *"), (b"\r", b"ok  ( 42 )")])
