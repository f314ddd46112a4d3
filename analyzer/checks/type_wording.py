"""The words in which the type rules speak of items and of what is needed."""

from analyzer.diagnostics.diagnostic import Edit, Fix, Label
from analyzer.language.syntax.tokens import Token
from analyzer.reader.form import Form
from analyzer.types import sorts
from analyzer.types.repair import Repair
from analyzer.types.signature import AS_ADDRESS, COUNTING, EXECUTE, LETTER, RETURN, TEST, Need


def spelling(form: Form, token: Token) -> str:
    """The token as the user wrote it."""
    return f"`{form.text[token.start - form.origin : token.end - form.origin]}`"


def wanted(need: Need) -> str:
    if need.uses & AS_ADDRESS:
        return "an address"
    if need.uses & EXECUTE:
        return "an execution token"
    if need.uses & COUNTING:
        return "a length"
    if need.uses & LETTER:
        return "a character"
    if need.uses & TEST and not need.leaning:
        return "a flag"
    return sorts.described(need.leaning or sorts.NUMBER)


def demand(form: Form, token: Token, need: Need, what: str = "") -> str:
    """Such as "`@` needs an address"."""
    if need.uses & RETURN and need.name:
        return f"the comment promises `{need.name.text}`"
    return f"{spelling(form, token)} needs {what or wanted(need)}"


def label(token: Token | None, text: str) -> tuple[Label, ...]:
    return (Label(token.start, token.end, text),) if token else ()


def adding(name: str, before: Token) -> Fix:
    return Fix(f"Add `{name}`", (Edit(before.start, before.start, f"{name} "),))


def adding_after(name: str, token: Token) -> Fix:
    return Fix(f"Add `{name}`", (Edit(token.end, token.end, f" {name}"),))


def removing(form: Form, token: Token) -> Fix:
    spaced = form.text[token.start - form.origin - 1] == " "
    return Fix(f"Remove {spelling(form, token)}", (Edit(token.start - spaced, token.end, ""),))


def advice(form: Form, repair: Repair) -> str:
    at = spelling(form, repair.at)
    return f"with `{repair.added}` before {at}, they fit" if repair.added else f"without {at}, they fit"


def reordering(form: Form, repair: Repair) -> Fix:
    return adding(repair.added, repair.at) if repair.added else removing(form, repair.at)
