"""A variable, a local or a word that takes the name of a control or loop word."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.reader.form import Form

HIDES_CONTROL_WORD = Code(
    "hides-control-word",
    Severity.HINT,
    "A new word has the name of a control or loop word",
    "Every later `i` or `loop` then means the new word, with no warning from most systems. A word that "
    "stands in for the standard one, as an immediate word may, is not reported.",
    "variable i",
    "variable index",
)
_CONTROL = frozenset(
    """
    if else then begin while repeat until again do ?do loop +loop leave unloop exit i j case of endof endcase
    """.split()
)


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for token in form.tokens:
        if (
            token.op == Op.NAME
            and (word := token.word)
            and word.name.lower() in _CONTROL
            and _hides(form, word)
        ):
            kind = "the index of a loop" if len(word.name) == 1 else "a control word"
            message = f"this hides `{word.name}`, which is {kind}"
            yield HIDES_CONTROL_WORD.at(token.start, token.end, message)


def _hides(form: Form, word: Word) -> bool:
    if word.native or word.immediate or word.category in ("code", "word", "synonym"):
        return False
    # In a word list of its own, such as an assembler's, it hides nothing for good.
    hidden = (one.shadows for one in form.headers if one.word.symbol is word.symbol)
    return word.category == "local" or any(one and one.native for one in hidden)


CHECK = Check(
    name="hidden-control",
    codes=[HIDES_CONTROL_WORD],
    find=each_form(_find),
    fires=[": loop cr ;", ": f { i } i . ;"],
    passes=[": then postpone then ; immediate", "variable k"],
)
