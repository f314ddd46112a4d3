"""Reads StrongForth for the analyzer: the typed interpreter over the reader's input and dictionary."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Edit, Fix, replacing
from analyzer.diagnostics.look_alikes import look_alike
from analyzer.inference.verdict import Verdict
from analyzer.language.effect import Kind, Slot
from analyzer.language.facts import Basis, Cause, Definition, Reason, Stacks, Step
from analyzer.language.limits import DEEPEST_MACRO, MOST_MACRO_STEPS
from analyzer.language.source import NAME
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST
from analyzer.reader.draft import Naming
from analyzer.reader.environment import Register
from analyzer.reader.reader import Reader
from analyzer.reader.roles.conditional import skip
from analyzer.strongforth import roles
from analyzer.strongforth.interpreter import TypedInterpreter
from analyzer.strongforth.literals import read_literal
from analyzer.strongforth.overloading import Choice, Stack
from analyzer.strongforth.signatures import Name
from analyzer.strongforth.types import DOUBLE, FLOAT, Type, ancestor, spelled
from analyzer.strongforth.words import Overload, library_has

_MOST_KEPT = 64
_MOST_SHOWN = 16
_FURTHEST_LOOK = 2000


@dataclass(slots=True)
class _Naming(Naming):
    def definition(self, verdict: Verdict | None = None) -> Definition:
        word, effect = self.word, self.word.effect
        basis, reason = Basis.INFERRED, None
        if word.category in ("code", "defer", "alias") and effect:
            basis, reason = Basis.DECLARED, Reason(Cause.NO_BODY, "it has no body that can be followed")
        elif effect is None and word.category != "type":
            basis, reason = Basis.UNKNOWN, Reason(Cause.NO_SIGNATURE, "its signature is not known")
        elif isinstance(word, Overload) and "unproved" in word.tags:
            basis, reason = (
                Basis.DECLARED,
                Reason(Cause.NOT_TYPE_CHECKED, "its body was not found to meet it"),
            )
        span = self.start, self.end, self.name_start, self.name_end
        return Definition(word, *span, basis, effect, word.effect_text, self.comment, reason)


class TypedReader(Reader):
    def read(self) -> None:
        Checker(self).read()


class Checker(TypedInterpreter):
    """Made anew for each form."""

    def __init__(self, reader: Reader) -> None:
        super().__init__()
        self.reader, self.source, self.form, self.path = reader, reader.source, reader.form, reader.path
        self._restore()
        self._test: Name | None = None
        self._naming: Naming | None = None
        self._in_signature = range(0)
        self._reported: set[str] = set()

    def _restore(self) -> None:
        self.top, known = self.reader.get(Register.TYPES) or (Stack(), ())
        self.known = list(known)

    def _save(self) -> None:
        top = self.top
        if len(top.items) > _MOST_KEPT:
            top = Stack(top.items[-_MOST_KEPT:], open=True)
        self.reader.set(Register.TYPES, (top, tuple(self.known) if top.items else ()))

    def read(self, to_cursor: bool = False) -> None:
        """To the end of a line at which nothing is open."""
        source, text, worked = self.source, self.source.text, False
        while match := NAME.search(text, source.position):
            line_end = text.find("\n", source.position, match.start())
            idle = not (self.draft or self._test or to_cursor)
            if idle and match.start() >= source.limit:
                source.position = max(source.position, source.limit)
                break
            if idle and worked and line_end >= 0:
                source.position = line_end + 1
                break
            name = Name(match[0], *match.span())
            if name.text == ":" and self.draft and self.compiling and self._starts_line(name):
                self._abandon()
            source.pass_delimiter(name.end)
            self._step(name)
            worked = worked or name.text != "\\"
        else:
            source.position = max(source.position, source.limit)
        if not to_cursor:
            self._abandon()
            self._abandon_test()
            self._save()

    def _starts_line(self, name: Name) -> bool:
        return self.source.text[name.start - 1] == "\n"

    def _step(self, name: Name) -> None:
        draft, count = self.draft if self.compiling else None, len(self.form.tokens)
        self.reader.steps = 0
        self.end_head(name.text)
        before = self.stack
        self.interpret(name)
        if draft and (before.open or draft.stack.open or draft.opaque):
            draft.word.tags |= {"unproved"}
        if self.draft is draft is not None or (draft and name.text == ";"):
            token = self.form.tokens[count]
            after = () if draft.stack.dead else (_shown(draft.stack),)
            if token.op != Op.COMMENT:
                self.form.steps[token] = Step((_shown(before),), after)
        elif self.draft and not draft and name.text == ":" and self.top.open:
            # What an earlier fault left on the stack is taken to be used up by now.
            self.top = self.top._replace(open=bool(self.reader.get(Register.NAMES_UNKNOWN) or self.top.items))
        if self._naming and (self._naming.start >= name.start or draft):
            self._naming.end = max(self.form.tokens[-1].end, self._naming.name_end)

    def _abandon(self) -> None:
        """Ends a definition that has no `;`."""
        if (draft := self.draft) is None:
            return
        if not draft.opaque:
            name = f"`{draft.word.name}`" if draft.word.name else "this word"
            text = self.source.text
            end = max(token.end for token in self.form.tokens if text[token.start] != "\\")
            span = draft.opener.start, self._naming.name_end if self._naming else draft.opener.end
            found = diagnostic("unclosed-definition", *span, f"the definition of {name} has no `;`")
            self.form.diagnostics.append(found._replace(fix=Fix("Add `;`", (Edit(end, end, " ;"),))))
        draft.word.tags |= {"unproved"}
        self.form.reusable = False
        roles.compiler.close(self)

    def _abandon_test(self) -> None:
        if self._test:
            self.fault("unbalanced-control", "this test has no `}T`", self._test)
            self.form.reusable = False
            self.top, self.test, self._test = self.test or self.top, None, None

    # The input.

    def next_name(self, any_line: bool = False) -> Name:
        start, end = self.source.name(any_line)
        return Name(self.source.text[start:end], start, end)

    def up_to(self, delimiter: str, any_line: bool = False) -> tuple[Name, bool]:
        source = self.source
        start, end, closed = source.up_to(delimiter)
        if any_line and not closed and (far := source.text.find(delimiter, end)) >= 0:
            source.position, end, closed = far + 1, far, True
        self.form.reusable = self.form.reusable and (closed or not any_line)
        return Name(source.text[start:end], start, end), closed

    def rest_of_line(self) -> str:
        source = self.source
        return source.text[source.position : min(source.line_end, source.position + _FURTHEST_LOOK)]

    def note(self, place: Name, op: Op, word: Overload | None = None, value: object = None) -> None:
        form = self.form
        if op == Op.SIGNATURE:
            self._in_signature = range(place.start, place.end)
            op, value = Op.COMMENT, place.text
            if self._naming and self._naming.word.name and not self._naming.remark and self._is_head(place):
                self._naming.remark = " ".join(place.text.split())
        elif op == Op.LITERAL:
            assert isinstance(value, tuple)
            value = _literal_slots(*value)
        token = Token(place.start, place.end, op, word, value, not self.compiling)
        if place.start in self._in_signature and op == Op.MENTION:
            form.inner.append(token)
        elif form.tokens and form.tokens[-1].start == place.start:
            form.tokens[-1] = token
        elif place.end > place.start and (not form.tokens or form.tokens[-1].start < place.start):
            form.tokens.append(token)

    def _is_head(self, place: Name) -> bool:
        assert self._naming is not None
        between = self.source.text[self._naming.name_end : place.start]
        return not between.strip() or bool(
            self.draft and self.draft.at_head and self.draft.part is self.draft.word
        )

    # The dictionary.

    def base(self) -> int:
        return int(self.reader.get(Register.BASE))

    def newest(self, name: str) -> Overload | None:
        return self._typed(self.reader.get(name.lower()))

    def imported(self, name: str) -> Overload | None:
        self.form.imported[name.lower()] = word = self.reader.load.imported(name.lower(), self.path)
        return self._typed(word, name)

    def _typed(self, word: Word | None, spelling: str = "") -> Overload | None:
        """A word that is known from the index alone has no signature."""
        if word is None or isinstance(word, Overload):
            return word
        declared = Overload(spelling or word.name, word.path, word.category)
        declared.symbol = word
        return declared

    def named(self, word: Overload, place: Name) -> None:
        self._naming = _Naming(word, self.site.start, place.start, place.end, place.end)
        self.reader.make_latest(word)
        if word.category == "marker":
            word.held = dict(self.reader.environment.wordlists[FORTH_WORDLIST])
            self.form.reusable = False
        if word.name:
            self.reader.namings.append(self._naming)
            self.note(place, Op.NAME, word, place.text)

    def reveal(self, word: Overload) -> None:
        word.older = self.newest(word.name)
        self.reader.reveal(word)

    def latest(self) -> Overload | None:
        word = self.reader.latest()
        return self._typed(self.reader.amend(word)) if word else None

    def _forget(self, kept: dict[str, Word]) -> None:
        environment = self.reader.environment
        for name in environment.wordlists[FORTH_WORDLIST]:
            environment.visible.pop(name, None)
            if word := kept.get(name) or environment.builtins.get(name):
                environment.visible[name] = word
        environment.wordlists[FORTH_WORDLIST] = dict(kept)
        self.form.reusable = False

    # Faults.

    def fault(self, code: str, message: str, place: Name | None = None) -> None:
        _, start, end = place or self.site
        if self.draft and code != "not-run":
            self.draft.word.tags |= {"unproved"}
        # A missing file may hold the overload, or the type, that is wanted.
        if code in ("no-overload", "bad-signature") and self.reader.get(Register.NAMES_UNKNOWN):
            return
        if self.reader.depth:
            message += f", in what `{self.site.text}` does"
        self.form.diagnostics.append(diagnostic(code, start, end, message))

    def undefined(self, name: Name) -> None:
        newest = self.newest(name.text)
        spellings = [word.name for word in newest.family()] if newest else []
        if not spellings and read_literal(name.text.upper(), self.base()):
            spellings = [name.text.upper()]
        if name.text in spellings:
            message = f"`{name.text}` is a type, which belongs in a signature or after `CAST`, `NULL` or `->`"
            self.fault("undefined-word", message, name)
        elif found := look_alike(name.text, name.start):
            self.form.diagnostics.append(found)
        elif spellings:
            message = f"`{name.text}` is not defined, as case matters here; did you mean `{spellings[0]}`?"
            found = diagnostic("undefined-word", name.start, name.end, message)
            self.form.diagnostics.append(found._replace(fix=replacing(name.start, name.end, spellings[0])))
        else:
            self.reader.undefined(Token(name.start, name.end, Op.CALL, None, name.text))
        if self.draft:
            self.draft.opaque = self.draft.opaque or name.text != ";"
        elif name.text.endswith('"'):
            self.note(self.up_to('"')[0], Op.PARSED)

    # What words do when they run.

    def execute(self, choice: Choice) -> None:
        word, reader = choice.word, self.reader
        if isinstance(word.held, dict):
            self._forget(word.held)
        elif word.native and word.name == "BASE":
            self.known = [*self.given, Register.BASE]
        elif word.native and word.name == "!" and self.given[1:][-1:] == [Register.BASE]:
            reader.set(Register.BASE, self.given[-2] if isinstance(self.given[-2], int) else 10)
        reader.steps += len(word.deeds)
        if not word.deeds:
            return
        if "unsure" in word.tags:
            self._guess(word)
        elif reader.depth > DEEPEST_MACRO or reader.steps > MOST_MACRO_STEPS:
            self.fault("not-checked", "this macro expands too far to be followed")
            self._give_up()
        else:
            reader.depth += 1
            for deed in word.deeds:
                self.do(deed)
            reader.depth -= 1

    def _guess(self, word: Overload) -> None:
        """Which of its deeds it does depends on values."""
        if any(isinstance(deed.subject, Overload) and deed.subject.defines for deed in word.deeds):
            roles.defining.define(self, "word", None)
        elif self.compiling:
            self._give_up()
        else:
            self.reader.doubt_line()

    def _give_up(self) -> None:
        self.lose()
        if self.draft:
            self.draft.opaque = True

    def act(self, role: Role, choice: Choice) -> None:
        reader, value = self.reader, self.given[-1] if self.given else None
        site = Token(self.site.start, self.site.end, Op.CALL)
        if role == Role.NOT_RUN:
            self._not_run(choice.word)
        elif role == Role.BASE:
            reader.set(Register.BASE, 16 if choice.word.name == "HEX" else 10)
        elif role in (Role.PARSE_NAME, Role.WORDS):
            self.note(self.next_name(), Op.PARSED)
        elif role in (Role.PARSE, Role.TESTING):
            known = role == Role.PARSE and isinstance(value, int) and 0 <= value < 0x110000
            text, closed = self.up_to(chr(value) if known and isinstance(value, int) else "\n")
            self.note(text._replace(end=text.end + closed), Op.PARSED)
            self.form.heading = text.text.strip() if role == Role.TESTING else self.form.heading
        elif role in (Role.INCLUDE, Role.REQUIRE):
            self._include(once=role == Role.REQUIRE)
        elif role == Role.BRACKET_ELSE or (role == Role.BRACKET_IF and value == 0):
            skip(reader, site, stop_at_else=role == Role.BRACKET_IF, code=False)
        elif role == Role.THRU and not library_has(self.given[-2:]):
            self.fault("not-run", "`THRU` knows only the blocks of StrongForth's own library")
            reader.set(Register.NAMES_UNKNOWN, True)
        elif role == Role.OPEN_TEST:
            self._abandon_test()
            self._test = self.site
        elif role == Role.CLOSE_TEST and self._test:
            self.form.tests.append((self._test.start, self.site.end))
            self._test = None

    def _not_run(self, word: Overload) -> None:
        if word.name not in self._reported:
            self._reported.add(word.name)
            self.fault("not-run", f"{word.not_run}, which cannot be run here")

    def _include(self, once: bool) -> None:
        name = roles.parsing.required_name(self, "a file")
        self.note(name, Op.PARSED)
        self.form.reusable = False
        if name.text:
            self._save()
            self.reader.include(self.form.tokens[-1], name.text, once)
            self._restore()
            if self.reader.get(Register.NAMES_UNKNOWN):
                self.top = self.top.lost()


@lru_cache(maxsize=1024)
def _shown(stack: Stack) -> Stacks:
    hidden = stack.open or len(stack.items) > _MOST_SHOWN
    items = (*["..."] * hidden, *map(spelled, stack.items[-_MOST_SHOWN:]))
    return Stacks(items, (), tuple(spelled(item.type) or "..." for item in stack.parked if not item.is_loop))


def _literal_slots(item: Type, value: int | float) -> tuple[Slot, ...]:
    kind = {DOUBLE: Kind.DOUBLE, FLOAT: Kind.FLOAT}.get(ancestor(item), Kind.CELL)
    return (Slot(spelled(item), kind, value=value),)
