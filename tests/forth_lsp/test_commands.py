import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from analyzer.language.includes import SUFFIXES
from forth_lsp import cli
from forth_lsp.files import gforth_library
from tests.support import command, needs_gforth

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "examples"


def test_check_shows_the_source_under_each_fault():
    done = command("check", "faults.fs", cwd=EXAMPLES)
    assert done.returncode == 1
    assert done.stdout.startswith("faults.fs:3:40: warning[branch-mismatch]: ")
    assert "  3 | : magnitude" in done.stdout


def test_check_json_has_exact_ranges():
    (row,) = json.loads(command("check", "--format", "json", "-", stdin="\n: é sawp ;").stdout)
    assert [row[key] for key in ("line", "column", "end_line", "end_column")] == [2, 5, 2, 9]


def test_formats_for_ci():
    github = command("check", "--format", "github", "faults.fs", cwd=EXAMPLES).stdout
    assert github.startswith("::warning file=faults.fs,line=3,col=40,")
    sarif = json.loads(command("check", "--format", "sarif", "faults.fs", cwd=EXAMPLES).stdout)
    assert sarif["runs"][0]["results"][0]["ruleId"] == "branch-mismatch"
    junit = ElementTree.fromstring(command("test", "--format", "junit", "shapes.fs", cwd=EXAMPLES).stdout)
    assert len(junit.findall("testsuite/testcase")) == 4


def test_effects_json():
    text = ": f dup m* ;\n: g ( a -- b ) nope ;\n: h execute ;\n: k ?dup ;"
    rows = json.loads(command("effects", "--format", "json", "-", stdin=text).stdout)
    assert [(row["basis"], row["cells_in"], row["cells_out"]) for row in rows] == [
        ("inferred", 1, 2),
        ("declared", 1, 1),
        ("unknown", None, None),
        ("inferred", None, None),
    ]
    assert "execute" in rows[2]["reason"]


def test_a_failed_test_shows_both_stacks(tmp_path):
    (tmp_path / "main.fs").write_text(": two 2 ;\ninclude t.fs\n")
    (tmp_path / "t.fs").write_text("T{ two -> 3 }T\n")
    done = command("test", "t.fs", cwd=tmp_path)
    assert done.returncode == 1
    assert "t.fs:1:1: failed: expected 3, got 2" in done.stdout


def test_a_bad_setting_is_named_and_the_rest_applies(tmp_path):
    (tmp_path / ".forth-lsp.toml").write_text(
        'cell_bits = 12\noops\n[diagnostics]\ncomment-mismatch = "off"\n'
    )
    (tmp_path / "a.fs").write_text(": f ( -- ) 1 ;")
    done = command("check", cwd=tmp_path)
    assert done.returncode == 0
    assert ".forth-lsp.toml:1: `cell_bits` must be" in done.stderr and ".forth-lsp.toml:2: " in done.stderr


def test_other_languages_are_passed_over(tmp_path):
    (tmp_path / "a.fs").write_text("module Program\nlet f x = x + 1\n")
    assert command("check", "--format", "json", cwd=tmp_path).stdout == "[]\n"


def test_what_cannot_be_done_exits_with_2():
    for arguments in (["check", "gone.fs"], ["run", "gone.fs"], ["explain", "nope"], ["check", "--nope"]):
        done = command(*arguments)
        assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr


