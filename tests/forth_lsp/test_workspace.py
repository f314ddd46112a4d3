"""How the server follows files, settings and folders."""

import threading

import pytest

from forth_lsp.indexer import Indexer
from forth_lsp.server.analysis_thread import AnalysisThread, Stale
from forth_lsp.workspace import Workspace

USER = "require b.fs\n: f ( -- n ) two ;"


def codes_for(editor, uri):
    while (published := editor.published())["uri"] != uri:
        pass
    return [one["code"] for one in published["diagnostics"]]


def test_a_change_in_another_buffer(editor):
    editor.start()
    library, user = editor.open(": two 2 ;", "b.fs"), editor.open(USER)
    assert codes_for(editor, user) == []
    editor.replace(library, 2, ": two 2 2 ;")
    assert codes_for(editor, user) == ["comment-mismatch"]


@pytest.mark.parametrize("watches", [False, True])
def test_a_change_on_disk(editor, watches):
    editor.start({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": watches}}})
    user = editor.open(USER)
    assert codes_for(editor, user) == ["missing-include"]
    for name, text, wanted in (
        ("b.fs", ": two 2 2 ;", ["comment-mismatch"]),
        (".forth-lsp.toml", '[diagnostics]\ncomment-mismatch = "off"', []),
    ):
        (editor.root / "spare").write_text(text)
        (editor.root / "spare").rename(editor.root / name)
        if watches:
            change = {"uri": (editor.root / name).as_uri(), "type": 1}
            editor.tell("workspace/didChangeWatchedFiles", {"changes": [change]})
        assert codes_for(editor, user) == wanted


def test_folders_come_and_go_and_indexing_shows_progress(editor, tmp_path):
    (tmp_path / "other").mkdir()
    for number in range(6):
        (tmp_path / "other" / f"{number}.fs").write_text(f": far{number} ;")
    editor.start({"window": {"workDoneProgress": True}})
    folder = [{"uri": (tmp_path / "other").as_uri(), "name": "other"}]
    for added, removed, count in ((folder, [], 6), ([], folder, 0)):
        editor.tell("workspace/didChangeWorkspaceFolders", {"event": {"added": added, "removed": removed}})
        assert len(editor.ask("workspace/symbol", {"query": "far"})["result"]) == count
    kinds = [one["params"]["value"]["kind"] for one in editor.seen if one.get("method") == "$/progress"]
    assert (kinds[0], kinds[-1]) == ("begin", "end")


def test_a_large_workspace_is_indexed_apart_with_the_same_result(editor):
    for number in range(5):
        (editor.root / f"{number}.fs").write_text("\\ filler\n" * 10_000 + f"{number} constant far{number}\n")
    editor.start()
    editor.open("variable far-edited", "0.fs")
    found = editor.ask("workspace/symbol", {"query": "far"})["result"]
    places = [(one["name"], one["kind"], one["location"]["range"]["start"]["line"]) for one in found]
    assert places == [*((f"far{number}", 14, 10_000) for number in range(1, 5)), ("far-edited", 13, 0)]


def test_the_indexer_sees_buffers_and_may_be_killed(tmp_path):
    paths = [str(tmp_path / name) for name in ("a.fs", "b.fs")]
    workspace = Workspace({}, [str(tmp_path)])
    workspace.set_buffer(paths[0], "5 variable count")
    workspace.set_buffer(paths[1], "".join(f": w{n} dup * ;\n" for n in range(20_000)))
    indexer = Indexer(workspace, paths)
    assert indexer.next_listing().symbols == [("count", "Variable", 11, 16)]
    indexer.close()
    assert indexer.next_listing() is None


def test_a_buffer_with_no_file(editor):
    (editor.root / "b.fs").write_text(": two 2 2 ;")
    editor.start()
    document = {"uri": "untitled:Untitled-1", "languageId": "forth", "version": 1, "text": USER}
    editor.tell("textDocument/didOpen", {"textDocument": document})
    assert codes_for(editor, document["uri"]) == ["comment-mismatch"]
    place = {"textDocument": document, "position": {"line": 1, "character": 2}}
    assert editor.ask("textDocument/definition", place)["result"][0]["uri"] == document["uri"]


def test_an_unopened_file_need_not_be_utf_8(editor):
    (editor.root / "b.fs").write_bytes(b"( caf\xe9 ) : two 2 ;")
    editor.start()
    assert editor.at("definition", USER.replace("two", "^two"))[0]["range"]["start"]["character"] == 11


def test_a_position_past_the_end_of_a_line_and_a_name_with_marks(editor):
    editor.start()
    assert ">r" in editor.hover(editor.open(": f 1 >r\nr> ;"), 0, 99)


def test_output_of_forth_stays_out_of_the_protocol(editor):
    editor.start()
    uri = editor.open(".( Content-Length: 1) cr\n1 2 +")
    assert "( 3 )" in editor.hover(uri, 1, 4)


def test_background_work_steps_aside_and_stale_work_is_dropped(tmp_path):
    path, workspace = str(tmp_path / "a.fs"), Workspace({})
    workspace.set_buffer(path, "".join(f": w{n} dup * ;\n" for n in range(200)))
    thread, begun, asked, order = AnalysisThread(workspace), threading.Event(), threading.Event(), []

    def index(files):
        begun.set()
        asked.wait()
        order.append(len(files.analyze(path).definitions))

    slow = thread.submit(index, bool, background=True)
    begun.wait()
    thread.submit(lambda files: order.append("hover"), bool, background=False)
    stale = thread.submit(lambda files: order.append("stale"), lambda: True, background=False)
    asked.set()
    slow.result(30)
    thread.close()
    assert order == ["hover", 200] and isinstance(stale.exception(), Stale)


@pytest.mark.parametrize(
    ("code", "note"),
    [
        ("9 ms", "`ms` did not wait"),
        ('s" x" w/o create-file', "files were changed in memory only"),
        ("1", None),
    ],
)
def test_an_evaluation_tells_what_the_sandbox_did_in_its_place(editor, code, note):
    editor.start()
    span = {"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": len(code)}}
    wish = {"command": "forth.evaluate", "arguments": [{"uri": editor.open(code), "range": span}]}
    assert editor.ask("workspace/executeCommand", wish)["result"].get("note") == note
