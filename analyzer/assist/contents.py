"""What a variable, a value, a buffer or a field holds, and where it is stored to."""

from typing import NamedTuple

from analyzer.checks.storage import settled, storage_of
from analyzer.inference.display import plural
from analyzer.language.text import Lines
from analyzer.language.words.word import Word
from analyzer.model.analysis import FileAnalysis
from analyzer.types import sorts
from analyzer.types.signature import AS_ADDRESS, AS_NUMBER, EXECUTE

_HOLDERS = frozenset(["variable", "value", "buffer", "create", "field", "array"])


class Store(NamedTuple):
    path: str
    line: int
    """Counted from 1."""
    by: str
    """The definition that it stands in. Empty outside any."""


class Contents(NamedTuple):
    sorts: int
    text: str
    """A sentence, such as "Holds an address."."""
    stores: list[Store]


def contents_of(analysis: FileAnalysis, word: Word) -> Contents | None:
    """This may read every file that names the word."""
    if word.category not in _HOLDERS or word.path is None or analysis.target.system.typed:
        return None
    storage = storage_of(analysis.context)
    layout, holdings = storage.layout(word.symbol), storage.anywhere(word.symbol)
    held = sorts.FLOAT if layout.floating else settled(holdings)
    stores = set()
    for file, form, start in holdings.places:
        offset = file.starts[file.forms.index(form)] + start - form.origin
        inside = (one.word.name for one in form.namings if one.routine and one.start <= start < one.end)
        stores.add(Store(file.path, Lines(file.text, file.path).position(offset)[0] + 1, next(inside, "")))
    size = f"Has {plural(layout.size, 'byte')}. " if layout.size and not layout.single else ""
    return Contents(held, size + _sentence(held, holdings.uses), sorted(stores))


def _sentence(held: int, uses: int) -> str:
    if held and not held & sorts.ANY:
        return "Holds only zero." if held == sorts.ZERO else f"Holds {sorts.described(held)}."
    ways = {AS_ADDRESS: "an address", EXECUTE: "an execution token", AS_NUMBER: "a number"}
    used = next((noun for way, noun in ways.items() if uses & way), "")
    return f"What it holds is not known{f', but is used as {used}' if used else ''}."
