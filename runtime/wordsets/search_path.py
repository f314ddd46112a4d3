"""gforth's search paths. `fpath` is the one that `include` follows."""

import os

from runtime.errors import Throw
from runtime.forth import Forth
from runtime.registry import inlines, native, phrases
from runtime.wordsets.file import Files, ior_of

_INCLUDE_PATH = 1


def _paths(forth: Forth) -> dict[int, list[str]]:
    return {}


def _folders(forth: Forth, path: int) -> list[str]:
    return forth.host.folders if path == _INCLUDE_PATH else forth.part(_paths).setdefault(path, [])


def _add(forth: Forth, path: int, folder: str) -> None:
    folder = os.path.expanduser(folder.removeprefix("~+/"))
    _folders(forth, path).append(os.path.abspath(folder) if path == _INCLUDE_PATH else folder)


@native("path=")
def set_path(forth: Forth) -> None:
    _folders(forth, path := forth.pop()).clear()
    for folder in forth.interpreter.next_name().split("|"):
        _add(forth, path, folder)


def _found(forth: Forth, path: int, name: str) -> str:
    if path == _INCLUDE_PATH:
        return forth.host.find(name, forth.interpreter.file.path or None)
    for place in (os.path.join(folder, name) for folder in _folders(forth, path)):
        if forth.host.is_file(place):
            return place
    raise Throw(-38, f"the file `{name}` was not found")


@native("open-path-file", fixed=False)
def open_on_path(forth: Forth) -> None:
    path, name = forth.pop(), forth.pop_text()
    try:
        found = _found(forth, path, name)
        forth.push(forth.part(Files).add(found, "rb"))
    except (Throw, OSError) as error:
        forth.push(
            ior_of(forth, FileNotFoundError(2, os.strerror(2)) if isinstance(error, Throw) else error, name)
        )
    else:
        forth.push_text(found)
        forth.push(0)


inlines({"fpath": str(_INCLUDE_PATH)})
native("also-path")(lambda forth: _add(forth, forth.pop(), forth.pop_text()))
native("clear-path")(lambda forth: _folders(forth, forth.pop()).clear())
native("make-path")(lambda forth: forth.push(forth.keep(bytes(forth.size))))
native(".path")(lambda forth: forth.say("".join(f"{one} " for one in _folders(forth, forth.pop()))))
native("path>string")(
    lambda forth: forth.push_text("".join(f"{one}\0" for one in _folders(forth, forth.pop())))
)
native("file>path")(lambda forth: forth.push_text(_found(forth, forth.pop(), forth.pop_text())))
native("absolut-path? absolute-file?")(
    lambda forth: forth.push(-forth.pop_text().startswith(("/", "~", "./", "../")))
)
phrases(
    {
        "path+": "parse-name rot also-path",
        "fpath+": "fpath path+",
        "fpath=": "fpath path=",
        ".fpath": "fpath .path",
        "only-path": "dup clear-path also-path",
        "path-allot": "2 cells + allot",
        "open-fpath-file": "fpath open-path-file",
        "file>fpath": "fpath file>path",
    }
)
