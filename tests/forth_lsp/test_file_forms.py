"""The same program, saved in each of the ways that people save files."""

import json
import os
import stat

import pytest

from forth_lsp import saving
from tests.support import command, in_process

CLEAN = """\\ Größe: a remark
: größe ( n -- n ) 2* ;
: bad ( n -- ) \\ leaves its input
 dup größe drop ;
T{ 2 größe -> 4 }T
T{ 1.5e f>s größe -> 3 }T
"""
FORMS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 little": CLEAN.encode("utf-16"),
    "utf-16 big": b"\xfe\xff" + CLEAN.encode("utf-16-be"),
    "windows code page": CLEAN.replace("remark", "\u201crem\u201d").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "form feeds": CLEAN.replace("\n dup", "\n\fdup").encode(),
    "final ctrl-z": CLEAN.encode() + b"\x1a",
    "no final newline": CLEAN.rstrip().encode(),
    "script line": CLEAN.replace("\\ Größe: a remark", "#!/usr/bin/env gforth").encode(),
    "capitals": CLEAN.replace("dup", "DUP")
    .replace("drop", "Drop")
    .replace("T", "t")
    .replace("e f>s", "E F>S")
    .encode(),
}


def results(folder, *paths):
    """What the three commands say, but for the paths."""
    found = [
        json.loads(in_process(verb, "--format", "json", *paths, cwd=folder))
        for verb in ("check", "effects", "test")
    ]
    return [[row | {"path": ""} for row in rows] for rows in found]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    (folder / "a.fs").write_text(CLEAN, encoding="utf-8")
    found = results(folder)
    assert [row["line"] for row in found[0]] == [3] and [row["status"] for row in found[2]] == [
        "passed",
        "failed",
    ]
    return found


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_alone_and_included(form, clean, tmp_path):
    (tmp_path / "a.fs").write_bytes(FORMS[form])
    assert results(tmp_path) == clean
    (tmp_path / "main.fs").write_text("include a.fs\nT{ 3 größe -> 6 }T\n", encoding="utf-8")
    faults, _, tests = results(tmp_path, "main.fs")
    assert (faults, [row["status"] for row in tests]) == ([], ["passed"])


def test_each_form_in_the_editor(editor, clean):
    editor.start()
    for number, (form, data) in enumerate(FORMS.items()):
        # Some editors leave the mark in.
        text = data.decode("utf-16" if "16" in form else "cp1252" if "page" in form else "utf-8")
        uri = editor.open(text, f"{number}.fs")
        while (published := editor.published())["uri"] != uri:
            pass
        assert [(one["code"], one["range"]["start"]["line"] + 1) for one in published["diagnostics"]] == [
            ("comment-mismatch", 3)
        ], form
        rows = editor.wait("id", editor.run_tests(uri))["result"]
        assert [{key: row[key] for key in clean[2][0]} | {"path": ""} for row in rows] == clean[2], form
        assert [row["place"] for row in rows] == [[row["line"] - 1, 0] for row in clean[2]], form


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("A.FTH", "A.FTH"),
        ("my files/café.4th", "my files/café.4th"),
        ("lib/a.fs", "lib\\a.fs"),
        ("Lib/Words.fs", "LIB/words.FS"),
    ],
)
def test_paths(name, written, clean, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(CLEAN, encoding="utf-8")
    (tmp_path / "main.fs").write_text(f's" {written}" included', encoding="utf-8")
    assert results(tmp_path) == clean
    assert command("run", "main.fs", "-e", "4 größe .", cwd=tmp_path).stdout.endswith("8 ")


def test_a_windows_uri(editor):
    editor.start()
    document = {"uri": "file:///c%3A/My%20Files/a.fs", "languageId": "forth", "version": 1, "text": CLEAN}
    editor.tell("textDocument/didOpen", {"textDocument": document})
    published = editor.published()
    assert (published["uri"], len(published["diagnostics"])) == (document["uri"], 1)
    assert "( 4 )" in editor.hover(document["uri"], 4, 6)


def screens(*blocks, padding=" "):
    return "".join("".join(line.ljust(64) for line in block).ljust(1024, padding) for block in blocks)


PLAIN = CLEAN.replace("ö", "o").replace("ß", "s")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.fb", screens(PLAIN.splitlines())),
        ("a.BLK", screens(PLAIN.splitlines(), padding="\0")),
        ("a.scr", screens(PLAIN.splitlines()).rstrip()),
    ],
)
def test_a_block_file(name, text, tmp_path):
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain" / "a.fs").write_text(PLAIN)
    (tmp_path / name).write_text(text)
    assert results(tmp_path, name) == results(tmp_path, "plain")
    assert len(json.loads(command("check", "--format", "json", cwd=tmp_path).stdout)) == 2


