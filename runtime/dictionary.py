"""Words by name and by token, in their word lists."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from runtime.errors import Throw
from runtime.words import Word

FIRST_XT = 0x2000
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
        self._mask = mask
        self._most_words = min(most_words, mask - FIRST_XT)

    def new_word(self, name: str, kind: str, run: Callable[[], object]) -> Word:
        if len(self.words) >= self._most_words and kind != "builtin":
            raise Throw(-8, "the dictionary is full")
        word = Word(name, kind, run, FIRST_XT + len(self.words))
        self.words.append(word)
        return word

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
            wid, key, _, hidden = self._entries.pop()
            del self.wordlists[wid][key]
            if hidden:
                self.wordlists[wid][key] = hidden

    def defined_in(self, wid: int) -> Iterator[Word]:
        """The newest first, with those whose names have been used again."""
        return (entry.word for entry in self._entries[::-1] if entry.wordlist == wid)

    def word_of(self, token: int) -> Word:
        place = (token & self._mask) - FIRST_XT
        if place < 0 or place >= len(self.words):
            raise Throw(-9, f"{token} is not an execution token")
        return self.words[place]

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
