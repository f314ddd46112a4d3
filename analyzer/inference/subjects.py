"""What a stack comment may be about, where it does not fit the body as it stands."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol

from analyzer.language.effect import Counts, Effect
from analyzer.language.syntax.comments import StackComment
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.word import Word

_ON_PAIRS = re.compile(r"2[@!]|u?d[-+.<=*].*|ds\*|m[+*].*|[sfu]m/.*|s>d|d>[sf]")


class Commented(Protocol):
    ops: list[Token]
    child: Word | None
    acts: bool

    @property
    def locals_taken(self) -> int: ...


def other_subjects(comment: StackComment, found: Effect, routine: Commented) -> Iterator[Counts | None]:
    """The counts that the comment would then state. None stands for any."""
    counts = found.counts
    if counts is None:
        return
    if routine.locals_taken:
        # It stands after the locals, and is about what is left.
        yield counts._replace(cells_in=max(counts.cells_in - routine.locals_taken, 0))
    if routine.acts:
        # It names parsed input as if that were on the stack, or gives the effect of the word that is defined.
        yield from (counts._replace(cells_in=counts.cells_in + names) for names in (1, 2))
        yield from (counts._replace(cells_out=counts.cells_out + 1), Counts(0, 1, 0, 0))
    if routine.child:
        made = routine.child.effect.counts if routine.child.effect else None
        yield made
        yield made and counts._replace(cells_out=made.cells_out, floats_out=made.floats_out)
    yield from _in_wider_items(comment, counts, [op.word for op in routine.ops if op.word and op.word.effect])


def _in_wider_items(comment: StackComment, counts: Counts, used: list[Word]) -> Iterator[Counts]:
    """The counts as the comment has them, if the body shows that its names stand for pairs."""
    floating = [word for word in used if word.effect and word.effect.has_floats]
    if floating and not any(word.native for word in floating) and not (counts[2] % 2 or counts[3] % 2):
        yield counts._replace(floats_in=counts.floats_in // 2, floats_out=counts.floats_out // 2)
    if any(_names_pairs(word.effect) for word in floating if word.effect):
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2)
        yield counts._replace(floats_out=(counts.floats_out + 1) // 2)
        yield counts._replace(floats_in=(counts.floats_in + 1) // 2, floats_out=(counts.floats_out + 1) // 2)
    if comment.diagrams and any(_ON_PAIRS.fullmatch(word.primitive) for word in used):
        inputs, outputs = comment.diagrams[0]
        before, after = (
            sum(len(name) > 4 and name[0] in "dD" for name, *_ in side) for side in (inputs, outputs[0])
        )
        yield counts._replace(cells_in=counts.cells_in - before, cells_out=counts.cells_out - after)


def _names_pairs(effect: Effect) -> bool:
    """Whether its comment has one name for two floats, as for a complex number."""
    return any(a.name == b.name and a.name[0] in "zZ" for a, b in pairwise(effect.floats))
