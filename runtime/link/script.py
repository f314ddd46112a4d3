"""Cuts a file into the pieces that are sent to a system: each a word, with the input that it parses.

The system says which arm of an `[if]` is loaded, so unlike the checker's reader this follows no values.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from analyzer.language.words.dialects import Target
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins


class Kind(Enum):
    CODE = auto()
    INCLUDE = auto()
    REQUIRE = auto()
    REQUIRE_WORD = auto()
    """`#require`, whose file is named after a word that it defines."""
    RESOURCE = auto()
    IF = auto()
    IF_DEFINED = auto()
    IF_UNDEFINED = auto()
    ELSE = auto()
    THEN = auto()
    HEADING = auto()


INCLUDES = (Kind.INCLUDE, Kind.REQUIRE, Kind.REQUIRE_WORD)
CONDITIONS = (Kind.IF, Kind.IF_DEFINED, Kind.IF_UNDEFINED)


class Snapshot(NamedTuple):
    number: int
    """What the probe's own phrase gave."""
    cells: Sequence[int] = ()
    floats: Sequence[float] = ()
    tolerance: tuple[bool, float, float] | None = None
    """Whether floats must be identical, and how near otherwise: relatively, and absolutely."""


class Action(Enum):
    """What a probe does on the system, besides looking at the stacks."""

    LOOK = auto()
    MARK = auto()
    TRIM = auto()
    """Drops what has been left since the mark."""
    GLANCE = auto()
    """Needs no stacks, nor a second report of a number other than 0."""


Seen = Callable[[Snapshot], None]


class Probe(NamedTuple):
    action: Action
    seen: Seen
    phrase: str = ""
    """Forth that leaves one number."""


class Piece(NamedTuple):
    kind: Kind
    name: str
    """Its word, in lower case."""
    text: str
    argument: str
    """What the word parses."""
    gap: str
    """The white space and the comments before it."""
    line: int
    column: int
    defining: bool
    """Whether a definition is open after it."""
    compiling: bool
    defined: str = ""
    """The name that it defines, in lower case."""
    probe: Probe | None = None
    """Takes the place of its text."""
    test: int = 0
    """Numbers the test that it is part of, outside definitions."""


def code(text: str) -> Piece:
    """A piece of our own."""
    return Piece(Kind.CODE, "", text, "", "", 1, 1, False, False)


class _Rule(NamedTuple):
    """What a word does to the input."""

    takes: str = ""
    """A pattern for what follows it."""
    immediate: bool = False
    kind: Kind = Kind.CODE
    is_comment: bool = False
    opens: bool = False
    closes: bool = False
    names: bool = False
    """Whether it defines the name that it takes."""


_TOKEN = re.compile(r"[^\x00- ]+")
_NAME = r"[ \t]+([^\x00- ]+)"
_OPERAND = r"[ \t]+(?!(?:->|[rx]*\}t|\}>?)(?!\S))([^\x00- ]+)"
"""A program may have its own word in place of a rare built-in one, and that must not swallow a test's end."""
_LINE = r"[ \t]?([^\n]*)"
_REST = r"([\s\S]*)"
_THEN_IF = re.compile(r"(?i)\s+\[if\](?!\S)")
_THEN_INCLUDE = re.compile(r"(?i)[ \t]+(included|required)(?!\S)")


def _up_to(closer: str, over_lines: bool = False) -> str:
    mark = re.escape(closer)
    return rf"[ \t]?([^{mark}]*){mark}?" if over_lines else rf"[ \t]?([^{mark}\n]*){mark}?"


