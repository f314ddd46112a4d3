"""A field may have the name of a control word, in a word list that we did not see put in the search order."""

from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.words.wordlist import FORTH_WORDLIST


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    file = context.file

    def is_own(fault: Diagnostic) -> bool:
        words = file.exports.get(file.text[fault.start : fault.end].lower(), {})
        return any(
            wordlist != FORTH_WORDLIST and word.category != "colon" for wordlist, word in words.items()
        )

    return (one for one in found if not is_own(one))


_FIELD = "get-current wordlist set-current variable {} set-current\n: tail 0 next ! ;"
OWN_CONTROL_NAMES = FileExcuse(
    name="own-control-names",
    codes=["unbalanced-control"],
    revise=_revise,
    excuses=[_FIELD.format("next")],
    keeps=[_FIELD.format("link")],
)
