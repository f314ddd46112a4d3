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


def by_suffix():
    """The name and the text of some files, and whether each is Forth."""
    for case in json.loads(Path(__file__).with_name("suffixes.json").read_text()):
        text = case["text"]
        if "blocks" in case:
            text = "".join(block.ljust(1024) for block in (text, *case["blocks"]))
        yield case["name"], text, case["forth"]
