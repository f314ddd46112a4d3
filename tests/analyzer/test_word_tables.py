import shutil
import subprocess

import pytest

import analyzer.model.project  # noqa: F401
from analyzer.inference.machine import STEPS
from analyzer.language.flow.control import CONTROL_ROLES
from analyzer.language.words.dialects import DIALECTS, WORD_SETS
from analyzer.language.words.notation import effect_of, varies
from analyzer.language.words.table import rows, table
from analyzer.reader.roles import ROLES
from tests.support import needs_gforth

TABLES = DIALECTS["gforth"].tables


@pytest.mark.parametrize("name", sorted({name for dialect in DIALECTS.values() for name in dialect.tables}))
def test_rows_are_well_formed(name):
    known = {*ROLES, *STEPS, *CONTROL_ROLES, "t{", "->", "}t", "testing", ">in"}
    for row in table(name):
        assert row.name == row.name.lower() and (row.sentence.endswith(".") or "::" in row.name)
        assert all(step in rows("gforth") for step in row.model.split())
        assert varies(row.notation) or effect_of(row.notation)
        assert {tag[5:] for tag in row.behaviour.split() if tag.startswith("role:")} <= known


def test_each_word_has_one_row():
    names = [row.name for name in TABLES for row in table(name)]
    assert sorted(names) == sorted(set(names))
    for dialect in DIALECTS.values():
        own = [row.name for row in table(dialect.tables[-1])]
        assert sorted(own) == sorted(set(own))


def test_a_hallmark_is_a_word_of_one_system():
    shared = {
        (dialect, other)
        for dialect in DIALECTS
        for other in DIALECTS
        for row in rows(dialect).values()
        if other != dialect and row.has("hallmark") and row.name in rows(other)
    }
    assert shared == {("mecrisp", "zeptoforth")}  # Both have `bis!` and its kin.


def test_core_has_its_133_words_and_49_extensions():
    assert len(table("core")) == 133 + 49 and "core" in WORD_SETS


@needs_gforth
def test_gforth_has_the_words_that_we_say_it_has():
    names = [row.name for name in ("common", "gforth") for row in table(name)]
    script = ": has parse-name 2dup find-name if 2drop else type space then ;\n"
    script += "".join(f"has {name}\n" for name in names) + "bye\n"
    done = subprocess.run(["gforth", "/dev/stdin"], input=script, capture_output=True, text=True, timeout=30)
    assert (done.stdout, done.returncode) == ("", 0)


@pytest.mark.skipif(not shutil.which("pforth"), reason="needs pforth")
def test_pforth_has_the_words_that_we_say_it_has(tmp_path):
    newer = {"toupper", "r0", "mask_name_size", "max-n", "max-u"}  # than Debian's release
    script = ": has bl word dup find nip if drop else count type space then ;\n"
    script += "".join(f"has {row.name}\n" for row in table("pforth") if row.name not in newer)
    (tmp_path / "a.fth").write_text(script + ".( done)\n")
    options = {"cwd": tmp_path, "stdin": subprocess.DEVNULL, "text": True, "timeout": 30}
    assert subprocess.check_output(["pforth", "-q", "a.fth"], **options) == "done"
