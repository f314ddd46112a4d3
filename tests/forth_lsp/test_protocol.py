"""What an editor relies on besides features, seen through bare JSON-RPC messages."""

import asyncio
import io
import json
import subprocess
import sys

import pytest
from lsprotocol import types

from forth_lsp.server import lifecycle
from forth_lsp.server.early_index import EarlyIndex
from forth_lsp.server.session import Session

ENDLESS = ": spin begin again ;\n" + "T{ spin -> }T\n" * 20


def test_every_bad_request_gets_an_error_reply(editor):
    editor.start()
    for method, params, code in (
        ("textDocument/hover", {"position": "here"}, -32602),
        ("forth/unheardOf", {}, -32601),
        ("workspace/executeCommand", {"command": "forth.unheardOf"}, -32602),
        ("workspace/executeCommand", {"command": "forth.runTests"}, -32602),
        ("workspace/executeCommand", {"command": "forth.runTests", "arguments": [1, 2]}, -32602),
    ):
        assert editor.ask(method, params)["error"]["code"] == code
    editor.write(b"{not json")
    assert editor.wait("id", None)["error"]["code"] == -32700
    editor.write(b'{"id": "old", "method": "shutdown"}')
    assert editor.wait("id", "old")["error"]["code"] == -32600
    assert "( 3 )" in editor.hover(editor.open("1 2 +"), 0, 4)
    editor.ask("shutdown", None)
    assert editor.ask("shutdown", None)["error"]["code"] == -32600


def test_a_test_run_holds_up_nothing_and_cancelling_stops_it(editor):
    editor.start()
    running = editor.run_tests(editor.open(ENDLESS))
    editor.published()
    other = editor.open("1 2 + drop\nT{ 1 -> 1 }T", "b.fs")
    assert "( 3 )" in editor.hover(other, 0, 4)
    editor.tell("$/cancelRequest", {"id": running})
    assert editor.wait("id", running)["error"]["code"] == -32800
    assert [row["status"] for row in editor.wait("id", editor.run_tests(other))["result"]] == ["passed"]


def test_an_analysis_holds_up_nothing_and_stale_results_are_dropped(editor):
    editor.start()
    uri = editor.open("".join(f": w{n} dup if 1+ else 2* then ;\n" for n in range(3000)))
    editor.replace(uri, 2, ": f nope ;")
    editor.replace(uri, 3, ": f ;")
    editor.ask("forth/unheardOf", {})
    assert editor.published() == {"uri": uri, "version": 3, "diagnostics": []}


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 9), ("utf-16", 7), ("utf-32", 6)])
def test_pulled_diagnostics_in_the_negotiated_encoding(editor, encoding, column):
    editor.start({"general": {"positionEncodings": [encoding]}, "textDocument": {"diagnostic": {}}})
    uri = editor.open("\\ a\u2028b\r( 😀 ) nope")
    (fault,) = editor.ask("textDocument/diagnostic", {"textDocument": {"uri": uri}})["result"]["items"]
    assert fault["range"]["start"] == {"line": 1, "character": column}
    assert editor.seen == []


def test_values_follow_edits(editor):
    editor.start()
    uri = editor.open("1 2 +")
    assert "( 3 )" in editor.hover(uri, 0, 4)
    editor.replace(uri, 2, "5 2 +")
    assert "( 7 )" in editor.hover(uri, 0, 4)


def test_editor_settings_are_checked_and_can_be_taken_back(editor):
    editor.start(cell_bits=16, include=[7])
    assert "`include`" in editor.wait("method", "window/showMessage")["params"]["message"]
    uri = editor.open("1 cells")
    editor.tell("workspace/didChangeConfiguration", {"settings": {"forth-lsp": {"evaluate": False}}})
    assert "`evaluate` setting is off" in editor.hover(uri, 0, 3)
    assert "error" in editor.wait("id", editor.run_tests(uri))
    editor.tell("workspace/didChangeConfiguration", {"settings": {"forth-lsp": {}}})
    assert "after   ( 2 )" in editor.hover(uri, 0, 3)


