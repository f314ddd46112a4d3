"""The line editor of `forth-lsp run`, with history and completion."""

import os
from collections.abc import Callable

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from runtime.forth import Forth
from runtime.wordsets.search_order import words_in


def _history() -> History:
    state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.local/state"
    path = os.path.join(os.path.expanduser(state), "forth-lsp", "history")
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
    except OSError:
        return InMemoryHistory()
    return FileHistory(path)


def line_editor(forth: Forth) -> Callable[[], bytes | None]:
    """Gives the next line that is typed, or None at the end."""

    def names() -> list[str]:
        standard = (word.name for wid in set(forth.dictionary.order) for word in words_in(forth, wid))
        return sorted({*(forth.interpreter.typed_names() or standard)})

    completer = WordCompleter(names, ignore_case=True, WORD=True)
    session: PromptSession[str] = PromptSession(
        history=_history(), completer=completer, complete_while_typing=False
    )

    def next_line() -> bytes | None:
        forth.host.flush()
        while True:
            try:
                return session.prompt("> ").encode("utf-8", "surrogateescape")
            except KeyboardInterrupt:
                continue
            except EOFError:
                return None

    return next_line
