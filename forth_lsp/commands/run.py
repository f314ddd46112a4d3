"""`forth-lsp run`: an ordinary Forth, with the user's rights."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

from forth_lsp.cli import CannotRun
from forth_lsp.files import gforth_library, shown
from forth_lsp.settings import FILE_NAME, folder_with, read_settings
from runtime.backtrace import backtrace
from runtime.errors import Bye, Quit, Throw
from runtime.forth import Forth
from runtime.host import Host
from runtime.system import RECURSION_LIMIT, new_forth


def main(arguments: Namespace) -> int:
    for name in arguments.files:
        if not os.path.isfile(name):
            raise CannotRun(f"no such file: {name}")
    paths = [os.path.abspath(name) for name in arguments.files]
    settings = read_settings(folder_with(FILE_NAME, os.path.dirname(paths[0]) if paths else os.getcwd()))
    for problem in settings.problems:
        print(shown(problem), file=sys.stderr)
    target = settings.target(vars(arguments))
    library = gforth_library() if target.dialect == "gforth" else ()
    forth = new_forth(target, Host([*(arguments.include or ()), *settings.include, os.getcwd(), *library]))
    forth.arguments = arguments.program
    sys.setrecursionlimit(RECURSION_LIMIT)
    # Else Python would walk through all that is loaded, also as it ends.
    gc.freeze()
    interpreter = forth.interpreter
    jobs = [partial(interpreter.include, path) for path in paths]
    jobs += [partial(interpreter.load, "", os.fsencode(code)) for code in arguments.code]
    try:
        if not jobs:
            _prompt(forth)
        elif not all(_attempt(forth, job) for job in jobs):
            return 1
    except Bye as bye:
        return bye.status or int(forth.tester.failures > 0)
    finally:
        forth.close()
    if jobs and forth.definition:
        print(f"error: the definition of `{forth.definition.word.name}` has no `;`", file=sys.stderr)
    return int(bool(forth.tester.failures or (jobs and forth.definition)))


def _attempt(forth: Forth, job: Callable[[], None]) -> bool:
    try:
        job()
    except Quit:
        pass
    except Throw as error:
        forth.host.flush()
        print(*_report(forth, error), sep="\n", file=sys.stderr)
        return False
    return True


def _report(forth: Forth, error: Throw) -> list[str]:
    place = error.place
    start = f"{shown(place.path)}:{place.line}: " if place and place.path else ""
    lines = [f"{start}{f'in `{place.word}`' if place else 'error'}: {error.message} ({error.code})"]
    for call in backtrace(forth, error):
        if call is None:
            lines.append("  ...")
            continue
        word, times = call
        home = f" ({shown(word.path)}:{word.line + 1})" if word.path else ""
        title = word.name or word.title or "a word with no name"
        lines.append(f"  in {title}{home}{f', {times} times' * (times > 1)}")
    return lines


def _prompt(forth: Forth) -> None:
    interactive = os.isatty(0) and os.isatty(1)
    next_line: Callable[[], bytes | None] = lambda: forth.host.read_line() or None  # noqa: E731
    if interactive:
        from forth_lsp.commands.prompt import line_editor

        next_line = line_editor(forth)
    # One input lasts the whole session, so that `see` and `[do]` can look back at earlier lines.
    interpreter, source = forth.interpreter, forth.interpreter.new_file("", b"")
    source.more = next_line
    ended = False

    def one_line() -> None:
        nonlocal ended
        ended = not interpreter.refill()
        if not ended:
            interpreter.interpret()

    while True:
        try:
            fine = _attempt(forth, partial(interpreter.within, source, one_line))
        except KeyboardInterrupt:
            if not interactive:
                raise
            print(" interrupted", file=sys.stderr)
            fine = False
        if ended:
            return
        if not fine:
            interpreter.recover()
        elif interactive:
            stack = interpreter.shown()
            forth.say(" compiling\n" if forth.definition else f" ok{f'  ( {stack} )' if stack else ''}\n")
        forth.host.flush()
