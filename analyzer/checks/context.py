"""All that a rule may know."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.programs.options import Options
from analyzer.reader.form import Form
from analyzer.reader.load import SourceFile


class Occurrence(NamedTuple):
    """A token that binds to a word."""

    file: SourceFile
    form: Form
    shift: int
    """What to add to the form's offsets to get those of the file."""
    token: Token


class Program(Protocol):
    """Questions about the whole project. No answer depends on which file was opened first."""

    def uses(self, word: Word) -> Iterable[Occurrence]:
        """Every token that binds to the word, in the order of paths and offsets."""

    def routine_of(self, word: Word) -> Routine | None:
        """The body of a colon definition, a `does>` part or a quotation."""


@dataclass(frozen=True)
class Context:
    file: SourceFile
    target: Target
    options: Options
    program: Program
