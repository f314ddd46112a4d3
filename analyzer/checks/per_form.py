"""Keeps what rules find in one form for as long as the form lasts, so an edit costs only what it changes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from analyzer.checks.context import Context
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.words.dialects import WORD_SETS, Target
from analyzer.reader.form import Form

Found = TypeVar("Found")


class _Record:
    __slots__ = ("asked", "found")

    def __init__(self) -> None:
        self.asked = 0
        """A bit for each question that has been put to the form."""
        self.found: dict[int, Sequence[Any]] | None = None


class _Survey(NamedTuple):
    """One pass over a file's forms serves every rule: most have been asked everything, and had nothing."""

    quiet: dict[int, list[tuple[Form, int, _Record]]]
    """By what they had been asked."""
    others: list[tuple[Form, int, _Record]]
    skipped: list[tuple[Form, int, _Record]]
    """The portable ones among those that `[if]` skips."""


_surveys: WeakKeyDictionary[Context, _Survey] = WeakKeyDictionary()
_questions = count()


def _survey(context: Context) -> _Survey:
    if (survey := _surveys.get(context)) is None:
        skipped = [
            (*one, _record(one[0])) for one in context.file.placed(skipped=True) if _is_portable(one[0])
        ]
        survey = _surveys[context] = _Survey({}, [], skipped)
        for form, shift in context.file.placed():
            record = form.checked or _record(form)
            group = survey.others if record.found else survey.quiet.setdefault(record.asked, [])
            group.append((form, shift, record))
    return survey


def _record(form: Form) -> _Record:
    record: _Record = form.checked or _Record()
    form.checked = record
    return record


def _is_portable(form: Form) -> bool:
    """Whether its definitions mean the same on every system."""
    words = (token.word for token in form.tokens if token.word)
    common = all(word.row is None or word.row.table in (*WORD_SETS, "common") for word in words)
    return bool(form.routines) and common and not form.imported


def per_form(
    find: Callable[[Form, Target], Iterable[Found]], skipped_too: bool = False
) -> Callable[[Context], list[tuple[Form, int, Sequence[Found]]]]:
    """Gives the forms in which something is found, in order, each with what to add to its offsets."""
    bit = 1 << next(_questions)

    def in_file(context: Context) -> list[tuple[Form, int, Sequence[Found]]]:
        quiet, others, skipped = _survey(context)
        answers = []
        for group in (
            others,
            skipped * skipped_too,
            *(forms for asked, forms in quiet.items() if not asked & bit),
        ):
            for form, shift, record in group:
                if not record.asked & bit:
                    if found := tuple(find(form, context.target)):
                        record.found = {**(record.found or {}), bit: found}
                    record.asked |= bit
                if record.found and bit in record.found:
                    answers.append((form, shift, record.found[bit]))
        return sorted(answers, key=lambda one: one[0].origin + one[1])

    return in_file


def each_form(
    find: Callable[[Form, Target], Iterable[Diagnostic]], skipped_too: bool = False
) -> Callable[[Context], Iterator[Diagnostic]]:
    """For a check that needs only one form at a time."""
    in_file = per_form(find, skipped_too)
    return lambda context: (one.moved(shift) for _, shift, found in in_file(context) for one in found)
