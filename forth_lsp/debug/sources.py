"""Files and places as the client names them, and what the checker knows of them."""

import os
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

from analyzer.assist.slots import slots_before
from analyzer.language.effect import Slot
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import Lines
from analyzer.language.words.roles import Role
from analyzer.model.analysis import NOT_WORDS
from forth_lsp.debug.wire import Arguments, Json, Refused
from forth_lsp.files.policy import is_within
from forth_lsp.slicing import sliced_job
from forth_lsp.workspace import Workspace
from runtime.debugger.messages import CODE, Call, Launch

CODE_REFERENCE = 1


class Sources:
    def __init__(self, flags: Mapping[str, Any]) -> None:
        self.workspace = Workspace(flags)
        self.first_line = self.first_column = 1
        self.as_uris = False
        self.code = ""
        self._spellings: dict[str, str] = {}
        self._lines: dict[str, Lines] = {}

    def path_of(self, name: str, folder: str = "") -> str:
        name = url2pathname(urlparse(name).path) if name.startswith("file://") else os.path.expanduser(name)
        if "\0" in name:
            raise Refused("a path cannot hold a zero")
        spelling = os.path.abspath(os.path.join(folder, name))
        self._spellings[path := self.workspace.admit(spelling)] = spelling
        return path

    def launch(self, arguments: Arguments) -> Launch:
        cwd = os.path.expanduser(arguments.get("cwd", ""))
        if cwd and not os.path.isdir(cwd):
            raise Refused(f"no such folder: {cwd}")
        name = arguments.need("program", str)
        if not os.path.isfile(path := self.path_of(name, cwd)):
            raise Refused(f"no such file: {name}")
        root = os.path.realpath(cwd or os.getcwd())
        if is_within(path, root) and not is_within(os.path.expanduser("~"), root):
            self.workspace.open([cwd or root])
        folder = self.workspace.folder_of(path)
        if folder.read(path) is None:
            raise Refused(f"cannot read {name}")
        line, words = arguments.optional("testLine", int), arguments.optional("args", list) or []
        if line is not None and not 1 <= line <= len(self._lines_of(path).starts):
            raise Refused(f"{name} has no line {line}")
        if not all(isinstance(one, str) for one in words):
            raise Refused("`args` must be a list of strings")
        job, self.code = sliced_job(folder, path), arguments.get("code", "")
        return Launch(
            job,
            os.path.abspath(cwd) if cwd else os.path.dirname(job.plan[-1]),
            None if line is None else line - 1,
            self.code,
            tuple(words),
            arguments.get("input", ""),
            arguments.get("stopOnEntry", False) and not arguments.get("noDebug", False),
            arguments.get("checkpoints", True),
        )

    def _lines_of(self, path: str) -> Lines:
        if path == CODE:
            return Lines(self.code)
        if path not in self._lines:
            self._lines[path] = Lines(self.workspace.folder_of(path).read(path) or "", path)
        return self._lines[path]

    def _text_of(self, path: str, line: int) -> str:
        lines = self._lines_of(path)
        return lines.line(line) if 0 <= line < len(lines.starts) else ""

    def source(self, path: str) -> Json:
        if path == CODE or not path:
            return {"name": "code", "sourceReference": CODE_REFERENCE} if path else {"name": "console"}
        spelling = self._spellings.get(path) or self.workspace.spellings.of(path)
        return {
            "name": os.path.basename(spelling),
            "path": Path(spelling).as_uri() if self.as_uris else spelling,
        }

    def span(self, path: str, line: int, column: int, length: int) -> Json:
        """The protocol counts columns in UTF-16."""
        text = self._text_of(path, line) if path else ""
        start, end = (one + sum(char > "\uffff" for char in text[:one]) for one in (column, column + length))
        line += self.first_line
        return {
            "line": line,
            "column": start + self.first_column,
            "endLine": line,
            "endColumn": end + self.first_column,
        }

    def column_of(self, path: str, line: int, units: int) -> int:
        before = self._text_of(path, line).encode("utf-16-le", "surrogatepass")[
            : 2 * max(units - self.first_column, 0)
        ]
        return len(before.decode("utf-16-le", "ignore"))

    def words_from(self, path: str, line: int) -> Iterator[tuple[int, int, int]]:
        """The line, column and length of each word that can be stopped at, from a line on."""
        if self.workspace.folder_of(path).read(path) is None:
            return
        analysis = self.workspace.analyze(path)
        lines = analysis.lines
        if not 0 <= line < len(lines.starts):
            return
        spans = sorted(
            (token.start + shift, token.end - token.start)
            for form, shift in analysis.forms()
            if form.origin + shift + len(form.text) >= lines.starts[line]
            for token in form.tokens
            if token.op not in (*NOT_WORDS, Op.NAME, Op.MENTION) or token.op == Op.INACTIVE
            if not (token.interpreted and token.word and token.word.role in (Role.COLON, Role.COLON_NONAME))
        )
        for start, length in spans[bisect_left(spans, (lines.starts[line], 0)) :]:
            yield *lines.position(start), len(analysis.text[start : start + length].split()[0])

    def names_at(self, call: Call) -> tuple[Sequence[Slot], Sequence[str]]:
        """Of the topmost cells and floats before a word runs."""
        if not os.path.isabs(call.path) or self.workspace.folder_of(call.path).read(call.path) is None:
            return (), ()
        analysis = self.workspace.analyze(call.path)
        if call.line >= len(analysis.lines.starts):
            return (), ()
        offset = analysis.lines.starts[call.line] + call.column
        use, step = analysis.use_at(offset), analysis.step_at(offset)
        floats = step.before[0].floats if step and len(step.before) == 1 else ()
        return slots_before(step, use.word if use else None), floats
