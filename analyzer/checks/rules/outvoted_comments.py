"""Where all the callers of a word disagree with its comment in one way, the comment is to blame."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Check
from analyzer.checks.whole_program.refining import whole_program
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic


def _find(context: Context) -> Iterator[Diagnostic]:
    for word, fact in whole_program(context).outvoted_comments().items():
        naming, shift = context.file.namings.get(word.symbol, (None, 0))
        if comment := naming and naming.routine and naming.routine.claim.comment:
            message = f"the comment says {comment.value.text}, but {fact.premise}"
            help = "its body could not be followed, so this rests on its callers"
            yield diagnostic(
                "comment-mismatch", comment.start + shift, comment.end + shift, message, help=help
            )


_CALLERS = ": left ( -- n ) 1 sample ;\n: right ( -- n ) 2 sample ;"
CHECK = Check(
    name="outvoted-comments",
    codes=["comment-mismatch"],
    find=_find,
    fires=[": sample ( channel -- ) [ $90 c, ] ;\n" + _CALLERS],
    passes=[": sample ( channel -- n ) [ $90 c, ] ;\n" + _CALLERS],
)
