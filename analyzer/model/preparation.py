"""Loads what every analysis needs, and is otherwise loaded on first use."""

from analyzer.checks.registry import all_codes
from analyzer.index.lexicon import lexicon
from analyzer.language.syntax import forms, senses
from analyzer.language.words.dialects import DEFAULT_DIALECT


def load_rules_and_grammars() -> None:
    all_codes()
    lexicon(DEFAULT_DIALECT)
    forms.form_parser()
    # Lark compiles the lexer of a state when it first comes to it.
    senses.parse("a b -- c d ; F: r -- r")
