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
LIBRARY = {
    "lib.fth": ": clip ( n -- n )\n  dup 0< if negate else 1+ then\n  2* ;\n",
    "test.fth": "require lib.fth\nT{ 3 clip -> 8 }T\nT{ 5 clip -> 10 }T\n",
}
"""The second test fails, and `negate` never runs."""
FOR_GFORTH = ": square ( n -- n ) dup * ;\nT{ 5 square -> 25 }T\nT{ 3 square -> 10 }T\n"
ON_A_BOARD = "compiletoflash\n: on ( -- ) 1 $40010800 bis! ;\n: off ( -- ) 1 $40010800 bic! ;\ncompiletoram\n"
NEEDS_A_FOLDER = {
    ".forth-lsp.toml": 'include = ["../lib"]\n',
    "a.fth": "require far.fth\nT{ far -> 42 }T\n",
    "../lib/far.fth": "42 constant far\n",
}


def _text(case):
    blocks = case.get("blocks")
    return "".join(block.ljust(1024) for block in (case["text"], *blocks)) if blocks else case["text"]


RECOGNITION = [
    (case["name"], _text(case), case["verdict"])
    for case in json.loads(Path(__file__).with_name("recognition.json").read_text())
]
"""Files with their verdicts. An `unsure` one is Forth only in a Forth project."""
