"""`>r`, `exit` or `]` where no definition is open."""

from collections.abc import Iterator

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import CODES
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.blocks import is_block_file
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.reader.form import Form

_PARKING = (Role.TO_R, Role.TWO_TO_R)
_FETCHING = (Role.R_FROM, Role.TWO_R_FROM, Role.RDROP, Role.TWO_RDROP)
_STOPPING = (Role.LEFT_BRACKET, Role.SEMICOLON, Role.CLOSE_QUOTATION)
_WATCHED = frozenset([*_PARKING, Role.EXIT, Role.RIGHT_BRACKET])
_NAMED = (Op.MENTION, Op.NAME)


def _role(token: Token) -> Role:
    return token.word.role if token.word and token.op not in _NAMED else Role.NONE


def _in_form(form: Form, target: Target) -> Iterator[Diagnostic]:
    suspects = [one for one in form.tokens if one.interpreted and one.word and one.word.role in _WATCHED]
    for token in suspects if not (form.undefined or form.diagnostics) else ():
        role, place = _role(token), form.tokens.index(token)
        earlier, later = form.tokens[:place], form.tokens[place + 1 :]
        # Between `[` and `]`, or after a word of the user's that may have opened a definition.
        if any(
            _role(one) == Role.LEFT_BRACKET or (one.word and one.word.path and one.word.acts)
            for one in earlier
        ):
            return
        if role in _PARKING and not any(_role(one) in _FETCHING for one in later):
            message = (
                f"{token.quoted} leaves its cell on the return stack, which the text interpreter is using"
            )
            yield CODES["return-stack"].at(token.start, token.end, message, help="use it inside a definition")
        elif role == Role.EXIT:
            found = CODES["compile-only"].at(token.start, token.end, "`exit` works only inside a definition")
            yield found._replace(severity=Severity.WARNING, help="only some systems let it end a file")
        elif (
            role == Role.RIGHT_BRACKET
            and not any(_role(one) in _STOPPING or _compiles(one) for one in later)
            and not any(one.word and one.word.defines and _role(one) != Role.COLON for one in earlier)
        ):
            message = "this `]` has no `[` before it, and starts compiling with no definition open"
            found = CODES["unbalanced-control"].at(token.start, token.end, message)
            yield found._replace(fix=wording.removing(form, token))


def _compiles(token: Token) -> bool:
    return token.word is not None and token.word.path is not None and token.word.immediate


_suspects = each_form(_in_form)


def _find(context: Context) -> Iterator[Diagnostic]:
    file = context.file
    for found in _suspects(context):
        if found.code == "return-stack":
            # Some systems keep the return stack from one line to the next.
            later = (form for form, shift in file.placed() if form.origin + shift > found.start)
            if any(one.interpreted and _role(one) in _FETCHING for form in later for one in form.tokens):
                continue
        elif found.code == "compile-only" and (
            is_block_file(file.path, file.text) or _ends_the_file(context, found)
        ):
            continue
        yield found


def _ends_the_file(context: Context, found: Diagnostic) -> bool:
    """Alone on its line, or in `[if] exit [then]`, it is meant for a system on which it does that."""
    text = context.file.text
    before = text[text.rfind("\n", 0, found.start) + 1 : found.start].lower().split()
    return not before or before[-1] in ("[if]", "[else]") or before[-2:-1] in (["[ifdef]"], ["[ifundef]"])


CHECK = Check(
    name="outside-definitions",
    codes=["return-stack", "compile-only", "unbalanced-control"],
    find=_find,
    fires=["7 >r", "1 . exit", ": square dup * ; ]"],
    passes=["1 2 >r . r> .", "create table ] dup drop [", ": f [ 1 ] literal ;", "true [if] exit [then]"],
)
