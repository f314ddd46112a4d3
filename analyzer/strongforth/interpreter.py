"""StrongForth's text interpreter, as far as types decide it.

It chooses each overload and says in standard Forth what is to be run or compiled. The checker and the
runtime each supply the input and the dictionary; only the runtime acts on that Forth.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.language.limits import DEEPEST_STACK
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.strongforth.literals import read_literal
from analyzer.strongforth.overloading import Choice, Stack, attempt, refusal
from analyzer.strongforth.paths import Paths
from analyzer.strongforth.signatures import Name, Signature
from analyzer.strongforth.types import DOUBLE, TYPES, Basic, Type, ancestor, is_a
from analyzer.strongforth.words import Deed, Overload

_COMMENTS = ("(", "\\")
_ONLY_INTERPRETED = (Role.OPEN_TEST, Role.CLOSE_TEST, Role.TESTING)
_MOST_KNOWN = 8
_NEAR_THE_TOP = 4


class Store(NamedTuple):
    """Takes an item into a local or a value."""

    word: Overload


Code = str | int | float | bytes | Overload | Store | Deed
"""A phrase of standard Forth, a cell, a float, a string, a call, a store or a deed."""


@dataclass(eq=False)
class TypedDraft:
    """A colon definition while it is compiled."""

    word: Overload
    part: Overload
    """The word itself, or its `DOES>` part."""
    opener: Name
    paths: Paths
    stack: Stack = field(default_factory=Stack)
    at_head: bool = True
    """Whether a stack diagram here would be the signature."""
    locals: dict[str, Overload] = field(default_factory=dict)
    slots: int = 0
    has_locals: bool = False
    opaque: bool = False
    """Whether something in it may have compiled control words that were not seen."""


Handler = Callable[["TypedInterpreter", Choice], None]
ROLES: dict[Role, Handler] = {}
DEEDS: dict[str, Callable[[TypedInterpreter, Deed], None]] = {}


def role(*roles: Role) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        ROLES.update(dict.fromkeys(roles, handler))
        return handler

    return register


class TypedInterpreter(ABC):
    path = ""

    def __init__(self) -> None:
        self.top = Stack()
        """The types of interpreted code."""
        self.draft: TypedDraft | None = None
        self.compiling = False
        self.site = Name("")
        """The word of the input that is being interpreted or compiled."""
        self.previous: Overload | None = None
        self.known: list[object] = []
        """The values of the topmost items, where the words just before have shown them."""
        self.given: list[object] = []
        """Those that were known when the current word started."""
        self.test: Stack | None = None
        """The types under an open test."""

    # What the checker and the runtime supply.

    @abstractmethod
    def next_name(self, any_line: bool = False) -> Name: ...

    @abstractmethod
    def up_to(self, delimiter: str, any_line: bool = False) -> tuple[Name, bool]:
        """The text before a character, and whether that was there."""

    @abstractmethod
    def rest_of_line(self) -> str:
        """Without taking it."""

    @abstractmethod
    def base(self) -> int: ...

    @abstractmethod
    def newest(self, name: str) -> Overload | None: ...

    @abstractmethod
    def reveal(self, word: Overload) -> None: ...

    @abstractmethod
    def latest(self) -> Overload | None:
        """The last word defined, in a version that may be changed."""

    @abstractmethod
    def fault(self, code: str, message: str, place: Name | None = None) -> None:
        """The runtime throws. The checker reports it and goes on."""

    @abstractmethod
    def undefined(self, name: Name) -> None: ...

    @abstractmethod
    def execute(self, choice: Choice) -> None:
        """Runs a word that has no role, and with it the word's deeds."""

    @abstractmethod
    def act(self, role: Role, choice: Choice) -> None:
        """Does the part of a role that has nothing to do with types."""

    def imported(self, name: str) -> Overload | None:
        """The newest overload in another file of the workspace."""
        return None

    def note(self, place: Name, op: Op, word: Overload | None = None, value: object = None) -> None:  # noqa: B027
        """Records what a piece of the input is."""

    def named(self, word: Overload, place: Name) -> None:  # noqa: B027
        """A word is being defined. It gets whatever its category takes from the stack."""

    def link(self, word: Overload, meaning: Overload) -> None:  # noqa: B027
        """Makes an alias or a deferred word run another."""

    def run(self, *code: Code) -> None:  # noqa: B027
        pass

    def compile(self, *code: Code) -> None:  # noqa: B027
        pass

    # The stack of types.

    @property
    def stack(self) -> Stack:
        return self.draft.stack if self.draft and self.compiling else self.top

    @stack.setter
    def stack(self, stack: Stack) -> None:
        if self.draft and self.compiling:
            self.draft.stack = stack
        else:
            self.top = stack

    def lose(self) -> None:
        self.stack = self.stack.lost()

    def emit(self, *code: Code) -> None:
        (self.compile if self.compiling else self.run)(*code)

    def give(self, type_: Type, value: int | float) -> None:
        """A literal, now or when the definition runs."""
        self.stack = self.stack.changed(0, type_)
        self.known = [*self.given[-_MOST_KNOWN:], value]
        self.emit(*((value, int(value) >> 16) if ancestor(type_) == DOUBLE else (value,)))

    # The dictionary.

    def _family(self, name: str, newest: Overload | None, types: bool) -> Iterator[Overload]:
        family = newest.family() if newest else ()
        return (word for word in family if word.name == name and (word.category == "type") == types)

    def overloads(self, name: str) -> list[Overload]:
        return list(self._candidates(name))

    def _candidates(self, name: str) -> Iterator[Overload]:
        if self.draft and self.compiling and name in self.draft.locals:
            return iter([self.draft.locals[name]])
        return self._family(name, self.newest(name), types=False)

    def imported_overloads(self, name: str) -> list[Overload]:
        return [word for word in self._family(name, self.imported(name), types=False) if word.path]

    def own_type(self, name: str) -> Overload | None:
        return next(self._family(name, self.newest(name), types=True), None)

    def type_word(self, name: str) -> Overload | None:
        return self.own_type(name) or next(self._family(name, self.imported(name), types=True), None)

    def find_type(self, name: Name) -> Basic | None:
        word = self.type_word(name.text)
        if word:
            self.note(name, Op.MENTION, word)
        return word.basic if word else None

    def _stack_for(self, word: Overload) -> Stack:
        """An immediate word runs now, so it takes what interpreted code has left."""
        return self.top if word.immediate and not word.compile_only else self.stack

    def choose(self, words: Iterable[Overload]) -> Choice | None:
        """The newest that takes the stack."""
        return next(filter(None, (attempt(word, self._stack_for(word)) for word in words)), None)

    # Interpreting and compiling.

    def interpret(self, name: Name) -> None:
        self.site = name
        self.end_head(name.text)
        self.evaluate(name.text, name)
        if len(self.stack.items) + len(self.stack.parked) > DEEPEST_STACK:
            self.fault("not-checked", f"the stack holds more than {DEEPEST_STACK} items here")
            self.stack = self.stack._replace(items=(), parked=(), open=True)
            if self.draft:
                self.draft.opaque = True

    def end_head(self, following: str) -> None:
        """A definition with no stack diagram takes and leaves nothing."""
        if self.draft and self.draft.at_head and following not in _COMMENTS:
            self.declare(Signature())

    def evaluate(self, text: str, place: Name | None = None, meant: Sequence[Overload] = ()) -> None:
        """One word or number. With no place it comes from a macro, which knew the overloads in `meant`."""
        self.given, self.known = self.known, []
        choice = self.choose(self._candidates(text) if place else self._for_macro(text, meant))
        words = [choice.word] if choice else self.overloads(text) if place else self._for_macro(text, meant)
        if choice is None and (literal := read_literal(text, self.base())):
            if place:
                self.note(place, Op.LITERAL, None, literal)
            self.previous = None
            self.give(*literal)
            return
        if not words or (words[0].category != "local" and self._holds_foreign_type()):
            words = [*self.imported_overloads(text), *words]
            choice = self.choose(words)
        if words and words[0].compile_only and not self.compiling and not (choice and choice.word.path):
            choice = None
        if place:
            self.note(place, Op.CALL, choice.word if choice else words[0] if words else None, text)
        if choice:
            self.perform(choice)
            self.previous = choice.word
        elif words:
            self.refuse(words)
        else:
            self.undefined(place or self.site._replace(text=text))
            self.lose()

    def _holds_foreign_type(self) -> bool:
        """A type from another file brings that file's overloads. Otherwise they would only hide faults."""
        names = (basic.name for item in self.stack.items[-_NEAR_THE_TOP:] for basic in item)
        return any(name not in TYPES and self.own_type(name) is None for name in names)

    def _for_macro(self, name: str, meant: Sequence[Overload]) -> list[Overload]:
        """Later overloads count too, but not locals or later macros, which may have the same name."""
        later = (word for word in self._family(name, self.newest(name), types=False) if not word.immediate)
        return [*(word for word in later if word not in meant), *meant]

    def refuse(self, words: Sequence[Overload]) -> None:
        word = words[0]
        if word.compile_only and not self.compiling:
            self.fault("compile-only", f"`{word.name}` works only inside a definition")
            self.lose()
            return
        self.fault("no-overload", refusal(words, self._stack_for(word)))
        self.lose()
        if word.role:
            # Its name is still parsed, and its structure still opened.
            self.perform(Choice(word, None, self._stack_for(word).lost()))
        elif word.deeds and (word.immediate or not self.compiling):
            self.execute(Choice(word, None, self.top))

    def perform(self, choice: Choice) -> None:
        word = choice.word
        if word.not_run:
            self.act(Role.NOT_RUN, choice)
        if word.immediate and not word.compile_only:
            self.top = choice.after
        else:
            self.stack = choice.after
        if self.compiling and not word.immediate:
            self._compile(choice)
        elif word.role:
            ROLES[word.role](self, choice)
        else:
            self.execute(choice)
        if word.category == "constant" and word.held is not None:
            self.known = [*self.given[-_MOST_KNOWN:], word.held]

    def _compile(self, choice: Choice) -> None:
        assert self.draft is not None
        word = choice.word
        if word.role in _ONLY_INTERPRETED:
            self.fault("bad-declaration", f"`{word.name}` works only outside a definition")
        elif word.role and "compiled" not in word.tags:
            self.later(Deed("role", word, choice.taken or ()))
        elif word.role:
            ROLES[word.role](self, choice)
        else:
            self.remember(*word.deeds)
            self.compile_call(choice)

    def compile_call(self, choice: Choice) -> None:
        assert self.draft is not None
        word = choice.word
        if not word.counts_items or word.signature is None:
            self.compile(word)
            return
        # Types are gone when the code runs, so `DEPTH` is told how many items each caller holds.
        self.draft.part.counts_items = True
        held = len(choice.after.items) - len(word.signature.outputs)
        self.compile(held, "hide-items", word, -held, "hide-items")

    def later(self, deed: Deed) -> None:
        """Compiles something for this interpreter to do when the definition runs."""
        self.remember(deed)
        self.compile(deed)

    def remember(self, *deeds: Deed) -> None:
        assert self.draft is not None
        part = self.draft.part
        if deeds:
            part.deeds, part.acts = (*part.deeds, *deeds), True
            if self.draft.paths.control.stack or "returns" in part.tags:
                part.tags |= {"unsure"}

    def do(self, deed: Deed) -> None:
        DEEDS[deed.kind](self, deed)

    def declare(self, signature: Signature | None) -> None:
        """Gives the definition its signature, and so its body the first types."""
        draft = self.draft
        assert draft is not None
        last = signature.declared()[0][-1:] if signature else ()
        if signature and draft.part is not draft.word and not (last and is_a(last[0], "ADDRESS")):
            self.fault("bad-signature", "`DOES>` needs a signature whose last input is an address")
            signature = None
        draft.at_head, draft.part.signature = False, signature
        draft.stack = Stack(signature.declared()[0]) if signature else Stack(open=True)
