"""`3E8` is a float only in decimal. A file that has no use for floats is loaded in hex."""

import re
from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.effect import Kind
from analyzer.language.syntax.tokens import Op, Token

_RARELY_A_FLOAT = re.compile(r"[0-9]+E[0-9]+")


def _is_float(token: Token) -> bool:
    return token.op == Op.LITERAL and bool(token.value) and token.value[0].kind is Kind.FLOAT


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    file = context.file
    tokens = [token for form in file.forms for token in form.tokens]
    effects = (one.word.effect for one in tokens if one.word and one.word.native)
    if "decimal" in file.text.lower().split() or any(one and one.has_floats for one in effects):
        return found

    def is_hex(fault: Diagnostic) -> bool:
        floats = filter(_is_float, file.placed_at(fault.start)[0].tokens)
        return any(_RARELY_A_FLOAT.fullmatch(one.value[0].name) for one in floats)

    return (one for one in found if not is_hex(one))


HEX_FLOATS = FileExcuse(
    name="hex-floats",
    codes=["float-mismatch", "stack-underflow"],
    revise=_revise,
    excuses=[
        ": milli ( n -- n ) 3E8 * ;\n: second milli milli ;",
        "1E8480 constant two-seconds",
    ],
    keeps=[": kilo ( n -- n ) 1e3 * ;", "decimal 1E6 constant million", "1E6 constant million 1e f."],
)
