"""The words that the workspace defines in C or assembler, as files that a program can take words from."""

from collections.abc import Callable

from analyzer.index.foreign import ForeignWord, foreign_words, may_define_words
from analyzer.index.scanner import Declaration
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.table import customary
from analyzer.language.words.word import Word
from analyzer.programs.sources import Sources, nearest_first
from analyzer.reader.draft import Naming
from analyzer.reader.form import Form
from analyzer.reader.imports import declared_word
from analyzer.reader.source_file import SourceFile


class ForeignWords:
    """Made when a name is first found nowhere else, as there may be megabytes to search."""

    def __init__(self, sources: Sources, read: Callable[[str], str | None]) -> None:
        self.texts = {path: read(path) or "" for path in sources.other_files() if may_define_words(path)}
        self._by_name: dict[str, dict[str, ForeignWord]] = {}
        self._found: dict[Word, ForeignWord] = {}
        for one in foreign_words(self.texts):
            self._by_name.setdefault(one.name.lower(), {}).setdefault(one.path, one)

    def find(self, name: str, user: str, target: Target) -> Word | None:
        if name not in self._by_name:
            return None
        one = self._by_name[name][nearest_first(self._by_name[name], user)[0]]
        # The comment of an immediate word does not tell what it compiles.
        declaration = Declaration(one.kind, "" if one.immediate else one.comment)
        word = declared_word(one.name, one.path, declaration, target, one.kind not in ("code", "defer"))
        if word.effect is None and not one.immediate and (row := customary(name)):
            word.effect = effect_of(row.notation, target.float_cells)
        self._found[word] = one
        return word

    def file_of(self, word: Word) -> SourceFile | None:
        """Its file, with nothing in it but the definition of this word."""
        if (one := self._found.get(word)) is None:
            return None
        file, form = SourceFile(one.path, self.texts[one.path]), Form(0)
        form.namings.append(Naming(word, one.start, one.start, one.end, one.end, remark=one.comment))
        file.forms, file.starts = [form], [0]
        return file
