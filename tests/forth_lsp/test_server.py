import json
import shutil
import subprocess

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient

from tests.support import COMMAND

CAPABILITIES = types.ClientCapabilities(
    text_document=types.TextDocumentClientCapabilities(
        hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown])
    )
)


@pytest_lsp.fixture(config=ClientServerConfig(server_command=[COMMAND]))
async def client(lsp_client: LanguageClient, tmp_path):
    lsp_client.uri = (tmp_path / "a.fs").as_uri()
    await lsp_client.initialize_session(types.InitializeParams(CAPABILITIES, root_uri=tmp_path.as_uri()))
    yield
    await lsp_client.shutdown_session()


async def published(client):
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return client.diagnostics[client.uri]


async def opened(client, text):
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(client.uri, "forth", 1, text))
    )
    return await published(client)


async def hover(client, marked):
    """The hover at the caret."""
    before = marked[: marked.index("^")].split("\n")
    await opened(client, marked.replace("^", ""))
    place = types.Position(len(before) - 1, len(before[-1].encode("utf-16-le")) // 2)
    answer = await client.text_document_hover_async(
        types.HoverParams(types.TextDocumentIdentifier(client.uri), place)
    )
    return answer.contents.value


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        (": f ( w h -- n ) ^swap - ;", ["swap ( x1 x2 -- x2 x1 )", "`( w h )` → `( h w )`"]),
        ("\\ Squares *it*.\n: sq dup * ;\n: f ^sq ;", ["Squares \\*it\\*.", "a.fs:2", "( 3 )", "( 9 )"]),
        (": ^sq dup * ;\nT{ 7 sq -> 49 }T", ["test on line 2", "( 49 )"]),
        ("6 7 * constant ^answer\nnope", ["**When run:**", "value   42"]),
        ("( 😀 ) 2e 1. 2. ^d+", ["( 3. F: 2.0e )"]),
        (': broken if\n: hi ." hello" ;\n^hi', ["prints  hello"]),
        (": ^peek cell+ @ ;", ["made-up inputs"]),
    ],
)
async def test_hover(client, marked, wanted):
    text = await hover(client, marked)
    assert [part for part in wanted if part not in text] == [], text


async def test_hover_repeats_a_comment_only_where_it_differs(client):
    assert "Its comment" not in await hover(client, ": ^sq ( F: side -- area ) fdup f* ;")
    assert "Its comment says ( a -- )" in await hover(client, ": ^f ( a -- ) dup ;")


async def test_from_a_fault_to_a_test_run(client):
    (fault,) = await opened(client, "\f( 😀 ) : f sawp ;\nT{ 1 2 f -> 2 1 }T\nT{ 1 2 f -> 1 2 }T\n")
    assert fault.range == types.Range(types.Position(0, 12), types.Position(0, 16))

    def change(version, span, text):
        document = types.VersionedTextDocumentIdentifier(version=version, uri=client.uri)
        edit = types.TextDocumentContentChangePartial(span, text)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [edit]))

    change(2, fault.range, "swap")
    assert not await published(client)
    lenses = await client.text_document_code_lens_async(
        types.CodeLensParams(types.TextDocumentIdentifier(client.uri))
    )
    assert [lens.command.title for lens in lenses] == ["Run all 2 tests", "Run test", "Run test"]
    for lens, statuses in ((lenses[1], ["passed"]), (lenses[0], ["passed", "failed"])):
        run = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
        assert [row["status"] for row in await client.workspace_execute_command_async(run)] == statuses
    assert [one.message for one in client.diagnostics[client.uri]] == ["test failed: expected 1 2, got 2 1"]
    change(3, fault.range, "swap")
    assert not await published(client)


NEOVIM = """
local id = vim.lsp.start_client({cmd = {COMMAND}, root_dir = vim.fn.getcwd()})
vim.lsp.buf_attach_client(0, id)
vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end)
local function ask(method, params) return vim.lsp.buf_request_sync(0, method, params, 20000)[id].result end
local uri = vim.uri_from_bufnr(0)
local place = {textDocument = {uri = uri}, position = {line = 0, character = 2}}
io.stdout:write(vim.fn.json_encode({
  vim.diagnostic.get(0)[1].message,
  ask("textDocument/hover", place).contents.value,
  ask("workspace/executeCommand", {command = "forth.runTests", arguments = {{uri = uri}}})[1].status,
}))
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim(tmp_path):
    (tmp_path / "a.fs").write_text(": sq dup * ;\nT{ 5 sq -> 25 }T\n: f ( -- ) 1 ;\n")
    (tmp_path / "drive.lua").write_text(NEOVIM.replace("COMMAND", json.dumps(COMMAND)))
    arguments = ["nvim", "--clean", "--headless", "a.fs", "-c", "luafile drive.lua", "-c", "qa!"]
    done = subprocess.run(arguments, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, timeout=90)
    fault, value, status = json.loads(done.stdout)
    assert "the comment says ( -- )" in fault and "( 25 )" in value and status == "passed"


async def test_a_settings_file_can_turn_evaluation_off(client, tmp_path):
    (tmp_path / ".forth-lsp.toml").write_text("evaluate = false")
    assert "`evaluate` setting is off" in await hover(client, "1 2 ^+")


@pytest.mark.parametrize(("editor", "file", "stops"), [(1, 9, True), (9, 1, True), (9, 9, False)])
async def test_a_settings_file_can_only_lower_a_limit(client, tmp_path, editor, file, stops):
    (tmp_path / ".forth-lsp.toml").write_text(f"[limits]\noutput_kb = {file}")
    settings = {"forth-lsp": {"limits": {"output_kb": editor}}}
    client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))
    assert ("prints too much" in await hover(client, "2000 ^spaces")) == stops
