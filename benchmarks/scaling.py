"""Shows what ten times the input costs, for programs of awkward shapes."""

import gc
import sys
import time

from analyzer.model.project import Project
from analyzer.programs.options import Options
from benchmarks.shapes import SHAPES
from tests.support import Texts

WORDS = 4000


def seconds(text: str) -> float:
    start = time.process_time()
    Project(Texts({"a.fs": text}), Options()).analyze("a.fs").diagnostics  # noqa: B018
    return time.process_time() - start


def main() -> None:
    # As the command does.
    gc.set_threshold(100_000, 50, 100)
    sys.setrecursionlimit(10_000)
    seconds(": w ( -- ) ;")
    print(f"{10 * WORDS:,} words against {WORDS:,}:")
    for name, shape in SHAPES.items():
        small, large = seconds(shape(WORDS)), seconds(shape(10 * WORDS))
        print(f"  {name:24} {large / small:5.1f} times ({large:.2f} s)", flush=True)


if __name__ == "__main__":
    main()
