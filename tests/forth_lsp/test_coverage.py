import json
import shutil
import subprocess

import pytest

from tests.support import command

LIB = """: magnitude ( n -- u )
  dup 0< if negate else 1 * then ;
: sum, ( n -- n )
  0 swap 0 ?do
    i +
  loop ;
: checked dup 0= abort" zero" 1+ ;
: unused 1 if 2 then ;
"""
TESTS = """require lib.fs
T{ -3 magnitude -4 magnitude -> 3 4 }T
T{ 4 sum, -> 6 }T
T{ 0 ' checked catch nip -> -2 }T
"""
# Worked out from the source.
WANTED = """TN:
SF:lib.fs
FN:1,magnitude FN:3,sum%2C FN:7,checked FN:8,unused
FNDA:2,magnitude FNDA:1,sum%2C FNDA:1,checked FNDA:0,unused FNF:4 FNH:3
BRDA:2,0,0,2 BRDA:2,0,1,0 BRDA:4,0,0,1 BRDA:4,0,1,0 BRDA:8,0,0,- BRDA:8,0,1,- BRF:6 BRH:2
DA:1,2 DA:2,2 DA:3,1 DA:4,1 DA:5,4 DA:6,4 DA:7,1 DA:8,0 LF:8 LH:7
end_of_record"""


def write(folder):
    (folder / "lib.fs").write_text(LIB)
    (folder / "test.fs").write_text(TESTS)


def test_lcov_has_the_counts_of_the_source(tmp_path):
    write(tmp_path)
    done = command("test", "--coverage", "out.info", "--format", "json", cwd=tmp_path)
    assert (done.returncode, len(json.loads(done.stdout))) == (0, 3)
    assert (tmp_path / "out.info").read_text().split()[: len(WANTED.split())] == WANTED.split()
    assert done.stderr.splitlines()[1].split() == "lib.fs 7/8 87% 18/27 66% 3/4 75% 2/6 33%".split()
    if shutil.which("genhtml"):
        subprocess.run(
            ["genhtml", "-q", "--branch-coverage", "-o", "html", "out.info"], cwd=tmp_path, check=True
        )


@pytest.mark.parametrize(
    ("flags", "why"), [(["no/such"], "cannot write no/such"), (["a", "--on", "x"], "--on")]
)
def test_coverage_that_cannot_be_had_says_why(tmp_path, flags, why):
    write(tmp_path)
    done = command("test", "--coverage", *flags, cwd=tmp_path)
    assert done.returncode == 2 and why in done.stderr


def test_an_editor_learns_which_words_never_ran(editor):
    def never_ran(**wish):
        answer = editor.ask("workspace/executeCommand", {"command": "forth.coverage", "arguments": [wish]})
        (file,) = [one for one in answer["result"]["files"] if one["uri"].endswith("lib.fs")]
        ranges = [one["range"].values() for one in file["words"] if not one["count"]]
        words = [LIB.split("\n")[a["line"]][a["character"] : b["character"]] for a, b in ranges]
        return len(answer["result"]["tests"]), " ".join(words)

    write(editor.root)
    editor.start()
    assert never_ran() == (3, "1 * 1+ ; 1 if 2 then ;")
    count, words = never_ran(uris=[(editor.root / "test.fs").as_uri()], line=1)
    assert count == 1 and "?do" in words