_QUOTES_NAME = (
    Role.TICK,
    Role.BRACKET_TICK,
    Role.CHAR,
    Role.BRACKET_CHAR,
    Role.POSTPONE,
    Role.BRACKET_COMPILE,
)
_ESCAPED = _Rule(r'[ \t]?((?:[^"\\\n]|\\.)*)"?', True)
_BY_ROLE = {
    **{role: _Rule(_NAME, role not in (Role.TICK, Role.CHAR)) for role in _QUOTES_NAME},
    Role.PAREN: _Rule(_up_to(")", over_lines=True), True, is_comment=True),
    Role.BACKSLASH: _Rule(_LINE, True, is_comment=True),
    Role.BRACE_COMMENT: _Rule(_up_to("}", over_lines=True), True, is_comment=True),
    Role.REST_OF_FILE: _Rule(_REST, True, is_comment=True),
    Role.COLON: _Rule(_NAME, opens=True, names=True),
    Role.COLON_NONAME: _Rule(opens=True),
    Role.SEMICOLON: _Rule(immediate=True, closes=True),
    Role.SEMICOLON_CODE: _Rule(immediate=True, closes=True),
    Role.DOT_PAREN: _Rule(_up_to(")"), True),
    Role.S_ESCAPED_QUOTE: _ESCAPED,
    Role.DOT_ESCAPED_QUOTE: _ESCAPED,
    Role.INCLUDE: _Rule(_NAME, kind=Kind.INCLUDE),
    Role.REQUIRE: _Rule(_NAME, kind=Kind.REQUIRE),
    Role.TESTING: _Rule(_LINE, kind=Kind.HEADING),
}
_OURS = {
    "include": _BY_ROLE[Role.INCLUDE],
    "require": _BY_ROLE[Role.REQUIRE],
    "#include": _BY_ROLE[Role.INCLUDE],
    "#require": _Rule(_NAME, kind=Kind.REQUIRE_WORD),
    "\\res": _Rule(r"[ \t]([^\n\\]*)[^\n]*", kind=Kind.RESOURCE),
    "\\\\": _BY_ROLE[Role.REST_OF_FILE],
    "#!": _BY_ROLE[Role.BACKSLASH],
    "[if]": _Rule("", True, Kind.IF),
    "[ifdef]": _Rule(_NAME, True, Kind.IF_DEFINED),
    "[ifundef]": _Rule(_NAME, True, Kind.IF_UNDEFINED),
    "#ifdef": _Rule(_NAME, True, Kind.IF_DEFINED),
    "#ifndef": _Rule(_NAME, True, Kind.IF_UNDEFINED),
    "[else]": _Rule("", True, Kind.ELSE),
    "[then]": _Rule("", True, Kind.THEN),
    "[endif]": _Rule("", True, Kind.THEN),
    "[defined]": _Rule(_NAME, True),
    "[undefined]": _Rule(_NAME, True),
    "->": _Rule(),
}
"""These are followed on our side, so a board need not have them."""
_TESTS_NAME = {"[defined]": Kind.IF_DEFINED, "[undefined]": Kind.IF_UNDEFINED}


def _rule_of(word: Word) -> _Rule:
    if word.role in _BY_ROLE:
        return _BY_ROLE[word.role]
    if word.name.startswith("#") and "parse:line" in word.actions:
        # It is meant for another uploader, and the board does not know it.
        return _BY_ROLE[Role.BACKSLASH]
    if word.name == "(*":
        return _Rule(r"([\s\S]*?)(?:(?<!\S)\*\)(?!\S)|\Z)", True, is_comment=True)
    if word.role in (Role.BRACE, Role.BRACE_COLON, Role.LOCALS_BAR, Role.PARSE, Role.WORD) or not word.parses:
        return _Rule()
    if word.role == Role.RAW_STRING:
        return _Rule(_up_to(word.name[-1], over_lines=True), True)
    parsed = next((tag.removeprefix("parse:") for tag in word.actions if tag.startswith("parse:")), "")
    closer = parsed if len(parsed) == 1 else '"' if word.name.endswith('"') else ""
    takes = _up_to(closer) if closer else _LINE if parsed == "line" else _OPERAND
    return _Rule(takes, word.immediate, names=word.defines)


