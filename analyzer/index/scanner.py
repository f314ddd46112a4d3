"""One pass over the tokens of a text, with no dictionary: only built-in words act on the input."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from sys import intern
from typing import NamedTuple

from analyzer.index.lexicon import Lexicon, Steps, Verb
from analyzer.language.includes import SUFFIXES, unquoted
from analyzer.language.source import NAME, Source

_COMMENT_LINES = re.compile(r"\\(?:[ \t][^\n]*)?(?=\n)(?:\s+\\(?:[ \t][^\n]*)?(?=\n))*")
_REMARK = re.compile(
    r"\{(?![^}\n]*->)(?=[^}\n]*(?:[a-z]{2,} [a-z]{2,} [a-z]{2,}|---|===))[^}\n]*\}?", re.IGNORECASE
)
"""Words or a ruled line in braces. With `->` it is a test."""
_MOST_REMEMBERED = 6
_LONG_LINE = 12
_LOCALS_CLOSERS = ("}", ":}", ";")


class Declaration(NamedTuple):
    kind: str
    """`colon`, or what a table writes after `define:`."""
    comment: str = ""


class Include(NamedTuple):
    name: str
    by: str = ""
    """The word beside the name, where that is no built-in word and may not include it."""
    uploaded: bool = False
    """Whether the line is meant for an upload tool, which searches more widely."""


class Habit(Enum):
    """A way of writing that tells systems apart."""

    BARE_VARIABLE = auto()
    INITIALISED_VARIABLE = auto()
    INCLUDE_AFTER_STRING = auto()
    LOCALS_IN_BRACES = auto()
    COMMENTS_IN_BRACES = auto()
    STM8_RESOURCES = auto()


@dataclass(slots=True)
class Segment:
    """Whole lines that start and end outside any definition, so that an edit is scanned on its own."""

    length: int = 0
    first: dict[str, tuple[str, ...] | None] = field(default_factory=dict)
    """For each name, the words interpreted just before its first place. None if it is defined there."""
    interpreted: tuple[str, ...] = ()
    compiled: tuple[str, ...] = ()
    declared: dict[str, Declaration] = field(default_factory=dict)
    bodies: list[tuple[str, tuple[str, ...]]] = field(default_factory=list)
    """Each colon definition, with the names in it."""
    tested: tuple[str, ...] = ()
    includes: list[Include] = field(default_factory=list)
    habits: tuple[Habit, ...] = ()
    base: str = ""
    closed: bool = True
    """False where it looked in vain for the end of something, so that it rests on all the text after it."""


class Scanner:
    def __init__(self, source: Source, lexicon: Lexicon) -> None:
        self.source = source
        self.lexicon = lexicon
        self.segment = Segment()
        self.defining: str | None = None
        """The name of the open definition, which is empty after `:noname`."""
        self.compiling = False
        self.body: set[str] = set()
        self.compiled: set[str] = set()
        self.habits: set[Habit] = set()
        self.locals: set[str] = set()
        self.line: tuple[str, ...] = ()
        """The last few words interpreted on this line."""
        self.string = "", -1
        """The latest string, and where it ends."""
        self.declaring = "", -1
        """The latest name that was defined, and where it ends."""
        self.start = 0
        """Of the word that is acting."""

    def next_segment(self, least: int) -> Segment:
        source, self.segment = self.source, Segment()
        text, begun, segment = source.text, source.position, self.segment
        first, interpreted, acts = segment.first, set[str](), self.lexicon.interpreting.get
        self.compiled, self.habits = set(), set()
        line_end = -1
        while match := NAME.search(text, source.position):
            start, end = match.span()
            if start > line_end:
                self.line = ()
                if start - begun >= least and self.defining is None:
                    line_start = text.rfind("\n", source.position, start) + 1
                    if line_start:
                        source.position = line_start
                        break
                line_end = text.find("\n", end) % (len(text) + 1)
                if line_end - start > _LONG_LINE and self._pass_data(start, line_end, interpreted):
                    continue
            source.position = end
            name = match[0].lower()
            if name not in first:
                first[intern(name)] = self.line
            if name not in interpreted:
                interpreted.add(intern(name))
            if steps := acts(name):
                self._act(steps, start, end)
                if self.compiling:
                    self._compile()
            elif start <= self.string[1] + 2 or "." in name or name[-1] == '"':
                self._beside_text(match[0], start)
            self.line = (*self.line[-_MOST_REMEMBERED:], name)
        else:
            source.position = len(text)
            self._end()
        segment.length = source.position - begun
        segment.interpreted, segment.compiled = tuple(interpreted), tuple(self.compiled)
        segment.habits = tuple(self.habits)
        self.string = self.declaring = "", -1
        return segment

    def _pass_data(self, start: int, end: int, interpreted: set[str]) -> bool:
        """Takes at once a line on which nothing acts, as those of tables and fonts are."""
        line = self.source.text[start:end].lower()
        if '"' in line or "." in line or start <= self.string[1] + 2 or not line.isascii():
            return False
        names, first = line.split(), self.segment.first
        if not self.lexicon.interpreting.keys().isdisjoint(names):
            return False
        if not interpreted.issuperset(names):
            names = list(map(intern, names))
            for place, name in enumerate(names):
                if name not in first:
                    first[name] = tuple(names[max(place - _MOST_REMEMBERED - 1, 0) : place])
            interpreted.update(names)
        self.source.position = end
        return True

    def _compile(self) -> None:
        source, acting = self.source, self.lexicon.compiling
        text = source.text
        while self.compiling and (start := source.position) < len(text):
            end = text.find("\n", start + 1) % (len(text) + 1)
            line = text[start:end].lower()
            names = line.split()
            if line.startswith("\n:") and names[0] == ":":
                self._end()  # The definition before this one has no `;`.
            elif '"' in line or not line.isascii():
                self._compile_to_action(end)
            elif (name := next(filter(acting.__contains__, names), None)) is None:
                self.body.update(names)
                source.position = end
            else:
                place = names.index(name)
                self.body.update(names[: place + 1])
                start = end - len(line.split(None, place)[place])
                self._act(acting[name], start, start + len(name))

    def _compile_to_action(self, line_end: int) -> None:
        source, acts, add = self.source, self.lexicon.compiling.get, self.body.add
        for match in NAME.finditer(source.text, source.position, line_end):
            add(name := match[0].lower())
            if steps := acts(name):
                self._act(steps, *match.span())
                return
            if name[-1] == '"' and len(name) > 1:
                source.position = match.end()
                self._quoted()
                return
        source.position = line_end

    def _beside_text(self, written: str, start: int) -> None:
        """One of the user's words may include the file that is named just before or after it."""
        name, string = written.lower(), self._string_before(start)
        if string.lower().endswith(SUFFIXES):
            self.segment.includes.append(Include(string, name))
        elif name.endswith(SUFFIXES) and self.line:
            self.segment.includes.append(Include(written, self.line[-1]))
        elif name[-1] == '"' and (string := self._quoted()).lower().endswith(SUFFIXES):
            self.segment.includes.append(Include(string, name))

    def _quoted(self) -> str:
        """A word that ends in a quote most often reads up to the next."""
        source, before = self.source, self.source.position
        source.pass_delimiter(before)
        start, end, closed = source.up_to('"')
        if not closed:
            source.position = before
            return ""
        self.string = source.text[start:end], source.position
        return self.string[0]

    def _string_before(self, start: int) -> str:
        string, end = self.string
        return string if end >= 0 and start - end < 200 and not self.source.text[end:start].strip() else ""

    def _name(self, any_line: bool = True) -> str:
        start, end = self.source.name(any_line)
        return self.source.text[start:end]

    def _use(self, name: str) -> None:
        if self.defining is None:
            self.segment.first.setdefault(intern(name), ())
        else:
            self.body.add(name)

    def _act(self, steps: Steps, start: int, end: int) -> None:
        self.start = start
        self.source.pass_delimiter(end)
        for verb, argument in steps:
            _VERBS[verb](self, argument)

    def _begin(self, named: str) -> None:
        self._end()
        self.defining, self.compiling = self._declare("colon") if named else "", True

    def _end(self, argument: str = "") -> None:
        if self.defining is not None:
            first, names = self.segment.first, tuple(map(intern, self.body - self.locals))
            for name in names:
                if name not in first:
                    first[name] = ()
            self.compiled.update(names)
            self.segment.bodies.append((self.defining, names))
            if self.defining:
                first.setdefault(self.defining, None)
            self.body, self.locals = set(), set()
        self.defining, self.compiling = None, False

    def _declare(self, kind: str) -> str:
        if name := intern(self._name().lower()):
            self.segment.declared[name] = Declaration(kind)
            self.declaring = name, self.source.position
        return name

    def _define(self, kind: str) -> None:
        if kind == "variable" and not self.line:
            self.habits.add(Habit.BARE_VARIABLE)
        elif kind == "variable" and self.line[-1].lstrip("$-").isdecimal():
            self.habits.add(Habit.INITIALISED_VARIABLE)
        if name := self._declare(kind):
            self.segment.first.setdefault(name, None)

    def _interpret(self, argument: str) -> None:
        self.compiling = False

    def _resume(self, argument: str) -> None:
        self.compiling = self.defining is not None

    def _mention(self, argument: str) -> None:
        self._use(self._name().lower())

    def _mention_until(self, closer: str) -> None:
        while (name := self._name().lower()) not in (closer, ""):
            self._use(name)

    def _test(self, argument: str) -> None:
        self.segment.tested += (self._name().lower(),)

    def _pass_name(self, argument: str) -> None:
        self._name(any_line=False)

    def _comment(self, closer: str) -> None:
        source, (name, named_at) = self.source, self.declaring
        end = source.text.find(closer, source.position)
        self.segment.closed &= end >= 0
        source.position = source.line_end if end < 0 else end + 1
        if name and self.start - named_at < 40 and not source.text[named_at : self.start].strip(" \t"):
            declared = self.segment.declared
            declared[name] = Declaration(declared[name].kind, source.text[self.start : source.position])
            self.declaring = "", -1

    def _text(self, closer: str) -> None:
        source = self.source
        # Comment lines come in runs, and are half of many files.
        run = _COMMENT_LINES.match(source.text, self.start) if type(source) is Source else None
        if run:
            source.position = run.end()
        else:
            source.up_to(closer)

    def _string(self, closer: str) -> None:
        start, end, _ = self.source.up_to(closer)
        self.string = self.source.text[start:end], self.source.position

    def _skip(self, closer: str) -> None:
        if not (self.source.skip_machine_code() if closer == "end-code" else self.source.find_word(closer)):
            self.segment.closed = False
        elif closer == ";":
            self._end()

    def _rest(self, argument: str) -> None:
        self.source.position = len(self.source.text)

    def _declare_locals(self, argument: str) -> None:
        closers = (*_LOCALS_CLOSERS, "|") if self.source.text[self.start] != "{" else _LOCALS_CLOSERS
        results = False
        if (
            self.defining is None
            and not self.line
            and (remark := _REMARK.match(self.source.text, self.start))
        ):
            self.habits.add(Habit.COMMENTS_IN_BRACES)
            self.source.position = remark.end()
        if self.defining is not None and self.source.text.startswith("{ ", self.start):
            self.habits.add(Habit.LOCALS_IN_BRACES)
        for match in (
            NAME.finditer(self.source.text, self.source.position) if self.defining is not None else ()
        ):
            self.source.position = match.end()
            if (name := match[0].lower()) in closers:
                break
            results = results or name == "--"
            if not results:
                self.locals.add(name)

    def _conditional(self, argument: str) -> None:
        """`0 [if]` is a way to write a long comment."""
        if self.line[-1:] in (("0",), ("false",)) and not self.source.skip_conditional(stop_at_else=True):
            self.source.position = len(self.source.text)

    def _set_base(self, word: str) -> None:
        """`base !` with no number before it puts back what was there."""
        number = self.line[-1] if self.line and self.line[-1].isdecimal() else "10"
        self.segment.base = word if word != "base" else "decimal" if number == "10" else number

    def _include(self, uploaded: str) -> None:
        if string := self._string_before(self.start):
            self.habits.add(Habit.INCLUDE_AFTER_STRING)
        if name := string or unquoted(self._name(any_line=False)):
            self.segment.includes.append(Include(name, uploaded=bool(uploaded)))

    def _resources(self, argument: str) -> None:
        start, end, _ = self.source.up_to("\n")
        verb, *names = self.source.text[start:end].partition(" \\ ")[0].lower().split() or [""]
        if verb == "mcu:" and "".join(names).startswith("stm8"):
            self.habits.add(Habit.STM8_RESOURCES)
        for name in map(intern, names if verb == "export" else ()):
            self.segment.declared[name] = Declaration("constant")
            self.segment.first.setdefault(name, None)

    def _included(self, argument: str) -> None:
        if string := self._string_before(self.start):
            self.segment.includes.append(Include(string))


_VERBS = {
    Verb.BEGIN: Scanner._begin,
    Verb.END: Scanner._end,
    Verb.INTERPRET: Scanner._interpret,
    Verb.COMPILE: Scanner._resume,
    Verb.DEFINE: Scanner._define,
    Verb.MENTION: Scanner._mention,
    Verb.MENTION_UNTIL: Scanner._mention_until,
    Verb.TEST: Scanner._test,
    Verb.NAME: Scanner._pass_name,
    Verb.COMMENT: Scanner._comment,
    Verb.TEXT: Scanner._text,
    Verb.STRING: Scanner._string,
    Verb.SKIP: Scanner._skip,
    Verb.REST: Scanner._rest,
    Verb.LOCALS: Scanner._declare_locals,
    Verb.BASE: Scanner._set_base,
    Verb.IF: Scanner._conditional,
    Verb.INCLUDE: Scanner._include,
    Verb.INCLUDED: Scanner._included,
    Verb.RESOURCES: Scanner._resources,
}
