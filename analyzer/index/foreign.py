"""The words that a repository defines in its own C or assembler.

Each system has its own macro or table for that, so we learn it: a form that is given `dup`, `swap` and `c@`,
or that stands beside stack comments, defines words, and then so does every other use of it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

from analyzer.index.foreign_syntax import (
    ASSEMBLER_SUFFIXES,
    C_SUFFIXES,
    LONGEST_NAME,
    STACK_COMMENT,
    WHOLE,
    ForeignSource,
    Form,
    Mention,
    Shape,
    is_specification,
)
from analyzer.language.words.table import table

Kind = Literal["code", "variable", "constant", "value", "defer"]


class ForeignWord(NamedTuple):
    name: str
    path: str
    start: int
    end: int
    """Where the name is written, which with escapes is longer than the name."""
    comment: str
    """Its stack comment, as Forth would write it, or nothing."""
    kind: Kind
    immediate: bool


_CHIP_LIBRARY = re.compile(r"(?i)[/\\](?:cmsis|\w+_hal_driver|freertos[\w-]*|lwip|tinyusb|node_modules)[/\\]")


def may_define_words(path: str) -> bool:
    """Whether a file is worth reading, by its path alone."""
    known = path.lower().endswith((*C_SUFFIXES, *ASSEMBLER_SUFFIXES)) or is_specification(path)
    return known and not _CHIP_LIBRARY.search("/" + path)


def foreign_words(texts: Mapping[str, str]) -> list[ForeignWord]:
    """The words that these files define between them, by path and then by place. A name may come twice."""
    sources = [ForeignSource(path, texts[path]) for path in sorted(texts)]
    mentions = {source: [*source.quoted, *_bare(source)] for source in sources if _speaks_of_forth(source)}
    forms = _defining_forms(mentions)
    comments = _comments_by_name(mentions)
    words = []
    for source in sources:
        found = mentions[source] if source in mentions else _uses(source, forms)
        named = [*(one for one in found if one.form in forms and _is_name(one.name)), *source.listed]
        words += [_word(source, one, comments) for one in sorted(named, key=lambda one: one.start)]
    return words


@cache
def _standard() -> frozenset[str]:
    return frozenset(row.name for name in ("core", "double") for row in table(name))


@cache
def _telling() -> frozenset[str]:
    """Standard names that other languages have no use for."""
    punctuated = {name for name in _standard() if re.search("[a-z]", name) and not name.isalpha()}
    return frozenset(punctuated | set("dup swap rot nip tuck allot negate lshift rshift emit".split()))


_FORTH_SPELLING = re.compile(r"[\w-]+@|[a-z][a-z0-9-]*!|[a-z]*>[a-z][\w-]*|[a-z]+(?:-[a-z]+)+\?")
_SAYS_IT_DEFINES = re.compile(
    r"(?i)def\w*(?:word|code|prim)|def_?(?:var|const)$|dict?_?(?:entry|add|append)|(?:add|new|create)_?word"
)
_ONLY_USES = re.compile(r"(?i)\w*(?:print|eval|interpret|exec|find|lookup|error)\w*|f?puts|str\w+|mem\w+")
_QUOTED = re.compile(r'"([^\s"]{2,12})"'), re.compile(r"'([^\s']{2,12})'")


def _speaks_of_forth(source: ForeignSource) -> bool:
    """Quick to say no, as most C in a repository is the chip maker's."""
    text = source.whole
    if " -- " in text and STACK_COMMENT.search(text):
        return True
    quoted = (name.lower() for pattern in _QUOTED[: 1 + source.assembler] for name in pattern.findall(text))
    return any(name in _telling() or name.endswith("@") for name in quoted) or _has_stack_words(text)


def _has_stack_words(text: str) -> bool:
    return ("DUP" in text and "SWAP" in text) or ("dup" in text and "swap" in text and "rot" in text)


def _bare(source: ForeignSource) -> list[Mention]:
    return source.bare if _has_stack_words(source.text) or is_specification(source.path) else []


def _is_name(text: str) -> bool:
    return len(text) <= LONGEST_NAME and not re.search(r"\s|\\\w|%[sdx]", text)


_SAMPLE = 40


@dataclass
class _Evidence:
    """What the uses of one form have in common."""

    uses: int = 0
    commented: int = 0
    """Of the first few."""
    named: set[tuple[str, str]] = field(default_factory=set)
    """Each name with its file, as ports of one system define the same names."""

    @property
    def names(self) -> set[str]:
        return {name for _, name in self.named}

    def introduces_names(self) -> bool:
        """A call names the same few words again and again, and a message has blanks."""
        return len(self.named) >= 0.7 * self.uses

    def defines(self, form: Form) -> bool:
        names = self.names
        standard, telling = names & _standard(), names & _telling()
        enough = len(standard) >= min(len(names) / 10, 12)
        if form.shape is Shape.SPECIFICATION:
            return True
        if form.shape is Shape.BARE:
            # An assembler's labels are spelt much like the words, but can have no punctuation.
            spelt_out = form.head.endswith("(") or sum(not name.isalnum() for name in telling) >= 2
            return spelt_out and len(telling) >= 4 and enough
        if len(telling) >= 2 and enough:
            return True
        if form.shape is Shape.CALL and _ONLY_USES.fullmatch(form.head):
            return False
        spelt = sum(bool(_FORTH_SPELLING.fullmatch(name)) for name in names)
        return (
            self.commented >= max(min(self.uses, _SAMPLE) / 2, 1 if form.shape is Shape.DATA else 2)
            or spelt >= max(len(names) / 8, 3)
            or (form.shape is Shape.CALL and bool(_SAYS_IT_DEFINES.search(form.head)))
        )


