"""A file that is included only after `file-status` has found it need not be there."""

import re
from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic, Severity

_NEAR = 300
"""In characters."""


def _is_sought_first(text: str, missing: Diagnostic) -> bool:
    before = text[max(missing.start - _NEAR, 0) : missing.start]
    sought = re.findall(r'(?i)" ([^"\n]+)"\s+(?:2dup\s+)?(?:file-status|file-exists?\??)(?!\S)', before)
    return any(name in text[missing.start : missing.end] for name in sought)


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    text = context.file.text
    return (one._replace(severity=Severity.HINT) if _is_sought_first(text, one) else one for one in found)


OPTIONAL_INCLUDES = FileExcuse(
    name="optional-includes",
    codes=["missing-include"],
    revise=_revise,
    excuses=['s" local.fs" file-status nip 0= [if]\ninclude local.fs [then]'],
    keeps=['s" other.fs" file-status nip 0= [if]\ninclude local.fs [then]'],
)
