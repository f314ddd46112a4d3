"""Comments that lack the blank after their `\\` or `(` are one habit, with one fix."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.checks.rules.unknown_names import is_in_several_files
from analyzer.diagnostics.diagnostic import Diagnostic, Fix, Severity

_NEEDS = "\\needs code include assembler.fs"


def _revise(context: Context, found: list[Diagnostic]) -> list[Diagnostic]:
    for opener in "\\(":
        found = _merged(context.file.text, opener, found)
    return found


def _merged(text: str, opener: str, found: list[Diagnostic]) -> list[Diagnostic]:
    glued = [one for one in found if one.fix and one.fix.edits[0].start == one.start + 1]
    glued = [one for one in glued if text[one.start] == opener]
    if len(glued) < 2:
        return found
    first = min(glued, key=lambda one: one.start)
    edits = tuple(edit for one in glued if one.fix for edit in one.fix.edits)
    message = f"{first.message}, here and in {len(glued) - 1} more of this file's comments"
    merged = first._replace(message=message, fix=Fix(f"Put a blank after all {len(glued)}", edits))
    return [merged, *(one for one in found if one not in glued)]


def _unless_systems_own(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    for one in found:
        name = context.file.text[one.start : one.end].lower()
        if name[:1] in ("\\", "(") and is_in_several_files(context, name):
            message = (
                f"`{name}` is not known; as several files have it, it may be a comment word of the system's"
            )
            one = one._replace(message=message, severity=Severity.INFORMATION, fix=None)
        yield one


COMMENT_WORDS = FileExcuse(
    name="comment-words",
    codes=["undefined-word"],
    revise=_unless_systems_own,
    excuses=[Example(_NEEDS, others={"b.fs": _NEEDS, "c.fs": _NEEDS})],
    keeps=[Example(_NEEDS, others={"b.fs": _NEEDS})],
)
GLUED_COMMENTS = FileExcuse(
    name="glued-comments",
    codes=["undefined-word"],
    revise=_revise,
    excuses=[
        "1 . \\prints one \\ forth-lsp: ignore\n2 . \\prints two",
        ": f (n -- ) . ; \\ forth-lsp: ignore\n: g (u -- ) u. ;",
    ],
    keeps=["1 . \\prints one\n2 . \\prints two"],
)
