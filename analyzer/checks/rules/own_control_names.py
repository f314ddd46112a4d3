"""A field may have the name of a control word, in a word list or a file that we did not see loaded."""

from collections.abc import Iterable

from analyzer.checks.context import Context
from analyzer.checks.rule import Example, FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.words.wordlist import FORTH_WORDLIST


def _revise(context: Context, found: list[Diagnostic]) -> Iterable[Diagnostic]:
    file = context.file

    def is_own(fault: Diagnostic) -> bool:
        name = file.text[fault.start : fault.end].lower()
        words = file.exports.get(name, {})
        homes = (context.program.index_of(one) for one in context.program.definers(name, file.path))
        # A colon definition of that name is more likely a system's own version of the control word.
        elsewhere = any(name not in one.declared or one.declared[name].kind != "colon" for one in homes)
        return elsewhere or any(
            wordlist != FORTH_WORDLIST and word.category != "colon" for wordlist, word in words.items()
        )

    return (one for one in found if not is_own(one))


_FIELD = "get-current wordlist set-current variable {} set-current\n: tail 0 next ! ;"
OWN_CONTROL_NAMES = FileExcuse(
    name="own-control-names",
    codes=["unbalanced-control"],
    revise=_revise,
    excuses=[
        _FIELD.format("next"),
        Example(": tune do play ;", others={"notes.fs": "262 constant do : play . ;"}),
    ],
    keeps=[_FIELD.format("link")],
)
