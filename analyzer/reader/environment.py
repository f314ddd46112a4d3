"""All that reading a form can depend on or change: the dictionary and the interpreter's registers.

Both live in one table, so that one comparison tells whether a form that was read before would read the
same again.
"""

from enum import Enum, auto
from typing import Any

from analyzer.language.address import Address
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid


class Register(Enum):
    BASE = auto()
    FETCHED_BASE = auto()
    """What `base @` gave last, and so what a `base !` of a value that was lost from view restores."""
    ORDER = auto()
    """The search order, with the first list searched at the end."""
    CURRENT = auto()
    LATEST = auto()
    STACKS = auto()
    TYPES = auto()
    """StrongForth's stack of types, and the values that are known on top of it."""
    NEXT_NAME = auto()
    BLOCK_FILE = auto()
    MODULES = auto()
    """For each open module, the order, current list and base to go back to."""
    LITERAL_IF = auto()
    """Whether the last `[if]` had a literal flag, so that its other arm is switched off for every system."""
    DEFINED_SINCE_LOSS = auto()
    """Whether a colon definition has come since the depth of the stack was last lost."""
    ITEMS_LOST = auto()
    """Whether items that a line had left for a later one were lost from view."""
    ORDER_UNKNOWN = auto()
    """Whether the search order has held a list that we could not identify."""
    NESTED_COMMENTS = auto()
    """Whether the program has defined a `(` that counts the parentheses inside it."""
    SUPPLIED = auto()
    """A file, and how many standard words it has defined, up to the few that show it to be a system's."""
    NAMES_UNKNOWN = auto()
    """Whether a file was missing, so that any name may have been defined."""

    __hash__ = object.__hash__


Key = str | Register | Address
"""A word's name in lower case, a register, or a cell of memory."""
_NO_WORDS: dict[str, Word] = {}


class Environment:
    def __init__(self, builtins: dict[str, Word]) -> None:
        self.builtins = builtins
        self.wordlists: dict[Wid, dict[str, Word]] = {FORTH_WORDLIST: {}}
        self._latest: dict[str, Word] = {}
        for path, word in builtins.items():
            if "::" in path:
                module, _, name = path.partition("::")
                self.wordlists.setdefault(Wid(module), {})[name] = self._latest[name] = word
        self.visible: dict[Any, Any] = {
            **builtins,
            Register.BASE: 10,
            Register.ORDER: (ROOT_WORDLIST, FORTH_WORDLIST, FORTH_WORDLIST),
            Register.CURRENT: FORTH_WORDLIST,
        }

    def copy(self) -> "Environment":
        other = Environment({})
        other.builtins, other.visible, other._latest = self.builtins, dict(self.visible), dict(self._latest)
        other.wordlists = {wid: dict(words) for wid, words in self.wordlists.items()}
        return other

    def add(self, name: str, word: Word, wordlist: Wid) -> None:
        self.wordlists.setdefault(wordlist, {})[name] = self._latest[name] = word
        order = self.visible[Register.ORDER]
        if order and order[-1] == wordlist:
            self.visible[name] = word
        elif found := self.find(name, order):
            self.visible[name] = found

    @property
    def first_searched(self) -> Wid | None:
        order: tuple[Wid, ...] = self.visible[Register.ORDER]
        return order[-1] if order else None

    def add_to_first_searched(self, words: dict[str, Word]) -> None:
        self.wordlists.setdefault(self.visible[Register.ORDER][-1], {}).update(words)
        self._latest.update(words)
        self.visible.update(words)

    def search(self, name: str, wordlist: Wid) -> Word | None:
        word = self.wordlists.get(wordlist, _NO_WORDS).get(name)
        return word or (self.builtins.get(name) if wordlist == FORTH_WORDLIST else None)

    def reorder(self, order: tuple[Wid, ...]) -> None:
        before = self.visible[Register.ORDER]
        self.visible[Register.ORDER] = order
        old, new = (list(dict.fromkeys(reversed(one))) for one in (before, order))
        if old == new:
            return
        if new[len(new) - len(old) :] == old:
            for wordlist in reversed(new[: len(new) - len(old)]):
                self.visible.update(self.builtins if wordlist == FORTH_WORDLIST else ())
                self.visible.update(self.wordlists.get(wordlist, ()))
            return
        kept = [wordlist for wordlist in old if wordlist in new]
        moved = {*old} ^ {*new} if kept == [w for w in new if w in old] else {*old, *new}
        # A name that only Forth has means the same in any order.
        moved = {*old, *new} - {FORTH_WORDLIST} if FORTH_WORDLIST in moved else moved
        names = set[str]().union(*(self.wordlists.get(wordlist, ()) for wordlist in moved))
        # As `find` does for one name.
        for wordlist in (*new, FORTH_WORDLIST):
            own = self.wordlists.get(wordlist, _NO_WORDS)
            for words in (own, self.builtins) if wordlist == FORTH_WORDLIST else (own,):
                if found := names and words.keys() & names:
                    self.visible.update(zip(found, map(words.__getitem__, found), strict=True))
                    names -= found
        for name in names:
            self.visible.pop(name, None)

    def find(self, name: str, order: tuple[Wid, ...]) -> Word | None:
        # Forth is searched last in any case: we may have misread the order, and a miss is the lesser harm.
        for wordlist in (*reversed(order), FORTH_WORDLIST):
            if word := self.search(name, wordlist):
                return word
        return None

    def hidden(self, name: str) -> Word | None:
        """The latest word of this name in any list, searched or not."""
        return self._latest.get(name)
