import json
from pathlib import Path
from xml.etree import ElementTree

from forth_lsp.files import gforth_library
from tests.support import command, needs_gforth

EXAMPLES = Path(__file__).parents[2] / "examples"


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
    junit = ElementTree.fromstring(command("test", "--format", "junit", cwd=EXAMPLES).stdout)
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
