"""StrongForth through the real server and the real commands."""

import json
from pathlib import Path

import pytest

from tests.forth_lsp.conftest import editor  # noqa: F401
from tests.support import command

EXAMPLE = Path(__file__).parents[2] / "examples" / "strongforth" / "weather.fs"
HALVES = ": HALF ( FLOAT -- 1ST ) 2 / ;\n: HALF ( INTEGER -- 1ST ) 2/ ;\n"


@pytest.fixture
def strong(editor):  # noqa: F811
    editor.start(dialect="strongforth")
    return editor


def starts(places):
    return sorted((one["range"]["start"]["line"], one["range"]["start"]["character"]) for one in places)


def test_hover(strong):
    for marked, wanted in [
        (": F ( FLOAT -- 1ST ) -2 ^* ;", ["* ( FLOAT SIGNED -- 1ST )", "`( FLOAT SIGNED )` → `( FLOAT )`"]),
        (HALVES + "TRUE 3E0 ^HALF", ["HALF ( FLOAT -- 1ST )", "a.fs:1", "after   ( TRUE 1.5E0 )"]),
        (HALVES + ": F 8 ^HALF . ;", ["HALF ( INTEGER -- 1ST )", "a.fs:2", "after   ( 4 )"]),
        (HALVES.replace("HALF", "^HALF", 1) + "T{ 8 HALF -> 4 }T T{ 9E0 HALF -> 4.5E0 }T", ["( 4.5E0 )"]),
        ("-70000. CONSTANT ^LOW", ["LOW ( -- SIGNED-DOUBLE )", "value   -70000."]),
        ("DT FLOAT PROCREATES METRES\n: F ( ^METRES -- ) . ;", ["a subtype of FLOAT", "a.fs:1"]),
        (": F ( DATA -> FLAG -- ) LOCALS| P | ^P DROP ;", ["P ( -- DATA -> FLAG )"]),
        (": F ^-5 . ;", ["-5 ( -- SIGNED )"]),
        ("^FP@", ["stops:", "hardware's stack pointers"]),
    ]:
        text = strong.at("hover", marked)["contents"]["value"]
        assert [part for part in wanted if part not in text] == [], text


def test_navigation_follows_one_overload(strong):
    text = HALVES + "1E0 ^HALF 4 HALF\n: F PI HALF . ;"
    assert starts(strong.at("definition", text)) == [(0, 2)]
    assert starts(strong.at("references", text, context={"includeDeclaration": False})) == [(2, 4), (3, 7)]
    (edits,) = strong.at("rename", text, newName="HALVE")["changes"].values()
    assert starts(edits) == [(0, 2), (2, 4), (3, 7)]


def test_rename_may_join_a_family_but_not_take_over_its_calls(strong):
    text = ": ^NOT ( FLAG -- 1ST ) INVERT ;\nTRUE NOT 1E0 SIN TRUE 0=\n"
    assert "changes" in strong.at("rename", text, newName="SIN")
    assert "is taken" in strong.at("rename", text, newName="0=")["message"]


def test_a_type_is_renamed_in_signatures_too(strong):
    text = "DT FLOAT PROCREATES M\n: F ( DATA -> ^M -- M ) @ CAST M ;\n"
    (edits,) = strong.at("rename", text, newName="METRES")["changes"].values()
    assert starts(edits) == [(0, 20), (1, 14), (1, 19), (1, 30)]


def test_completion_offers_the_overload_that_fits_first(strong):
    def offers(marked):
        return [(item["label"], item["detail"]) for item in strong.at("completion", marked)["items"]]

    assert offers(HALVES + ": F ( FLOAT -- ) HAL^") == [("HALF", "( FLOAT -- 1ST )")]
    assert offers("1. S>^")[0][0] == "S>D" and offers("1. >F^")[0] == ("D>F", "( DOUBLE -- FLOAT )")
    assert [name for name, _ in offers(": F ( SFD^ -- ) ;")] == ["SFDATA"]
    assert [name for name, _ in offers("1 CAST FLO^")] == ["FLOAT"]


def test_a_word_of_another_file_is_offered_as_it_is_spelt(strong):
    (strong.root / "b.fs").write_text(": Quarter ( FLOAT -- 1ST ) 4 / ;\n")
    assert [item["label"] for item in strong.at("completion", "PI Quar^")["items"]] == ["Quarter"]
    actions = strong.at("codeAction", "PI ^Quarter", context={"diagnostics": []})
    assert "Add `INCLUDE b.fs`" in [action["title"] for action in actions]


def test_hints_show_the_types_at_the_end_of_each_line(strong):
    hints = strong.at("inlayHint", "^: F ( FLOAT -- )\n  DUP CAST SIGNED\n  >R\n  . R> . ;^")
    assert [hint["label"] for hint in hints] == ["( FLOAT SIGNED )", "( FLOAT ) ( R: SIGNED )"]


def test_a_selection_is_evaluated(strong):
    uri = strong.open(HALVES + "+9 1E0 HALF SWAP HALF .S")
    span = {"start": {"line": 2, "character": 7}, "end": {"line": 2, "character": 24}}
    wish = {"command": "forth.evaluate", "arguments": [{"uri": uri, "range": span, "quiet": True}]}
    assert strong.ask("workspace/executeCommand", wish)["result"] == {
        "before": "( +9 1E0 )",
        "after": "( 0.5E0 +4 )",
        "output": "FLOAT SIGNED ",
        "problem": "",
    }


def test_tests_compare_sizes_and_values_and_go_on_after_a_fault(strong):
    tests = [
        "HERE -> FLOAT 1+ CAST ADDRESS -> HERE 8 +",
        "1. -> 1 0",
        "TRUE SIN -> 0E0",
        "1 0 / ->",
        "-1 ABS -> 1",
    ]
    uri = strong.open("PI\n" + "".join(f"T{{ {test} }}T\n" for test in tests) + "T{ DUP F>S -> +3 }T")
    rows = strong.wait("id", strong.run_tests(uri))["result"]
    assert [row["status"] for row in rows] == ["passed", "failed", "error", "error", "passed", "passed"]
    assert (rows[1]["expected"], rows[1]["actual"]) == ("1 0", "1.")


def test_the_example():
    assert (command("check", EXAMPLE).returncode, command("fmt", "--check", EXAMPLE).returncode) == (0, 0)
    assert command("test", EXAMPLE).stdout == "5 passed, 0 failed\n"
    assert command("run", EXAMPLE, "-e", "REPORT").stdout == "mean 19. C 66.2 F \nwarmest 25. C \n"
    rows = json.loads(command("effects", "--format", "json", EXAMPLE).stdout)
    (mean,) = (row for row in rows if row["name"] == "MEAN")
    assert (mean["effect"], mean["cells_in"], mean["floats_out"]) == (
        "( DATA -> FLOAT UNSIGNED -- 2ND )",
        2,
        1,
    )
