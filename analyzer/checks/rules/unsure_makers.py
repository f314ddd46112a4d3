"""Faults of type whose item comes from a word that we may have mistaken."""

from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.programs.sources import shared_folders
from analyzer.reader.source_file import SourceFile


def _is_stray_namesake(file: SourceFile, fault: Diagnostic) -> bool:
    """Outside a definition, a name from another folder may instead be the system's, and read the next one."""
    form, shift = file.placed_at(fault.start)
    starts = {fault.start, *(one.start for one in fault.labels)}
    words = (one.word for one in form.tokens if one.interpreted and one.start + shift in starts)
    homes = (word.path for word in words if word and word.path and word in form.imported.values())
    return any(shared_folders(home, file.path) < shared_folders(home, home) for home in homes)


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    for one in found:
        yield one._replace(severity=Severity.HINT) if _is_stray_namesake(context.file, one) else one


_EXPORTS = ": half 2/ ;\nexport half ."
UNSURE_MAKERS = FileExcuse(
    name="unsure-makers",
    codes=["missing-fetch", "extra-fetch", "address-as-number", "kind-mismatch"],
    revise=_revise,
    excuses=[Example(_EXPORTS, others={"other/b.fs": "variable export"})],
    keeps=[Example(_EXPORTS, others={"b.fs": "variable export"})],
)
