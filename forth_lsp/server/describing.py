"""The command that tells a client about a file, without running anything."""

from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from analyzer.language.words.dialects import DIALECTS
from forth_lsp.server.session import Session
from forth_lsp.server.testing import tests_in
from forth_lsp.server.view import View


def register(session: Session) -> None:
    @session.command("forth.describe")
    async def describe(*arguments: Any) -> dict[str, Any] | None:
        wish = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], dict) else {}
        if not isinstance(wish.get("uri"), str):
            raise JsonRpcInvalidParams('forth.describe takes one argument: {"uri": ...}')
        return await session.looking_at(wish["uri"], _description)


def _description(view: View) -> dict[str, Any]:
    document, folder = view.document, view.folder
    tests = [
        {
            "line": document.lines.position(test.start)[0],
            "column": document.lines.position(test.start)[1],
            "end_line": document.lines.position(test.end)[0],
            "heading": test.heading,
            "source": " ".join(document.text[test.start : test.end].split()),
        }
        for test in tests_in(folder, document.path)
    ]
    return {
        "dialect": view.analysis.target.dialect,
        "reason": view.analysis.system.reason,
        "dialects": sorted(DIALECTS),
        "tests": tests,
        "outside": folder.refused_folders(document.path),
    }
