"""Tests, which are known by their names whichever tester defines them."""

from analyzer.inference.routine import Colon
from analyzer.language.syntax import forms
from analyzer.language.syntax.grammar import Lexeme
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word
from analyzer.reader.compiler import Compiler

OPENERS = frozenset(["t{", "<{", "{", "testing"])
"""The names that may matter outside a test."""


def in_test(reader: Compiler, token: Token, name: str) -> bool:
    """Deals with a word that opens, parts or closes a test. Tells whether it was one."""
    if reader.draft or reader.source is not reader.file:
        return False
    word = token.word
    if (
        name == "t{"
        or _opens_angle_test(reader, token, name)
        or (name == "{" and word and (_opens_brace_test(reader, word)))
    ):
        finish(reader)
        reader.open_test = [Lexeme("TEST_OPEN", token)]
        reader.top.mark()
    elif name == "testing" and word and (word.acts or word.path is None):
        start, end, _ = reader.source.up_to("\n")
        reader.note(start, end, Op.PARSED)
        reader.form.heading = reader.source.text[start:end].strip()
    elif not reader.open_test:
        return False
    elif name == "->":
        reader.open_test.append(Lexeme("ARROW", token))
        reader.top.back_to_mark()
    elif name.endswith("}t") or name == "}>" or (name == "}" and len(reader.open_test) > 1):
        reader.open_test.append(Lexeme("TEST_CLOSE", token))
        finish(reader)
    else:
        return False
    return True


def _opens_angle_test(reader: Compiler, token: Token, name: str) -> bool:
    return name == "<{" and bool((token.word and token.word.native) or "->" in reader.source.names_ahead())


def _opens_brace_test(reader: Compiler, word: Word) -> bool:
    if word.role == Role.BRACE:
        # Otherwise these are locals, in a definition whose start we have missed.
        ahead = reader.source.names_ahead()
        return "}" not in ahead or "->" in ahead
    return not word.immediate and "->" in reader.source.names_ahead()


def finish(reader: Compiler) -> None:
    if not reader.open_test:
        return
    lexemes, reader.open_test = reader.open_test, []
    (opener, closer), repairs = forms.parse("test", lexemes)
    reader.top.back_to_mark()
    if not repairs:
        reader.form.tests.append((opener.start, closer.end))
        return
    reader.looked_ahead()
    # One of the user's words may end the test itself.
    closed = reader.form.undefined or any(_closes_test(one.word) for one in reader.form.tokens)
    if repairs[0].missing and opener.word and opener.word.path is None and not closed:
        reader.report_repair(repairs[0])


def _closes_test(word: Word | None) -> bool:
    ops = word.routine.ops if isinstance(word, Colon) and word.routine else ()
    return any(op.word and op.word.name.lower().endswith("}t") for op in ops)
