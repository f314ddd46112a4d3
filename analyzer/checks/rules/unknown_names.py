"""Names that are not defined: each with its likely cause, or all at once where the cause is the system."""

import os.path
import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from analyzer.checks.context import Context
from analyzer.checks.rule import Check, Example
from analyzer.checks.spelling import TELLING_LENGTH, is_transposition, likely_spelling, plain_slip
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix, Label, Severity, replacing
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.table import modules, rows
from analyzer.language.words.word import builtins
from analyzer.reader.form import Form

A_VOCABULARY = 5
"""So many unknown names are a system's or a library's, not slips."""
_SYSTEM_NAME = re.compile(r"(?i)[a-z0-9]+forth[0-9]*")
_STRAY_TEXT = re.compile(r"//|(\W)\1{3,}|.+\\")
"""A ruled line or a comment that lacks its backslash or its blank. No system has such a word."""
_SEVERAL_FILES = 3
_SEVERAL_NAMES = 3
_A_SYSTEM = 10
"""Unknown names in a project."""
_LEAST_SHARE = 3
"""A project rests on words from outside it if one in this many of its files does."""
_MOST_NAMES = 200
_MOST_SLIPS = 3
_MOST_SHOWN = 4
_ELSEWHERE = {
    "not": ("`0=` tests for zero, and `invert` flips the bits", "0="),
    "2+": ("write `2 +`", "2 +"),
    "2-": ("write `2 -`", "2 -"),
    "endif": ("the standard's name for it is `then`", "then"),
    "ascii": ("write `[char]` in a definition, and `char` outside one", ""),
    "myself": ("a word calls itself with `recurse`", "recurse"),
}
"""Words of older systems, with what replaces them."""


class _Place(NamedTuple):
    start: int
    end: int
    form: Form
    token: Token


class _Cause(Enum):
    ORDER = auto()
    """It is defined, but not there or not yet."""
    SLIP = auto()
    """It is plainly a misspelling of one of the user's own names."""
    MADE_UP = auto()
    """One of the user's defining words may have made it from another name."""
    UNKNOWN = auto()


def find(context: Context) -> Iterator[Diagnostic]:
    places: dict[str, list[_Place]] = {}
    for form, shift in context.file.placed():
        for token in form.undefined if not form.names_unknown else ():
            place = _Place(token.start + shift, token.end + shift, form, token)
            places.setdefault(token.value.lower(), []).append(place)
    if not places:
        return
    names = _Names(context)
    causes = {name: cause for name in places if (cause := names.cause_of(name))}
    unknown = [name for name, cause in causes.items() if cause is _Cause.UNKNOWN]
    told = any(len(earlier) >= A_VOCABULARY for earlier in context.file.earlier_unknown)
    origin = _origin(context) if unknown else ""
    if len(unknown) >= A_VOCABULARY:
        together = unknown
    else:
        together = [
            one for one in unknown if (origin and not names.is_typo(one)) or names.is_widely_used(one)
        ]
    if together:
        found = _all_at_once(context, [places[name][0] for name in together], origin)
        meant = origin or told or sum(not names.is_widely_used(one) for one in together) < A_VOCABULARY
        yield found._replace(severity=Severity.INFORMATION) if meant else found
    # So many words from files that come later show that those were loaded before, as a system's are.
    later = [name for name, cause in causes.items() if cause is _Cause.ORDER and names.is_in_other_file(name)]
    for name in [one for one in causes if one not in together][:_MOST_NAMES]:
        # An unknown system may have a word of any name, also of one that the program defines later.
        by_system = causes[name] is _Cause.ORDER and (
            together or names.foreign or names.may_be_imported(name) or len(later) >= _SEVERAL_NAMES
        )
        covered = causes[name] is _Cause.MADE_UP or by_system or (told and causes[name] is not _Cause.SLIP)
        for found in names.explained(name, places[name]):
            yield found._replace(severity=Severity.HINT) if covered else found


def is_in_several_files(context: Context, name: str) -> bool:
    """No slip is made in several files, unless they are copies of one."""
    return len({os.path.basename(one) for one in context.program.mentioning(name)}) >= _SEVERAL_FILES


