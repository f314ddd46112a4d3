"""Times whole runs of Forth programs against gforth's, and the start against Python's."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from forth_lsp.files import gforth_library

COMMAND = str(Path(sys.executable).with_name("forth-lsp"))
# What each of gforth's programs prints after its `main`, to show that both did the same work.
GFORTHS = {
    "siev.fs": "primes .",
    "bubble.fs": "list ? list 3000 cells + ? list 5999 cells + ?",
    "matrix.fs": "imr ? imr mat-byte-size + 1 cells - ?",
    "fib.fs": "20 fib .",
}
NOT_NUMERIC = ("strings.fs", "tokens.fs")
STARTS = 15
UNUSED_WORDS = 5000


def timed(command: list[str]) -> tuple[float, bytes]:
    # Without its bytecode files Python would compile every module at each start.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=environment)
    if done.returncode:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}: {done.stderr.decode()}")
    return time.perf_counter() - start, done.stdout


def compared(name: str, ours: list[str], theirs: list[str], runs: int) -> float:
    """Runs both in turn, and gives the ratio of their best times."""
    pairs = [(timed(ours), timed(theirs)) for _ in range(runs)]
    (seconds, printed), (base, expected) = (min(side) for side in zip(*pairs, strict=True))
    if printed != expected:
        sys.exit(f"{name}: printed {printed!r}, not {expected!r}")
    print(f"{name:<16}{seconds:7.3f} s {base:7.3f} s {seconds / base:6.1f} times", flush=True)
    return seconds / base


def programs() -> dict[Path, str]:
    """Each with the code that runs it. gforth's own are left out where it is not installed."""
    found = {
        Path(folder, name): f"main {check}"
        for folder in gforth_library()[:1]
        for name, check in GFORTHS.items()
    }
    return found | dict.fromkeys(sorted(Path(__file__).with_name("programs").glob("*.fs")), "main")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="of each program; the best counts (default: 3)")
    runs = max(parser.parse_args().runs, 1)

    print("start, against python -c pass")
    compared("run -e ''", [COMMAND, "run", "-e", ""], [sys.executable, "-c", "pass"], STARTS)
    with tempfile.TemporaryDirectory() as folder:
        long = Path(folder, "long.fs")
        long.write_text("".join(f": w{n} 9 0 do dup {n} < if i + then loop ;\n" for n in range(UNUSED_WORDS)))
        print(f"loading {UNUSED_WORDS:,} words that never run, against loading and running each")
        calls = " ".join(f"0 w{n} drop" for n in range(UNUSED_WORDS))
        compared("long.fs", [COMMAND, "run", str(long)], [COMMAND, "run", str(long), "-e", calls], runs)

    if not (shutil.which("gforth") and gforth_library()):
        sys.exit("the programs are timed against gforth, which is not installed")
    print("programs, against gforth")
    numeric = []
    for path, code in programs().items():
        words = [str(path), "-e", f"{code} bye"]
        ratio = compared(path.name, [COMMAND, "run", *words], ["gforth", *words], runs)
        numeric += [ratio] * (path.name not in NOT_NUMERIC)
    print(
        f"geometric mean, without {' and '.join(NOT_NUMERIC)}: {statistics.geometric_mean(numeric):.1f} times"
    )


if __name__ == "__main__":
    main()
