"""Finds symbols in the whole workspace."""

from itertools import islice

from lsprotocol import types

from forth_lsp.server.indexing import Index
from forth_lsp.server.session import Session
from forth_lsp.server.view import View
from forth_lsp.workspace import Workspace

_MOST_FOUND = 1000


def register(session: Session, index: Index) -> None:
    @session.feature(types.WORKSPACE_SYMBOL)
    async def symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        await index.settled(hurry=True)
        documents, encoding, query = list(session.documents.values()), session.encoding, params.query.lower()

        def find(files: Workspace) -> list[types.SymbolInformation]:
            found = [
                (name != query, not name.startswith(query), query not in name, len(name), path, one)
                for path, entry in index.entries.items()
                for one in entry.listing.symbols
                if _has_in_order(name := one.name.lower(), query)
            ]
            views: dict[str, View] = {}
            answer = []
            for *_, path, (name, kind, start, end) in islice(sorted(found), _MOST_FOUND):
                if path not in views:
                    views[path] = View(files.folder_of(path), path, documents, encoding)
                document = views[path].document
                place = types.Location(document.uri, document.range(start, end))
                answer.append(types.SymbolInformation(place, name, types.SymbolKind[kind]))
            return answer

        return await session.in_workspace(find)


def _has_in_order(name: str, query: str) -> bool:
    rest = iter(name)
    return all(letter in rest for letter in query)
