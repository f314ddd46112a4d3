"""The file layer: one identity for each file, and what may be read."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from analyzer.assist.renaming import rename
from analyzer.language.blocks import BLOCK_SUFFIXES
from analyzer.language.includes import SUFFIXES
from forth_lsp.files import ALL_SUFFIXES
from forth_lsp.files.policy import Shares
from forth_lsp.files.recognition import is_forth
from forth_lsp.settings import read_settings
from forth_lsp.workspace import Workspace
from tests.editors.samples import RECOGNITION
from tests.support import COMMAND, command

PROJECT = Path(__file__).parents[2]
PEEK = 's" {}" slurp-file nip'


def write(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def renamed(editor, uri):
    place = {"textDocument": {"uri": uri}, "position": {"line": 0, "character": 3}, "newName": "pair"}
    changes = editor.ask("textDocument/rename", place)["result"]["changes"]
    return {uri.removeprefix(editor.root.as_uri() + "/"): len(edits) for uri, edits in changes.items()}


@pytest.mark.parametrize(
    ("link", "target", "real", "included", "opened"),
    [
        ("alias.fs", "lib/b.fs", "lib/b.fs", "alias.fs", "lib/b.fs"),
        ("alias.fs", "lib/b.fs", "lib/b.fs", "lib/b.fs", "alias.fs"),
        ("short", "lib", "lib/b.fs", "short/b.fs", "lib/b.fs"),
        ("b.fs", "../far/b.fs", "../far/b.fs", "b.fs", "b.fs"),
        ("lib", "../far", "../far/b.fs", "lib/b.fs", "lib/b.fs"),
    ],
)
def test_rename_reaches_a_caller_through_a_link(editor, link, target, real, included, opened):
    write(editor.root, {real: ": two 2 ;", "a.fs": f"require {included}\n: f two two ;"})
    (editor.root / link).symlink_to(target)
    editor.start(evaluate=False)
    assert renamed(editor, editor.open(": two 2 ;", opened)) == {opened: 1, "a.fs": 2}


def test_rename_reaches_a_caller_in_another_project_of_the_workspace(editor):
    texts = {"lib/b.fs": ": two 2 ;", "app/a.fs": "require b.fs\n: f two ;", "other/c.fs": ": two 3 ; two"}
    write(editor.root, texts | {"app/.forth-lsp.toml": 'include = ["../lib"]', "lib/.forth-lsp.toml": ""})
    editor.start(evaluate=False)
    assert renamed(editor, editor.open(": two 2 ;", "lib/b.fs")) == {"lib/b.fs": 1, "app/a.fs": 1}


def test_replies_name_files_as_the_workspace_was_opened(editor, tmp_path):
    write(tmp_path, {"real/b.fs": ": two 2 ;", "real/a.fs": "require b.fs\n: f two ;"})
    editor.root.rmdir()
    editor.root.symlink_to("real")
    editor.start(evaluate=False)
    assert renamed(editor, editor.open(": two 2 ;", "b.fs")) == {"b.fs": 1, "a.fs": 1}
    (tmp_path / "real" / "b.fs").write_text("nope")
    assert command("check", "project", cwd=tmp_path).stdout.startswith("project/a.fs:2:5: ")


def test_a_file_that_is_open_under_two_names_is_answered_for_each_text(editor):
    write(editor.root, {"a.fs": ""})
    (editor.root / "b.fs").symlink_to("a.fs")
    editor.start({"textDocument": {"diagnostic": {}}}, evaluate=False)
    uris = editor.open("\n\nnope", "a.fs"), editor.open("1 drop", "b.fs")
    for uri, lines in zip(uris * 2, ([2], []) * 2, strict=True):
        found = editor.ask("textDocument/diagnostic", {"textDocument": {"uri": uri}})["result"]["items"]
        assert [one["range"]["start"]["line"] for one in found] == lines


def intercept_paths(monkeypatch, change):
    def through(call):
        return lambda path, *more, **options: call(
            change(path) if isinstance(path, str) else path, *more, **options
        )

    for name in ("stat", "lstat", "scandir", "listdir", "readlink"):
        monkeypatch.setattr(os, name, through(getattr(os, name)))


@pytest.fixture
def disk_that_ignores_case(monkeypatch, tmp_path):
    """As on Windows and macOS. The real names must be in small letters."""
    top = str(tmp_path)
    intercept_paths(
        monkeypatch, lambda path: top + path[len(top) :].lower() if path.startswith(top) else path
    )


@pytest.mark.parametrize(("included", "opened"), [("LIB/B.fs", "lib/b.fs"), ("lib/b.fs", "Lib/B.FS")])
def test_rename_reaches_a_caller_in_another_letter_case(tmp_path, disk_that_ignores_case, included, opened):
    write(tmp_path, {"lib/b.fs": ": old 2 ;", "a.fs": f"require {included}\n: f two ;"})
    workspace = Workspace({}, [str(tmp_path)])
    workspace.set_buffer(path := str(tmp_path / opened), ": two 2 ;")
    edits = rename(workspace.folder_of(path).project, workspace.analyze(path), 3, "pair")
    assert set(edits) == {str(tmp_path / "lib/b.fs"), str(tmp_path / "a.fs")}


def test_names_that_differ_in_case_are_two_files_where_the_disk_says_so(tmp_path):
    write(tmp_path, {"a.fs": "nope"})
    if not (tmp_path / "A.fs").exists():
        assert Workspace({}).admit(str(tmp_path / "A.fs")) == str(tmp_path / "A.fs")


def test_a_linked_file_is_checked_once_and_finds_what_lies_beside_the_link(tmp_path):
    write(tmp_path, {"far/a.fs": "require b.fs two nope", "near/b.fs": ": two 2 ;"})
    for name, target in (("a.fs", "../far/a.fs"), ("c.fs", "a.fs"), ("circle", "circle"), ("up", "..")):
        (tmp_path / "near" / name).symlink_to(target)
    rows = json.loads(command("check", "--format", "json", cwd=tmp_path / "near").stdout)
    assert [(row["path"], row["code"]) for row in rows] == [("a.fs", "undefined-word")]


def evaluated(editor, name, code):
    uri = editor.open(code, name)
    span = {"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": len(code)}}
    wish = {"command": "forth.evaluate", "arguments": [{"uri": uri, "range": span}]}
    return editor.ask("workspace/executeCommand", wish)["result"]["after"]


@pytest.mark.parametrize("marker", [".git/HEAD", ".forth-lsp.toml"])
def test_a_file_from_outside_the_workspace_reads_only_its_own_folder(editor, tmp_path, marker):
    write(tmp_path / "home", {marker: "", "private.txt": "1234", "Downloads/near.txt": "123"})
    editor.root = tmp_path / "home" / "Downloads"
    editor.ask("initialize", {"capabilities": {}, "rootUri": (tmp_path / "project").as_uri()})
    assert evaluated(editor, "x.fs", PEEK.format("near.txt")) == "( 3 )"
    assert evaluated(editor, "x.fs", PEEK.format("../private.txt")) == ""


def test_a_link_to_a_folder_with_settings_widens_nothing(editor, tmp_path):
    write(tmp_path / "far", {".forth-lsp.toml": "", "private.txt": "1234"})
    (editor.root / "link").symlink_to("../far")
    editor.start()
    assert evaluated(editor, "link/x.fs", "1 2 +") == "( 3 )"
    assert evaluated(editor, "link/x.fs", PEEK.format("private.txt")) == ""


def test_an_unrelated_buffer_widens_nothing(tmp_path):
    workspace = Workspace({}, [str(tmp_path / "near")])
    near, far = str(tmp_path / "near" / "a.fs"), str(tmp_path / "far" / "b.fs")
    workspace.set_buffer(near, "1")
    workspace.set_buffer(far, "2")
    assert [list(workspace.folder_of(path).job(path).buffers) for path in (near, far)] == [[near], [far]]


def test_the_folders_that_evaluation_would_refuse_are_named(tmp_path):
    texts = {"near/a.fs": "require deep/b.fs", "near/.forth-lsp.toml": 'include = ["../lib"]'}
    write(tmp_path, texts | {"lib/deep/b.fs": "require ../../more/c.fs", "more/c.fs": ""})
    path = str(tmp_path / "near" / "a.fs")
    for granted, refused in (([], ["lib", "more"]), ([str(tmp_path / "lib")], ["more"])):
        folder = Workspace({"allowed_folders": granted}, [str(tmp_path / "near")]).folder_of(path)
        assert folder.refused_folders(path) == [str(tmp_path / name) for name in refused]


@pytest.mark.parametrize("name", [".forth-lsp.toml", ".gitignore", ".git/info/exclude", "b.fs"])
def test_a_pipe_is_never_waited_for(tmp_path, name):
    write(tmp_path, {"a.fs": "nope", ".git/info/refs": ""})
    os.mkfifo(tmp_path / name)
    done = subprocess.run([COMMAND, "check"], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert "nope" in done.stdout
    assert ("not a regular file" in done.stderr) == (not name.startswith(".git"))


def test_fmt_leaves_what_a_link_leads_to_outside_the_folder(tmp_path):
    write(tmp_path, {"far.fs": ": a\n1 ;\n", "near/b.fs": ": b\n1 ;\n"})
    (tmp_path / "near" / "a.fs").symlink_to("../far.fs")
    done = command("fmt", ".", cwd=tmp_path / "near")
    assert done.stdout == "formatted b.fs\n" and "a.fs was passed over" in done.stderr
    assert (tmp_path / "far.fs").read_text() == ": a\n1 ;\n"
    assert command("fmt", "a.fs", cwd=tmp_path / "near").stdout == "formatted a.fs\n"


def test_a_network_path_that_only_the_workspace_names_is_never_touched(tmp_path, monkeypatch):
    # Two slashes start a network path on Windows. Here they lead to a folder of this test.
    far = f"/{tmp_path}/far"
    source = f'require {far}/b.fs\ns" {far}/c" included\nrequire link.fs'.replace(
        far, far.replace("/", "\\"), 1
    )
    settings = f'include = ["{far}"]\n[builtin]\nword_files = ["{far}/b.fs"]'
    write(tmp_path, {"far/b.fs": "", "near/a.fs": source, "near/.forth-lsp.toml": settings})
    (tmp_path / "near" / "link.fs").symlink_to(f"{far}/b.fs")
    touched = []
    intercept_paths(monkeypatch, lambda path: touched.append(path) or path)
    path = str(tmp_path / "near" / "a.fs")
    workspace = Workspace({}, [str(tmp_path / "near")])
    assert "missing-include" in {one.code for one in workspace.analyze(path).diagnostics}
    workspace.folder_of(path).names_in(far)
    workspace.rescan()
    assert [one for one in touched if one.startswith("//")] == []
    assert ["network path" in one for one in workspace.folder_of(path).settings.problems] == [True, True]
    assert Workspace({"include": [far]}).folder_of(path).resolve("b.fs", path)


def test_what_counts_as_a_network_path():
    shares = Shares([r"\\Files\Forth\project"])
    assert all(map(shares.allow, [r"C:\a.fs", "/a.fs", "//files/forth/lib", r"\\?\UNC\files\forth\a.fs"]))
    assert not any(map(shares.allow, [r"\\files\other", r"\??\UNC\host\share", r"\\.\pipe\a", r"/\host"]))


def test_annotations_keep_their_paths_on_a_legacy_code_page(tmp_path):
    write(tmp_path, {"漢字é.fs": "nope"})
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [COMMAND, "check", "--format=github"], cwd=tmp_path, capture_output=True, env=legacy
    )
    assert done.stdout.startswith("::error file=漢字é.fs,".encode())


def test_each_sarif_rule_has_help(tmp_path):
    (run,) = json.loads(command("check", "--format", "sarif", "-", cwd=tmp_path).stdout)["runs"]
    assert all(rule["help"]["text"] for rule in run["tool"]["driver"]["rules"])


def test_a_folder_with_no_forth_says_so(tmp_path):
    write(tmp_path, {"a.c": ""})
    done = command("check", "--format", "json", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "[]\n") and "no Forth files in ." in done.stderr
    write(tmp_path, {"a.sf": "nope", "b.zf": "nope"})
    done = command("check", "--format", "json", cwd=tmp_path)
    assert [row["path"] for row in json.loads(done.stdout)] == ["a.sf", "b.zf"] and not done.stderr


def test_a_file_with_no_suffix_is_checked_if_it_is_included(tmp_path):
    write(tmp_path, {"a.fs": "include core", "core": ": f nope ;", "notes": ": g nope ;"})
    assert [row["path"] for row in json.loads(command("check", "--format", "json", cwd=tmp_path).stdout)] == [
        "core"
    ]


def test_other_files_follow_the_same_rules_as_forth_files(tmp_path):
    names = ["a.fs", "src/words.c", "core", "made.c", ".hidden/x.c", "vendor/y.c"]
    write(
        tmp_path,
        dict.fromkeys(names, "") | {".gitignore": "made.*", ".forth-lsp.toml": 'exclude = ["vendor"]'},
    )
    folder = Workspace({}, [str(tmp_path)]).folder_of(str(tmp_path / "a.fs"))
    found = {os.path.relpath(path, tmp_path) for path in folder.other_files()}
    assert found == {".forth-lsp.toml", ".gitignore", "core", "src/words.c"}


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("dialect = \u201cpforth\u201d", "column 11 has U+201C (left double quotation mark)"),
        ('dialect\u00a0= "pforth"', "U+00A0 (no-break space)"),
        ('dia\u200blect = "pforth"', "U+200B (zero width space)"),
    ],
)
def test_a_look_alike_in_the_settings_is_named_and_read_as_meant(tmp_path, line, named):
    write(tmp_path, {".forth-lsp.toml": "\u00a0\n" * 25 + f"{line}\ncell_bits = 16\n"})
    settings = read_settings(str(tmp_path))
    assert settings.choices == {"dialect": "pforth", "cell_bits": 16}
    assert ".toml:26: " in settings.problems[-1] and named in settings.problems[-1]


@pytest.mark.parametrize(("name", "text", "verdict"), RECOGNITION, ids=[case[0] for case in RECOGNITION])
def test_whether_a_file_is_forth(name, text, verdict):
    assert [is_forth(name, text, presumed) for presumed in (False, True)] == [
        verdict == "forth",
        verdict != "other",
    ]


def test_the_rule_for_forth_files_is_the_same_everywhere():
    rule = (PROJECT / "forth_lsp/files/recognition.json").read_text()
    assert (PROJECT / "nvim/lua/forth-lsp/recognition.json").read_text() == rule, "run `make docs`"
    assert {*SUFFIXES, *BLOCK_SUFFIXES} <= {*ALL_SUFFIXES}
    (language,) = json.loads((PROJECT / "vscode-extension/package.json").read_text())["contributes"][
        "languages"
    ]
    assert [one[1:] for one in language["extensions"]] == json.loads(rule)["ownSuffixes"]


@pytest.mark.parametrize(("others", "found"), [({}, "forth/core.fs"), ({"demo.fs": ": b ;"}, "demo.fs")])
def test_a_pattern_for_a_binary_does_not_hide_all_the_forth(tmp_path, others, found):
    write(tmp_path, {".gitignore": "forth\nbuild", "forth/core.fs": ": a ;", "build/a.fs": ": a ;", **others})
    folder = Workspace({}, [str(tmp_path)]).folder_of(str(tmp_path / found))
    assert list(folder.files()) == [str(tmp_path / found)]
