"""Times the server against a plain scan of 2,000 lines, and weighs it against an empty pygls server."""

import random
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.check import scan
from tests.editor import Editor

EMPTY = "from pygls.lsp.server import LanguageServer; LanguageServer('empty', '0').start_io()"
BODIES = [
    "  dup {k} < if {a} else {k} - {b} then\n  dup {k} and + ;",
    "  {k} 0 ?do dup i + {a} xor loop\n  s>d {k}. d+ d>s {b} ;",
    "  dup s>f {k}e f* fsqrt f>s\n  >r {a} r> max {b} ;",
    "  begin dup {k} > while 2/ {a} repeat\n  {k} over - swap {b} * ;",
]


def program(lines: int) -> str:
    chance = random.Random(lines)
    parts = [": w0 ( n1 -- n2 )\n  1+\n  2* ;\n"]
    for number in range(1, lines // 4):
        a, b = (f"w{chance.randrange(number)}" for _ in "ab")
        body = chance.choice(BODIES).format(a=a, b=b, k=chance.randrange(2, 999))
        parts.append(f": w{number} ( n1 -- n2 ) \\ step {number}\n{body}\n")
    return "\n".join(parts)


@contextmanager
def server(*command: str) -> Iterator[Editor]:
    with tempfile.TemporaryDirectory() as scratch:
        editor = Editor(Path(scratch).resolve(), *command)
        editor.start({"textDocument": {"diagnostic": {}}})
        try:
            yield editor
        finally:
            editor.process.kill()


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def megabytes(editor: Editor) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(editor.process.pid)])) / 1000


class Buffer:
    def __init__(self, editor: Editor, lines: int) -> None:
        self.editor, self.lines, self.version = editor, lines, 1
        self.uri = editor.open(program(lines), f"{lines}.fs")
        self.expect(faults=0)

    def expect(self, faults: int) -> None:
        answer = self.editor.ask("textDocument/diagnostic", {"textDocument": {"uri": self.uri}})
        if len(answer["result"]["items"]) != faults:
            sys.exit(f"expected {faults} diagnostics: {answer}")

    def edit(self, line: int, removed: int, text: str) -> None:
        self.version += 1
        span = {"start": {"line": line, "character": 0}, "end": {"line": line, "character": removed}}
        document = {"uri": self.uri, "version": self.version}
        self.editor.tell(
            "textDocument/didChange",
            {"textDocument": document, "contentChanges": [{"range": span, "text": text}]},
        )
        self.expect(faults=int(bool(text)))

    def type_faults(self, count: int) -> Iterator[tuple[float, float]]:
        """Adds and removes faults. Gives the time of an edit, and of a hover after it."""
        chance = random.Random(count)
        for _ in range(count):
            line = 4 * chance.randrange(1, self.lines // 4) + 1
            edits = seconds(lambda line=line: (self.edit(line, 0, " dup"), self.edit(line, 4, "")))
            yield edits / 2, seconds(lambda line=line: self.editor.hover(self.uri, line, 3))


def measure(lines: int) -> tuple[float, float, float]:
    with server() as editor:
        Buffer(editor, 8)
        start = time.perf_counter()
        buffer = Buffer(editor, lines)
        opened = time.perf_counter() - start
        edits, hovers = zip(*buffer.type_faults(15), strict=True)
    return opened, statistics.median(edits), statistics.median(hovers)


def main() -> None:
    text = program(2000)
    unit = min(timeit.repeat(lambda: scan(text), setup="gc.enable()", repeat=21, number=1))
    (opened, edit, hover), (large_open, large_edit, _) = measure(2000), measure(20_000)
    print(f"scan of 2,000 lines: {1000 * unit:.1f} ms")
    print(f"in scans: open {opened / unit:.1f}, edit {edit / unit:.1f}, hover {hover / unit:.1f}", end=", ")
    print(f"edit in 20,000 lines {large_edit / unit:.1f}")
    print(f"opening ten times the text: {large_open / opened:.1f} times as long")
    with server(sys.executable, "-c", EMPTY) as editor:
        empty = megabytes(editor)
    with server() as editor:
        buffer = Buffer(editor, 2000)
        weights = [megabytes(editor)]
        for count in (250, 2250):
            list(buffer.type_faults(count))
            weights.append(megabytes(editor))
    first, early, late = (f"{weight / empty:.2f}" for weight in weights)
    print(f"in empty servers ({empty:.0f} MB): {first} open, {early} after 500 edits, {late} after 5,000")


if __name__ == "__main__":
    main()
