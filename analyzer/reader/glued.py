"""An undefined name that is two words with no blank between them. It is reported, and read as was meant."""

from typing import NamedTuple

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.environment import Register
from analyzer.reader.interface import Interpreter

_TEXT_OPENERS = {'abort"': '"', 's\\"': '"', '."': '"', 's"': '"', 'c"': '"', ".(": ")", "(": ")"}
_SHORTEST_REMARK = 5
"""Systems have words such as `\\g` and `\\res`."""


class Join(NamedTuple):
    place: int
    """Where in the name the blank is missing."""
    word: str
    """The one of the two that must stand alone."""


def join_in(reader: Interpreter, name: str) -> Join | None:
    if len(name) < 2 or reader.get(Register.NAMES_UNKNOWN):
        return None
    source = reader.source
    rest = source.text[source.position : source.line_end]
    if name[-1] == ";" and reader.compiling and (reader.find(name[:-1]) or reader.number(name[:-1])):
        # A system's own `exit;` or `next;` is not followed by a `;`, but neither is the last word here.
        return Join(len(name) - 1, ";") if _is(reader.get(";"), Role.SEMICOLON) and ";" not in rest else None
    for opener, closer in _TEXT_OPENERS.items():
        if name.lower().startswith(opener) and reader.get(opener):
            # `(name)` is how systems spell their inner words.
            inner = opener == "(" and (")" in name or "(" in rest.partition(")")[0])
            closed = closer in rest or (opener != "(" and closer in name[len(opener) :])
            return Join(len(opener), name[: len(opener)]) if closed and not inner else None
    if name[0] == "\\" and len(name) >= _SHORTEST_REMARK and _is(reader.get("\\"), Role.BACKSLASH):
        return Join(1, "\\")
    return None


def _is(word: Word | None, role: Role) -> bool:
    return word is not None and word.role == role


def fault(name: str, start: int, join: Join) -> Diagnostic:
    side = "before" if join.word == ";" else "after"
    message = f"`{name[:60]}` is not defined: `{join.word}` needs a blank {side} it"
    fix = Fix(f"Put a blank {side} `{join.word}`", (Edit(start + join.place, start + join.place, " "),))
    return diagnostic("undefined-word", start, start + len(name), message)._replace(fix=fix)