class Scanner:
    """It learns from each definition that it passes whether that word will parse, so files come in order."""

    def __init__(self, target: Target) -> None:
        self._builtins = builtins(target)
        self._rules = dict(_OURS)
        self._latest = ""
        self._body: list[Piece] = []

    def _rule(self, name: str) -> _Rule:
        if name not in self._rules:
            if word := self._builtins.get(name):
                self._rules[name] = _rule_of(word)
            else:
                is_string = _names_string(name)
                self._rules[name] = _Rule(r' ([^"\n]*)"', True) if is_string else _Rule()
        return self._rules[name]

    def pieces(self, text: str) -> Iterator[Piece]:
        """Lines end in LF here."""
        condition = None
        for piece in self._pieces(text):
            # An uploader's condition holds for the rest of its line.
            if condition and piece.line > condition.line:
                yield condition._replace(kind=Kind.THEN, text="", gap="")
                condition = None
            condition = piece if piece.name in ("#ifdef", "#ifndef") else condition
            yield piece
        if condition:
            yield condition._replace(kind=Kind.THEN, text="", gap="")

    def _pieces(self, text: str) -> Iterator[Piece]:
        position = gap_start = line_start = 0
        line, counted, defining, compiling = 1, 0, False, False
        while token := _TOKEN.search(text, position):
            start, position = token.span()
            name, argument = token[0].lower(), ""
            rule = self._rule(name)
            if compiling and not rule.immediate:
                rule = _Rule()
            if rule.takes and (taken := re.compile(rule.takes, re.I).match(text, position)):
                argument, position = taken[1], taken.end()
            if rule.is_comment:
                continue
            kind = rule.kind
            if name in _TESTS_NAME and (then := _THEN_IF.match(text, position)):
                kind, position = _TESTS_NAME[name], then.end()
            elif name == 's"' and not defining and (then := _THEN_INCLUDE.match(text, position)):
                kind, position = Kind.INCLUDE if then[1].lower() == "included" else Kind.REQUIRE, then.end()
            if ends := text.count("\n", counted, start):
                line, line_start = line + ends, text.rfind("\n", 0, start) + 1
            was_defining, counted = defining, start
            defining = (defining or rule.opens) and not rule.closes
            compiling = rule.opens or name == "]" or (compiling and name != "[" and not rule.closes)
            place = line, start - line_start + 1
            texts = text[start:position], argument, text[gap_start:start]
            piece = Piece(kind, name, *texts, *place, defining, compiling, argument.lower() * rule.names)
            self._learn(piece, rule, was_defining)
            gap_start = position
            yield piece

    def _learn(self, piece: Piece, rule: _Rule, was_defining: bool) -> None:
        if was_defining and not rule.closes:
            self._body.append(piece)
        elif was_defining:
            self._define(self._behaviour())
        elif rule.names or rule.opens:
            self._latest, self._body = piece.defined, []
            self._define(_Rule())
        elif piece.name == "immediate":
            self._define(self._rule(self._latest)._replace(immediate=True))

    def _define(self, rule: _Rule) -> None:
        """A library that supplies a missing standard word means the same by it. So does a tester."""
        name, known = self._latest, self._builtins.get(self._latest)
        if not (name in _OURS or _names_string(name) or (known and known.immediate)):
            self._rules[name] = _BY_ROLE[Role.TESTING] if name == "testing" and rule.takes else rule

    def _behaviour(self) -> _Rule:
        """How the definition that has just ended parses, as far as its own words show."""
        takes, opens, closes, names = "", False, False, False
        for before, piece in zip([None, *self._body], self._body, strict=False):
            postponed = piece.name in ("postpone", "[compile]")
            name = piece.argument.lower() if postponed else piece.name
            rule, role = self._rule(name), word.role if (word := self._builtins.get(name)) else Role.NONE
            if role == Role.DOES:
                break
            if rule.immediate != postponed or not piece.compiling:
                continue
            if rule.is_comment and len(self._body) == 1:
                return rule._replace(immediate=False)
            opens, closes, names = opens or rule.opens, closes or rule.closes, names or rule.names
            if role in (Role.PARSE, Role.WORD):
                takes = takes or _delimited(before)
            else:
                takes = takes or (_LINE if role == Role.TO_IN and self._latest == "testing" else rule.takes)
        return _Rule(takes, opens=opens, closes=closes, names=names)


def _names_string(name: str) -> bool:
    """By custom, a word such as `z"` takes text up to the next quote."""
    return name.endswith('"') and name.count('"') == 1 and name[0] not in "'\""


def _delimited(delimiter: Piece | None) -> str:
    """What `parse` or `word` takes after this piece."""
    if delimiter and delimiter.name in ("bl", "32"):
        return _OPERAND
    if delimiter and delimiter.name == "[char]" and delimiter.argument:
        return _up_to(delimiter.argument[0])
    if delimiter and re.fullmatch("'.'?", delimiter.text):
        return _up_to(delimiter.text[1])
    return _LINE if delimiter and delimiter.name in ("0", "1", "10", "-1") else ""


def end_of_arm(pieces: Sequence[Piece], start: int, at_else: bool = True) -> int:
    """Where the arm ends that the `[if]` or `[else]` here starts."""
    depth = 0
    for index in range(start + 1, len(pieces)):
        kind = pieces[index].kind
        if not depth and (kind is Kind.THEN or (at_else and kind is Kind.ELSE)):
            return index
        depth += (kind in CONDITIONS) - (kind is Kind.THEN)
    return len(pieces) - 1