def test_blocks_are_read_in_the_order_of_their_loading(tmp_path, editor):
    text = screens(
        ["A title page, which is not code."],
        ["4 load 2 3 thru", "T{ c -> 3 }T"],
        ["\\ " + "-" * 62, ": b a 1+ ; -->", "never read"],
        [': c ." a text that runs on'.ljust(60) + "past", 'the line" b 1+ ;'],
        [": a 1 ;", ": bad ( -- ) a ;"],
    )
    (tmp_path / "a.fb").write_text(text)
    faults, _, tests = results(tmp_path, "a.fb")
    assert [(row["line"], row["column"]) for row in faults] == [(66, 7)]
    assert [(row["line"], row["status"]) for row in tests] == [(18, "passed")]
    (tmp_path / "main.fs").write_text("use a.fb 4 load : f ( -- ) a ;")
    assert [row["code"] for row in results(tmp_path, "main.fs")[0]] == ["comment-mismatch"]
    editor.start()
    editor.open(text, "a.fb")
    assert [one["range"]["start"] for one in editor.published()["diagnostics"]] == [
        {"line": 0, "character": 4166}
    ]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (": a dup\u00a0* ;", "no-break space"),
        (": a\u00a0dup * ;\n: b a ;", "no-break space"),
        ("\\\u00a0a remark in plain words", "no-break space"),
        (": a .\u201d hello\u201d ;", "right double quotation mark"),
        (': a ." hello\u201d ;', "right double quotation mark"),
        (": a [\u2019] dup ;", "right single quotation mark"),
        ("\u22121 .", "minus sign"),
        (": a du\u200bp ;", "zero width space"),
    ],
)
def test_a_look_alike_is_named(text, named):
    (fault,) = json.loads(command("check", "--format", "json", "-", stdin=text).stdout)
    assert fault["code"] == "look-alike" and named in fault["message"]


def test_a_look_alike_is_named_when_it_runs():
    assert "it has U+00A0 (no-break space)" in command("run", "-e", "1\u00a0drop").stderr


def test_what_a_folder_passes_over(tmp_path):
    others = {
        "sharp.fs": b"module App\nlet add x y = x + y\n",
        "shader.fs": b"precision mediump float;\nvoid main() {}\n",
        "old.f": b"      SUBROUTINE ADD(X)\n      END\n",
        "saver.scr": b"MZ\x90\x00\x03" + bytes(range(256)) * 4,
        "data.fs": bytes(2000) + b"x",
        "build/a.fs": b"nope",
        "sub/made.fs": b"nope",
        ".gitignore": b"build/\nmade.*\n[\n",
        "sub/kept/.gitignore": b"!made.fs\n",
        "sub/kept/made.fs": b"nope",
    }
    for name, data in others.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (tmp_path / ".git").mkdir()
    (tmp_path / "gone.fs").symlink_to("nowhere")
    done = command("check", "--format", "json", cwd=tmp_path)
    assert [row["path"] for row in json.loads(done.stdout)] == ["sub/kept/made.fs"]
    assert done.returncode == 2 and "cannot read gone.fs" in done.stderr
    assert "nope" in command("check", "build", cwd=tmp_path).stdout
    assert "sub/made" not in command("check", "sub", cwd=tmp_path).stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_fmt_keeps_the_encoding_line_ends_permissions_and_links(encoding, tmp_path):
    file = tmp_path / "real.txt"
    file.write_bytes(": é\r\n1 ;\r\n".encode(encoding))
    file.chmod(0o750)
    (tmp_path / "a.fs").symlink_to("real.txt")
    if encoding == "cp1252":
        os.link(file, tmp_path / "twin.txt")
    assert command("fmt", "--check", ".", cwd=tmp_path).returncode == 1
    assert command("fmt", ".", cwd=tmp_path).stdout == "formatted a.fs\n"
    assert {one.read_bytes() for one in tmp_path.iterdir()} == {": é\r\n  1 ;\r\n".encode(encoding)}
    assert (tmp_path / "a.fs").is_symlink() and stat.S_IMODE(file.stat().st_mode) == 0o750
    assert command("fmt", "--check", ".", cwd=tmp_path).returncode == 0


def test_fmt_from_stdin():
    assert command("fmt", "-", stdin=": a\n1 ;\n").stdout == ": a\n  1 ;\n"


@pytest.mark.parametrize("trouble", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_full_disk_or_an_interrupt_loses_nothing(trouble, tmp_path, monkeypatch):
    def fail(handle):
        raise trouble

    (tmp_path / "a.fs").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(trouble)):
        saving.replace_contents(str(tmp_path / "a.fs"), b"new")
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]
