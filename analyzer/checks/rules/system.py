"""Says which dialect was detected, and says once what many words or includes have in common."""

import os.path
from collections.abc import Iterator

from analyzer.checks.context import Context
from analyzer.checks.rule import Check, Example, FileExcuse
from analyzer.checks.spelling import plain_slip
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic

_MANY_MISSING = 3


def detected(context: Context) -> Iterator[Diagnostic]:
    """In the first file of the program that has its most telling word."""
    system, file, program = context.system, context.file, context.program
    if not system.detected:
        return
    files, sign = program.program_of(file.path), next((one for one in system.signs if " " not in one), "")
    if file.path == next((one for one in files if program.index_of(one).mentions(sign)), files[0]):
        tokens = ((token, shift) for form, shift in file.placed() for token in form.tokens if token.word)
        named = ((t.start + shift, t.end + shift) for t, shift in tokens if t.word and t.word.name == sign)
        dialect = system.target.dialect
        help = f'set dialect = "{dialect}" in .forth-lsp.toml to confirm that, or name another'
        message = f"checked as {dialect}: {system.reason}"
        yield diagnostic("other-dialect", *next(named, (0, 0)), message, help=help)


def one_for_each_word(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    text = context.file.text
    yield from {text[one.start : one.end].lower(): one for one in reversed(found)}.values()


def one_for_all_files(context: Context, found: list[Diagnostic]) -> list[Diagnostic]:
    if len(found) < _MANY_MISSING:
        return found
    return [found[0]._replace(message=f"{found[0].message}; nor were {len(found) - 1} more files")]


def one_for_the_project(context: Context, found: list[Diagnostic]) -> Iterator[Diagnostic]:
    """One file that is not found shows that the project is loaded with a search path that we lack."""
    program, first = context.program, context.program.first_incomplete()
    if not first or first >= context.file.path:
        yield from found
        return
    folder = os.path.dirname(context.file.path)
    names = {os.path.relpath(one, folder or os.curdir) for one in program.paths()}
    for one in found:
        name = one.message.split("`")[1]
        if not plain_slip(name, names):
            one = one.as_note(f"; {os.path.basename(first)} lacks a file too")
        yield one


DETECTED = Check(
    name="detected-dialect",
    codes=["other-dialect"],
    find=detected,
    typed=True,
    fires=["compiletoflash 0 variable ticks"],
    passes=["variable ticks", Example("compiletoflash 0 variable ticks", dialect="mecrisp")],
)
REPEATED_EXTENSION = FileExcuse(
    name="repeated-extension",
    codes=["non-portable"],
    revise=one_for_each_word,
    excuses=[Example(": a -rot ; \\ forth-lsp: ignore\n: b -rot ;", dialect="forth2012")],
    keeps=[Example(": a -rot ; : b -rot ;", dialect="forth2012")],
)
MANY_MISSING_FILES = FileExcuse(
    name="many-missing-files",
    codes=["missing-include"],
    revise=one_for_all_files,
    excuses=["require x.fs \\ forth-lsp: ignore\nrequire y.fs\nrequire z.fs"],
    keeps=["require x.fs\nrequire y.fs\nrequire z.fs"],
)
LIBRARY_MISSED_BEFORE = FileExcuse(
    name="library-missed-before",
    codes=["missing-include"],
    revise=one_for_the_project,
    excuses=[Example("require lib/x.fs", others={"0.fs": "require lib/y.fs"})],
    keeps=[Example("require hlepers.fs", others={"0.fs": "require lib/y.fs", "helpers.fs": ""})],
)
