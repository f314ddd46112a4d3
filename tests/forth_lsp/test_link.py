"""The server's commands for the user's own Forth."""

import psutil
import pytest

from tests.link.boards import board
from tests.support import needs_gforth

pytestmark = needs_gforth
TEXT = ': square ( n -- n )\n  dup * ;\n5 constant five\nT{ ." hi" 3 square -> 9 }T\nT{ five -> 6 }T\n'


def ask(editor, command, **wish):
    answer = editor.ask("workspace/executeCommand", {"command": f"forth.{command}", "arguments": [wish]})
    return answer.get("error") or answer["result"]


def shown(editor, wanted):
    text = ""
    while wanted not in text:
        text += editor.wait("method", "forth/systemOutput")["params"]["text"]
    return text


def failures(editor, code):
    while not (found := [one for one in editor.published()["diagnostics"] if one["code"] == code]):
        pass
    return found


def gforths(editor):
    return [
        one for one in psutil.Process(editor.process.pid).children(recursive=True) if "gforth" in one.name()
    ]


def test_tests_run_on_the_system(editor):
    editor.start(system="gforth")
    uri = editor.open(TEXT + "T{ sp@ drop outfile-id 0<> -> true }T")
    rows = ask(editor, "runTests", uri=uri, on_system=True)
    assert [row["status"] for row in rows] == ["passed", "failed", "passed"]
    assert rows[:2] == ask(editor, "runTests", uri=uri)[:2] and rows[0]["output"] == "hi"
    assert failures(editor, "test-failed")[0]["range"]["start"]["line"] == 4
    assert [row["line"] for row in ask(editor, "runTests", uri=uri, line=4, on_system=True)] == [5]
    assert not gforths(editor)


def test_a_definition_is_sent_and_the_terminal_has_it(editor):
    editor.start(system="gforth")
    uri = editor.open(TEXT)
    for line, name in ((1, "square"), (2, "five")):
        sent = ask(editor, "send", uri=uri, position={"line": line, "character": 3})
        assert (sent["status"], sent["message"]) == ("sent", f"sent `{name}` to gforth")
    ask(editor, "type", text="five square .\r")
    assert "lsp" not in shown(editor, "25  ok\r\n")
    ask(editor, "type", text="half typed")
    selection = {"start": {"line": 3, "character": 3}, "end": {"line": 3, "character": 9}}
    assert ask(editor, "send", uri=uri, range=selection, force=True)["output"] == "hi"
    ask(editor, "disconnect")
    assert not gforths(editor)


def test_faults_are_refused_and_the_systems_error_is_a_diagnostic(editor):
    editor.start(system="gforth")
    uri = editor.open(": a ;\n: b  nosuch ;\n")
    assert ask(editor, "send", uri=uri)["status"] == "refused" and not gforths(editor)
    sent = ask(editor, "send", uri=uri, force=True)
    assert (sent["status"], sent["line"], sent["column"]) == ("failed", 1, 5)
    (found,) = failures(editor, "system-error")
    assert found["message"] == "gforth: `nosuch` is not defined" and found["range"]["end"]["character"] == 11


def test_tests_and_the_terminal_share_a_board(editor):
    with board("mecrisp") as one:
        editor.start({"window": {"workDoneProgress": True}}, system=one.cable.system)
        uri = editor.open(TEXT)
        assert [row["status"] for row in ask(editor, "runTests", uri=uri, on_system=True)] == [
            "passed",
            "failed",
        ]
        ask(editor, "type", text="five square .\r")
        shown(editor, "25  ok.\r\n")
        editor.open(": unsaved ;", "c.fs")
        assert ask(editor, "send", uri=editor.open("include c.fs unsaved", "b.fs"))["status"] == "sent"
        assert editor.wait("method", "$/progress")["params"]["value"]["title"] == "Sending b.fs"
        assert editor.wait("method", "forth/systemState")["params"]["connected"]
    state = editor.wait("method", "forth/systemState")["params"]
    assert not state["connected"] and "unplugged" in state["message"]


def test_an_endless_send_can_be_cancelled(editor):
    editor.start(system="gforth")
    uri = editor.open(": a begin again ; a")
    request = editor.send("workspace/executeCommand", {"command": "forth.send", "arguments": [{"uri": uri}]})
    assert editor.wait("method", "forth/systemState")["params"]["connected"]
    editor.tell("$/cancelRequest", {"id": request})
    assert not editor.wait("method", "forth/systemState")["params"]["connected"]
    assert not gforths(editor)


def test_words_are_read(editor):
    editor.start(system="gforth -e ': led-on ;'")
    read = ask(editor, "readWords", uri=editor.open("led-on"))
    assert read["count"] > 1000 and "led-on" in (editor.root / "system-words.txt").read_text().split()
    while editor.published()["diagnostics"]:
        pass


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"system": "touch started", "trusted": False}, "is not trusted"),
        ({"system": "touch started", "evaluate": False}, "setting is off"),
        ({}, "no system is chosen"),
        ({"system": "no-such-forth"}, "was not found"),
    ],
)
def test_nothing_is_started_without_trust_and_a_choice(editor, settings, reason):
    editor.start(**settings)
    wish = {"uri": editor.open(": a ;"), "text": "1 .\r", "on_system": True, "system": "touch started"}
    for command in ("runTests", "send", "connect", "type", "readWords"):
        assert ask(editor, command, **wish)["message"].count(reason)
    assert "gforth" in [one["system"] for one in ask(editor, "systems")]
    assert not (editor.root / "started").exists()


def test_hover_never_uses_the_system(editor):
    editor.start(system="touch started")
    assert "square" in editor.hover(editor.open(TEXT), 3, 13)
    assert not (editor.root / "started").exists()


def test_assertions_and_check_words_have_tests_to_run(editor):
    (editor.root / ".forth-lsp.toml").write_text('[tests]\nwords = ["check"]')
    editor.start()
    lenses = editor.at("codeLens", ": check drop ;\n: a assert( 1 ) ;\n1 check")
    assert [(one["command"]["title"], one["range"]["start"]["line"]) for one in lenses] == [
        ("Run all 2 tests", 1),
        ("Run test", 2),
    ]
