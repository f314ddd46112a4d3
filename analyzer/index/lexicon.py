"""What the built-in words do to the input, as far as the index follows it. It all comes from the tables."""

from enum import IntEnum, auto
from functools import cache
from typing import NamedTuple

from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.roles import Role
from analyzer.language.words.table import Row, rows, table


class Verb(IntEnum):
    BEGIN = auto()
    """Starts a definition. The argument is `name` if it takes one."""
    END = auto()
    INTERPRET = auto()
    COMPILE = auto()
    DEFINE = auto()
    """Defines the next name, as a word of the kind in the argument."""
    MENTION = auto()
    """The next name is a use of a word that does not act here."""
    MENTION_UNTIL = auto()
    TEST = auto()
    """Asks whether the next name is defined."""
    NAME = auto()
    """Takes the next name as data."""
    COMMENT = auto()
    """Passes over the text up to the argument, on any line."""
    TEXT = auto()
    """The same within one line."""
    STRING = auto()
    SKIP = auto()
    """Passes over all up to the word in the argument."""
    REST = auto()
    LOCALS = auto()
    IF = auto()
    BASE = auto()
    INCLUDE = auto()
    INCLUDED = auto()
    RESOURCES = auto()
    """Reads a `\\res` line, which may define each of its names."""


Steps = tuple[tuple[Verb, str], ...]

_OF_ROLES: dict[Role, Steps] = {
    role: steps
    for roles, steps in {
        (Role.COLON,): ((Verb.BEGIN, "name"),),
        (Role.COLON_NONAME,): ((Verb.BEGIN, ""),),
        (Role.SEMICOLON,): ((Verb.END, ""),),
        (Role.SEMICOLON_CODE,): ((Verb.END, ""), (Verb.SKIP, "end-code")),
        (Role.LEFT_BRACKET,): ((Verb.INTERPRET, ""),),
        (Role.RIGHT_BRACKET, Role.BRACKET_LITERAL): ((Verb.COMPILE, ""),),
        (Role.PAREN,): ((Verb.COMMENT, ")"),),
        (Role.BRACE_COMMENT,): ((Verb.COMMENT, "}"),),
        (Role.BLOCK_COMMENT,): ((Verb.SKIP, "*)"),),
        (Role.BACKSLASH, Role.TESTING): ((Verb.TEXT, "\n"),),
        (Role.REST_OF_FILE,): ((Verb.REST, ""),),
        (Role.S_QUOTE, Role.S_ESCAPED_QUOTE, Role.C_QUOTE): ((Verb.STRING, '"'),),
        (Role.DOT_QUOTE, Role.DOT_ESCAPED_QUOTE, Role.ABORT_QUOTE): ((Verb.TEXT, '"'),),
        (Role.DOT_PAREN,): ((Verb.TEXT, ")"),),
        (Role.CHAR, Role.BRACKET_CHAR, Role.REQUIRES, Role.RECORD_FILE): ((Verb.NAME, ""),),
        (Role.TICK, Role.BRACKET_TICK, Role.POSTPONE, Role.BRACKET_COMPILE): ((Verb.MENTION, ""),),
        (Role.POSTPONE_ALL,): ((Verb.MENTION_UNTIL, "[["),),
        (Role.BRACKET_DEFINED, Role.BRACKET_UNDEFINED): ((Verb.TEST, ""),),
        (Role.BRACKET_IFDEF, Role.BRACKET_IFUNDEF): ((Verb.TEST, ""),),
        (Role.UPLOAD_IFDEF, Role.UPLOAD_IFNDEF): ((Verb.TEST, ""),),
        (Role.RESOURCES,): ((Verb.RESOURCES, ""),),
        (Role.BRACKET_IF,): ((Verb.IF, ""),),
        (Role.BRACE, Role.BRACE_COLON, Role.LOCALS_BAR): ((Verb.LOCALS, ""),),
        (Role.INCLUDE, Role.REQUIRE): ((Verb.INCLUDE, ""),),
        (Role.UPLOAD_INCLUDE, Role.UPLOAD_REQUIRE): ((Verb.INCLUDE, "upload"),),
        (Role.INCLUDE_UNLESS_DEFINED,): ((Verb.TEST, ""), (Verb.INCLUDE, "")),
        (Role.INCLUDED, Role.REQUIRED): ((Verb.INCLUDED, ""),),
        (Role.ALIAS, Role.INTERPRET_COMPILE, Role.PROCREATES): ((Verb.DEFINE, "word"),),
        (Role.SYNONYM,): ((Verb.DEFINE, "word"), (Verb.MENTION, "")),
        (Role.FORWARD, Role.DEFER): ((Verb.DEFINE, "defer"),),
        (Role.C_FUNCTION,): ((Verb.DEFINE, "word"), (Verb.TEXT, "\n")),
        (Role.BEGIN_STRUCTURE, Role.BEGIN_MODULE): ((Verb.DEFINE, "constant"),),
        (Role.CONSTANT, Role.VARIABLE, Role.VALUE, Role.CREATE, Role.MARKER): ((Verb.DEFINE, "word"),),
    }.items()
    for role in roles
}
_OF_PARSE_TAGS = {"word": (Verb.MENTION, ""), "name": (Verb.NAME, ""), "line": (Verb.TEXT, "\n")}
_NAME_MAKERS = (Role.NEXTNAME, Role.EVALUATE, Role.EXECUTE_PARSING)
_LOOKUPS = (Role.FIND, Role.FIND_NAME, Role.SEARCH_WORDLIST, Role.EVALUATE, Role.EXECUTE_PARSING, Role.TICK)


