"""The index that a second process makes while the server starts."""

import json
from contextlib import closing

import pytest

from forth_lsp.server import early_index
from forth_lsp.server.early_index import EarlyIndex
from forth_lsp.workspace import Workspace


def greeting(root, **params):
    body = json.dumps({"id": 1, "method": "initialize", "params": {"rootUri": root.as_uri(), **params}})
    return f"Content-Length: {len(body)}\r\n\r\n{body}".encode()


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(early_index, "has_second_core", lambda: True)
    for n in range(50):
        (tmp_path / f"{n}.fs").write_text(f": w{n} {n} ;\n")
    return tmp_path.resolve()


def finished(first_input):
    early = EarlyIndex(first_input, {})
    assert early._process.wait() == 0
    return closing(early)


def test_files_are_indexed_for_the_editors_dialect(root):
    with finished(greeting(root, initializationOptions={"dialect": "mecrisp"})) as early:
        assert early.take(str(root / "7.fs"), "gforth") is None
        assert list(early.take(str(root / "7.fs"), "mecrisp").declared) == ["w7"]


def test_a_file_that_has_changed_since_is_indexed_anew(root):
    with finished(greeting(root)) as early:
        (root / "7.fs").write_text(": other 1 2 ;\n")
        files = Workspace({}, [str(root)])
        files.earlier_index = early.take
        files.set_buffer(path := str(root / "0.fs"), ": f other w8 ; : g w7 ;")
        analysis = files.analyze(path)
        assert analysis.definitions[0].effect.counts == (0, 3, 0, 0)
        assert [one.code for one in analysis.diagnostics] == ["undefined-word"]


def test_what_came_whole_before_the_process_was_stopped_is_used(root):
    with finished(greeting(root)) as early:
        early._output.truncate(early._output.seek(0, 2) // 2)
        found = [early.take(str(root / f"{n}.fs"), "gforth") for n in range(50)]
        assert 0 < found.count(None) < 50


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"{not json", b'{"params": {"rootUri": null}}', b'{"params": 1}']
)
def test_nothing_is_started_without_a_folder(root, body):
    assert not EarlyIndex(b"Content-Length: 9\r\n\r\n" + body, {}).has_begun


def test_nothing_is_started_for_a_small_folder(root):
    (root / "small").mkdir()
    assert not EarlyIndex(greeting(root / "small"), {}).has_begun
