import pytest

from tests.editor import Editor


@pytest.fixture
def editor(tmp_path):
    (tmp_path / "project").mkdir()
    editor = Editor(tmp_path / "project")
    with editor.process as process:
        yield editor
        process.stdin.close()
        try:
            process.wait(30)
        finally:
            process.kill()
        assert b"Traceback" not in process.stderr.read()
