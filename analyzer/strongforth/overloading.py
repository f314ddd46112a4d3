"""The one logical stack of types, and the choice of an overload for it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzer.strongforth.signatures import Signature, may_fit
from analyzer.strongforth.types import Type, ancestor, fits, listed
from analyzer.strongforth.words import Overload

_MOST_CANDIDATES = 3
_MOST_SHOWN = 12
_applied = lru_cache(maxsize=4096)(Signature.applied)


class Parked(NamedTuple):
    """What `>R` or a counted loop holds."""

    type: Type
    is_loop: bool


class Stack(NamedTuple):
    items: tuple[Type, ...] = ()
    parked: tuple[Parked, ...] = ()
    open: bool = False
    """Whether unknown items lie under these, as after a fault."""
    dead: bool = False
    """Whether control never gets here, as after `EXIT`."""

    def __str__(self) -> str:
        text = listed(self.items[-_MOST_SHOWN:])
        return f"( ...{text[1:]}" if self.open or len(self.items) > _MOST_SHOWN else text

    def lost(self) -> "Stack":
        return self._replace(items=(), open=True)

    def changed(self, taken: int, *left: Type) -> "Stack":
        return self._replace(items=(*self.items[: max(len(self.items) - taken, 0)], *left))


class Choice(NamedTuple):
    word: Overload
    taken: tuple[Type, ...] | None
    """None where the stack is not known well enough."""
    after: Stack


def attempt(word: Overload, stack: Stack) -> Choice | None:
    """What the word does to the stack, unless it is sure not to take it."""
    signature = word.signature
    if signature is None:
        return Choice(word, None, stack.lost())
    count, there = len(signature.inputs), len(stack.items)
    if count > there:
        possible = stack.open and all(map(may_fit, stack.items[::-1], signature.inputs[::-1]))
        return Choice(word, None, stack.lost()) if possible else None
    taken = stack.items[there - count :]
    left = _applied(signature, taken)
    return None if left is None else Choice(word, taken, stack.changed(count, *left))


def refusal(words: Sequence[Overload], stack: Stack) -> str:
    """Says that none of the words takes the stack, and which come nearest."""
    name, held = words[0].name, f"the stack {stack}" if stack.items or stack.open else "an empty stack"
    ranked = sorted(words, key=lambda word: _distance(word.signature or Signature(), stack))
    nearest = list(dict.fromkeys(f"`{name} {word.signature}`" for word in ranked))
    if len(nearest) == 1:
        return f"{nearest[0]} does not take {held}"
    return f"no `{name}` takes {held}; the nearest are {', '.join(nearest[:_MOST_CANDIDATES])}"


def _distance(signature: Signature, stack: Stack) -> tuple[float, int]:
    """The share of the inputs that do not fit, then how far the others lie apart in the hierarchy."""
    wanted = signature.declared()[0]
    misses, steps = float(max(len(wanted) - len(stack.items), 0)), 0
    for item, type_ in zip(stack.items[::-1], wanted[::-1], strict=False):
        if not fits(item, type_):
            misses += 0.5 if ancestor(item) == ancestor(type_) else 1
        for there, basic in zip(item, type_, strict=False):
            steps += len({*there.line} ^ {*basic.line})
    return misses / max(len(wanted), 1), steps
