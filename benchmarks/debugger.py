"""Times the debugger against `run`, a step back against the way there, and a recording against a test run."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.runtime import programs
from forth_lsp.workspace import Workspace
from runtime.jobs import Limits, Record, RunTests
from runtime.worker import Worker
from tests.debug_client import Client
from tests.support import COMMAND

MILLION_STEPS = ": count-up ( -- n )\n  0 250000 0 do\n    i + 1+\n  loop ;\ncount-up\n"


def to_breakpoint(program: Path, folder: Path) -> tuple[float, float]:
    """The times of the debugger and of `run`. Both hold the start of the command."""
    text = program.read_text() + "\nmain\n0 drop\n"
    (folder / "a.fs").write_text(text)
    start = time.perf_counter()
    subprocess.run([COMMAND, "run", folder / "a.fs"], stdout=subprocess.DEVNULL, check=True)
    middle = time.perf_counter()
    client = Client(folder)
    assert client.start(text, [text.count("\n")])["reason"] == "breakpoint"
    debugged = time.perf_counter() - middle
    client.close()
    return debugged, middle - start


def megabytes(client: Client) -> float:
    """Of the adapter, the program and its checkpoints. Pages that they share count once for each."""
    listing = subprocess.check_output(["ps", "-eo", "pid=,ppid=,pgid=,rss="], text=True)
    rows = [[*map(int, line.split())] for line in listing.splitlines()]
    groups = {group for _, parent, group, _ in rows if parent == client.process.pid}
    return sum(size for pid, _, group, size in rows if group in groups or pid == client.process.pid) / 1024


def step_back(title: str, breakpoint: dict[str, object], folder: Path) -> None:
    start, client = time.perf_counter(), Client(folder)
    client.start(MILLION_STEPS, [breakpoint])
    middle = time.perf_counter()
    assert client.move("stepBack")["reason"] == "step"
    there, back = middle - start, time.perf_counter() - middle
    print(f"{title:<16}{back:7.3f} s {there:7.3f} s {back / there:6.3f} times, {megabytes(client):.0f} MB")
    client.close()


def recording(loader: Path, root: Path) -> None:
    workspace = Workspace({}, [str(root)])
    job = (
        workspace.folder_of(path := str(loader.resolve()))
        .job(path)
        ._replace(limits=Limits(test_seconds=3600))
    )
    worker = Worker()
    start = time.perf_counter()
    worker.run_tests(RunTests(job))
    middle = time.perf_counter()
    problem = worker.record(Record(job, {})).problem
    tested, recorded = middle - start, time.perf_counter() - middle
    worker.close()
    if problem:
        sys.exit(f"{loader}: {problem}")
    print(f"{loader.name:<16}{recorded:7.3f} s {tested:7.3f} s {recorded / tested:6.2f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="a project NAME, whose test/NAME_test.fs is recorded"
    )
    parser.add_argument("--only", choices=["breakpoint", "back", "recording"])
    parser.add_argument("--runs", type=int, default=2, help="of each program; the best counts (default: 2)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only in (None, "breakpoint"):
            print("the debugger, to a breakpoint after `main`, against run")
            for program in programs():
                pairs = [to_breakpoint(program, Path(scratch)) for _ in range(max(arguments.runs, 1))]
                debugged, plain = map(min, zip(*pairs, strict=True))
                print(
                    f"{program.name:<16}{debugged:7.3f} s {plain:7.3f} s {debugged / plain:6.2f} times",
                    flush=True,
                )
        if arguments.only in (None, "back"):
            print("a step back after a million steps, against the way there from the start of the adapter")
            step_back("by a hit count", {"line": 4, "hitCondition": "250000"}, Path(scratch))
            step_back("after the loop", {"line": 4, "column": 8}, Path(scratch))
    root = arguments.folder
    if (
        root
        and arguments.only in (None, "recording")
        and (loader := root / "test" / f"{root.name}_test.fs").exists()
    ):
        print("recording for hover, against running the tests")
        recording(loader, root)


if __name__ == "__main__":
    main()
