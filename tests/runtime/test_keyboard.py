import importlib.util
import sys
from types import SimpleNamespace

import pytest

from runtime import keyboard


@pytest.mark.parametrize(("waiting", "wanted"), [(0, False), (1, True)])
def test_on_windows_a_pipe_is_read_only_when_it_holds_a_key(monkeypatch, waiting, wanted):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda descriptor: 7))
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=lambda handle: (waiting, 0)))
    spec = importlib.util.spec_from_file_location("windows_keyboard", keyboard.__file__)
    spec.loader.exec_module(windows := importlib.util.module_from_spec(spec))
    read = lambda *_: b"a" if waiting else pytest.fail("this would block")  # noqa: E731
    windows.os = SimpleNamespace(isatty=lambda descriptor: False, read=read)
    assert windows.is_waiting() == wanted