def test_only_the_editor_widens_what_evaluation_reads(editor, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "far.fs").write_text("7654321 constant far\n")
    (editor.root / ".forth-lsp.toml").write_text('include = ["../lib"]\n')
    editor.start()
    uri = editor.open("include far.fs\nfar")
    assert editor.published()["diagnostics"] == []
    assert "7654321" not in editor.hover(uri, 1, 0)
    editor.tell("workspace/didChangeConfiguration", {"settings": {"forth-lsp": {"include": ["../lib"]}}})
    assert "value   7654321" in editor.hover(uri, 1, 0)


def _in_process():
    session, output = Session({}, EarlyIndex(b"", {})), io.BytesIO()
    session.protocol.set_writer(output, include_headers=False)
    lifecycle.register(session)

    def deliver(method, params, **more):
        message = {"jsonrpc": "2.0", "method": method, "params": params, **more}
        session.protocol.handle_message(session.protocol.structure_message(message))

    deliver("initialize", {"capabilities": {}, "initializationOptions": {"evaluate": False}}, id=0)
    output.truncate(output.seek(0))
    return session, deliver, output


@pytest.mark.parametrize("answer", [lambda: 1 / 0, lambda: types.Hover(types.MarkupContent(1, ""), 2)])
async def test_a_fault_of_ours_gets_an_error_reply_without_a_traceback(answer):
    session, deliver, output = _in_process()
    session.feature("textDocument/hover")(lambda params: answer())
    deliver(
        "textDocument/hover", {"textDocument": {"uri": ""}, "position": {"line": 0, "character": 0}}, id=1
    )
    error = json.loads(output.getvalue())["error"]
    assert error["code"] == -32603 and "data" not in error


async def test_edits_leave_nothing_behind(tmp_path):
    session, deliver, _ = _in_process()
    document = {"uri": (tmp_path / "a.fs").as_uri(), "version": 1}
    deliver("textDocument/didOpen", {"textDocument": document | {"languageId": "forth", "text": ""}})
    for _ in range(5):
        deliver("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": "1"}]})
    await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
    assert session.protocol._request_futures == {}


def test_the_order_of_the_life_cycle(editor):
    editor.open("nope")
    assert editor.ask("workspace/symbol", {"query": ""})["error"]["code"] == -32002
    editor.start()
    assert editor.ask("initialize", {"capabilities": {}})["error"]["code"] == -32600
    assert editor.ask("$/unheardOf", {})["error"]["code"] == -32601
    editor.write(b'{"jsonrpc": "1.0", "id": "old", "method": "shutdown"}')
    assert editor.wait("id", "old")["error"]["code"] == -32600
    editor.write(b"[]")
    assert editor.wait("id", None)["error"]["code"] == -32600
    assert editor.seen == []
    editor.tell("exit", None)
    assert editor.process.wait(30) == 1


def test_the_server_ends_with_the_editor_though_its_input_stays_open(editor):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as owner:
        editor.ask("initialize", {"capabilities": {}, "processId": owner.pid})
        owner.communicate(b"\n")
    assert editor.process.wait(30) == 1


@pytest.mark.parametrize(("nested", "key"), [(True, "selectionRange"), (False, "location")])
def test_symbols_come_in_the_form_that_the_editor_takes(editor, nested, key):
    editor.start({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": nested}}})
    assert key in editor.at("documentSymbol", ": f ;")[0]


def test_source_text_stays_text_on_hover(editor):
    editor.start(evaluate=False)
    text = editor.hover(editor.open("\\ [a](b) <i>\n\\ ```\n: ```x ( <b> -- ) execute ;"), 2, 3)
    assert text.startswith("````forth\n```x") and "\\[a\\](b) \\<i\\>" in text
