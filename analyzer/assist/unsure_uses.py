"""The places where a name may mean a word, though no token there binds to it. A rename would miss them."""

import re
from collections.abc import Iterator, Set
from typing import NamedTuple

from analyzer.assist.navigation import Place, files_with
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.model.project import Project
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile

_PARSING = (Role.NONE, Role.PARSE, Role.PARSE_NAME, Role.WORD, Role.SEMICOLON_CODE)
_TEXT = (Op.PARSED, Op.STRING, Op.INACTIVE)


class Unsure(NamedTuple):
    place: Place
    why: str


def unsure_uses(project: Project, home: Place, name: str, known: Set[Place]) -> list[Unsure]:
    """The name is in lower case. `known` are the places that will be renamed."""
    search = _Search(project, home, name, known)
    found = (one for path in files_with(project, name, home.path) for one in search.in_file(path))
    return sorted(dict.fromkeys(one for one in found if one.place not in known))


class _Search:
    def __init__(self, project: Project, home: Place, name: str, known: Set[Place]) -> None:
        self.project = project
        self.home = home
        self.name = name
        self.known = known
        self.spelling = re.compile(rf'(?i)(?<![^\0- ]){re.escape(name)}(?![^\0- "])')
        self.users = {home.path, *project.users_of(home.path)}
        self.others = [path for path in project.planner.index.definers(name) if path != home.path]

    def in_file(self, path: str) -> Iterator[Unsure]:
        related = path in self.users
        if not related and (path in self.others or self.project.defined_in_program(self.name, path)):
            return
        analysis = self.project.analyze(path)
        for form, shift in analysis.forms():
            if self.name in form.text.lower():
                yield from self._in_form(analysis.reading, form, shift, related)
        if self.others:
            yield from self._in_other_programs(path)

    def _in_form(self, file: SourceFile, form: Form, shift: int, related: bool) -> Iterator[Unsure]:
        taker: Word | None = None
        for number, token in enumerate(form.tokens):
            start, end = token.start + shift, token.end + shift
            if token.op in _TEXT:
                why = self._doubt_of_text(form, number, taker) if related or not self.others else ""
                for match in self.spelling.finditer(file.text, start, end) if why else ():
                    if token.op != Op.INACTIVE or not _was_read(file, match.start()):
                        yield Unsure(Place(file.path, *match.span()), why)
                continue
            if file.text[start:end].lower() == self.name and (why := self._doubt_of(token, file, related)):
                yield Unsure(Place(file.path, start, end), why)
            taker = taker if token.op in (Op.NAME, Op.MENTION, Op.COMMENT) else token.word

    def _doubt_of(self, token: Token, file: SourceFile, related: bool) -> str:
        if token.word is None and token.op in (Op.CALL, Op.MENTION):
            tests_its_own = token.op == Op.MENTION and file.path in self.others
            return "" if tests_its_own else "the name is not defined there"
        if token.word and token.word.path is None and related:
            together = self.home.path in self.project.program_of(file.path)
            return "" if together else "the built-in word may be meant, or this one"
        return ""

    def _doubt_of_text(self, form: Form, number: int, taker: Word | None) -> str:
        token, looking_up = form.tokens[number], self.project.planner.index.looking_up
        finds = any(one.word and one.op != Op.NAME and _finds(one.word, looking_up) for one in form.tokens)
        if token.op == Op.INACTIVE:
            flag = form.tokens[max(number - 2, 0)]
            switched_off = flag.op == Op.LITERAL or (flag.word is not None and flag.word.primitive == "false")
            return "" if switched_off else "it is in code that `[if]` skips here"
        if token.op == Op.STRING:
            return "the string may be looked up" if finds else ""
        if taker and taker.native and taker.role not in _PARSING:
            return ""
        is_name = isinstance(token.value, str) and token.value.lower() == self.name
        unread = taker is None or any(action.startswith("skip:") for action in taker.actions)
        if is_name or finds or unread or (taker and taker.role == Role.SEMICOLON_CODE):
            return f"`{taker.name}` reads it, and may look it up" if taker else "an unknown word reads it"
        return ""

    def _in_other_programs(self, path: str) -> Iterator[Unsure]:
        """Two loaders may each define the name before they include one file."""
        meanings: dict[Place, set[bool]] = {}
        for file in self.project.in_every_program(path):
            for _, shift, token in file.bindings.get(self.name, ()):
                assert token.word is not None
                place = Place(path, token.start + shift, token.end + shift)
                meanings.setdefault(place, set()).add(self.project.place_of(token.word) == self.home[:2])
        for place, ours in meanings.items():
            if len(ours) > 1:
                # An empty span, as a place that will be renamed is in doubt too.
                yield Unsure(place._replace(end=place.start), "it means another word in another program")


def _finds(word: Word, looking_up: Set[str]) -> bool:
    return word.name.lower() in looking_up and word.role != Role.TICK


def _was_read(file: SourceFile, offset: int) -> bool:
    return any(start <= offset < start + len(form.text) for start, form in file.skipped)
