"""The words of the built-in tester."""

from runtime import memory
from runtime.registry import inlines, native, phrases
from runtime.tester import CLOSERS


def _closer(name: str) -> None:
    native(name)(lambda forth: forth.tester.close(name))


for _name in CLOSERS:
    _closer(_name)
native("t{", fixed=False)(lambda forth: forth.tester.open())
native("->")(lambda forth: forth.tester.arrow())
native("testing")(lambda forth: forth.tester.testing())
inlines({"verbose": str(memory.VERBOSE), "#errors": str(memory.ERRORS), "error-xt": str(memory.ERROR_XT)})
inlines({"rel-near": str(memory.REL_NEAR), "abs-near": str(memory.ABS_NEAR)})
phrases({"exact?": f"{memory.EXACT} @", "set-exact": f"{memory.EXACT} on", "set-near": f"{memory.EXACT} off"})
