"""The dictionary and the input as one form sees them, with a record of all that it has depended on."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.diagnostics.look_alikes import look_alike
from analyzer.inference.routine import Colon
from analyzer.language.effect import Effect, Slot
from analyzer.language.source import Source
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word, builtins
from analyzer.language.words.wordlist import Wid
from analyzer.reader import module_paths
from analyzer.reader.deferred import Deferred
from analyzer.reader.draft import Draft, Naming
from analyzer.reader.environment import Environment, Key, Register
from analyzer.reader.form import Form, Header

_CLASSES: dict[str, type[Word]] = {"colon": Colon, "defer": Deferred}


class Inclusion(NamedTuple):
    path: str | None
    seen: bool = True
    """False where the file's words stay unknown."""
    code: str = ""
    message: str = ""
    help: str = ""
    passed_over: bool = False
    """Whether it was not read as none of its words are needed. It may still have left items."""


class Loader(Protocol):
    """What a reader needs of the load that it is part of."""

    target: Target
    environment: Environment

    def literal(self, text: str, base: int) -> tuple[Slot, ...] | None: ...
    def imported(self, name: str, path: str, wordlists: Sequence[Wid] = ()) -> Word | None: ...
    def resolve(self, name: str, including: str, uploaded: bool = False) -> str | None: ...
    def text_of(self, path: str) -> str | None: ...
    def read_blocks(self, path: str, numbers: Iterable[int]) -> None: ...
    def include(
        self, name: str, including: str, once: bool, uploaded: bool, before: Callable[[], None]
    ) -> Inclusion: ...


