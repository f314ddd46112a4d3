"""zeptoforth's `module::name` and `class->method`."""

from typing import Any, Protocol

from analyzer.language.address import Address
from analyzer.language.values import Xt
from analyzer.language.words.notation import effect_of
from analyzer.language.words.word import Word
from analyzer.language.words.wordlist import FORTH_WORDLIST, Wid
from analyzer.reader.environment import Key


class Names(Protocol):
    path: str

    def get(self, key: Key) -> Any: ...
    def find(self, name: str) -> Word | None: ...
    def search(self, name: str, wordlist: Wid, importing: bool = False) -> Word | None: ...


def module_named(path: str) -> Wid:
    name = path.rpartition("::")[2]
    return FORTH_WORDLIST if name == "forth" else Wid(name)


def follow(names: Names, path: str) -> Word | None:
    owner, arrow, method = path.rpartition("->")
    if arrow and owner.endswith(">") and method:
        if owner.endswith("<object>"):
            return Word(path, names.path, "word", effect_of("object --"))
        known = names.get(Address(f"{owner.rpartition('::')[2]}->{method}"))
        return known.word if isinstance(known, Xt) else names.find(method) or Word(path, names.path, "word")
    outer, _, name = path.rpartition("::")
    return names.search(name, module_named(outer), importing=True) if outer and name else None
