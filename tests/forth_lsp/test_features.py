"""Each feature once through the protocol. The analyzer's tests have the cases."""

from pathlib import Path
from urllib.parse import urlparse

import pytest

WHOLE = {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}


@pytest.fixture
def started(editor):
    (editor.root / "lib").mkdir()
    (editor.root / "lib" / "b.fs").write_text("\\ Twice it.\n: twice ( size -- more ) 2* ;\n")
    editor.start({"textDocument": {"codeAction": {"disabledSupport": True}}})
    return editor


def places(locations):
    return [(Path(one["uri"]).name, *one["range"]["start"].values()) for one in locations]


def test_definition_references_and_rename(started):
    text = "require lib/b.fs\n: f ^twice ;"
    assert places(started.at("definition", text)) == [("b.fs", 1, 2)]
    assert places(started.at("references", text, context={"includeDeclaration": False})) == [("a.fs", 1, 4)]
    assert len(started.at("documentHighlight", ": f ; ^f f")) == 3
    assert started.at("prepareRename", text)["end"]["character"] == 9
    assert len(started.at("rename", text, newName="double")["changes"]) == 2
    assert started.at("prepareRename", "^dup") is None
    assert "`dup` is taken" in started.at("rename", ": ^f ; dup", newName="dup")["message"]


def test_call_hierarchy(started):
    (item,) = started.at("prepareCallHierarchy", "require lib/b.fs\n: f ^twice ;")
    (call,) = started.ask("callHierarchy/incomingCalls", {"item": item})["result"]
    (back,) = started.ask("callHierarchy/outgoingCalls", {"item": call["from"]})["result"]
    assert (call["from"]["name"], back["to"]) == ("f", item)


def test_symbols_folds_selections_and_links(started):
    text = "require lib/b.fs\n1 constant one\n: f\n  if\n  then ;"
    assert [(one["name"], one["kind"]) for one in started.at("documentSymbol", text)] == [
        ("one", 14),
        ("f", 12),
    ]
    assert [one["name"] for one in started.ask("workspace/symbol", {"query": "TWC"})["result"]] == ["twice"]
    assert [(one["startLine"], one["endLine"]) for one in started.at("foldingRange", text)] == [
        (2, 4),
        (3, 4),
    ]
    (selection,) = started.at("selectionRange", text, positions=[{"line": 3, "character": 2}])
    assert selection["parent"]["parent"]["range"]["start"] == {"line": 2, "character": 0}
    assert [one["target"][-8:] for one in started.at("documentLink", text)] == ["lib/b.fs"]


def test_completion_and_signature(started):
    (item,) = started.at("completion", "require lib/b.fs\n1 twic^")["items"]
    assert (item["detail"], item["documentation"]) == ("( size -- more )", "Twice it.")
    assert item["textEdit"]["range"]["start"]["character"] == 2
    assert [one["label"] for one in started.at("completion", "include lib/^")["items"]] == ["lib/b.fs"]
    (signature,) = started.at("signatureHelp", "require lib/b.fs\n1 twice ^")["signatures"]
    assert (signature["label"], signature["parameters"]) == ("twice ( size -- more )", [{"label": "size"}])


def test_semantic_tokens_count_in_the_negotiated_units(started):
    assert started.at("semanticTokens/full", "( 😀\nb ) 1.")["data"] == [
        0,
        0,
        4,
        0,
        0,
        1,
        0,
        3,
        0,
        0,
        0,
        4,
        2,
        2,
        8,
    ]


def test_each_kind_of_hint_can_be_turned_off(started):
    def labels():
        return [one["label"] for one in started.at("inlayHint", ": f\n 1\n 2 ;", range=WHOLE)]

    assert labels() == ["( -- n1 n2 )", "( 1 )"]
    started.tell("workspace/didChangeConfiguration", {"settings": {"effect_hints": False}})
    assert labels() == ["( 1 )"]
    started.tell("workspace/didChangeConfiguration", {"settings": {"stack_hints": False}})
    assert labels() == ["( -- n1 n2 )"]


def test_code_actions(started):
    def actions(marked, **context):
        return started.at("codeAction", marked, context={"diagnostics": [], **context})

    assert [one["title"] for one in actions(": f ^sawp ;")] == [
        "Change to `swap`",
        "Ignore this undefined-word",
    ]
    assert [one["title"] for one in actions(": f ^twice ;", only=["quickfix"])] == ["Add `require lib/b.fs`"]
    (refused,) = actions(": f { x } ^x^ ;", only=["refactor.extract"])
    assert "the local `x`" in refused["disabled"]["reason"]


@pytest.mark.parametrize(
    ("marked", "wanted"),
    [
        (': sq dup * ;\n3 ^sq 1. ." hi"^ nope', ["( 3 )", "( 9 1. )", "hi", ""]),
        (": sq dup * ;\n: f ^4 sq^ ;", ["( )", "( 16 )", "", ""]),
        ("^: g 5 ;\ng^", ["( )", "( 5 )", "", ""]),
        ("^1 0 /^", ["( )", "", "", "division by zero"]),
    ],
)
def test_evaluating_a_selection(started, marked, wanted):
    command = started.at("codeAction", marked, context={"diagnostics": []})[-1]["command"]
    assert list(started.ask("workspace/executeCommand", command)["result"].values()) == wanted


def test_formatting_a_range(started):
    options = {"tabSize": 8, "insertSpaces": True}
    assert len(started.at("formatting", ": f\n1\n2 ;", options=options)) == 2
    (edit,) = started.at("rangeFormatting", ": f\n^1\n^2 ;", options=options)
    assert edit["range"]["end"]["line"] == 1


def test_a_diagnostic_links_to_its_explanation_and_the_other_arm(started):
    started.open(": f if 1 else 2 3 drop drop then ;")
    (fault,) = started.published()["diagnostics"]
    assert "Wrong:" in Path(urlparse(fault["codeDescription"]["href"]).path).read_text()
    assert len(fault["relatedInformation"]) == 2


def test_tests_are_listed_without_being_run(started):
    uri = started.open("TESTING loops\nT{ : f begin again ;\n f -> }T")
    found = started.ask(
        "workspace/executeCommand", {"command": "forth.describe", "arguments": [{"uri": uri}]}
    )
    test = {"line": 1, "column": 0, "end_line": 2, "heading": "loops"}
    assert found["result"]["tests"] == [test | {"source": "T{ : f begin again ; f -> }T"}]
    assert found["result"]["dialect"] == "gforth"


def test_a_test_row_has_its_place_and_its_own_output(started):
    uri = started.open(".( loading)\nT{ 1 . -> }T T{ 2 . -> 3 }T\nnonesuch")
    found = started.ask(
        "workspace/executeCommand", {"command": "forth.runTests", "arguments": [{"uri": uri}]}
    )
    rows = [(row["uri"], row["place"], row["in_test"], row["output"]) for row in found["result"]]
    assert rows == [(uri, [1, 0], True, "1 "), (uri, [1, 13], True, "2 "), (uri, [2, 0], False, "")]


def test_a_test_in_a_block_file_is_placed_as_the_editor_shows_it(started):
    wish = {"uri": started.open("\\ tests".ljust(66) + "T{ -> }T".ljust(958), "a.fb"), "line": 0}
    (row,) = started.ask("workspace/executeCommand", {"command": "forth.runTests", "arguments": [wish]})[
        "result"
    ]
    assert (row["status"], row["line"], row["place"]) == ("passed", 2, [0, 66])