class ReaderState:
    def __init__(self, load: Loader, path: str, source: Source) -> None:
        self.load = load
        self.environment = load.environment
        self.target = load.target
        self.path = path
        self.file = self.source = source
        self.form = Form(source.position)
        self.tokens, self.namings = self.form.tokens, self.form.namings
        self.draft: Draft | None = None
        self.compiling = False
        self.changes = 0
        """How often a register or a cell of memory has been given another value."""
        self.depth = 0
        """How many of the user's words are being followed at once."""
        self.site = Token(0, 0, Op.CALL)
        """The word in the file that is being interpreted or compiled."""
        self.open_test: list[Any] = []
        """The lexemes of the test that is being read."""
        self.doubt_until = -1
        """Up to here the text may be the input of a word that we could not follow."""
        self.fresh: dict[Word, int] = {}
        """The words made by this form, each with the place of its header, or -1 before it has one."""

    # Registers and memory.

    def get(self, key: Key) -> Any:
        value = self.environment.visible.get(key)
        if key not in self.form.writes:
            self.form.reads.setdefault(key, value)
        return value

    def set(self, key: Key, value: Any) -> None:
        visible = self.environment.visible
        self.changes += visible.get(key) != value
        visible[key] = self.form.writes[key] = value

    def forbid_replay(self) -> None:
        self.form.reusable = False

    def looked_ahead(self) -> None:
        self.form.looks_ahead = True

    # The dictionary.

    def latest(self) -> Word | None:
        word: Word | None = self.get(Register.LATEST)
        return word

    def builtin(self, name: str) -> Word | None:
        return self.environment.builtins.get(name)

    def find(self, name: str) -> Word | None:
        """The word that a name means here. Failing that, one that the plan imports."""
        name = name.lower()
        word: Word | None = (self.draft.locals.get(name) if self.draft else None) or self.get(name)
        if word is None and ("::" in name or ">->" in name) and self.builtin("begin-module"):
            return module_paths.follow(self, name)
        if word is None and self.get(Register.ORDER_UNKNOWN):
            self.form.searches[name, None] = word = self.environment.hidden(name)
            if word and word.path is None:
                # A sibling's word is likelier than one in a module of the system that may not be open.
                return self.imported(name) or word
        return word or self.imported(name)

    def search(self, name: str, wordlist: Wid, importing: bool = False) -> Word | None:
        self.form.searches[name, wordlist] = word = self.environment.search(name, wordlist)
        if word is None and importing:
            self.form.imported_from[name, wordlist] = word = self.load.imported(name, self.path, (wordlist,))
        return word

    def reorder(self, order: tuple[Wid, ...]) -> None:
        self.form.leave_order(self.get(Register.ORDER), self.fresh)
        self.environment.reorder(order)
        self.form.writes[Register.ORDER] = order

    def extension(self, token: Token, name: str) -> Word | None:
        """In a standard program, a word that only some systems have. It is read as gforth has it."""
        if self.target.dialect != "forth2012":
            return None
        word = builtins(self.target._replace(dialect="gforth")).get(name.lower())
        if word and not self.get(Register.NAMES_UNKNOWN) and self.in_file:
            self.report("non-portable", token, f"`{word.name}` is not in Forth 2012, so some systems lack it")
        return word

    def imported(self, name: str) -> Word | None:
        self.form.imported[name] = word = self.load.imported(name, self.path)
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
            self.get(Register.ORDER)  # In another order, the rest of the form might find it.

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
            self.set(Register.NEXT_NAME, None)
            token = next((t for t in reversed(self.tokens) if t.value == name), self.site)
        else:
            # After an unknown word, a defining word at the end of the line may be only that word's input.
            token = self.parse_name(Op.NAME, any_line=not self.depth and self.site.start > self.doubt_until)
            name = token.value
        if self.in_file and not name.isascii() and len(name.split()) > 1:
            # A blank that is none has joined the name to the next word.
            self.form.diagnostics += filter(None, [look_alike(name, token.start)])
            self.doubt_until, name = self.source.line_end, name.split()[0]
        word = _CLASSES.get(category, Word)(name, self.path, category)
        naming = Naming(word, self.site.start, token.start, token.end, token.end)
        if name:
            self.namings.append(naming)
            if token is not self.site:
                token.word, token.op = word, Op.NAME
        self.make_latest(word)
        return naming

    def make_latest(self, word: Word) -> None:
        self.fresh.setdefault(word, -1)
        self.set(Register.LATEST, word)

    def amend(self, word: Word) -> Word:
        """A version of the word that may be changed, as `immediate` changes one."""
        if word in self.fresh:
            return word
        version, name = word.copy(), word.name.lower()
        wordlists = self.environment.wordlists.items()
        home = next((wid for wid, words in wordlists if words.get(name) is word), None)
        if home is None:
            self.forbid_replay()
        else:
            self.form.searches[name, home] = word
            self.reveal(version, home)
        if self.latest() is word:
            self.set(Register.LATEST, version)
        return version

    # The input.

    @property
    def in_file(self) -> bool:
        """False while a string is being evaluated."""
        return self.source is self.file

    def doubt_line(self) -> None:
        self.doubt_until = self.file.line_end

    def note(self, start: int, end: int, op: Op, word: Word | None = None, value: object = None) -> Token:
        """Records what a span of the input is. Text that is only evaluated has the span of its site."""
        if self.source is not self.file:
            return Token(self.site.start, self.site.end, op, word, value)
        token = Token(start, end, op, word, value, not self.compiling)
        if end > start:
            self.tokens.append(token)
        return token

    def parse_name(self, op: Op = Op.PARSED, any_line: bool = False) -> Token:
        start, end = self.source.name(any_line)
        return self.note(start, end, op, None, self.source.text[start:end])

    def put_back(self, token: Token) -> None:
        """Undoes the parsing of the latest name."""
        if self.tokens and self.tokens[-1] is token:
            self.tokens.pop()
        if token.value:
            self.source.position = self.source.text.rindex(token.value, 0, self.source.position) - 1

    def mention(self) -> Word | None:
        """Reads the name of an existing word."""
        token = self.parse_name(Op.MENTION, any_line=not self.depth)
        token.word = (self.find(token.value) or self.extension(token, token.value)) if token.value else None
        if token.word is None and token.value:
            if self.in_file and (found := look_alike(token.value, token.start)):
                self.add_diagnostic(found)
            else:
                self.undefined(token)
        return token.word

    # Faults.

    def undefined(self, token: Token) -> None:
        if self.in_file and token.start > self.doubt_until:
            self.form.undefined.append(token)
            self.form.names_unknown = bool(self.get(Register.NAMES_UNKNOWN))

    def report(self, code: str, token: Token, message: str, help: str = "") -> None:
        self.add_diagnostic(diagnostic(code, token.start, token.end, message, help=help))

    def add_diagnostic(self, found: Diagnostic) -> None:
        self.form.diagnostics.append(found)
