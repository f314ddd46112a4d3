"""Under `strict = true`, comments are declarations."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Check, Example
from analyzer.diagnostics.diagnostic import Diagnostic


def _find(context: Context) -> Iterator[Diagnostic]:
    from analyzer.strict.rules import strict_diagnostics  # Few projects ask for it.

    for form, shift in context.file.placed():
        yield from (one.moved(shift) for one in strict_diagnostics(form, context.target))


STRICT = Check(
    name="strict",
    codes=["missing-comment", "unchecked-definition", "type-mismatch"],
    find=_find,
    strict=True,
    fires=[Example(": square dup * ;", strict=True), Example(": peek ( n -- x ) @ ;", strict=True)],
    passes=[": square dup * ;", Example(": peek ( addr -- x ) @ ;", strict=True)],
)
