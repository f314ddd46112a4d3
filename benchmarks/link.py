"""Times sending over a slow link against its bytes, and tests on gforth against gforth alone."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import serial

from tests.link.wire import behind_a_port

COMMAND = str(Path(sys.executable).with_name("forth-lsp"))
BAUD = 115_200
DEFINITIONS = 400
DEFINITION = """\
\\ Keeps a reading within the range of sensor {0}.
: limit-{0} ( n -- n' )
  dup {0} < if drop {0} exit then   \\ too low
  dup 4095 > if drop 4095 then ;
"""


def seconds(*command: str, cwd: Path) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    done = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return time.perf_counter() - start, done


def bare_loop(port: str, sent: bytes) -> float:
    with serial.Serial(port, BAUD, timeout=5) as link:
        link.write(b"warnings off\r")
        link.read_until(b" ok\n")
        start = time.perf_counter()
        for line in sent.splitlines(keepends=True):
            link.write(line)
            answer = b""
            while not answer.endswith((b" ok\n", b" compiled\n")):
                answer += link.read(link.in_waiting or 1) or sys.exit("gforth does not answer")
        return time.perf_counter() - start


def sending() -> None:
    with tempfile.TemporaryDirectory() as name, behind_a_port("gforth", baud=BAUD) as cable:
        folder = Path(name)
        (folder / "a.fs").write_text("".join(map(DEFINITION.format, range(DEFINITIONS))))
        whole, done = seconds(COMMAND, "send", "--on", cable.system, "a.fs", cwd=folder)
        if done.returncode:
            sys.exit(done.stdout + done.stderr)
        start, _ = seconds(COMMAND, "send", "--on", "false", "a.fs", cwd=folder)
        needed = (len(cable.sent) + len(cable.answered)) * 10 / BAUD
        floor = bare_loop(cable.port, bytes(cable.sent))
    print(f"sending {4 * DEFINITIONS} lines at {BAUD} baud: the bytes both ways need {needed:.2f} s")
    print(f"  the whole command takes {whole / needed:.2f} times that")
    print(f"  without its start and check ({start:.2f} s), {(whole - start) / needed:.2f} times")
    print(f"  a bare loop that waits for each answer, on this machine as it is: {floor / needed:.2f} times")


def testing(ffl: Path) -> None:
    """Our start is all that comes before a system is needed: `false` ends the command there."""
    alone, done = seconds("gforth", "-e", f"fpath path+ {ffl}", "ffl_test.fs", cwd=ffl / "test")
    print(f"gforth alone, {alone:.2f} s: {done.stdout.splitlines()[-1]}")
    ours = COMMAND, "test", "ffl_test.fs", "-I", str(ffl), "--on"
    start, _ = seconds(*ours, "false", cwd=ffl / "test")
    whole, done = seconds(*ours, "gforth", cwd=ffl / "test")
    print(f"--on gforth, {whole:.2f} s: {done.stdout.splitlines()[-1]}")
    print(f"  without its start ({start:.2f} s), {(whole - start) / alone:.2f} times gforth's own time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ffl", nargs="?", type=Path, help="a copy of irdvo/ffl; its tests write files there")
    ffl = parser.parse_args().ffl
    if not shutil.which("gforth"):
        sys.exit("this needs gforth")
    sending()
    if ffl:
        testing(ffl.resolve())


if __name__ == "__main__":
    main()
