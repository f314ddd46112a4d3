"""A cross compiler's `:` may run on from the definition before, and its `;` may stand inside an `if`."""

import os.path
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    compiler = context.file.cross_compiler
    if compiler is None:
        yield from found
        return
    first = min(found, key=lambda one: one.start)
    message = (
        f"{os.path.basename(compiler)} compiles this file with a `:` and `;` of its own, so where its "
        f"definitions end was not checked in {len(found)} of them"
    )
    yield diagnostic("not-checked", first.start, first.end, message)


_OWN_WORDS = """wordlist constant target
: :: get-current >r target set-current : r> set-current ;
:: start-bit ;
"""
CROSS_COMPILED = FileExcuse(
    name="cross-compiled",
    codes=["unclosed-definition", "compile-only", "unbalanced-control"],
    revise=_revise,
    excuses=[
        Example(
            ": twice start-bit\n: once start-bit ;",
            others={"cross.fs": _OWN_WORDS + ":: : ;\n:: ; ;"},
        )
    ],
    keeps=[Example(": twice start-bit\n: once start-bit ;", others={"cross.fs": _OWN_WORDS})],
)