def _origin(context: Context) -> str:
    """Where the words come from that the project does not define, if anything shows that."""
    program, dialect = context.program, context.target.dialect
    if port := _port_named(context):
        return f"it seems to be the port to {port}"
    if sign := program.sign_of_other_system(context.file.path, dialect):
        return f"the project seems to be for another system than {dialect}, as {sign}"
    if context.system.detected and not context.target.system.hosted:
        return "the board may hold words from an earlier upload"
    known = builtins(context.target)
    lacked = {name: users for name, users in program.lacked_names().items() if name not in known}
    users = set[str]().union(*lacked.values())
    widespread = len(users) > 1 and _LEAST_SHARE * len(users) >= len(program.paths())
    shared = sum(len(paths) >= _SEVERAL_FILES for paths in lacked.values())
    if len(lacked) >= _A_SYSTEM and (widespread or shared >= A_VOCABULARY):
        return f"{len(users)} files rest on words from outside the project"
    return ""


def _all_at_once(context: Context, places: list[_Place], origin: str) -> Diagnostic:
    names = ", ".join(f"`{context.file.text[one.start : one.end][:30]}`" for one in places[:4])
    message = f"this file uses {len(places)} words that are not known, such as {names}"
    message = message if len(places) > 1 else f"this file uses {names}, which is not known"
    message += f"; {origin}" if origin else ""
    help = "the rest is checked; to make them known, set `dialect` or `word_files` in .forth-lsp.toml"
    return diagnostic("unknown-words", places[0].start, places[0].end, message, help=help)


def _port_named(context: Context) -> str | None:
    """A file that stands in several folders, which are named after Forth systems, is written for each."""
    path = context.file.path
    folders = [os.path.basename(os.path.dirname(one)) for one in context.program.namesakes_beside(path)]
    own = os.path.basename(os.path.dirname(path))
    systems = sum(bool(_SYSTEM_NAME.fullmatch(one)) for one in folders)
    return own if systems > 1 and own.lower() != context.target.dialect else None


