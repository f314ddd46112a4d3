"""Finds what may be a word's name in C or assembler, and the stack comment beside it.

Nothing here knows which of them are words: foreign.py decides that, for each form as a whole.
"""

import os.path
import re
from bisect import bisect
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

C_SUFFIXES = (".c", ".h", ".cc", ".cpp", ".cxx", ".hpp", ".ino", ".in", ".def", ".code")
ASSEMBLER_SUFFIXES = (".s", ".asm", ".inc", ".s43", ".a51", ".a65", ".z80", ".nasm", ".sx")
LONGEST_NAME = 63
WHOLE = -1
"""As the number of an argument: all up to the first blank, where a comma can be part of a name."""


class Shape(Enum):
    CALL = auto()
    """A quoted name that a macro or a function is given: `defcode "dup"`, `add_word(vm, "dup")`."""
    DATA = auto()
    """A quoted name in a header that is spelt out: `.dw link`, then `.db "dup"`."""
    TABLE = auto()
    """A quoted name in a row of a C table."""
    BARE = auto()
    """A name with no quotes that a macro is given: `primitive(2DUP)`."""
    SPECIFICATION = auto()
    """A name and its stack effect at the start of a line, as Vmgen reads them, or a listed word."""


class Form(NamedTuple):
    """A way of writing a name. Either all the names in one form are words, or none is."""

    shape: Shape
    head: str
    """The macro or directive; for a table, its file."""
    detail: str | int = ""
    """The directive before a DATA name, the number of a TABLE, or which argument a BARE name is."""


class Mention(NamedTuple):
    form: Form
    name: str
    start: int
    end: int


_C_STRING = r'"(?:\\.|[^"\\\n])*"'
# Some assemblers have no escapes, so that "\" is whole.
_ASSEMBLER_STRING = rf"""(?:"\\"(?=[\s,])|{_C_STRING}|'[^'\n]+')"""
_C_COMMENT = r"/\*(?!\$)(?s:.*?)(?:\*/|\Z)|//[^\n]*"
_C_PARTS = re.compile(rf"""({_C_STRING})|'\\?.'|({_C_COMMENT})""")
_ASSEMBLER_PARTS = re.compile(rf"({_ASSEMBLER_STRING})|({_C_COMMENT}|;[^\n]*|@(?<!\S@)[@ \t][^\n]*)")
_LONGEST_PREFIX = 120
_LONG_LINE = re.compile(r"^[^\n]{400,}", re.M)

_CALL = re.compile(r'\b(\w+)[ \t]*\([^()"]*$')
_ROW = re.compile(r'\{[^{}()"]*$')
_LIST = re.compile(rf"(?:.*\{{)?\s*(?:{_C_STRING}\s*,\s*)*")
_LABEL = r"[ \t]*+(?:[\w.$]+:+)?[ \t]*+"
_OPERATION = re.compile(rf"{_LABEL}([+.$!%]?[\w.]+)(?![\w.:])")
_DATA = re.compile(r"(?i)(?<![^\s:])[.!]?(d[bcm]|byte|asci[iz]|string|text|dc\.b|def[bm]|fc[bc])\s")
_QUOTE_AS_NUMBER = re.compile(r"\s*,\s*(?:\$22|0x22|22h|34)\b")
_STATEMENT = re.compile(r"^[ \t]*(?:([+$]?[A-Za-z_]\w*)(\(|[ \t]+)|(/\*\$\w+)[ \t]+)(\S[^\n]*)", re.M)
_ARGUMENT = re.compile(r"\s*([^\s,]*)[^,]*,?")
_LIST_OF_WORDS = re.compile(r"#[ \t]*define[ \t]+\w*_WORDS\b(?:[^\n]*\\[ \t\r]*\n)+[^\n]*")
_BARE_ROW = re.compile(r"^[ \t]*[A-Z]\((\w+),", re.M)
_SPECIFICATION = re.compile(r"^([^\s\\]\S*)[ \t]+\([^()\n]*--", re.M)

_EFFECT = r"[^()\n;=]{0,200}?(?<![^\s(])--(?![^\s)])[^()\n;]{0,200}\)"
STACK_COMMENT = re.compile(rf"\((?!\s*[A-Z]:){_EFFECT}(?:[ \t]*\(\s*[RF]:{_EFFECT})*")
_LINES_BEFORE, _LINES_AFTER = 8, 3
_ONLY_LABEL = re.compile(rf"{_LABEL}\s*|\w+\s*|\s*\.(?:type|globa?l|thumb_func)\b.*")
_PART_OF_HEADER = re.compile(rf"(?i){_LABEL}(?:[.#]if.*|[.!]?(?:f?dw|p?word|byte|db|p?2?align|set)\b.*)?\s*")


def is_specification(path: str) -> bool:
    return os.path.basename(path) == "prim" or path.endswith(".vmg")


