"""Each fault of a link ends in a message that names its cause, and leaves nothing running."""

import os
import subprocess
import time

import psutil
import pytest
import serial

from tests.link.boards import board
from tests.link.support import needs_pforth, run, run_tests
from tests.link.wire import Cable
from tests.support import COMMAND, needs_gforth

THREE = "T{ 1 -> 1 }T\nT{ trouble -> }T\nT{ 3 -> 3 }T"
CUT_SHORT = [(1, "passed"), (2, "error"), (3, "error")]
FOREVER = ": trouble begin again ; "


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def refusal(folder, system):
    done = run_tests(folder, "--on", system, "--timeout", "0.5", a=THREE)
    assert (done.status, done.stdout) == (2, "")
    return done.stderr


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        ("no-such-forth", "the program `no-such-forth` was not found"),
        ("false", "has ended with status 1"),
        ("sleep 100", "does not answer within 0.5 s"),
        ("cat", "does not answer as a Forth does"),
        ('gforth "', "is not a command line"),
        ("", "no system is named"),
        ("serial:./no-port", "is the board plugged in?"),
        ("serial:./no-port@fast", "`fast` is not a baud rate"),
    ],
)
def test_a_system_that_cannot_be_had(tmp_path, system, cause):
    assert cause in refusal(tmp_path, system)


def test_a_busy_port(tmp_path):
    with Cable() as cable, serial.Serial(cable.port, exclusive=True):
        assert "is busy" in refusal(tmp_path, cable.system)


@pytest.mark.parametrize(
    ("noise", "cause"), [(b"\x80\xf8\x9e\xe6", "unreadable bytes"), (b"", "does not answer")]
)
def test_a_wrong_baud_rate(tmp_path, noise, cause):
    with Cable() as cable:
        cable.serve(lambda: [cable.write(noise) for _ in cable.lines()])
        told = refusal(tmp_path, f"{cable.system}@9600")
    assert cause in told and "is 9600 the right baud rate" in told


def flood(one):
    while not one.cable.is_cut:
        one.cable.write(b"x" * 1000)


@pytest.mark.parametrize(
    ("trick", "cause", "status"),
    [
        (lambda one: one.cable.unplug(), "unplugged", 2),
        (lambda one: one.say(one.manner.banner), "was reset", 2),
        (lambda one: one.say("Unhandled Interrupt 00000003 !\n"), "Unhandled Interrupt", 2),
        (lambda one: list(one.cable.lines()), "runs for too long", 1),
        (flood, "prints too much", 1),
    ],
    ids=["unplugged", "reset", "crash", "loop", "flood"],
)
def test_a_board_in_trouble(tmp_path, trick, cause, status):
    with board("mecrisp") as one:
        one.tricks["trouble"] = lambda line: trick(one)
        done = run_tests(tmp_path, "--on", one.cable.system, "--timeout", "2", a=THREE, b="T{ 4 -> 4 }T")
    assert (done.status, done.statuses) == (status, [*CUT_SHORT, (1, "error")])
    assert cause in done.rows[1]["message"] and cause in done.stderr
    assert all(row["message"].startswith("not run") for row in done.rows[2:])


def test_a_reset_in_the_middle_of_sending(tmp_path):
    with board("mecrisp") as one:
        one.tricks[": b ;"] = lambda line: one.say(one.manner.banner)
        done = run(tmp_path, "send", "--on", one.cable.system, "a.fs", a=": a ;\n: b ;\n: c ;")
    assert done.status == 2 and done.stderr.startswith("a.fs:2:1: error:") and "was reset" in done.stderr
    assert ": c ;" not in one.lines


def test_lost_characters(tmp_path):
    with board("mecrisp") as one:
        say = one.say
        one.say = lambda text: say(text.replace("variable", "varable"))
        done = run(tmp_path, "send", "--on", one.cable.system, "a.fs", a="variable counter")
    assert done.status == 2 and "has lost characters" in done.stderr


@needs_gforth
@pytest.mark.parametrize("system", ["gforth", pytest.param("pforth", marks=needs_pforth)])
@pytest.mark.parametrize(
    ("definition", "cause"),
    [(FOREVER, "runs for too long"), (': trouble begin ." and on and on " again ; ', "prints too much")],
)
def test_a_program_that_never_ends(tmp_path, system, definition, cause):
    done = run_tests(tmp_path, "--on", system, "--timeout", "2", a=definition + THREE)
    assert (done.status, done.statuses) == (1, CUT_SHORT) and cause in done.rows[1]["message"]


@needs_gforth
@pytest.mark.parametrize("bytes_a_read", [1, 4096])
def test_an_endless_line_is_found(tmp_path, monkeypatch, bytes_a_read):
    monkeypatch.setattr("runtime.link.transports._MOST_READ", bytes_a_read)
    done = run(tmp_path, "send", "--on", "gforth", "--timeout", "2", "a.fs", a=f"{FOREVER}\n\ntrouble\n")
    assert done.status == 1 and done.stderr.startswith("a.fs:3:1: error: it runs for too long")


@needs_gforth
def test_a_process_that_ends_in_a_test(tmp_path):
    done = run_tests(tmp_path, "--on", "gforth", a=": trouble 3 (bye) ; " + THREE)
    assert (done.status, done.statuses) == (2, CUT_SHORT) and "has ended with status 3" in done.stderr


@needs_gforth
def test_the_system_does_not_outlive_a_killed_command(tmp_path):
    (tmp_path / "a.fs").write_text(f'{FOREVER}s" running" w/o create-file 2drop trouble')
    with subprocess.Popen(
        [COMMAND, "send", "--on", "gforth", "a.fs"], cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as command:
        while not (tmp_path / "running").exists():
            assert command.poll() is None
            time.sleep(0.05)
        started = psutil.Process(command.pid).children(recursive=True)
        command.kill()
    _, alive = psutil.wait_procs(started, 2)
    assert started and all(one.status() == psutil.STATUS_ZOMBIE for one in alive)


def test_a_workspace_names_no_system(tmp_path, monkeypatch):
    (tmp_path / ".forth-lsp.toml").write_text('system = "touch started"')
    (tmp_path / "own-forth").write_text("#!/bin/sh\ntouch started")
    (tmp_path / "own-forth").chmod(0o755)
    monkeypatch.setenv("PATH", f".{os.pathsep}{os.environ['PATH']}")
    assert "unknown key `system`" in run_tests(tmp_path, a=THREE).stderr
    assert "was not found" in refusal(tmp_path, "own-forth")
    assert not (tmp_path / "started").exists()
