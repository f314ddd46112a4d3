"""All that a rule may know."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from analyzer.index.files import FileIndex
from analyzer.index.workspace import MadeUp
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.language.words.word import Word
from analyzer.programs.detection import System
from analyzer.programs.options import Options
from analyzer.reader.form import Form
from analyzer.reader.source_file import SourceFile


class Occurrence(NamedTuple):
    """A token that binds to a word."""

    file: SourceFile
    form: Form
    shift: int
    """What to add to the form's offsets to get those of the file."""
    token: Token


class Program(Protocol):
    """Questions about the whole project. No answer depends on which file was opened first."""

    memo: dict[Any, Any]
    """For what rules have worked out about the whole project. Any change empties it."""

    def uses(self, word: Word) -> Iterable[Occurrence]:
        """Every token that binds to the word, in the order of paths and offsets."""

    def routine_of(self, word: Word) -> Routine | None:
        """The body of a colon definition, a `does>` part or a quotation."""

    def home_of(self, word: Word) -> SourceFile | None:
        """The file that defines the word, as it was read for that word."""

    def mentioning(self, name: str, home: str | None = None) -> list[str]:
        """The files in whose code a name stands, without reading them."""

    def has_file(self, path: str) -> bool:
        """Whether it is Forth source of the project, as the home of a word need not be."""

    def is_at_hand(self, path: str, user: str) -> bool:
        """Whether a file is in the user's program, or can be read without a large one."""

    def read_before(self, path: str) -> dict[str, SourceFile]:
        """The files that had ended when this one did, as they were read for it. This reads nothing more."""

    def file_at(self, path: str) -> SourceFile:
        """As it is checked. This may read the files that are loaded before it."""

    def index_of(self, path: str) -> FileIndex: ...

    def names_around(self, path: str) -> set[str]:
        """All that the file's program and its suppliers seem to define."""

    def defined_in_program(self, name: str, path: str) -> list[str]:
        """The files of the program that seem to define a name, in load order."""

    def definers(self, name: str, path: str) -> list[str]:
        """The other files that seem to define a name, the nearest first."""

    def lacked_names(self) -> Mapping[str, Sequence[str]]:
        """The names in definitions that no file defines, each with the files that use it."""

    def sign_of_other_system(self, path: str, dialect: str) -> str:
        """What shows that the files around this one are for a system with no table, if anything does."""

    def first_incomplete(self) -> str | None:
        """In the order of paths, the first file with an include that leads nowhere."""

    def paths(self) -> list[str]:
        """The Forth files of the workspace, and all that they include."""

    def origin_of(self, name: str) -> MadeUp | None: ...

    def namesakes_beside(self, path: str) -> list[str]:
        """The files of the same name in the folders beside its own, itself included."""

    def program_of(self, path: str) -> Sequence[str]:
        """The paths of the program's files, in load order."""


@dataclass(frozen=True, eq=False)
class Context:
    file: SourceFile
    target: Target
    options: Options
    program: Program
    system: System