class ForeignSource:
    """One file of C or assembler."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.whole = text
        self.assembler = path.lower().endswith(ASSEMBLER_SUFFIXES)

    @cached_property
    def text(self) -> str:
        """With empty lines for each very long line: such a line is generated data, and slow to search."""
        return _LONG_LINE.sub(lambda line: "\n" * len(line[0]), self.whole)

    @cached_property
    def _parts(self) -> tuple[str, list[tuple[int, int]]]:
        """The text with blanks for its comments, and where its strings are."""
        strings = []

        def without_comment(part: re.Match[str]) -> str:
            if part[1]:
                strings.append(part.span())
            if part[2] and "\n" in part[2]:
                return "\n".join(" " * len(line) for line in part[2].split("\n"))
            return " " * len(part[2]) if part[2] else part[0]

        return (_ASSEMBLER_PARTS if self.assembler else _C_PARTS).sub(without_comment, self.text), strings

    @property
    def code(self) -> str:
        return self._parts[0]

    def line(self, offset: int) -> tuple[int, int]:
        end = self.text.find("\n", offset)
        return self.text.rfind("\n", 0, offset) + 1, len(self.text) if end < 0 else end

    @cached_property
    def quoted(self) -> list[Mention]:
        """The first string of each statement, also where it has blanks and so can be no name."""
        code, strings = self._parts
        table_ends = [end.start() for end in re.finditer(r"\}\s*;", code)]
        found = []
        for start, end in strings:
            reach = max(start - _LONGEST_PREFIX, 0)
            line = code.rfind("\n", reach, start) + 1
            if end - start == 2 or (reach and not line):
                continue
            prefix = code[line:start]
            name = code[start + 1 : end - 1]
            if "\\" in name:
                name = re.sub(r"""\\(["\\?'])""", r"\1", name).replace("\\x22", '"')
            if form := self._directive(prefix, line) if self.assembler else None:
                name += '"' if _QUOTE_AS_NUMBER.match(code, end) else ""
            elif call := _CALL.search(prefix):
                form = Form(Shape.CALL, call[1])
            elif _ROW.search(prefix) or _LIST.fullmatch(prefix):
                form = Form(Shape.TABLE, self.path, bisect(table_ends, start))
            if form:
                found.append(Mention(form, name, start + 1, end - 1))
        return found

    def _directive(self, prefix: str, line: int) -> Form | None:
        if '"' in prefix or "'" in prefix:
            return None
        if data := _DATA.search(prefix):
            before = (_OPERATION.match(self.code, *span) for span in self._lines_before(line))
            # A message follows a label or a call; a name follows its link or its count.
            return Form(Shape.DATA, data[1], next((one[1].lower() for one in before if one), ""))
        operation = _OPERATION.match(prefix)
        return Form(Shape.CALL, operation[1]) if operation else None

    @cached_property
    def bare(self) -> list[Mention]:
        """Each of the first arguments of the statements that have no quoted name."""
        if is_specification(self.path):
            form = Form(Shape.SPECIFICATION, "")
            return [Mention(form, one[1], *one.span(1)) for one in _SPECIFICATION.finditer(self.text)]
        quoting = {self.line(mention.start)[0] for mention in self.quoted if " " not in mention.name}
        found = []
        for statement in _STATEMENT.finditer(self.code):
            call, opening, marked, rest = statement.groups()
            if statement.start() in quoting or not (self.assembler or marked or opening == "("):
                continue
            head = marked or call + opening.strip()
            spans = {WHOLE: (0, len(rest.split(None, 1)[0]))}
            spans |= {n: one.span(1) for n, one in zip(range(3), _ARGUMENT.finditer(rest), strict=False)}
            for number, (start, end) in spans.items():
                name = rest[start:end]
                if opening == "(" and name.count(")") > name.count("("):
                    name = name[: name.rindex(")")]
                if name:
                    start += statement.start(4)
                    found.append(Mention(Form(Shape.BARE, head, number), name, start, start + len(name)))
        return found

    @cached_property
    def listed(self) -> list[Mention]:
        """The bare names in a macro that says it lists words, as `#define USER_WORDS` does."""
        form = Form(Shape.SPECIFICATION, "")
        lists = _LIST_OF_WORDS.finditer(self.code) if "WORDS" in self.whole else ()
        rows = (row for one in lists for row in _BARE_ROW.finditer(self.code, *one.span()))
        return [Mention(form, row[1], *row.span(1)) for row in rows]

    def comment_beside(self, mention: Mention) -> str:
        """On its line, or else with nothing but comments, labels and its header between the two."""
        for start, end in self._near(mention):
            if self.text.find("--", start, end) >= 0 and (
                found := STACK_COMMENT.search(self.text, start, end)
            ):
                return found[0]
        return ""

    def _near(self, mention: Mention) -> Iterator[tuple[int, int]]:
        end = self.line(mention.start)[1]
        yield mention.end, end
        if self.assembler:
            yield from self._labels_after(end)
        for start, end in self._lines_before(mention.start):
            code = self.code[start:end]
            if code.strip() and not (self.assembler and '"' not in code and _PART_OF_HEADER.fullmatch(code)):
                return
            yield start, end

    def named_comments(self) -> Iterator[tuple[str, str]]:
        """Each stack comment that follows a name or a label, as in `case OP_DUP: /* ( x -- x x ) */`."""
        for comment in STACK_COMMENT.finditer(self.text) if " --" in self.text else ():
            before = self.text[self.line(comment.start())[0] : comment.start()].split()
            names = [word for word in before if word.strip("/*;@#:") and word != "case"]
            if len(names) == 1:
                yield names[0].removesuffix(":").lower(), comment[0]

    def _lines_before(self, offset: int) -> Iterator[tuple[int, int]]:
        start = self.text.rfind("\n", 0, offset) + 1
        for _ in range(_LINES_BEFORE):
            if start:
                end = start - 1
                start = self.text.rfind("\n", 0, end) + 1
                yield start, end

    def _labels_after(self, end: int) -> Iterator[tuple[int, int]]:
        for _ in range(_LINES_AFTER):
            start, end = self.line(end + 1)
            if not self.text[start:end].strip() or not _ONLY_LABEL.fullmatch(self.code, start, end):
                return
            yield start, end