class Lexicon(NamedTuple):
    interpreting: dict[str, Steps]
    compiling: dict[str, Steps]
    definers: frozenset[str]
    """The words that make a word, in any dialect."""
    name_makers: frozenset[str]
    """Those of them that are given the name as a string, which may have been put together."""
    includers: frozenset[str]
    lookups: frozenset[str]
    """The words that find a word by a name that they are given."""


def role_of(row: Row) -> Role:
    return Role(row.behaviour.partition("role:")[2].partition(" ")[0])


def _steps(row: Row) -> Steps:
    role = role_of(row)
    if role is Role.RAW_STRING:
        return ((Verb.COMMENT, row.name[-1]),)
    if role in (Role.HEX, Role.DECIMAL, Role.BINARY, Role.OCTAL) or row.name == "base":
        return ((Verb.BASE, row.name),)
    steps = list(_OF_ROLES.get(role, ()))
    for tag in row.behaviour.split():
        verb, _, what = tag.partition(":")
        if verb in ("define", "skip"):
            steps.append((Verb.DEFINE if verb == "define" else Verb.SKIP, what))
        elif verb == "parse":
            steps.append(_OF_PARSE_TAGS.get(what, (Verb.TEXT, what)))
    return tuple(steps)


@cache
def lexicon(dialect: str) -> Lexicon:
    """A file is indexed before its system is known, so other dialects add their includes and comments."""
    interpreting: dict[str, Steps] = {}
    compiling: dict[str, Steps] = {}
    definers, makers, includers, lookups = set(), set(), set(), set()
    seen: set[Row] = set()
    for source in (*(name for name in DIALECTS if name != dialect), dialect):
        own = source == dialect
        every = table(source) if DIALECTS[source].typed else rows(source).values()
        for row in every if own else (one for one in every if one.behaviour and one not in seen):
            seen.add(row)
            name, steps = row.name.lower().rpartition("::")[2], _steps(row)
            role, verbs = role_of(row) if row.behaviour else Role.NONE, {verb for verb, _ in steps}
            if role in _NAME_MAKERS or row.behaviour == "compiles" or "nextname" in row.model:
                makers.add(name)
            if Verb.DEFINE in verbs or role in (Role.COLON, Role.CONST_DOES) or name in makers:
                definers.add(name)
            if verbs & {Verb.INCLUDE, Verb.INCLUDED}:
                includers.add(name)
            if role in _LOOKUPS:
                lookups.add(name)
            if own:
                interpreting.pop(name, None)
                compiling.pop(name, None)
            if steps and (own or Verb.INCLUDE in verbs or role is Role.BLOCK_COMMENT or name[0] == "\\"):
                interpreting[name] = steps
                # These take nothing from the input, so they may be compiled too.
                if row.has("immediate") or Verb.INCLUDED in verbs:
                    compiling[name] = steps
    return Lexicon(interpreting, compiling, *map(frozenset, (definers, makers, includers, lookups)))
