"""Times a cold `check` of a folder against a plain scan of its tokens, and gives its peak memory."""

import argparse
import re
import resource
import subprocess
import sys
import time
import timeit
from pathlib import Path

from forth_lsp.files import forth_files, gforth_library, is_forth, read_text

SCANS = 7


def scan(text: str) -> list[tuple[int, int]]:
    """The least that Python can do with a text: find each token, look it up and record it."""
    names: dict[str, int] = {}
    return [(names.setdefault(m[0].lower(), len(names)), m.start()) for m in re.finditer(r"\S+", text)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="default: an installed gforth's library, else examples")
    examples = str(Path(__file__).parents[1] / "examples")
    folder = parser.parse_args().folder or (*gforth_library(), examples)[0]
    try:
        texts = [text for path in forth_files(folder) if is_forth(path, text := read_text(path))]
    except OSError as error:
        parser.error(str(error))
    if not texts:
        parser.error(f"there are no Forth files in {folder}")

    # The check goes first: a child's peak memory starts from that of its parent.
    command = [str(Path(sys.executable).with_name("forth-lsp")), "check", "--format", "json", folder]
    start = time.perf_counter()
    status = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    seconds = time.perf_counter() - start
    if status not in (0, 1):
        sys.exit(f"check ended with status {status}")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    whole = "\n".join(texts)
    unit = min(timeit.repeat(lambda: scan(whole), setup="gc.enable()", repeat=SCANS, number=1))
    print(f"{folder}: {len(texts)} files, {len(whole.splitlines()):,} lines")
    print(f"scan   {unit:.3f} s")
    print(f"check  {seconds:.3f} s, {seconds / unit:.1f} scans, peak memory {peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
