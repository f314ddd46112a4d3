"""Words by name and by token, in their word lists."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from runtime.errors import Throw
from runtime.words import Word

_FIRST_XT = {True: 0x2000, False: 0x3F5A_7000}
"""With small cells, and with others, where it is unlike any usual number. Built-in words lie under it."""
FORTH_WORDLIST, ENVIRONMENT_WORDLIST, ROOT_WORDLIST = 1, 2, 3
_ROOT = frozenset(["forth", "forth-wordlist", "set-order", "order", "words"])


class _Entry(NamedTuple):
    wordlist: int
    key: str
    word: Word
    hidden: Word | None


class Dictionary:
    def __init__(self, builtin: Callable[[str], Word | None], mask: int, most_words: int) -> None:
        self.builtin = builtin
        self.words: list[Word] = []
        self.titles = {FORTH_WORDLIST: "Forth", ENVIRONMENT_WORDLIST: "environment", ROOT_WORDLIST: "Root"}
        self.wordlists: dict[int, dict[str, Word]] = {wid: {} for wid in self.titles}
        self.case_sensitive: set[int] = set()
        self.order = [FORTH_WORDLIST, FORTH_WORDLIST]
        self._entries: list[_Entry] = []
        self._first_xt = _FIRST_XT[mask <= 0xFFFF]
        self._most_words = min(most_words, mask - self._first_xt)
        self._mask = mask
        self.by_token: dict[int, Word] = {}

    def new_word(self, name: str, kind: str, run: Callable[[], object]) -> Word:
        if len(self.words) >= self._most_words:
            raise Throw(-8, "the dictionary is full")
        word = Word(name, kind, run, self._first_xt + len(self.words))
        self.by_token[word.xt] = word
        self.words.append(word)
        return word

    def new_built_in(self, name: str, run: Callable[[], object], number: int) -> Word:
        """Its token does not depend on when it is first asked for."""
        word = Word(name, "builtin", run, self._first_xt - 1 - number)
        self.by_token[word.xt] = word
        return word

    def saved(self) -> Callable[[], None]:
        """Gives what takes the dictionary back to the way that it is now."""
        words, entries, lists, order = len(self.words), len(self._entries), len(self.wordlists), self.order[:]

        def restore() -> None:
            while len(self._entries) > entries:
                self._hide_newest()
            while len(self.words) > words:
                del self.by_token[self.words.pop().xt]
            while len(self.wordlists) > lists:
                self.titles.pop(self.wordlists.popitem()[0], None)
            self.order = order

        return restore

    def new_wordlist(self) -> int:
        if len(self.wordlists) >= self._most_words:
            raise Throw(-8, "the dictionary is full")
        self.wordlists[len(self.wordlists) + 1] = {}
        return len(self.wordlists)

    def wordlist(self, wid: int) -> dict[str, Word]:
        if wid not in self.wordlists:
            raise Throw(-24, f"{wid} is not a word list")
        return self.wordlists[wid]

    def reveal(self, word: Word, wid: int) -> None:
        words, key = self.wordlist(wid), word.name if wid in self.case_sensitive else word.name.lower()
        if key and words.get(key) is not word:
            self._entries.append(_Entry(wid, key, word, words.get(key)))
            words[key] = word

    def forget(self, first: Word) -> None:
        """Takes out the names of this word and of all that were made after it."""
        while self._entries and self._entries[-1].word.nt >= first.nt:
            self._hide_newest()

    def _hide_newest(self) -> None:
        wid, key, _, hidden = self._entries.pop()
        del self.wordlists[wid][key]
        if hidden:
            self.wordlists[wid][key] = hidden

    def defined_in(self, wid: int) -> Iterator[Word]:
        """The newest first, with those whose names have been used again."""
        return (entry.word for entry in self._entries[::-1] if entry.wordlist == wid)

    def word_of(self, token: int) -> Word:
        if word := self.by_token.get(token & self._mask):
            return word
        raise Throw(-9, f"{token} is not an execution token")

    def search(self, name: str, wid: int) -> Word | None:
        key = name if wid in self.case_sensitive else name.lower()
        word = self.wordlists.get(wid, {}).get(key)
        if word or not (wid == FORTH_WORDLIST or (wid == ROOT_WORDLIST and key in _ROOT)):
            return word
        return self.builtin(key)

    def find(self, name: str) -> Word | None:
        last = None
        for wid in reversed(self.order):
            if wid != last and (word := self.search(name, wid)):
                return word
            last = wid
        return None
