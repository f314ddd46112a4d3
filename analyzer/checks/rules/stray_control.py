"""A `;` or an `if` outside a definition is no fault where a word before it may have opened one."""

from bisect import bisect_right
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import FileExcuse
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.source_file import SourceFile

_NOT_RUN = frozenset([Op.COMMENT, Op.STRING, Op.PARSED, Op.INACTIVE, Op.NAME, Op.MENTION, Op.LITERAL])


def _since_last_end(file: SourceFile, offset: int) -> Iterator[Token]:
    """The words that were run since the last `;`, the latest first."""
    for place in reversed(range(bisect_right(file.starts, offset))):
        form = file.forms[place]
        for token in reversed(form.tokens):
            if token.start - form.origin + file.starts[place] >= offset or token.op in _NOT_RUN:
                continue
            if not token.interpreted or (token.word and token.word.role == Role.SEMICOLON):
                return
            yield token


def _may_open(word: Word | None) -> bool:
    return word is None or word.effect is None or not word.trusted


def _unexplained(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    by_opener: dict[Word, list[Diagnostic]] = {}
    for one in found:
        words = [token.word for token in _since_last_end(context.file, one.start)]
        if any(_may_open(word) for word in words if not (word and word.native and word.role)):
            continue
        if opener := next((word for word in reversed(words) if word and word.acts and not word.native), None):
            by_opener.setdefault(opener, []).append(one)
        else:
            yield one
    for opener, (first, *others) in by_opener.items():
        more = f"; `{opener.name}` opens none, here or in {len(others)} more of its uses" if others else ""
        yield first._replace(message=first.message + more)


UNSEEN_OPENER = FileExcuse(
    name="unseen-opener",
    codes=["compile-only"],
    revise=_unexplained,
    excuses=["variable starter  : start starter @ execute ;\nstart 1 ;\nstart\n2 ;"],
    keeps=["1 . ;\n" * 5, "variable starter  : start starter @ execute ;\nstart 1 ;\n2 . ;"],
)
