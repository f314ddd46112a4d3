"""The typed interpreter over a running Forth."""

from collections.abc import Callable
from functools import partial

from analyzer.strongforth import roles  # noqa: F401
from analyzer.strongforth.interpreter import Code, Store, TypedInterpreter
from analyzer.strongforth.overloading import Choice, Stack
from analyzer.strongforth.signatures import Name
from analyzer.strongforth.types import CELLS, FETCH, STORE, Basic, Type, ancestor, spelled
from analyzer.strongforth.words import Deed, Overload, builtins, library_has
from runtime.compiler.definition import Definition
from runtime.errors import Throw
from runtime.forth import Forth
from runtime.memory import BASE, STATE, TO_IN
from runtime.strongforth.helpers import State
from runtime.strongforth.library import Library, refuse
from runtime.strongforth.tester import TypedTester
from runtime.words import Word
from runtime.wordsets import compiling, local_names

_THROWS = {
    "no-overload": -12,
    "signature-mismatch": -12,
    "path-mismatch": -22,
    "unbalanced-control": -22,
    "return-stack": -25,
    "loop-index": -26,
    "compile-only": -14,
    "not-run": -21,
    "not-checked": -3,
    "unclosed-comment": -39,
}
_BAD_NAME = -32
_AS_IN_STANDARD_FORTH = ("parse", "parse-name", "include", "require", "[if]", "[else]", "[then]", "testing")


class Runner(TypedInterpreter):
    def __init__(self, forth: Forth, tester: TypedTester) -> None:
        super().__init__()
        self.forth = forth
        self.tester = tester
        self.library = Library(forth)
        self.dictionary: dict[str, Overload] = {}
        self.overload_of: dict[Word, Overload] = {}
        self._latest: Overload | None = None
        self._links: dict[Overload, Word] = {}

    # The input.

    def next_name(self, any_line: bool = False) -> Name:
        return Name(self.forth.interpreter.next_name(any_line))

    def up_to(self, delimiter: str, any_line: bool = False) -> tuple[Name, bool]:
        interpreter, lines = self.forth.interpreter, []
        if delimiter == "\n":
            return Name(interpreter.text(interpreter.parse_line())), False
        while True:
            start, length = span = interpreter.parse(ord(delimiter))
            lines.append(interpreter.text(span))
            closed = start + length < interpreter.input.address + interpreter.input.length
            if closed or not (any_line and interpreter.next_line()):
                return Name("\n".join(lines)), closed

    def rest_of_line(self) -> str:
        used = self.forth.fetch(TO_IN)
        text = self.forth.interpreter.text(self.forth.interpreter.parse_line())
        self.forth.store(TO_IN, used)
        return text

    def base(self) -> int:
        return self.forth.fetch(BASE)

    def fault(self, code: str, message: str, place: Name | None = None) -> None:
        if code != "unclosed-string":
            raise Throw(_THROWS.get(code, _BAD_NAME), message)

    def undefined(self, name: Name) -> None:
        newest = self.newest(name.text)
        others = [word.name for word in newest.family() if word.name != name.text] if newest else []
        hint = f", as case matters here; did you mean `{others[0]}`?" if others else ""
        raise Throw(
            -13, f"`{name.text}` is {'a type, not a word' if newest and not others else 'not defined'}{hint}"
        )

    # The dictionary.

    def newest(self, name: str) -> Overload | None:
        word = self.dictionary.get(name.lower()) or builtins().get(name.lower())
        return word if isinstance(word, Overload) else None

    def every_word(self) -> list[Overload]:
        names = dict.fromkeys([*reversed(self.dictionary), *builtins()])
        return [word for newest in map(self.newest, names) if newest for word in newest.family()]

    def reveal(self, word: Overload) -> None:
        word.older = self.newest(word.name)
        self.dictionary[word.name.lower()] = word

    def latest(self) -> Overload | None:
        return self._latest

    def named(self, word: Overload, place: Name) -> None:
        forth, category = self.forth, word.category
        if category in ("variable", "constant", "value", "create"):
            made = self._with_data(word)
        else:
            made = compiling.named(forth, category, word.name)
        if category == "colon":
            forth.definition, self.library.control = Definition(made, 0), []
        elif category == "marker":
            made.run = partial(self._forget, dict(self.dictionary), forth.here)
        elif category in ("defer", "alias"):
            made.run = partial(self._follow, word)
        self.library.words[word], self.overload_of[made], self._latest = made, word, word

    def _with_data(self, word: Overload) -> Word:
        """The standard word of the same name does the work, for the size of the item."""
        forth, category = self.forth, word.category
        item = word.signature.declared()[1][0][category == "variable" :] if word.signature else ()
        prefix = ("f", "", "2")[CELLS[ancestor(item)]] if item else ""
        forth.next_name = word.name
        forth.builtin(prefix + category).run()
        assert forth.latest is not None
        made = forth.latest
        if category == "variable":
            self.run(made.body or 0, STORE[ancestor(item)])
        return made

    def link(self, word: Overload, meaning: Overload) -> None:
        self._links[word] = self.library.word_of(meaning)
        if word.category == "alias":
            self.library.words[word] = self._links[word]

    def _follow(self, word: Overload) -> None:
        if word not in self._links:
            raise Throw(-21, f"the deferred word `{word.name}` has not been set")
        self._links[word].run()

    def _forget(self, dictionary: dict[str, Overload], here: int) -> None:
        self.dictionary = dict(dictionary)
        self.forth.allot(here - self.forth.here)

    # Running and compiling.

    def execute(self, choice: Choice) -> None:
        outputs = len(choice.word.signature.outputs) if choice.word.signature else 0
        self.forth.part(State).hidden_items = len(self.top.items) - outputs
        self.library.word_of(choice.word).run()

    def run(self, *code: Code) -> None:
        forth = self.forth
        for one in code:
            if isinstance(one, str):
                self.library.run(one)
            elif isinstance(one, Overload):
                self.library.word_of(one).run()
            elif isinstance(one, Store):
                self.run(self._address(one.word), STORE[_size(one.word)])
            elif isinstance(one, bytes):
                forth.push_text(one.decode("utf-8", "surrogateescape"))
            elif isinstance(one, float):
                forth.push_float(one)
            elif isinstance(one, int):
                forth.push(one)

    def compile(self, *code: Code) -> None:
        forth, interpreter = self.forth, self.forth.interpreter
        for one in code:
            if isinstance(one, str):
                self.library.compile(one)
            elif isinstance(one, Deed):
                compiling.compile_action(forth, partial(self.do, one))
            elif isinstance(one, Store) and one.word.category == "local":
                local_names.take_local(compiling.current(forth), *self._local(one.word))
            elif isinstance(one, Store):
                self.compile(self._address(one.word), STORE[_size(one.word)])
            elif isinstance(one, Overload) and one.category == "local":
                interpreter.compile_local(compiling.current(forth), *self._local(one))
            elif isinstance(one, Overload) and one.category == "value":
                self.compile(self._address(one), FETCH[_size(one)])
            elif isinstance(one, Overload):
                interpreter.compile(self.library.word_of(one))
            elif isinstance(one, bytes):
                interpreter.compile_literal(forth.keep(one), len(one))
            else:
                interpreter.compile_literal(one)

    def _address(self, value: Overload) -> int:
        return self.forth.part(State).precision if value.native else self.library.word_of(value).body or 0

    def _local(self, word: Overload) -> tuple[str, int]:
        assert self.draft is not None and isinstance(word.held, int)
        compiling.current(self.forth).part.local_count = self.draft.slots
        return ("f", "1", "2")[CELLS[_size(word)]], word.held

    def act(self, role: str, choice: Choice) -> None:
        if role in _AS_IN_STANDARD_FORTH:
            self.forth.builtin(role).run()
        elif role == "base":
            self.run(choice.word)
        else:
            _ACTS[role](self, choice)

    def start_afresh(self) -> None:
        self.top, self.draft, self.compiling, self.known = Stack(), None, False, []

    def sync_state(self) -> None:
        self.forth.store(STATE, -self.compiling)


