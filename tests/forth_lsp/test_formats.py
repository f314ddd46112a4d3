"""Source text stays text in every format."""

import json
from xml.etree import ElementTree

import pytest

from tests.support import command

NASTY = "{0}[a](1)<&>%0A::error\x7f\u202e\ufffe"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a, b.fs").write_text(
        f"testing {NASTY}\nT{{ {NASTY} -> }}T T{{ 1 -> 1 }}T \\ \x1b[2J\n", encoding="utf-8"
    )
    return tmp_path


def test_sarif(folder):
    (result,) = json.loads(command("check", "--format", "sarif", cwd=folder).stdout)["runs"][0]["results"]
    assert result["message"]["text"].startswith("`{{0}}\\[a\\](1)")
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {
        "uri": "a%2C%20b.fs",
        "uriBaseId": "%SRCROOT%",
    }


def test_github(folder):
    (line,) = command("check", "--format", "github", cwd=folder).stdout.splitlines()
    assert line.startswith("::error file=a%2C b.fs,") and "%250A" in line and line.isprintable()


def test_the_terminal(folder):
    for verb in ("check", "effects", "test"):
        assert command(verb, cwd=folder).stdout.replace("\n", "").isprintable()


def test_junit(folder):
    root = ElementTree.fromstring(command("test", "--format", "junit", cwd=folder).stdout)
    assert root.attrib == {"tests": "2", "failures": "0", "errors": "1"}
    assert len({case.get("name") for case in root.iter("testcase")}) == 2
    assert "<&>" in next(root.iter("error")).text


def test_generated_python():
    name = "a\"'\\N{x}__import__('os')#"
    done = command("run", "-e", f': {name} s\\" \\"\\"\\"\\n#" type ; : b {name} ; b')
    assert (done.stdout, done.stderr) == ('"""\n#', "")


def test_a_long_line_and_a_long_name_are_clipped():
    lines = command("check", "-", stdin="1 drop " * 999 + "x" * 999 + " 1 drop" * 999).stdout.splitlines()
    assert max(map(len, lines)) < 200 and "xxx" in lines[1] and "^^^" in lines[2]
