"""What the user has set for a project."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from analyzer.diagnostics.diagnostic import Severity
from analyzer.language.words.dialects import DEFAULT_DIALECT, Target


@dataclass(frozen=True)
class Options:
    target: Target = field(default_factory=Target)
    entries: tuple[str, ...] = ()
    dialect_chosen: bool = False
    word_files: tuple[str, ...] = ()
    words: tuple[tuple[str, str, str], ...] = ()
    """The name, stack comment and description of each further word of the user's system."""
    preloaded: frozenset[str] = frozenset()
    """The files of the system's library that it starts with, whose words the tables have."""
    severities: Mapping[str, Severity | None] = field(default_factory=dict)
    strict: bool = False
    cell_bits_chosen: bool = False

    @property
    def indexed_dialect(self) -> str:
        return DEFAULT_DIALECT if self.target.system.typed else self.target.dialect
