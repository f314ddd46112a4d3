"""One file as a request sees it, with the way from the analyzer's offsets to the protocol's places."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path

from lsprotocol import types

from analyzer.assist.navigation import Place
from analyzer.diagnostics.diagnostic import Edit
from analyzer.model.analysis import FileAnalysis
from forth_lsp.server.document import Document
from forth_lsp.workspace import Folder


class View:
    def __init__(self, folder: Folder, path: str, opened: Iterable[Document], encoding: str) -> None:
        self.folder = folder
        self.project = folder.project
        self._documents = {document.path: document for document in opened}
        self._encoding = encoding
        self.document = self.document_of(path)

    @cached_property
    def analysis(self) -> FileAnalysis:
        return self.project.analyze(self.document.path)

    def document_of(self, path: str) -> Document:
        if path not in self._documents:
            text = self.folder.read(path) or ""
            self._documents[path] = Document(
                Path(self.folder.spelling(path)).as_uri(), path, 0, text, self._encoding
            )
        return self._documents[path]

    def span(self, range: types.Range) -> tuple[int, int]:
        return self.document.offset(range.start), self.document.offset(range.end)

    def location(self, place: Place) -> types.Location:
        document = self.document_of(place.path)
        return types.Location(document.uri, document.range(place.start, place.end))

    def text_edits(self, path: str, edits: Iterable[Edit]) -> list[types.TextEdit]:
        document = self.document_of(path)
        return [types.TextEdit(document.range(start, end), text) for start, end, text in edits]

    def workspace_edit(self, edits: Mapping[str, Iterable[Edit]]) -> types.WorkspaceEdit:
        return types.WorkspaceEdit(
            {self.document_of(path).uri: self.text_edits(path, own) for path, own in edits.items()}
        )
