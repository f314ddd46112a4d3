"""The words that a program takes from files that it does not include. All of those have been read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from analyzer.index.scanner import Declaration
from analyzer.inference import readings
from analyzer.language.syntax.comments import read_comments
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import CHILD_EFFECTS, effect_of
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, ROOT_WORDLIST, Wid
from analyzer.programs.dependencies import Needs
from analyzer.reader.source_file import SourceFile


@dataclass(slots=True)
class Imports:
    needs: Mapping[str, Needs]
    suppliers: Mapping[str, SourceFile]
    """A planned supplier is absent where it needs this program in turn, and comes second."""
    declared: Callable[[str, str], Word | None] = field(compare=False)
    """From the index alone, for a name and the file that uses it."""
    asked: dict[tuple[str, str], Word | None] = field(default_factory=dict, compare=False)

    def find(self, name: str, path: str, wordlists: Sequence[Wid]) -> Word | None:
        needs = self.needs.get(path)
        files = [self.suppliers.get(one) for one in needs.suppliers.get(name, ())] if needs else ()
        offers = [file.exports[name] for file in files if file and name in file.exports]
        for wordlist in wordlists:
            if wordlist not in (FORTH_WORDLIST, ROOT_WORDLIST):
                for words in offers:
                    if wordlist in words:
                        return words[wordlist]
        if offers:
            return offers[0].get(FORTH_WORDLIST) or [*offers[0].values()][-1]
        if (name, path) not in self.asked:
            self.asked[name, path] = self.declared(name, path)
        return self.asked[name, path]

    def still_declared(self) -> bool:
        return all(self.declared(*key) is word for key, word in self.asked.items())

    def overrides(self, path: str, builtins: Mapping[str, Word]) -> Iterator[tuple[str, Word]]:
        """A sibling that a file depends on has been loaded before it, and so hides built-in words."""
        needs = self.needs.get(path)
        for name, supplier in sorted(needs.overrides.items()) if needs else ():
            file = self.suppliers.get(supplier)
            if file and name in builtins and (word := file.exports.get(name, {}).get(FORTH_WORDLIST)):
                builtin = builtins[name]
                followed = word.effect is not None and not (builtin.role or builtin.acts or builtin.immediate)
                yield name, word if followed or word.native else _standing_for(word, builtin)


@lru_cache(maxsize=1024)
def _standing_for(word: Word, builtin: Word) -> Word:
    """A kernel's own version of a well-known word does what that word does."""
    version = word.copy()
    version.behave_as(builtin)
    return version


@lru_cache(maxsize=65536)
def declared_word(
    name: str, path: str, declaration: Declaration, target: Target, trusted: bool = False
) -> Word:
    """The word as its defining word or its comment shows it."""
    word = Word(name, path, "word")
    word.trusted = trusted
    if notation := CHILD_EFFECTS.get(declaration.kind):
        word.effect = effect_of(notation, target.float_cells)
    elif '"' not in declaration.comment and (comment := read_comments((declaration.comment,))):
        effect = readings.declared(comment, target)
        word.effect = effect if effect and effect.counts else None
    return word
