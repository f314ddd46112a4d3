"""The words of the built-in tester."""

import zlib

from runtime import memory
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases
from runtime.tester import CLOSERS


def _closer(name: str) -> None:
    native(name)(lambda forth: forth.tester.close(name))


@native("describe#{ it#{")
def open_group(forth: Forth) -> None:
    """Codewars' own leaves the time at which the group started."""
    forth.tester.heading = forth.pop_text()
    forth.push(0, 0)


for _name in CLOSERS:
    _closer(_name)
native("t{", fixed=False)(lambda forth: forth.tester.open())
native("<{", fixed=False)(lambda forth: forth.tester.open("}>"))
native("s#")(lambda forth: forth.push(zlib.crc32(forth.pop_bytes())))
phrases({"}#": "2drop"})
native("->")(lambda forth: forth.tester.arrow())
native("testing")(lambda forth: forth.tester.testing())
inlines({"verbose": str(memory.VERBOSE), "#errors": str(memory.ERRORS), "error-xt": str(memory.ERROR_XT)})
inlines({"rel-near": str(memory.REL_NEAR), "abs-near": str(memory.ABS_NEAR)})
phrases({"exact?": f"{memory.EXACT} @", "set-exact": f"{memory.EXACT} on", "set-near": f"{memory.EXACT} off"})
