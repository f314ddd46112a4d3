"""The text interpreter: reads one form, word by word, without running anything."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.look_alikes import look_alike
from analyzer.inference.routine import Colon
from analyzer.language.effect import Effect, Slot
from analyzer.language.facts import Reason
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.numbers import read_number
from analyzer.language.source import NAME, Source
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word, builtins
from analyzer.language.words.wordlist import Wid
from analyzer.reader import expansion
from analyzer.reader.draft import Draft, Naming
from analyzer.reader.environment import Key, Register
from analyzer.reader.form import Form, Header
from analyzer.reader.roles import ROLES, compiler, defining, models, modules, testing
from analyzer.reader.top_level import TopLevel

if TYPE_CHECKING:
    from analyzer.reader.load import Load

_COMPILED_CONTROL = CONTROL_ROLES - {Role.CS_PICK, Role.CS_ROLL, Role.CS_DROP}
_OPENERS = (Role.IF, Role.DO, Role.QUESTION_DO, Role.BEGIN, Role.CASE)
_LONG_HEADER = 3
_CLOSERS = {'"': '"', "(": ")"}


class Reader:
    def __init__(self, load: Load, path: str, source: Source) -> None:
        self.load = load
        self.environment = load.environment
        self.target = load.target
        self.path = path
        self.file = self.source = source
        self.form = Form(source.position)
        self.draft: Draft | None = None
        self.closing: Word | None = None
        """The word whose definition has ended, and is being judged."""
        self.compiling = False
        self.depth = 0
        """How many of the user's words are being followed at once."""
        self.steps = 0
        self.site = Token(0, 0, Op.CALL)
        """The word in the file that is being interpreted or compiled."""
        self.namings: list[Naming] = []
        self.test: list[Lexeme] = []
        self.parsed: list[tuple[int, int]] = []
        """The names that the current word has parsed."""
        self.doubt_until = -1
        """Up to here the text may be the input of a word that we could not follow."""
        self.fresh: dict[Word, int] = {}
        self.top = TopLevel(self)

    # The environment, with a record of what this form has seen of it.

    def get(self, key: Key) -> Any:
        value = self.environment.visible.get(key)
        self.form.reads.setdefault(key, value)
        return value

    def set(self, key: Key, value: Any) -> None:
        self.get(key)
        self.overwrite(key, value)

    def overwrite(self, key: Key, value: Any) -> None:
        self.environment.visible[key] = self.form.writes[key] = value

    def latest(self) -> Word | None:
        word: Word | None = self.form.writes.get(Register.LATEST) or self.get(Register.LATEST)
        return word

    def find(self, name: str) -> Word | None:
        """The word that a name means here. Failing that, one that the project lends."""
        name = name.lower()
        word: Word | None = (self.draft.locals.get(name) if self.draft else None) or self.get(name)
        if word is None and ("::" in name or ">->" in name) and "begin-module" in self.environment.builtins:
            return modules.follow_path(self, name)
        if word is None and self.get(Register.ORDER_UNKNOWN):
            self.form.reusable = False
            word = self.environment.hidden(name)
        return word or self.borrow(name)

    def extension(self, token: Token, name: str) -> Word | None:
        """In a standard program, a word that only some systems have. It is read as gforth has it."""
        word = builtins(self.target._replace(dialect="gforth")).get(name.lower())
        if word is None or self.target.dialect != "forth2012":
            return None
        if not self.get(Register.NAMES_UNKNOWN) and self.source is self.file:
            self.report("non-portable", token, f"`{word.name}` is not in Forth 2012, so some systems lack it")
        return word

    def borrow(self, name: str) -> Word | None:
        self.form.imported[name] = word = self.load.borrow(name, self.path)
        if word and word.acts:
            # Its own file may have set the search order up for it.
            self.set(Register.ORDER_UNKNOWN, True)
        return word

    def reveal(self, word: Word, wordlist: Wid | None = None) -> None:
        name = word.name.lower()
        wordlist = wordlist or self.get(Register.CURRENT)
        assert wordlist is not None
        self.get(name)
        self.fresh[word] = len(self.form.headers)
        self.form.headers.append(Header(name, word, wordlist, self.environment.search(name, wordlist)))
        self.environment.add(name, word, wordlist)
        if self.environment.visible.get(name) is not word:
            self.form.reusable = False

    def define(self, category: str, effect: Effect | None) -> Word:
        """Makes a word of the next name."""
        naming = self.name_next(category)
        naming.word.effect = effect
        if naming.word.name:
            self.reveal(naming.word)
        return naming.word

    def name_next(self, category: str) -> Naming:
        name = self.get(Register.NEXT_NAME)
        if name is not None:
            self.overwrite(Register.NEXT_NAME, None)
            token = next((t for t in reversed(self.form.tokens) if t.value == name), self.site)
        else:
            token = self.parse_name(Op.NAME, any_line=not self.depth)
            name = token.value
        if self.source is self.file and not name.isascii() and len(name.split()) > 1:
            # A blank that is none has joined the name to the next word.
            self.form.diagnostics += filter(None, [look_alike(name, token.start)])
            self.doubt_until, name = self.source.line_end, name.split()[0]
        word = Colon(name, self.path) if category == "colon" else Word(name, self.path, category)
        naming = Naming(word, self.site.start, token.start, token.end, token.end)
        if name:
            self.namings.append(naming)
            if token is not self.site:
                token.word, token.op = word, Op.NAME
        self.fresh.setdefault(word, -1)
        self.overwrite(Register.LATEST, word)
        return naming

    def amend(self, word: Word) -> Word:
        """A version of the word that may be changed, as `immediate` changes one."""
        if word in self.fresh:
            return word
        version, name = word.copy(), word.name.lower()
        home = next(
            (wid for wid, words in self.environment.wordlists.items() if words.get(name) is word), None
        )
        self.form.reusable = False
        if home is not None:
            self.reveal(version, home)
        if self.latest() is word:
            self.overwrite(Register.LATEST, version)
        return version

    # The input.

    def note(self, start: int, end: int, op: Op, word: Word | None = None, value: object = None) -> Token:
        """Records what a span of the input is. Text that is only evaluated has the span of its site."""
        if self.source is not self.file:
            return Token(self.site.start, self.site.end, op, word, value)
        token = Token(start, end, op, word, value, not self.compiling)
        if end > start:
            self.form.tokens.append(token)
        return token

    def parse_name(self, op: Op = Op.PARSED, any_line: bool = False) -> Token:
        start, end = self.source.name(any_line)
        return self.note(start, end, op, None, self.source.text[start:end])

    def mention(self) -> Word | None:
        """Reads the name of an existing word."""
        token = self.parse_name(Op.MENTION, any_line=not self.depth)
        token.word = (self.find(token.value) or self.extension(token, token.value)) if token.value else None
        if token.word is None and token.value:
            if self.source is self.file and (found := look_alike(token.value, token.start)):
                self.form.diagnostics.append(found)
            else:
                self.undefined(token)
        return token.word

    def undefined(self, token: Token) -> None:
        if self.source is self.file and token.start > self.doubt_until:
            self.form.undefined.append(token)
            self.form.names_unknown = bool(self.get(Register.NAMES_UNKNOWN))

    def report(self, code: str, token: Token, message: str, help: str = "") -> None:
        self.form.diagnostics.append(diagnostic(code, token.start, token.end, message, help=help))

    # Interpreting and compiling.

    def read(self) -> None:
        """Reads to the end of a line at which nothing is open, or all of an evaluated string."""
        source, form, in_file = self.source, self.form, self.source is self.file
        text, lookup, seen, search = (
            source.text,
            self.environment.visible.get,
            form.reads.setdefault,
            NAME.search,
        )
        size, record, literal = len(text), form.tokens.append, self.load.literal
        worked, strict = False, self.target.dialect == "forth2012"
        while match := search(text, source.position):
            start, end = match.span()
            draft = self.draft
            if start >= source.limit and draft is None:
                source.position = max(source.position, source.limit)
                return
            if draft is None and worked and not self.test and in_file:
                line_end = text.find("\n", source.position, start)
                if line_end >= 0:
                    source.position = line_end + 1
                    return
            elif (
                not worked and len(form.tokens) > _LONG_HEADER and in_file and match[0] != "\\" and not draft
            ):
                # Kept apart from the line after it, which may have to be read again on every load.
                line_end = text.rfind("\n", source.position, start)
                if line_end >= 0:
                    source.position = line_end + 1
                    return
            source.position = end + (end < size and text[end] != "\n")
            spelling = match[0]
            name = spelling.lower()
            word = draft.locals.get(name) if draft and draft.locals else None
            if word is None:
                word = lookup(name)
                seen(name, word)
            if in_file:
                token = Token(start, end, Op.CALL, word, None, not self.compiling)
                record(token)
            else:
                token = Token(self.site.start, self.site.end, Op.CALL, word)
            if word is None:
                if slots := literal(spelling, self.get(Register.BASE)):
                    token.op, token.value, worked = Op.LITERAL, slots, True
                    self.literal(token)
                    if strict and read_number(spelling, self.get(Register.BASE), strict=True) is None:
                        self.report("non-portable", token, f"`{spelling}` is not a number in Forth 2012")
                    continue
                token.word = word = self.find(name) or self.extension(token, name)
            elif draft and self.compiling and not (word.immediate or word.role or word.category == "local"):
                draft.run.append(token)
                continue
            if in_file:
                self.site, self.steps, self.parsed = token, 0, []
            worked = worked or word is None or word.role != Role.BACKSLASH
            if testing.in_test(self, token, name):
                continue
            if word is None:
                self._unknown(token, spelling)
            else:
                self.perform(word, token)
        source.position = size if self.draft else max(source.position, source.limit)

    def perform(self, word: Word, token: Token) -> None:
        if self.compiling and not word.immediate:
            if word.role == Role.COLON and self.source is self.file and compiler.starts_anew(self, token):
                return
            self.compile(word, token)
        else:
            self.execute(word, token)

    def literal(self, token: Token) -> None:
        if self.draft and self.compiling:
            self.draft.run.append(token)
        else:
            self.top.step(token)

    def give(self, token: Token, *slots: Slot) -> None:
        """Leaves these on the stack, now or when the definition runs."""
        self.literal(token.as_op(Op.LITERAL, slots))

    def emit(self, op: Token) -> None:
        if self.draft:
            self.draft.emit(op)

    def compile(self, word: Word, token: Token) -> None:
        if word.model:
            models.compile_model(self, word, token)
            return
        op = token if token.word is word else token.calling(word)
        if word.category == "local":
            op.op = Op.LOCAL
        else:
            op.op = Op.CALL if word.role.startswith("cs-") else word.role or Op.CALL
        self.emit(op)

    def execute(self, word: Word, token: Token) -> None:
        if token.word is not word:
            token = token.calling(word)
        if word.role in _COMPILED_CONTROL or (word.compile_only and not self.draft and not self.depth):
            if self.draft:
                self.compile(word, token)
                if self.draft.at_once:
                    compiler.count_structure(self, token)
                return
            if word.role in _OPENERS and self.target.system.interprets_control:
                compiler.interpret_structure(self, token)
                return
            if word.role not in ROLES and not compiler.interpretable(word):
                compiler.outside_definition(self, token)
                return
        if handler := ROLES.get(word.role):
            handler(self, token)
        elif word.actions:
            defining.act(self, token)
        elif word.body is not None and word.body.walked:
            expansion.expand(self, token)
        elif word.immediate and word.native and self.compiling:
            self.compile(word, token)
        else:
            if self.draft and word.name.endswith(",") and not word.immediate:
                self.give_up(token, Reason("machine code", f"{token.quoted} lays down code in it"))
            if word.category == "word" and not (word.effect and word.trusted):
                self.doubt_until = self.file.line_end
            self.top.call(token)

    def give_up(self, token: Token, reason: Reason) -> None:
        """Goes on after a word whose doings are unknown."""
        if self.draft:
            self.draft.opaque = True
            self.draft.emit(token.as_op(Op.UNKNOWN, reason))
        if not self.compiling:
            self.top.lose()

    def _unknown(self, token: Token, spelling: str) -> None:
        token.value = spelling
        if self.source is self.file and (found := look_alike(spelling, token.start)):
            self.form.diagnostics += [found] * (token.start > self.doubt_until)
            self.give_up(token, Reason("undefined word", f"`{spelling}` is not defined"))
            # It may have been meant to start a comment or a string.
            self.doubt_until = self.source.line_end
            if self.draft:
                self.draft.broken = True
            return
        presumed = not self.compiling and token.start <= self.doubt_until and self.source is self.file
        self.undefined(token)
        if [t.word and t.word.role for t in self.form.tokens[-2:-1]] == ["also"]:
            self.set(Register.ORDER_UNKNOWN, True)
        self.give_up(token, Reason("undefined word", f"`{spelling}` is not defined"))
        if presumed and self.form.tokens[-2:-1] and self.form.tokens[-2].word is None:
            # It may be the name that an unknown defining word has just defined.
            self.reveal(Word(spelling, self.path, "word"))
        closer = _CLOSERS.get(spelling[-1])
        if (
            closer
            and len(spelling) > 1
            and self.source.text.find(closer, self.source.position, self.source.line_end) >= 0
        ):
            self.note(*self.source.up_to(closer)[:2], Op.PARSED)
        elif not self.compiling and self.source is self.file:
            self.doubt_until = self.source.line_end
