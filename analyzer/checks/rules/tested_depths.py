"""A test states the whole stack, so it stands in for a comment that says that the depth varies."""

from collections.abc import Collection, Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.codes import UNEVEN
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.words.word import Word
from analyzer.reader.source_file import SourceFile


def _untested(context: Context, found: list[Diagnostic]) -> list[Diagnostic]:
    meant = list(_meant_to_vary(context.file))
    return [d for d in found if not any(a <= d.start < b and d.code in codes for a, b, codes in meant)]


def _meant_to_vary(reading: SourceFile) -> Iterator[tuple[int, int, Collection[str]]]:
    results: dict[Word, set[int]] = {}
    for form in reading.forms:
        for start, end in form.tests:
            inside = [token for token in form.tokens if start <= token.start < end]
            expected = form.text[start - form.origin : end - form.origin].rpartition("->")[2]
            for word in filter(None, (token.word for token in inside)):
                results.setdefault(word.symbol, set()).add(len(expected.split()))
    for form, shift in reading.placed():
        # A nameless word is tested through the constant that is made of it.
        tested = (results.get(one.word.symbol, ()) for one in form.namings if one.word.category == "constant")
        if any(len(depths) > 1 for depths in tested):
            yield form.origin + shift, form.origin + shift + len(form.text), UNEVEN
        for one in form.definitions:
            if (depths := results.get(one.word.symbol)) and (len(depths) > 1 or not one.comment):
                yield one.start + shift, one.end + shift, UNEVEN if len(depths) > 1 else ["loop-leak"]


TESTED_DEPTHS = FileExcuse(
    name="tested-depths",
    codes=sorted(UNEVEN),
    revise=_untested,
    excuses=[
        ": upto 0 ?do i loop ;\nT{ 2 upto -> 0 1 }T",
        ": some if 1 2 then ;\nT{ 0 some -> }T\nT{ 1 some -> 1 2 }T",
        ":noname if 1 then ; constant some\nT{ 0 some execute -> }T\nT{ 1 some execute -> 1 }T",
    ],
    keeps=[": some if 1 2 then ;\nT{ 1 some -> 1 2 }T"],
)
