"""The command that makes the figures in docs/figures.md."""

import pytest

from benchmarks.accuracy.__main__ import main
from benchmarks.accuracy.sources import definitions

SOURCE = """\
: square ( n -- n ) dup * ;
: wrong ( n -- n )
  drop ;
: lost frobnicate ;
: free dup ;
0 [if]
: never ;
[then]
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "shapes").mkdir()
    (tmp_path / "shapes" / "a.fs").write_text(SOURCE)
    return tmp_path / "shapes"


def test_a_run_is_scored_ranked_saved_and_diffed(project, tmp_path, capsys):
    saved = str(tmp_path / "run.json")
    (tmp_path / "list").write_text(f"{project}:gforth\n\n")
    main(["score", "--save", saved, f"@{tmp_path / 'list'}"])
    figures = "4 definitions, inferred 75.0%, flagged 50.0% (2 alarms), mutants caught 100.0% of 1"
    assert capsys.readouterr().out == f"shapes: {figures}\nall: {figures}\n"
    assert (project / "a.fs").read_text() == SOURCE

    main(["score", "--checker", saved, "--causes", "5"])
    ranked = capsys.readouterr().out
    assert figures in ranked and "1  frobnicate  [shapes/a.fs:4]" in ranked

    (project / "a.fs").write_text(SOURCE.replace("  drop", "  1+"))
    main(["score", "--rounds", "0", "--save", str(tmp_path / "mended.json"), str(project)])
    capsys.readouterr()
    main(["diff", saved, str(tmp_path / "mended.json")])
    *changes, before, after = capsys.readouterr().out.splitlines()
    assert [line[:16] for line in changes] == ["- shapes/a.fs:2:", "- shapes/a.fs:2:", "+ shapes/a.fs:2:"]
    assert "comment-mismatch" in changes[0] and "flagged 50.0%" in before and "flagged 25.0%" in after


@pytest.mark.parametrize(("mutation", "wanted"), [("depth", ["dup"]), ("order", ["swap"]), ("fetch", ["@"])])
def test_only_words_that_run_are_deleted(mutation, wanted, tmp_path):
    text = 'variable v\n: a ( x -- x ) dup v @ swap @ postpone drop ." over rot" ( nip ) ; \\ tuck\n'
    (tmp_path / "a.fs").write_text(text)
    (spans,) = definitions(tmp_path, mutation).values()
    assert [text[start:end] for start, end in spans] == wanted


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["score"], "at least one folder"),
        (["score", "nowhere:gforth"], "nowhere is not a folder"),
        (["score", "--checker", "no-such-command", "."], "neither a command nor a saved run"),
        (["diff", "a.json", "a.json"], "a.json is not a run"),
    ],
)
def test_bad_input_is_named(words, said, project, monkeypatch, capsys):
    monkeypatch.chdir(project)
    (project / "a.json").write_text('[{"line": 1}]')
    with pytest.raises(SystemExit) as stop:
        main(words)
    assert stop.value.code == 2 and said in capsys.readouterr().err
