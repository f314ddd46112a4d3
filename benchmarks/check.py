"""Times a cold `check` of each folder in scans of its own text, and weighs all its processes."""

import argparse
import re
import subprocess
import sys
import time
import timeit
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

import psutil

from forth_lsp.cli import CannotRun
from forth_lsp.commands.inputs import Inputs
from forth_lsp.files import gforth_library

SCANS = 5
SAMPLE_SECONDS = 0.1


def scan(text: str) -> list[tuple[int, int]]:
    """The least that Python can do with a text: find each token, look it up and record it."""
    names: dict[str, int] = {}
    return [(names.setdefault(m[0].lower(), len(names)), m.start()) for m in re.finditer(r"\S+", text)]


def resident_bytes(process: psutil.Process) -> int:
    """Of a process and all below it. Pages that they share count in each."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for one in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += one.memory_info().rss
    return total


def cold_check(folder: str) -> tuple[float, int]:
    """The seconds and the peak bytes."""
    command = [str(Path(sys.executable).with_name("forth-lsp")), "check", "--format", "json", folder]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, resident_bytes(process))
        with suppress(psutil.TimeoutExpired):
            process.wait(SAMPLE_SECONDS)
    if process.returncode not in (0, 1):
        sys.exit(f"check ended with status {process.returncode}")
    return time.perf_counter() - start, peak


def measure(folder: str) -> None:
    inputs = Inputs(Namespace(paths=[folder], include=None, force_exclude=False))
    if not inputs.paths:
        sys.exit(2)
    whole = "\n".join(inputs.workspace.disk.read(path) or "" for path in inputs.paths)
    seconds, peak = cold_check(folder)
    unit = min(timeit.repeat(lambda: scan(whole), setup="gc.enable()", repeat=SCANS, number=1))
    print(f"{folder}: {len(inputs.paths)} files, {len(whole.splitlines()):,} lines")
    print(f"scan   {unit:.3f} s")
    print(f"check  {seconds:.3f} s, {seconds / unit:.1f} scans, peak memory {peak / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="default: an installed gforth's library, else examples")
    examples = str(Path(__file__).parents[1] / "examples")
    try:
        for folder in parser.parse_args().folders or (*gforth_library(), examples)[:1]:
            measure(folder)
    except CannotRun as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
