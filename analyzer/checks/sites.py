"""A place at which a variable, a value, a buffer or a field is used, as the rules on memory see it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from analyzer.checks import type_wording as wording
from analyzer.checks.context import Context
from analyzer.checks.storage import Layout, Storage, storage_of, touches_in, types_of
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.routine import Routine
from analyzer.language.syntax.tokens import Token
from analyzer.language.words.dialects import Target
from analyzer.programs.options import Options
from analyzer.reader.form import Form
from analyzer.types.repair import Trials
from analyzer.types.summary import typing_of
from analyzer.types.touches import Touch


class Site(NamedTuple):
    touch: Touch
    form: Form
    routine: Routine | None
    """None outside any definition."""
    in_form: Sequence[tuple[Touch, Routine | None]]
    storage: Storage
    target: Target
    options: Options

    @property
    def name(self) -> str:
        return f"`{self.touch.word.name}`"

    @property
    def user(self) -> str:
        return wording.spelling(self.form, self.touch.token)

    @property
    def cell(self) -> int:
        return self.target.cell_bits // 8

    @property
    def layout(self) -> Layout:
        return self.storage.layout(self.touch.word)

    def demand(self, what: str = "") -> str:
        return wording.demand(self.form, self.touch.token, self.touch.need, what)

    def is_ever(self, uses: int) -> bool:
        """Whether this very item is used in one of these ways, here or at another word."""
        mine = self.touch
        same = (
            one
            for one, _ in self.in_form
            if one.source is mine.source and one.of_contents == mine.of_contents
        )
        return any(one.need.uses & uses for one in same)

    def is_mended(self, at: Token, after: str = "", removed: bool = False) -> bool:
        return self.routine is None or Trials(self.routine).is_mended(at, after, removed)


def each_site(
    concerns: Callable[[Touch], object], fault: Callable[[Site], Diagnostic | None]
) -> Callable[[Context], Iterator[Diagnostic]]:
    """For a check that reports the first such fault of each body."""

    def in_file(context: Context) -> Iterator[Diagnostic]:
        storage, target = storage_of(context), context.target
        for form, shift, touches in touches_in(context):
            reported: set[Routine | None] = set()
            for touch, routine in touches:
                if touch.sure and concerns(touch) and routine not in reported and (routine or not form.tests):
                    found = fault(Site(touch, form, routine, touches, storage, target, context.options))
                    if found and not _has_another_cause(form, routine, target):
                        reported.add(routine)
                        yield found.moved(shift)

    return in_file


def _has_another_cause(form: Form, routine: Routine | None, target: Target) -> bool:
    if routine is None:
        return any(not one.of_variable for one in types_of(form, target).interpreted.conflicts)
    return bool(routine.stands_for_builtin or typing_of(routine).impossible)