def _defining_forms(mentions: Mapping[ForeignSource, list[Mention]]) -> set[Form]:
    evidence: dict[Form, _Evidence] = defaultdict(_Evidence)
    for source, found in mentions.items():
        for mention in found:
            seen = evidence[mention.form]
            seen.uses += 1
            if _is_name(mention.name):
                seen.named.add((source.path, mention.name.lower()))
                if seen.uses <= _SAMPLE and mention.form.shape is not Shape.BARE:
                    seen.commented += bool(source.comment_beside(mention))
    possible = {form: seen for form, seen in evidence.items() if seen.introduces_names()}
    forms = {form for form, seen in possible.items() if seen.defines(form)}

    # Beside the macro for primitives stand its kin, for variables or other vocabularies.
    kernels = {source.path for source, found in mentions.items() if any(one.form in forms for one in found)}
    near = {form: seen for form, seen in possible.items() if any(path in kernels for path, _ in seen.named)}
    while kin := {form for form in near.keys() - forms if any(_akin(form, near[form], one) for one in forms)}:
        forms |= kin

    # Of a macro's arguments, one is the name: on a tie, the first that a comma ends.
    def fitness(form: Form) -> tuple[int, bool, int]:
        return len(evidence[form].names & _standard()), form.detail != WHOLE, -int(form.detail)

    bare = {form for form in forms if form.shape is Shape.BARE}
    return forms - bare | set({form.head: form for form in sorted(bare, key=fitness)}.values())


def _akin(form: Form, seen: _Evidence, known: Form) -> bool:
    if form.shape is Shape.BARE and form.head.endswith("(") and len(seen.names & _standard()) >= 8:
        return True
    if form.shape is not known.shape or form.shape not in (Shape.CALL, Shape.BARE) or len(seen.names) < 2:
        return False
    if form.head.endswith("(") != known.head.endswith("(") or _ONLY_USES.fullmatch(form.head):
        return False
    if form.head.startswith(known.head.removesuffix("(")) and len(form.head) == len(known.head) + 1:
        return True
    return bool(_kind_of(form.head)) and any(len(name) > 1 for name in seen.names & _standard())


def _uses(source: ForeignSource, forms: set[Form]) -> Iterator[Mention]:
    """In a file that would not have shown by itself that it defines words."""

    def has(shapes: Iterable[Shape]) -> bool:
        return any(form.shape in shapes and _pattern(form).search(source.whole) for form in forms)

    if has((Shape.CALL, Shape.DATA) if source.assembler else (Shape.CALL,)):
        yield from (one for one in source.quoted if not _ONLY_USES.fullmatch(one.form.head))
    if has((Shape.BARE,)):
        yield from source.bare


@cache
def _pattern(form: Form) -> re.Pattern[str]:
    # The literal goes first, which lets the search skip ahead.
    head = re.escape(form.head)
    return re.compile(
        rf"{head}(?<!\w{head})" + ("" if form.shape is Shape.BARE else r"""\b[^\n]{0,120}["']""")
    )


def _comments_by_name(sources: Iterable[ForeignSource]) -> dict[str, str]:
    """But for the names that have two."""
    found: dict[str, str] = {}
    for source in sources:
        for name, comment in source.named_comments():
            found[name] = comment if found.get(name, comment) == comment else ""
    return found


_KINDS: dict[str, Kind | Literal["immediate"]] = {
    "var": "variable",
    "variable": "variable",
    "user": "variable",
    "con": "constant",
    "const": "constant",
    "constant": "constant",
    "val": "value",
    "value": "value",
    "dfr": "defer",
    "defer": "defer",
    "imm": "immediate",
    "immd": "immediate",
    "immed": "immediate",
    "immediate": "immediate",
}
_KIND = re.compile(rf"(?i)(?:\b|_|\bd[eo]f?)({'|'.join(_KINDS)})\b")
_SYMBOL = re.compile(r"\b[a-z0-9]+_\w+")
_VARIABLE_FLAG = re.compile(r"(?i)\bflag_2?variable\b|\bdovar\b")
_IMMEDIATE = re.compile(r"IMM?ED|[Ii]mmediate|\b(?:F_)?IMM?\b")


@cache
def _kind_of(head: str) -> Kind | Literal["immediate"] | None:
    said = _KIND.search(head)
    return _KINDS[said[1].lower()] if said else None


def _word(source: ForeignSource, mention: Mention, comments: Mapping[str, str]) -> ForeignWord:
    form, name = mention.form, mention.name
    start, end = source.line(mention.start)
    if form.shape is Shape.DATA:
        start = source.line(max(start - 1, 0))[0]
    # What follows a bare name is its body, and says nothing of the word itself.
    quoted = form.shape in (Shape.CALL, Shape.DATA, Shape.TABLE)
    around = source.code[start : mention.start] + source.code[mention.end : end] if quoted else ""
    if not (comment := source.comment_beside(mention)):
        keys = (name.lower(), *_SYMBOL.findall(around.lower()))
        comment = next((comments[key] for key in keys if key in comments), "")
    if form.shape is Shape.SPECIFICATION and re.search("[:#]", comment):
        comment = ""  # Its items are on other stacks, or in the code.
    kind = _kind_of(form.head) if form.shape in (Shape.CALL, Shape.BARE) else None
    if form.shape is Shape.CALL and _VARIABLE_FLAG.search(around):
        kind = "variable"
    immediate = kind == "immediate" or ("imm" not in name.lower() and bool(_IMMEDIATE.search(around)))
    return ForeignWord(
        name,
        source.path,
        mention.start,
        mention.end,
        " ".join(comment.replace("(", " ( ").replace(")", " ) ").split()),
        "code" if kind in (None, "immediate") else kind,
        immediate,
    )
