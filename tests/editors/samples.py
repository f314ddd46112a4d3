"""The Forth that both editors are shown."""

import json
from pathlib import Path

FIRST_FILE = """\
: square ( n -- n ) dup * ;
: flip ( a b -- b a ) sawp ;
TESTING squares
T{ 5 square -> 25 }T
T{ 3 square dup . -> 10 }T
"""
ENDLESS = ": spin begin again ;\n" + "T{ spin -> }T\n" * 20


def _text(case):
    blocks = case.get("blocks")
    return "".join(block.ljust(1024) for block in (case["text"], *blocks)) if blocks else case["text"]


RECOGNITION = [
    (case["name"], _text(case), case["verdict"])
    for case in json.loads(Path(__file__).with_name("recognition.json").read_text())
]
"""Files with their verdicts. An `unsure` one is Forth only in a Forth project."""