def test_an_unreadable_file_is_named_with_its_cause_and_the_rest_are_checked(tmp_path):
    (tmp_path / "a.fs").symlink_to("gone")
    (tmp_path / "b.FS").write_text("nope")
    done = command("check", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (2, "forth-lsp: cannot read a.fs: No such file or directory\n")
    assert done.stdout.startswith("b.FS:1:1: error")


def test_a_file_may_be_named_like_a_command(tmp_path):
    (tmp_path / "run").write_text("nope")
    assert command("check", "--", "run", cwd=tmp_path).stdout.startswith("run:1:1: error")


def test_an_internal_error_shows_no_traceback(monkeypatch, capsys):
    monkeypatch.setattr("forth_lsp.commands.explain.main", lambda arguments: 1 / 0)
    monkeypatch.setattr("sys.argv", ["forth-lsp", "explain"])
    monkeypatch.setattr("sys.setrecursionlimit", lambda limit: None)
    assert cli.main() == 2
    assert capsys.readouterr().err.startswith("forth-lsp: internal error: ZeroDivisionError")


def test_marks_stay_under_the_fault_in_an_awkward_line():
    line = "1 drop " * 60 + "\t( 漢字 \x1b[2J ) nope " + "1 drop " * 60
    _, source, marks = command("check", "-", stdin=line).stdout.splitlines()[:3]
    assert source.startswith("  1 | ...") and source.endswith("...") and source.isprintable()
    assert marks.index("^^^^") == source.index("nope") + len("漢字")


def test_a_very_long_name_is_clipped():
    assert max(map(len, command("check", "-", stdin="x" * 5000).stdout.splitlines())) < 200


def test_sarif_names_files_by_uri(tmp_path):
    (tmp_path / "a b.fs").write_text("nope")
    for folder, uri in ((tmp_path, "a%20b.fs"), (EXAMPLES, (tmp_path / "a b.fs").as_uri())):
        (run,) = json.loads(command("check", "--format", "sarif", tmp_path, cwd=folder).stdout)["runs"]
        assert run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == uri


def test_the_files_of_a_folder_are_tested_apart(tmp_path):
    (tmp_path / "a.fs").write_text(": + * ;\nT{ 2 3 + -> 6 }T\n")
    (tmp_path / "b.fs").write_text("T{ 2 3 + -> 5 }T\n")
    assert command("test", cwd=tmp_path).stdout == "2 passed, 0 failed\n"


def test_the_pre_commit_hook_passes_over_what_is_not_ours(tmp_path):
    hook = dict(re.findall(r"(?m)^  (\w+): (.*)", (PROJECT / ".pre-commit-hooks.yaml").read_text()))
    assert all(re.search(hook["files"], "a" + suffix.upper()) for suffix in SUFFIXES)
    (tmp_path / ".forth-lsp.toml").write_text('exclude = ["vendored.fs"]')
    texts = {"ours.fs": "nope", "vendored.fs": "nope", "sharp.fs": "module Program\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    done = command(*shlex.split(hook["entry"])[1:], "--format", "json", *texts, cwd=tmp_path)
    assert [row["path"] for row in json.loads(done.stdout)] == ["ours.fs"]


def test_only_serving_imports_the_protocol():
    code = "import sys; from forth_lsp.cli import main; main(); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, "check", EXAMPLES], capture_output=True, text=True)
    assert {"lark", "pygls", "lsprotocol", "rich"} & set(done.stdout.splitlines()[-1].split()) == {"lark"}


def test_explain():
    assert "Wrong:" in command("explain", "loop-leak").stdout


def test_run(tmp_path):
    (tmp_path / "a.fs").write_text(": hi next-arg type ;\n")
    assert command("run", "a.fs", "-e", "hi", "--", "there", cwd=tmp_path).stdout == "there"
    assert command("run", stdin="nope\n1 2 + .\n").stdout == "3 "
    (tmp_path / "b.fs").write_text("\n1 0 /\n")
    done = command("run", "b.fs", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (1, "b.fs:2: in `/`: division by zero (-10)\n")


@needs_gforth
def test_gforths_own_files_are_read_to_the_end():
    rows = json.loads(command("check", "--format", "json", cwd=gforth_library()[0]).stdout)
    assert not [row for row in rows if "internal error" in row["message"]]
    assert not {row["path"] for row in rows} & {"siev.fs", "fib.fs", "matrix.fs"}


@needs_gforth
def test_gforths_benchmarks_run():
    library = gforth_library()[0]
    assert command("run", "fib.fs", "-e", "20 fib .", cwd=library).stdout == "10946 "
    assert command("run", "siev.fs", "-e", "flags 8190 + eflag ! primes .", cwd=library).stdout == "1899 "
