"""Finds the rules: every check and excuse that a module of `rules/` defines."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TypeVar

from analyzer.checks import rules
from analyzer.checks.rule import Check, Excuse, FileExcuse
from analyzer.diagnostics.codes import CODES, Code

Rule = TypeVar("Rule")


@cache
def defined() -> list[object]:
    modules = (import_module(f"{rules.__name__}.{one.name}") for one in iter_modules(rules.__path__))
    values = (value for module in modules for value in vars(module).values())
    return list(
        {id(value): value for value in values if isinstance(value, Check | Excuse | FileExcuse)}.values()
    )


def rules_of(kind: type[Rule]) -> list[Rule]:
    """In the order of their files' names, and of their places in a file."""
    return [one for one in defined() if isinstance(one, kind)]


@cache
def all_codes() -> dict[str, Code]:
    own = (code for check in rules_of(Check) for code in check.codes if isinstance(code, Code))
    return CODES | {code.name: code for code in own}
