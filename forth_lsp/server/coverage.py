"""The command that runs tests and tells which words they ran."""

from functools import partial
from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from analyzer.language.text import Lines
from forth_lsp.files import shown
from forth_lsp.files.policy import is_within
from forth_lsp.formats.machine import test_row
from forth_lsp.server.document import Document
from forth_lsp.server.session import Session
from forth_lsp.slicing import sliced_job
from forth_lsp.workspace import Workspace
from runtime.covered import Covered, CoveredFile, Span
from runtime.jobs import Cover, TestResult
from runtime.styles import seems_to_have_tests

COMMAND = "forth.coverage"


def register(session: Session) -> None:
    @session.command(COMMAND)
    async def coverage(*arguments: Any) -> dict[str, Any]:
        wish: Any = arguments[0] if arguments else {}
        wish = wish if isinstance(wish, dict) else {"uris": wish}
        uris, line = wish.get("uris"), wish.get("line")
        listed = uris is None or (isinstance(uris, list) and all(isinstance(one, str) for one in uris))
        if not listed or not (line is None or (isinstance(line, int) and len(uris or ()) == 1)):
            raise JsonRpcInvalidParams(f'{COMMAND} takes one argument: {{"uris": [...], "line": ...}}')
        paths = None if uris is None else [session.path_of(uri) for uri in uris]
        requests = await session.in_workspace(lambda files: _requests(files, paths, line))
        if not session.evaluates or requests is None:
            raise JsonRpcInvalidParams(f"tests are not run, as {session.why_evaluation_is_off}")
        results, covered = list[TestResult](), Covered()
        for request in requests:
            rows, more = await session.in_worker(partial(session.test_worker.cover, request))
            results += [one for one in rows if one.source or one not in results]
            covered.add(more)
        encoding, buffers = session.encoding, requests[0].job.buffers if requests else {}
        texts = await session.in_workspace(lambda files: _texts(files, covered, paths or []))
        return {
            "tests": [_row(one, session.uri_of(one.path)) for one in results],
            "files": [
                _file(
                    Document(session.uri_of(path), path, 0, buffers.get(path, text), encoding), covered[path]
                )
                for path, text in texts.items()
            ],
        }


def _requests(files: Workspace, paths: list[str] | None, line: int | None) -> list[Cover] | None:
    """Files that one loader loads run together. None where a settings file forbids it."""
    loads: dict[tuple[str, ...], list[str]] = {}
    for path in files.paths() if paths is None else paths:
        folder = files.folder_of(path)
        if (text := folder.read(path)) is None:
            continue
        if seems_to_have_tests(text, folder.settings.checks) or ("{" in text and files.analyze(path).tests):
            if not folder.settings.evaluate:
                return None
            loads.setdefault((folder.root, *folder.project.load_plan(path)), []).append(path)
    jobs = ((sliced_job(files.folder_of(group[0]), *group), tuple(group)) for group in loads.values())
    return [Cover(job, group, None if line is None else line + 1) for job, group in jobs]


def _texts(files: Workspace, covered: Covered, named: list[str]) -> dict[str, str]:
    """Of the workspace's own files."""
    roots = [*files.roots, *(files.folder_of(path).root for path in (*named, *files.buffers))]
    own = (path for path in covered if any(is_within(path, root) for root in roots))
    return {
        path: files.folder_of(path).read(path) or ""
        for path in own
        if not files.folder_of(path).excludes(path)
    }


def _row(result: TestResult, uri: str) -> dict[str, Any]:
    more = {"uri": uri, "place": (result.line - 1, result.column - 1), "in_test": bool(result.source)}
    return test_row(shown(result.path), result) | more | {"output": result.output}


def _file(document: Document, file: CoveredFile) -> dict[str, Any]:
    starts = Lines(document.text, document.path).starts

    def place(offset: int) -> dict[str, int]:
        position = document.position(min(offset, len(document.text)))
        return {"line": position.line, "character": position.character}

    def range_of(span: Span) -> dict[str, Any]:
        start = starts[min(span.line, len(starts) - 1)] + span.column
        return {"range": {"start": place(start), "end": place(start + len(span.text))}}

    return {
        "uri": document.uri,
        "words": [range_of(span) | {"count": count} for span, count in sorted(file.words.items())],
        "lines": [{"line": line, "count": count} for line, count in file.lines().items()],
        "definitions": [
            range_of(span) | {"name": span.text, "count": count}
            for span, count in sorted(file.definitions.items())
        ],
        "branches": [
            range_of(one.span) | {"counts": [count, file.branches[one._replace(jumps=True)]]}
            for one, count in sorted(file.branches.items())
            if not one.jumps
        ],
    }
