"""Comments that lack the blank after their backslash are one habit, with one fix."""

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic, Fix


def _revise(context: Context, found: list[Diagnostic]) -> list[Diagnostic]:
    glued = [one for one in found if one.fix and one.fix.edits[0].start == one.start + 1]
    glued = [one for one in glued if context.file.text[one.start] == "\\"]
    if len(glued) < 2:
        return found
    first = min(glued, key=lambda one: one.start)
    edits = tuple(edit for one in glued if one.fix for edit in one.fix.edits)
    message = f"{first.message}, here and in {len(glued) - 1} more of this file's comments"
    merged = first._replace(message=message, fix=Fix(f"Put a blank after all {len(glued)}", edits))
    return [merged, *(one for one in found if one not in glued)]


GLUED_COMMENTS = FileExcuse(
    name="glued-comments",
    codes=["undefined-word"],
    revise=_revise,
    excuses=["1 . \\prints one \\ forth-lsp: ignore\n2 . \\prints two"],
    keeps=["1 . \\prints one\n2 . \\prints two"],
)
