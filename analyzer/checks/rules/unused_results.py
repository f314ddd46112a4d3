"""A word with no comment that leaves something which no caller ever takes."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context, Occurrence
from analyzer.checks.per_form import per_form
from analyzer.checks.rule import Check, Example
from analyzer.checks.storage import types_of
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.reader.form import Form
from analyzer.types.summary import typing_of

UNUSED_RESULT = Code(
    "unused-result",
    Severity.WARNING,
    "A word leaves something that no caller takes",
    "The word has no stack comment, ends with a word that leaves nothing, and never uses an item that it has "
    "made. Every caller leaves that item on the stack too. Where it is a result, say so in a stack comment.",
    "variable divider\n: init 8000000. 9600 um/mod divider ! ;\ninit",
    "variable divider\n: init 8000000. 9600 um/mod nip divider ! ;\ninit",
)
_DEEPEST = 4


def _leaving(form: Form, target: Target) -> Iterator[tuple[Word, Token]]:
    for naming in form.namings:
        if naming.routine and (left := typing_of(naming.routine).left):
            yield naming.word, left[0]


_suspects = per_form(_leaving)


def _find(context: Context) -> Iterator[Diagnostic]:
    for form, shift, suspects in _suspects(context):
        for word, origin in suspects:
            if _is_taken_here(context, word) or not _all_ignore(context, word, 0):
                continue
            by_product = origin.word is not None and origin.word.native and "mod" in origin.word.primitive
            if by_product or any(_calls(context, word)):
                maker = wording.spelling(form, origin)
                message = f"`{word.name}` leaves a cell from {maker} on the stack, and no caller takes it"
                help = "drop it, or write a stack comment that shows it"
                yield UNUSED_RESULT.at(origin.start + shift, origin.end + shift, message, help=help)


def _is_taken_here(context: Context, word: Word) -> bool:
    """That spares reading the other files."""
    for form, _, token in context.file.bindings.get(word.name.lower(), ()):
        calls = (
            token.op == Op.CALL and not token.interpreted and token.word and token.word.symbol is word.symbol
        )
        if calls and not any(token in typing_of(routine).left for routine in form.routines):
            return True
    return False


def _calls(context: Context, word: Word) -> Iterator[Occurrence]:
    return (one for one in context.program.uses(word) if one.token.op != Op.NAME)


def _all_ignore(context: Context, word: Word, depth: int) -> bool:
    program = context.program
    paths = program.mentioning(word.name.lower(), word.path)
    if not all(program.is_at_hand(path, context.file.path) for path in paths):
        return False
    return all(_ignores(context, call, depth) for call in _calls(context, word))


def _ignores(context: Context, call: Occurrence, depth: int) -> bool:
    file, form, shift, token = call
    if token.op != Op.CALL or form.tests:
        return False
    if token.interpreted:
        later = (one for one, moved in file.placed() if one.origin + moved > form.origin + shift)
        takes = any(types_of(one, context.target).interpreted.takes for one in later)
        return token in types_of(form, context.target).interpreted.left and not takes
    naming = next((one for one in form.namings if one.routine and token in one.routine.ops), None)
    caller: Routine | None = naming.routine if naming else None
    if naming is None or caller is None or token not in typing_of(caller).left or depth == _DEEPEST:
        return False
    return _all_ignore(context, naming.word, depth + 1)


CHECK = Check(
    name="unused-results",
    codes=[UNUSED_RESULT],
    find=_find,
    fires=[
        "variable v : init 100 7 /mod v ! ;",
        ": init key cr ; : main init begin key emit again ;",
        Example(": init key cr ;", others={"b.fs": "include a.fs init"}),
    ],
    passes=[
        ": ask key cr ; : main ask emit ;",
        ": ask key cr ;",
        ": ask key cr ;\nask\nemit",
        ": ask ( -- char ) key cr ; ask",
        ": answer 6 7 * ; answer",
    ],
)
