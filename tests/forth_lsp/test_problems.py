"""Diagnostics for the files that are not open, and what a plainer client is given."""

import pytest

from forth_lsp.server.markup import plain_text
from tests.editors.samples import ON_A_BOARD
from tests.forth_lsp.test_workspace import USER, codes_for

PULLS = {"textDocument": {"diagnostic": {}}}
FILLER = "\\ filler\n" * 40_000


def pulled(editor, previous=(), **more):
    known = [{"uri": one["uri"], "value": one["resultId"]} for one in previous]
    return editor.ask("workspace/diagnostic", {"previousResultIds": known, **more})["result"]["items"]


@pytest.mark.parametrize("filler", ["", FILLER], ids=["small", "large"])
def test_unopened_files_are_reported_and_follow_what_they_depend_on(editor, filler):
    for name, text in (("a.fs", USER), ("b.fs", ": two 2 2 ;"), ("c.fs", filler)):
        (editor.root / name).write_text(text)
    user = (editor.root / "a.fs").as_uri()
    editor.start(evaluate=False)
    assert codes_for(editor, user) == ["comment-mismatch"]
    library = editor.open(": two 2 ;", "b.fs")
    assert codes_for(editor, user) == []
    editor.tell("textDocument/didClose", {"textDocument": {"uri": library}})
    assert codes_for(editor, user) == ["comment-mismatch"]
    (editor.root / "a.fs").unlink()
    assert codes_for(editor, user) == []


def test_a_closed_file_keeps_its_faults_until_the_setting_is_turned_off(editor):
    (editor.root / "a.fs").write_text("nope")
    uri = (editor.root / "a.fs").as_uri()
    editor.start(evaluate=False)
    assert codes_for(editor, uri) == ["undefined-word"]
    assert codes_for(editor, editor.open("nope")) == ["undefined-word"]
    editor.tell("textDocument/didClose", {"textDocument": {"uri": uri}})
    editor.ask("workspace/symbol", {"query": ""})
    assert editor.seen == []
    editor.tell(
        "workspace/didChangeConfiguration", {"settings": {"forth-lsp": {"workspace_diagnostics": False}}}
    )
    assert codes_for(editor, uri) == []


def test_the_workspace_can_be_pulled(editor):
    for name, text in (("a.fs", "nope"), ("clean.fs", "1 drop"), ("open.fs", "nope")):
        (editor.root / name).write_text(text)
    assert editor.start(PULLS, evaluate=False)["capabilities"]["diagnosticProvider"]["workspaceDiagnostics"]
    editor.open("nope", "open.fs")
    (report,) = pulled(editor)
    assert (report["uri"], report["version"]) == ((editor.root / "a.fs").as_uri(), None)
    assert [one["code"] for one in report["items"]] == ["undefined-word"]
    alone = editor.ask("textDocument/diagnostic", {"textDocument": {"uri": report["uri"]}})["result"]
    assert alone["items"] == report["items"]
    assert [one["kind"] for one in pulled(editor, [report])] == ["unchanged"]
    (editor.root / "a.fs").write_text("")
    editor.tell("workspace/didChangeWatchedFiles", {"changes": []})
    assert [one["items"] for one in pulled(editor, [report])] == [[]]
    assert editor.seen == []


def test_a_detected_dialect_is_named_once_in_the_workspace(editor):
    for name in ("a.fs", "b.fs"):
        (editor.root / name).write_text(ON_A_BOARD)
    editor.start(PULLS, evaluate=False)
    assert [one["code"] for report in pulled(editor) for one in report["items"]] == ["other-dialect"]
    wish = {"command": "forth.describe", "arguments": [{"uri": (editor.root / "b.fs").as_uri()}]}
    found = editor.ask("workspace/executeCommand", wish)["result"]
    assert found["dialect"] == "mecrisp" and "compiletoflash" in found["reason"]


def test_a_refusal_carries_its_reason(editor):
    editor.start(trusted=False, system="gforth")
    refusal = editor.ask("workspace/executeCommand", {"command": "forth.connect", "arguments": [{}]})["error"]
    assert refusal["data"] == {"reason": "untrusted"}


def test_a_pull_of_the_workspace_comes_in_parts_where_asked(editor):
    (editor.root / "a.fs").write_text("nope")
    editor.start(PULLS, evaluate=False)
    assert pulled(editor, partialResultToken="parts") == []
    assert len(editor.wait("method", "$/progress")["params"]["value"]["items"][0]["items"]) == 1


@pytest.mark.parametrize(
    ("asks", "reply", "runs"), [(False, None, False), (True, None, False), (True, {}, True)]
)
def test_null_settings_are_asked_for_or_left_as_they_are(editor, asks, reply, runs):
    editor.replies["workspace/configuration"] = [reply]
    editor.start({"workspace": {"configuration": asks}})
    for settings in ({"forth-lsp": {"evaluate": False}}, None):
        editor.tell("workspace/didChangeConfiguration", {"settings": settings})
    if asks:
        assert editor.wait("method", "workspace/configuration")["params"]["items"] == [
            {"section": "forth-lsp"}
        ]
    editor.ask("workspace/symbol", {"query": ""})
    assert ("result" in editor.wait("id", editor.run_tests(editor.open("T{ -> }T")))) == runs


def test_a_client_without_action_literals_gets_commands(editor):
    editor.start({"textDocument": {"codeAction": {}}}, evaluate=False)
    first, *rest = editor.at("codeAction", ": f ^sawp ;", context={"diagnostics": []})
    assert all(isinstance(one["command"], str) for one in (first, *rest))
    editor.replies["workspace/applyEdit"] = {"applied": True}
    assert "error" not in editor.ask("workspace/executeCommand", first)
    (edits,) = editor.wait("method", "workspace/applyEdit")["params"]["edit"]["changes"].values()
    assert [edit["newText"] for edit in edits] == ["swap"]


def test_markdown_as_plain_text():
    markdown = "````forth\n``` ( a*b -- )\n````\n\n**Run** \\*it\\*, `2*` and *more*  \n[dup](https://a.b/c)"
    assert plain_text(markdown) == "``` ( a*b -- )\n\nRun *it*, 2* and more\ndup (https://a.b/c)"
