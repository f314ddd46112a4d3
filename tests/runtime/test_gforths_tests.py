"""Runs the tests that come with an installed gforth."""

import json
import re
import shutil
from pathlib import Path

import pytest

from forth_lsp.files import gforth_library
from tests.support import command, needs_gforth


@needs_gforth
@pytest.mark.parametrize(
    ("name", "bits"),
    [
        *((name, bits) for name in ("coretest.fs", "dbltest.fs", "postpone.fs") for bits in (16, 32, 64)),
        *((name, 64) for name in ("float.fs", "coremore.fs", "deferred.fs", "search.fs", "gforth.fs")),
    ],
)
def test_each_test_passes(name, bits, tmp_path):
    for needed in {name, "tester.fs", "ttester.fs", "coretest.fs"}:
        shutil.copy(Path(gforth_library()[0], "test", needed), tmp_path)
    if name == "postpone.fs":
        (tmp_path / "all.fs").write_text("include coretest.fs\ninclude postpone.fs\n")
    done = command("test", "--format", "json", "--cell-bits", bits, name, cwd=tmp_path)
    rows = json.loads(done.stdout)
    assert [row for row in rows if row["status"] != "passed"] == []
    lines = (tmp_path / name).read_text(errors="replace").split("\n")
    assert {n for n, line in enumerate(lines, 1) if re.match(r"\s*\{ ", line)} <= {
        row["line"] for row in rows
    }
