"""A word that is used after a marker, or `forget`, has removed it."""

from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.per_form import per_form
from analyzer.checks.rule import Check
from analyzer.checks.rules.locals import OUT_OF_SCOPE
from analyzer.diagnostics.diagnostic import Diagnostic, Label
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.word import Word
from analyzer.reader.form import Form


def _removals(form: Form) -> Iterator[tuple[Token, Word]]:
    """Each token that removes words, with the first that it removes."""
    before = None
    for token in form.tokens:
        if token.interpreted and (word := token.word):
            forgets = token.op == Op.MENTION and before is not None and before.primitive == "forget"
            if forgets or (token.op == Op.CALL and word.category == "marker"):
                yield token, word
            before = word


_removing = per_form(lambda form, target: _removals(form))


def _find(context: Context) -> Iterator[Diagnostic]:
    # On a microcontroller, a marker removes only what is in the same kind of memory.
    if not context.target.system.hosted or not _removing(context):
        return
    defined: list[Word] = []
    hiding: set[Word] = set()
    removed: dict[Word, Label] = {}
    for form, shift in context.file.placed():
        removals = dict(_removals(form))
        hiding.update(header.word.symbol for header in form.headers if header.shadows)
        for token in form.tokens:
            word = token.word.symbol if token.word else None
            if word is None:
                continue
            if token.op == Op.NAME:
                defined.append(word)
            elif (place := removed.pop(word, None)) and not _only_asks(form, token):
                message = f"`{word.name}` has been removed from the dictionary"
                yield OUT_OF_SCOPE.at(token.start + shift, token.end + shift, message, (place,))
            elif token in removals and word in defined:
                first = defined.index(word)
                label = Label(token.start + shift, token.end + shift, "removed here")
                # An older word of the same name comes back into view.
                removed |= {one: label for one in defined[first:] if one not in hiding}
                del defined[first:]


def _only_asks(form: Form, token: Token) -> bool:
    before = form.tokens[form.tokens.index(token) - 1].word
    return token.op != Op.CALL and before is not None and ("def" in before.primitive or not before.native)


CHECK = Check(
    name="forgotten",
    codes=[OUT_OF_SCOPE],
    find=_find,
    fires=["marker scratch\n3 constant retries\nscratch\nretries ."],
    passes=[
        "marker scratch\n3 constant retries\nretries .\nscratch",
        "1 constant retries\nmarker scratch\n3 constant retries\nscratch\nretries .",
        "marker scratch\n3 constant retries\nscratch\n4 constant retries\nretries .",
        ": has? bl word find nip ;\nmarker scratch\n3 constant retries\nscratch\nhas? retries .",
        "marker scratch\n3 constant retries\nscratch\n[defined] retries .",
    ],
)