def _size(word: Overload) -> Basic:
    """Of what a local or a value holds."""
    assert word.signature is not None
    return ancestor(word.signature.declared()[1][0])


def _not_run(runner: Runner, choice: Choice) -> None:
    """A definition may hold such a word, so long as its types are known and it is not run."""
    word = choice.word
    if not runner.compiling or word.immediate or word.signature is None or word.role:
        refuse(word)


def _end_part(name: str, runner: Runner, choice: Choice) -> None:
    forth = runner.forth
    # The types have shown the control words to be in balance, whatever a program keeps on the stack.
    compiling.current(forth).depth = len(forth.cells)
    forth.builtin(name).run()


def _list_words(runner: Runner, choice: Choice) -> None:
    name = runner.next_name().text
    for word in runner.every_word():
        if word.name == name or not name:
            runner.forth.say(f"{word.name} {word.effect_text}\n")


def _show_types(runner: Runner, choice: Choice) -> None:
    runner.forth.say("".join(f"{spelled(item)} " for item in runner.stack.items))


def _load_blocks(runner: Runner, choice: Choice) -> None:
    if not library_has(runner.forth.take(2)):
        raise Throw(-21, "`THRU` knows only the blocks of StrongForth's own library")


def _results(choice: Choice) -> tuple[Type, ...]:
    return choice.taken or ()


_ACTS: dict[str, Callable[[Runner, Choice], None]] = {
    "not-run": _not_run,
    ";": partial(_end_part, ";"),
    "does>": partial(_end_part, "does>"),
    "words": _list_words,
    ".s": _show_types,
    "thru": _load_blocks,
    "t{": lambda runner, choice: runner.tester.open(),
    "->": lambda runner, choice: runner.tester.end_code(_results(choice)),
    "}t": lambda runner, choice: runner.tester.end_results(_results(choice)),
}
