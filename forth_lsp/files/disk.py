"""The disk as last seen. A file's one identity is its path with links followed, in the disk's own case."""

import errno
import os
import stat
import unicodedata
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from forth_lsp.files.policy import Shares
from forth_lsp.files.reading import read_text

_MOST_LINKS = 40
_ON_WINDOWS = os.name == "nt"


class Kind(Enum):
    FILE = auto()
    FOLDER = auto()
    LINK = auto()
    SPECIAL = auto()


class Changes(NamedTuple):
    files: set[str]
    """Those that have been read, and now hold something else."""
    folders: set[str]
    """Those in which a name that was looked for has come, gone or changed its kind."""


class _Text(NamedTuple):
    stamp: object
    text: str | None


class Disk:
    """But for `identity` and `find`, the methods take identities."""

    def __init__(self, chosen: Iterable[str] = ()) -> None:
        self.shares = Shares(chosen)
        self.errors: dict[str, str] = {}
        """Why a file or a folder could not be read."""
        self._entries: dict[str, dict[str, Kind]] = {}
        self._folded: dict[str, dict[str, str]] = {}
        self._walked: set[str] = set()
        self._sought: set[tuple[str, str]] = set()
        self._targets: dict[str, str | None] = {}
        self._identities: dict[tuple[str, bool], str] = {}
        self._texts: dict[str, _Text] = {}

    def identity(self, path: str) -> str:
        """The file need not exist."""
        return self._follow(os.path.abspath(path), False, _MOST_LINKS)

    def find(self, path: str) -> str:
        """As `identity` would be on a disk that ignores case, where many programs were written."""
        return self._follow(os.path.abspath(path), True, _MOST_LINKS)

    def kind(self, path: str) -> Kind | None:
        folder, name = os.path.split(path)
        if not self.shares.allow(path):
            return None
        if kind := self._entries_for(folder, name).get(name):
            return kind
        # It may be newer than the listing, or lie in a folder that can be entered but not listed.
        try:
            return _kind_of(os.lstat(path))
        except (OSError, ValueError):
            return None

    def entries(self, folder: str) -> Mapping[str, Kind]:
        self._walked.add(folder)
        return self._entries_for(folder, "")

    def read(self, path: str) -> str | None:
        if path not in self._texts:
            stamp, text = self._stamp(path), None
            try:
                self._check(path)
                text = read_text(path)
            except (OSError, ValueError) as error:
                self.errors[path] = getattr(error, "strerror", None) or str(error)
            self._texts[path] = _Text(stamp, text)
        return self._texts[path].text

    def rescan(self) -> Changes:
        folders = {os.path.dirname(link) for link, target in self._targets.items() if target != _target(link)}
        for folder, old in self._entries.items():
            if (new := self._list(folder)) != old:
                self._entries[folder] = new
                self._folded.pop(folder, None)
                names = (_fold(name) for name, _ in new.items() ^ old.items())
                # The folders above a project, such as the home folder, change all the time.
                if folder in self._walked or any((folder, name) in self._sought for name in names):
                    folders.add(folder)
        if folders:
            self._targets, self._identities = {}, {}
        stamped = [path for path, (stamp, _) in self._texts.items() if stamp != self._stamp(path)]
        return Changes({path for path in stamped if self._texts.pop(path).text != self.read(path)}, folders)

    def _entries_for(self, folder: str, name: str) -> dict[str, Kind]:
        if folder not in self._walked:
            self._sought.add((folder, _fold(name)))
        if folder not in self._entries:
            self._entries[folder] = self._list(folder)
        return self._entries[folder]

    def _follow(self, path: str, any_case: bool, links_left: int) -> str:
        if (known := self._identities.get((path, any_case))) is None:
            known = self._identities[path, any_case] = self._follow_last(path, any_case, links_left)
        return known

    def _follow_last(self, path: str, any_case: bool, links_left: int) -> str:
        parent, name = os.path.split(path)
        if not self.shares.allow(path):
            return path
        if parent == path:
            # A drive has two cases too, and may stand for a share that the user has mapped.
            self.shares.choose(drive := os.path.realpath(path))
            return drive
        folder = self._follow(parent, any_case, links_left)
        if name in ("", os.curdir, os.pardir):
            return os.path.dirname(folder) if name == os.pardir else folder
        path = os.path.join(folder, self._listed_name(folder, name, any_case))
        if links_left and self.kind(path) is Kind.LINK:
            target = self._targets[path] = _target(path)
            return self._follow(os.path.join(folder, target), any_case, links_left - 1) if target else path
        return path

    def _listed_name(self, folder: str, name: str, any_case: bool) -> str:
        entries, path = self._entries_for(folder, name), os.path.join(folder, name)
        if name in entries:
            return name
        if folder not in self._folded:
            self._folded[folder] = {_fold(one): one for one in sorted(entries, reverse=True)}
        if other := self._folded[folder].get(_fold(name)):
            return other if any_case or _are_one(path, os.path.join(folder, other)) else name
        # Windows also has short names, such as PROGRA~1.
        short = _ON_WINDOWS and "~" in name
        return next((one for one in entries if short and _are_one(path, os.path.join(folder, one))), name)

    def _check(self, path: str) -> None:
        if not self.shares.allow(path):
            raise OSError(errno.EACCES, "it is a network path that you have not opened")

    def _list(self, folder: str) -> dict[str, Kind]:
        try:
            self._check(folder)
            with os.scandir(folder) as entries:
                self.errors.pop(folder, None)
                return {entry.name: _kind_of_entry(entry) for entry in entries}
        except (OSError, ValueError) as error:
            self.errors[folder] = getattr(error, "strerror", None) or str(error)
            return {}

    def _stamp(self, path: str) -> object:
        try:
            self._check(path)
            status = os.lstat(path)
        except (OSError, ValueError):
            return None
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def _fold(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


def _are_one(path: str, other: str) -> bool:
    try:
        return os.path.samestat(os.lstat(path), os.lstat(other))
    except (OSError, ValueError):
        return False


def _target(link: str) -> str | None:
    try:
        target = os.readlink(link)
    except (OSError, ValueError):
        return None
    return target.replace("\\\\?\\UNC\\", "\\\\").removeprefix("\\\\?\\") if _ON_WINDOWS else target


def _kind_of(status: os.stat_result) -> Kind:
    # A junction on Windows is a link too.
    if stat.S_ISLNK(status.st_mode) or getattr(status, "st_reparse_tag", 0) == 0xA0000003:
        return Kind.LINK
    return {stat.S_IFREG: Kind.FILE, stat.S_IFDIR: Kind.FOLDER}.get(stat.S_IFMT(status.st_mode), Kind.SPECIAL)


def _kind_of_entry(entry: os.DirEntry[str]) -> Kind:
    if entry.is_file(follow_symlinks=False):
        return Kind.FILE
    if entry.is_dir(follow_symlinks=False) and not _ON_WINDOWS:
        return Kind.FOLDER
    try:
        return _kind_of(entry.stat(follow_symlinks=False))
    except OSError:
        return Kind.SPECIAL
