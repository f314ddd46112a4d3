"""A comment with marks that we do not read may be in a notation of its author's, and prove nothing."""

import re
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic

_REMARK = re.compile(r'\s[=,]\s.*|"[^"]*"|<\S+>')
_UNREAD = re.compile(r"\S\(\w|\w\)\S|\(\w\S*\)|\w[<>=]\w|[\w*]{2}:[\w*]|\b\d+:|--\S*\s+--\s")
"""A formula with parentheses or a comparison, a label inside a name, and a name made of dashes."""


def _revise(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    for one in found:
        comment = context.file.text[one.start : one.end]
        if comment[:1] in ("(", "\\") and _UNREAD.search(_REMARK.sub("", comment)):
            one = one.as_note(", unless the comment is in a notation of its own")
        yield one


OWN_NOTATIONS = FileExcuse(
    name="own-notations",
    codes=["comment-mismatch"],
    revise=_revise,
    excuses=[
        ": sorted ( a b -- a<b ) 2dup > if swap then ;",
        ": target ( --+++reg -- --reg000 ) 8 * ;",
        ": scaled \\ ( a b c -- (a*b)/c )\n */ ;",
        ": restore ( pos:ud -- ) 2drop drop ;",
    ],
    keeps=[": sum ( a b -- a+b ) ;", ": less ( a b -- f = whether a<b ) 2dup < ;"],
)
