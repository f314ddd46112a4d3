"""A system that we do not know may address cells rather than bytes, or keep floats on the data stack."""

from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.checks.rules.unknown_names import A_VOCABULARY
from analyzer.diagnostics.diagnostic import Diagnostic, Severity


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    file = context.file
    own = {token.value.lower() for form in file.forms for token in form.undefined}
    if context.options.dialect_chosen or len(own.union(*file.earlier_unknown)) < A_VOCABULARY:
        return found
    return (one._replace(severity=Severity.HINT) for one in found)


_WALK = "create t 9 cells allot : show 9 0 do t i + @ . loop ;\n"
UNKNOWN_SIZES = FileExcuse(
    name="unknown-sizes",
    codes=["unscaled-index", "float-mismatch", "access-width"],
    revise=_revise,
    excuses=[_WALK + ": boot docol rsp0 psp0 fromlink tocfa ;"],
    keeps=[_WALK],
)
