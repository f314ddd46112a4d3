"""`3E8` is a float only in decimal. A file that has no use for floats is loaded with the base in hex."""

import re
from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic

_ALSO_HEX = re.compile(r"`[0-9]+E[0-9]+` is a float")


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    words = (token.word for form in context.file.forms for token in form.tokens)
    effects = (word.effect for word in words if word and word.native)
    if "decimal" in context.file.text.lower().split() or any(one and one.has_floats for one in effects):
        return found
    return (one for one in found if not _ALSO_HEX.search(one.message))


HEX_FLOATS = FileExcuse(
    name="hex-floats",
    codes=["float-mismatch"],
    revise=_revise,
    excuses=[": milli ( n -- n ) 3E8 * ;\n: second milli milli ;", "1E8480 constant two-seconds"],
    keeps=[": kilo ( n -- n ) 1e3 * ;", "decimal 1E6 constant million", "1E6 constant million 1e f."],
)
