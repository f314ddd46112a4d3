"""Code lenses that run tests, and the command behind them."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from analyzer.inference.display import plural
from analyzer.language.blocks import is_block_file
from analyzer.language.facts import Test
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import Lines
from forth_lsp.files import shown
from forth_lsp.formats.machine import test_row
from forth_lsp.server import diagnostics
from forth_lsp.server.document import Document
from forth_lsp.server.link import Destination, Link
from forth_lsp.server.link_commands import destination_for
from forth_lsp.server.session import Session
from forth_lsp.slicing import sliced_job
from forth_lsp.workspace import Folder
from runtime.jobs import RunTests, TestResult
from runtime.link.system import is_port
from runtime.link.testing import run_tests
from runtime.styles import ASSERTIONS

COMMAND = "forth.runTests"


def register(session: Session, link: Link) -> None:
    @session.feature(types.TEXT_DOCUMENT_CODE_LENS)
    async def lenses(params: types.CodeLensParams) -> list[types.CodeLens]:
        document = session.documents.get(params.text_document.uri)
        tests = await _tests(session, document.path) if document else []
        if not document or not tests:
            return []
        ranges = {(span := document.range(test.start, test.end)).start.line: span for test in tests}
        whole = types.Command(
            f"Run all {plural(len(tests), 'test')}", COMMAND, arguments=[{"uri": document.uri}]
        )
        return [
            types.CodeLens(next(iter(ranges.values())), whole),
            *(
                types.CodeLens(
                    span, types.Command("Run test", COMMAND, arguments=[{"uri": document.uri, "line": line}])
                )
                for line, span in ranges.items()
                # A library may be full of assertions, and none of them runs by itself.
                if not document.lines.line(line)[span.start.character :].lower().startswith(ASSERTIONS)
            ),
        ]

    @session.command(COMMAND)
    async def run(*arguments: Any) -> list[dict[str, Any]]:
        wish = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], dict) else {}
        uri, line = wish.get("uri"), wish.get("line")
        if not isinstance(uri, str) or not isinstance(line, int | None):
            raise JsonRpcInvalidParams(f'{COMMAND} takes one argument: {{"uri": ..., "line": ...}}')
        document, path = session.documents.get(uri), session.path_of(uri)
        allowed = await session.in_workspace(lambda files: files.folder_of(path).settings.evaluate)
        to = await destination_for(session, link, path) if wish.get("on_system") else None
        if not (session.evaluates and allowed):
            raise JsonRpcInvalidParams(f"tests are not run, as {session.why_evaluation_is_off}")
        job = await session.in_workspace(lambda files: sliced_job(files.folder_of(path), path))
        text = await session.in_workspace(lambda files: files.folder_of(path).read(path)) or ""
        place = _placer(path, text)
        # To an editor, a block file is one line.
        request = RunTests(job, None if line is None or is_block_file(path, text) else line + 1)
        if to:
            results = await _on_system(link, to, request)
        else:
            results = await session.in_worker(lambda cancel: session.test_worker.run_tests(request, cancel))
        if document and session.is_current(document):
            tests = await _tests(session, path)
            kept = [one for one in document.failures if line is not None and one.range.start.line != line]
            failed = (one for one in results if one.status != "passed" and one.path == path)
            document.failures = [*kept, *(_failure(document, tests, one) for one in failed)]
            await diagnostics.refresh(session, document)
        passed = sum(result.status == "passed" for result in results)
        kind = types.MessageType.Info if passed == len(results) else types.MessageType.Warning
        if not wish.get("quiet"):
            summary = f"{passed} of {plural(len(results), 'test')} passed"
            session.window_show_message(types.ShowMessageParams(kind, summary))
        return [
            _row(one, uri, place(one))
            if one.path == path
            else _row(one, session.uri_of(one.path), (one.line - 1, one.column - 1))
            for one in results
        ]


async def _on_system(link: Link, to: Destination, request: RunTests) -> list[TestResult]:
    sources, paths = link.sources(request.job), [request.job.path]
    results, fault = await link.work(
        lambda cancel: run_tests(lambda: link.for_tests(to, cancel), sources, paths, request.line)
    )
    if fault and is_port(to.system):
        link.lost_step()
    return results


def tests_in(folder: Folder, path: str) -> list[Test]:
    """Those that the checker knows, the assertions, and the calls of the user's check words."""
    analysis, checks = folder.project.analyze(path), folder.settings.checks.words
    tests, names = list(analysis.tests), (*ASSERTIONS, *checks)
    if not any(name in analysis.text.lower() for name in names):
        return tests
    for form, shift in analysis.forms():
        if any(one.word.name.lower() in checks for one in form.definitions):
            continue
        calls = (one for one in form.tokens if one.word and one.op not in (Op.NAME, Op.MENTION))
        for token in (one for one in calls if one.word and one.word.name.lower() in names):
            start, end = token.start + shift, token.end + shift
            if analysis.text[end - 1] == "(":
                end = max(analysis.text.find(")", end) + 1, end)
            if not any(test.start <= start < test.end for test in analysis.tests):
                tests.append(Test(start, end, ""))
    return sorted(tests)


def _placer(path: str, text: str) -> Callable[[TestResult], tuple[int, int]]:
    """Finds a result as an editor shows it, which in a block file is not in lines of 64 characters."""
    as_run, as_shown = Lines(text, path), Lines(text)

    def place(result: TestResult) -> tuple[int, int]:
        return as_shown.position(as_run.starts[min(result.line, len(as_run.starts)) - 1] + result.column - 1)

    return place


def _row(result: TestResult, uri: str, place: tuple[int, int]) -> dict[str, Any]:
    """A row of `test`, with what an editor needs to show it. `place` counts as `forth.describe` does."""
    more = {"uri": uri, "place": place, "in_test": bool(result.source), "output": result.output}
    return test_row(shown(result.path), result) | more


async def _tests(session: Session, path: str) -> list[Test]:
    return await session.in_workspace(lambda files: tests_in(files.folder_of(path), path))


def _failure(document: Document, tests: list[Test], result: TestResult) -> types.Diagnostic:
    lines = Lines(document.text, document.path)
    line = min(result.line, len(lines.starts)) - 1
    start = lines.starts[line] + result.column - 1
    line_end = lines.starts[line] + len(lines.line(line))
    end = next((test.end for test in tests if test.start == start), line_end)
    return types.Diagnostic(
        range=document.range(start, end),
        message=f"test failed: {result.message}" if result.source else f"loading failed: {result.message}",
        severity=types.DiagnosticSeverity.Error,
        code="test-failed",
        source="forth-lsp",
    )
