"""`forth-lsp run`: an ordinary Forth, with the user's rights."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial

from analyzer.words.table import rows
from forth_lsp.cli import CannotRun
from forth_lsp.files import gforth_library, shown
from forth_lsp.settings import FILE_NAME, folder_with, read_settings
from runtime.display import stacks
from runtime.errors import Bye, Quit, Throw
from runtime.host import Host
from runtime.machine import Forth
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
    try:
        forth = new_forth(
            target, Host([*(arguments.include or ()), *settings.include, os.getcwd(), *library])
        )
    except Throw as error:
        raise CannotRun(error.message) from error
    forth.arguments = arguments.program
    sys.setrecursionlimit(RECURSION_LIMIT)
    interpreter = forth.interpreter
    jobs = [partial(interpreter.include, path) for path in paths]
    jobs += [partial(interpreter.load, "", os.fsencode(code)) for code in arguments.code]
    try:
        if not jobs:
            _prompt(forth)
        elif not all(map(_attempt, jobs)):
            return 1
    except Bye as bye:
        return bye.status or int(forth.tester.failures > 0)
    if jobs and forth.definition:
        print(f"error: the definition of `{forth.definition.word.name}` has no `;`", file=sys.stderr)
    return int(bool(forth.tester.failures or (jobs and forth.definition)))


def _attempt(job: Callable[[], None]) -> bool:
    try:
        job()
    except Quit:
        pass
    except Throw as error:
        sys.stdout.buffer.flush()
        place = error.place.partition(" ")[2] if error.place.startswith(":") else shown(error.place)
        print(f"{place or 'error'}: {error.message} ({error.code})", file=sys.stderr)
        return False
    return True


def _prompt(forth: Forth) -> None:
    interactive = sys.stdin.isatty() and sys.stdout.isatty()
    for line in _typed(forth) if interactive else sys.stdin.buffer:
        try:
            fine = _attempt(partial(forth.interpreter.load, "", line))
        except KeyboardInterrupt:
            fine = False
        if not fine:
            forth.interpreter.recover()
        elif interactive:
            stack = stacks(forth, forth.cells, forth.floats)
            forth.say(" compiling\n" if forth.definition else f" ok{f'  ( {stack} )' if stack else ''}\n")
        sys.stdout.buffer.flush()


def _typed(forth: Forth) -> Iterator[bytes]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter

    def names() -> list[str]:
        return sorted(
            {*rows(forth.target.dialect), *(name for wid in forth.order for name in forth.wordlists[wid])}
        )

    completer = WordCompleter(names, ignore_case=True, WORD=True)
    session: PromptSession[str] = PromptSession(completer=completer, complete_while_typing=False)
    while True:
        try:
            yield session.prompt("> ").encode()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