class _Names:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.file = file = context.file
        self.own = {*context.program.names_around(file.path), *file.exports}
        self.parsed_late = dict(pair for form in file.forms if form.undefined for pair in _parsed_late(form))

    def cause_of(self, name: str) -> _Cause | None:
        """None where there is nothing to say."""
        file = self.file
        if later := file.defined_later.get(name):
            # A marker or `forget`, before the name is made again, forgets the last load if there was one.
            forgets = re.search(rf"(?i)(?<!\S)forget\s+{re.escape(name)}(?!\S)", file.text)
            return None if later.category == "marker" or forgets else _Cause.ORDER
        if name in file.hidden:
            return _Cause.ORDER
        if homes := self.context.program.defined_in_program(name, file.path):
            # An earlier definition that was never read is under an `[if]` whose flag we may have misjudged.
            order = self.context.program.program_of(file.path)
            return _Cause.ORDER if order.index(homes[0]) > order.index(file.path) else None
        if name in self.parsed_late:
            return _Cause.ORDER
        if self.context.program.origin_of(name):
            return _Cause.MADE_UP
        return _Cause.SLIP if plain_slip(name, self.own) else _Cause.UNKNOWN

    def is_in_other_file(self, name: str) -> bool:
        homes = self.context.program.defined_in_program(name, self.file.path)
        return any(home != self.file.path for home in homes)

    @property
    def foreign(self) -> bool:
        return bool(self.context.program.sign_of_other_system(self.file.path, self.context.target.dialect))

    def may_be_imported(self, name: str) -> bool:
        """An `import` outside any module lasts for the files that are sent to the board after its own."""
        program, order = self.context.program, self.context.program.program_of(self.file.path)
        homes = [module for module, words in modules(self.context.target.dialect).items() if name in words]
        others = (path for module in homes for path in program.mentioning(module) if path not in order)
        return any(not program.index_of(path).mentions("begin-module") for path in others)

    def is_widely_used(self, name: str) -> bool:
        context = self.context
        return is_in_several_files(context, name) and not is_transposition(name, builtins(context.target))

    def is_typo(self, name: str) -> bool:
        """Even on a system that we do not know."""
        if any(name in rows(dialect) for dialect in DIALECTS):
            return False
        standard = rows("forth2012")
        doubled = name[-1].isalpha() and name[-2:-1] == name[-1] and name[:-1] in standard
        slip = doubled or is_transposition(name, standard) or plain_slip(name, standard)
        like = likely_spelling(name, self.own) if len(name) >= TELLING_LENGTH else None
        # `?name` is a sister of `name`.
        close = like and not (like[1:] == name and not like[0].isalnum())
        return bool(slip or close or _STRAY_TEXT.fullmatch(name))

    def explained(self, name: str, places: list[_Place]) -> Iterator[Diagnostic]:
        """Once for a name. One that looks like a slip is shown at each of its few places, with its fix."""
        written = self.file.text[places[0].start : places[0].end]
        more, help, mend = self._advice(name, written, places[0])
        # That a name is like a built-in one is a weak guess, which is not worth making at each place.
        once = len(places) > (_MOST_SLIPS if name in _ELSEWHERE or self.is_typo(name) else 1)
        if once and mend != "recurse":
            first, message = places[0], f"`{written[:60]}` is not defined{more}"
            edits = tuple(Edit(one.start, one.end, mend) for one in places)
            labels = tuple(Label(one.start, one.end, "") for one in places[1:_MOST_SHOWN])
            found = diagnostic("undefined-word", first.start, first.end, message, labels, help)
            yield found._replace(fix=Fix(f"Replace all {len(places)} with `{mend}`", edits) if mend else None)
            return
        for start, end, form, token in places if mend else places[:1]:
            if mend == "recurse" and not _is_inside_itself(form, token):
                continue
            found = diagnostic(
                "undefined-word", start, end, f"`{written[:60]}` is not defined{more}", help=help
            )
            yield found._replace(fix=replacing(start, end, mend) if mend else None)

    def _advice(self, name: str, written: str, place: _Place) -> tuple[str, str, str]:
        """The rest of the message, the help, and the text that mends it."""
        file = self.file
        if _is_inside_itself(place.form, place.token):
            return " until its `;`", "a word calls itself with `recurse`", "recurse"
        if definer := self.parsed_late.get(name):
            help = f"move {definer.quoted} and its name out of the definition"
            return f": {definer.quoted} in a definition takes its name when the definition runs", help, ""
        if name in file.hidden:
            return " in the word lists that are searched here", "", ""
        if name in file.defined_later or self.context.program.defined_in_program(name, file.path):
            return " yet: its definition comes later", "", ""
        if origin := self.context.program.origin_of(name):
            return f", unless the word that defines `{origin.stem}` makes it too", "", ""
        if name in _ELSEWHERE:
            return f" in {self.context.target.dialect}", *_ELSEWHERE[name]
        nearby = {token.value.lower() for token in place.form.tokens if token.op == Op.NAME}
        known = self.own.union(builtins(self.context.target))
        spelling = plain_slip(name, self.own) or likely_spelling(name, known, nearby)
        if spelling is None:
            return "", "", ""
        spelling = self._as_defined(spelling, written)
        return f"; did you mean `{spelling}`?", "", spelling

    def _as_defined(self, name: str, written: str) -> str:
        if words := self.file.exports.get(name):
            return next(iter(words.values())).name
        match = (
            re.search(rf"(?i)(?<!\S){re.escape(name)}(?!\S)", self.file.text) if name in self.own else None
        )
        return match[0] if match else name.upper() if written.isupper() else name


def _is_inside_itself(form: Form, token: Token) -> bool:
    return token.op == Op.CALL and any(
        one.routine and one.name_end <= token.start < one.end and one.word.name.lower() == token.value.lower()
        for one in form.namings
    )


def _parsed_late(form: Form) -> Iterator[tuple[str, Token]]:
    """Each undefined name straight after a compiled defining word, which was meant to take it now."""
    undefined = set(form.undefined) if not any(one.child for one in form.routines) else set()
    for before, token in pairwise(form.tokens):
        word = before.word if token in undefined and before.op != Op.MENTION else None
        if (
            word
            and word.native
            and word.defines
            and word.primitive not in ("create", ":")
            and not (before.interpreted or word.immediate)
        ):
            yield token.value.lower(), before


CHECK = Check(
    name="unknown-names",
    codes=["undefined-word", "unknown-words"],
    find=find,
    typed=True,
    fires=[
        ": double dpu + ;",
        Example(": f sawp ;", others={"b.fs": "( the code sawp was a typo )"}),
        Example(": f sawp ;", others={f"{name}/a.fs": ": f sawp ;" for name in "bcde"}),
        ": start pll-on uart-on adc-setup dma-setup irq-enable radio-wake ;",
    ],
    passes=[
        Example(": f helper ;", others={"b.fs": ": helper ;"}),
        Example(": f \\no blank is needed here\n;", "jonesforth"),
        "[defined] work [if] work [then] marker work",
        "forget work\n: work ;",
    ],
)
