"""A word as the dictionary holds it: the summary that its users depend on."""

from __future__ import annotations

import copy
from functools import cache, cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from analyzer.language.effect import Effect, Outcome, Slot
from analyzer.language.words.dialects import Target
from analyzer.language.words.notation import effect_of
from analyzer.language.words.roles import ACTING, DEFINING, Role
from analyzer.language.words.table import Row, rows
from analyzer.language.words.wordlist import Wid

if TYPE_CHECKING:
    from analyzer.language.address import Address
    from analyzer.language.flow.compiled import Compiled
    from analyzer.language.syntax.comments import StackComment


class Word:
    row: Row | None = None
    description = ""
    immediate = False
    compile_only = False
    native = False
    """Whether it means what a built-in word means, as a synonym of one does."""
    model = ""
    """Forth that does to the stacks what it does, where a plain effect cannot say that."""
    role = Role.NONE
    primitive = ""
    """The built-in word that this one is, under any name."""
    actions: tuple[str, ...] = ()
    """Its table's `parse`, `skip`, `define` and `compiles` tags."""
    acts = False
    """Whether running it changes the input, the dictionary or the definition being compiled."""
    defines = False
    parses = False
    dispatches = False
    """Whether it ends by running a token that it has looked up, as a selector or a vector does."""
    sends_messages = False
    """Whether it passes what lies under its inputs to a selector of no known effect."""
    counts_items = False
    """Whether it tells how deep a stack is, so that its users may take what they find."""
    body: Compiled[Any] | None = None
    """Kept only where users depend on more than the effect: macros, defining words, takers of an xt."""
    value: Address | Wid | None = None
    """What a defined word holds: the address given to its `does>` part, or a vocabulary's word list."""
    initial: object = None
    """What a value starts with, for files that use it without loading it."""
    trusted = True
    """False where the effect rests on a comment that is doubtful, so users may not be blamed for it."""
    body_effect: Effect | None = None
    """The effect to try instead, where it is not trusted."""
    declaration = ""
    """The stack comment that says more than `effect` can."""
    comment: StackComment | None = None
    """That of a colon definition, whose types bind its callers under `strict`."""
    behaviour: Word | None = None
    """The word whose code it runs, if it is a synonym or was made by `does>`."""
    signature: Any = None
    """What `analyzer.types` has found of it, once asked."""
    effect: Effect | None
    _first: Word | None = None

    def __init__(self, name: str, path: str | None, category: str, effect: Effect | None = None) -> None:
        self.name = name
        self.path = path
        self.category = category
        self.effect = effect

    def __repr__(self) -> str:
        return f"<{self.category} {self.name}>"

    @property
    def symbol(self) -> Word:
        """The same for every version of one definition, such as before and after `immediate`."""
        return self._first or self

    @symbol.setter
    def symbol(self, first: Word) -> None:
        self._first = first

    @property
    def effect_text(self) -> str:
        return self.declaration or (str(self.effect) if self.effect else "( ? )")

    def copy(self) -> Word:
        version = copy.copy(self)
        version.symbol, version.signature = self.symbol, None
        return version

    def behave_as(self, other: Word) -> None:
        """Takes on everything but the name, as a synonym does."""
        for field in _MEANING:
            setattr(self, field, getattr(other, field))
        self.behaviour, self.signature = other.behaviour or other, None

    def means_the_same(self, other: Word) -> bool:
        """Whether code that was read with one of the two would be read alike with the other."""
        return (self.name, self.category) == (other.name, other.category) and all(
            getattr(self, field) == getattr(other, field) for field in _MEANING
        )


_MEANING = """
    effect immediate compile_only native model role primitive actions acts defines parses counts_items body
    dispatches sends_messages value initial trusted body_effect declaration comment
""".split()


class Builtin(Word):
    """A row of a word table. Its effect is read when it is first needed."""

    row: Row
    native = True

    def __init__(self, row: Row, float_cells: int) -> None:
        self.name = self.primitive = row.name
        if row.name == "not":
            self.primitive = "0=" if row.notation.endswith("flag") else "invert"
        self.path = None
        self.category = "builtin"
        self.row = row
        self._float_cells = float_cells
        if row.model:
            self.model, self.role = row.model, Role.MODEL
        for tag in row.behaviour.split():
            if tag == "immediate":
                self.immediate = True
            elif tag == "compile-only":
                self.compile_only = True
            elif tag.startswith("role:"):
                self.role = Role(tag.removeprefix("role:"))
            elif tag == "module":
                self.effect = Effect(outcomes=(Outcome((Slot("wid", value=Wid(row.name)),)),))
            elif tag not in ("hallmark", "instruction"):
                self.actions += (tag,)
        self.counts_items = row.name in ("depth", "fdepth")
        self.defines = "define:" in row.behaviour or self.role in DEFINING
        self.parses = '"' in row.notation or self.role in (Role.PARSE, Role.WORD, Role.PARSE_NAME)
        self.acts = bool(self.actions) or self.role in ACTING

    @cached_property
    def effect(self) -> Effect | None:  # type: ignore[override]
        return effect_of(self.row.notation, self._float_cells)

    @property
    def effect_text(self) -> str:
        effect = effect_of(self.row.notation)
        if effect and effect.has_floats and not self._float_cells:
            return str(effect)
        return f"( {self.row.notation.replace(' ; R:', ' ) ( R:')} )"


@cache
def builtins(target: Target) -> dict[str, Word]:
    return {name: Builtin(row, target.float_cells) for name, row in rows(target.dialect).items()}


@lru_cache(maxsize=1024)
def chip_variable(name: str) -> Word:
    word = Word(name, None, "builtin", effect_of("-- a-addr"))
    word.description = "A variable that only some chips have."
    return word


def model_of(word: Word, target: Target) -> list[Word]:
    """The steps of a word that its table describes in Forth."""
    known = builtins(target._replace(dialect="gforth"))
    return [known[name] for name in word.model.split()]
