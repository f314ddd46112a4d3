"""Gives each file its settings and its project, over the disk and the editor's buffers.

Every path that is given out here is an identity. `Workspace.spellings` leads back to what the user calls it.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from analyzer.index.files import FileIndex
from analyzer.index.foreign import may_define_words
from analyzer.index.workspace import EarlierIndex
from analyzer.language import includes
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from analyzer.programs.options import Options
from forth_lsp.files import ignoring
from forth_lsp.files.disk import Changes, Disk, Kind
from forth_lsp.files.gforth import gforth_image, gforth_library
from forth_lsp.files.listing import Listing, is_excluded
from forth_lsp.files.policy import evaluation_folders, is_within
from forth_lsp.files.recognition import is_forth
from forth_lsp.files.spellings import Spellings, moved
from forth_lsp.settings import FILE_NAME, Settings, folder_with, read_settings
from forth_lsp.word_files import listed_names
from runtime.jobs import Job

_MOST_ENTRIES = 20_000


class Folder:
    """One project: a root folder with its settings. It is the analyzer's source of files."""

    def __init__(self, root: str, deep: bool, settings: Settings, workspace: "Workspace") -> None:
        self.root = root
        self.settings = settings
        self._deep = deep
        self._workspace = workspace
        self._disk = workspace.disk
        self._buffers = workspace.buffers
        self._read: set[str] = set()
        self._resolved: dict[tuple[str, str], str | None] = {}
        self._searched: dict[str, tuple[str, bool]] = {}
        """For each folder in which an include was sought, its identity and whether it exists."""
        self._listed: Listing | None = None
        self._link_folders: dict[str, list[str]] = {}
        self._verdicts: dict[str, bool] = {}
        self._files: list[str] | None = None
        self._others: list[str] | None = None
        overrides = workspace.overrides
        self.target = settings.target(overrides)
        self._limits = settings.evaluation_limits(overrides)
        self._dialect_chosen = bool(overrides.get("dialect") or settings.choices.get("dialect"))
        self._granted = [workspace.admit(one) for one in overrides.get("include") or ()]
        self._allowed = [workspace.admit(one) for one in overrides.get("allowed_folders") or ()]
        library = gforth_library() if self.target.dialect == "gforth" else ()
        self._library = [self._disk.identity(one) for one in library]
        self._word_lists: list[str] = []
        self.project = Project(self, self._options())

    def _options(self) -> Options:
        settings = self.settings
        sources, listed = [], []
        for path in settings.word_files:
            if (names := listed_names(self.read(path) or "", self.target)) is None:
                sources.append(path)
            else:
                self._word_lists.append(path)
                listed += [(name, "", "") for name in names]
        words = (*listed, *settings.words)
        entries = tuple(settings.entry)
        image = frozenset(one for one in gforth_image() if not is_within(one, self.root))
        chosen, severities = self._dialect_chosen, settings.severities
        sized = bool(self._workspace.overrides.get("cell_bits") or settings.choices.get("cell_bits"))
        return Options(
            self.target, entries, chosen, tuple(sources), words, image, severities, settings.strict, sized
        )

    # What the analyzer asks.

    def read(self, path: str) -> str | None:
        self._read.add(path)
        return self._buffers[path] if path in self._buffers else self._disk.read(path)

    def resolve(self, name: str, including: str) -> str | None:
        if (name, including) not in self._resolved:
            self._resolved[name, including] = None if "\0" in name else self._search(name, including)
        return self._resolved[name, including]

    def files(self) -> Sequence[str]:
        unsaved = [one for one in self._buffers if is_within(one, self.root) and not self._disk.kind(one)]
        return [*self._on_disk(), *unsaved] if unsaved else self._on_disk()

    def other_files(self) -> Sequence[str]:
        """Those whose suffix is not one of Forth's."""
        if self._others is None:
            self._others = self._identities(self._listing().others)
        return self._others

    def earlier_index(self, path: str, dialect: str) -> FileIndex | None:
        return self._workspace.earlier_index(path, dialect)

    def interrupted(self) -> bool:
        return self._workspace.interrupted()

    def attends(self, path: str) -> bool:
        return is_within(path, self.root) or is_within(self._workspace.place_of(path), self.root)

    # Finding files.

    def search_folders(self, path: str) -> list[str]:
        """A program may be started from any folder between its own and the root, or by way of a link."""
        self._listing()
        own, folder = os.path.dirname(path), os.path.dirname(self._workspace.place_of(path))
        linked = [one for one in (folder, *self._link_folders.get(path, ())) if one != own]
        above = []
        while folder != self.root and is_within(folder, self.root):
            above.append(folder := os.path.dirname(folder))
        chosen = (*self._granted, *self.settings.include)
        return list(dict.fromkeys([*linked, *chosen, *above, self.root, os.getcwd(), *self._library]))

    def _search(self, name: str, including: str) -> str | None:
        folders, disk = self.search_folders(including), self._disk
        # The path may be written from the folder above the one that was opened.
        if name.startswith(os.path.basename(self.root) + "/"):
            folders.append(os.path.dirname(self.root))
        # Most of the places lie in folders that do not exist.
        places = list(includes.candidates(name, including, folders))
        homes = {one for one in set(map(os.path.dirname, places)) if self._may_hold_files(one)}
        for follow in (disk.identity, disk.find):
            for path in (follow(one) for one in places if os.path.dirname(one) in homes):
                if path in self._buffers or disk.kind(path) is Kind.FILE:
                    return path
        return None

    def _may_hold_files(self, folder: str) -> bool:
        if folder not in self._searched:
            found = self._disk.find(folder)
            self._searched[folder] = found, self._disk.kind(found) is not None
        found, exists = self._searched[folder]
        return exists or any(one.startswith(found + os.sep) for one in self._buffers)

    def names_in(self, folder: str) -> dict[str, bool]:
        """With whether each is a folder."""
        disk = self._disk
        folder = disk.identity(folder)
        return {
            name: disk.kind(disk.identity(os.path.join(folder, name))) is Kind.FOLDER
            for name in sorted(disk.entries(folder))
        }

    def _listing(self) -> Listing:
        if self._listed is None:
            self._listed = Listing(self._disk, self.root, _MOST_ENTRIES if self._deep else 1)
            self._link_folders = {}
            for link, target in self._listed.links.items():
                self._link_folders.setdefault(target, []).append(os.path.dirname(link))
                self._workspace.found_link(link, target)
        return self._listed

    def _identities(self, places: Iterable[str]) -> list[str]:
        links, settings = self._listing().links, self.settings
        kept = (one for one in places if not is_excluded(one, settings.folder, settings.exclude))
        return list(dict.fromkeys(links.get(one, one) for one in kept))

    def _on_disk(self) -> list[str]:
        if self._files is None:
            found = self._identities(self._listing().with_forth_suffix)
            for path in found:
                if path not in self._verdicts:
                    text = self._disk.read(path)
                    self._verdicts[path] = text is not None and is_forth(path, text)
            self._files = [path for path in found if self._verdicts[path]]
        return self._files

    def is_forth_without_suffix(self, path: str) -> bool:
        """Such a file counts only if it reads as Forth and a Forth file includes it."""
        if "." in os.path.basename(path):
            return False
        return is_forth(path, self._disk.read(path) or "", presumed=False) and self.project.included(path)

    def all_forth_files(self) -> list[str]:
        return [*self.files(), *filter(self.is_forth_without_suffix, self.other_files())]

    def other_projects(self, path: str) -> list[Project]:
        """Those of the workspace, besides this one, that hold or include the file."""
        workspace = self._workspace
        home, folders = workspace.folder_of(path), dict.fromkeys(map(workspace.folder_of, workspace.paths()))
        others = (one for one in folders if one is not self and (one is home or one.project.included(path)))
        return [one.project for one in others]

    @property
    def is_opened(self) -> bool:
        return any(is_within(self.root, root) for root in self._workspace.roots)

    def spelling(self, path: str) -> str:
        return self._workspace.spellings.of(path)

    def excludes(self, path: str) -> bool:
        places = {path, self._workspace.place_of(path)}
        return any(is_excluded(one, self.settings.folder, self.settings.exclude) for one in places)

    # Following changes.

    def changed(self, path: str) -> None:
        if path in self._word_lists:
            self._word_lists.clear()
            self.project = Project(self, self._options())
        self.project.changed(path)

    def notice(self, changes: Changes) -> bool:
        """Whether what has changed on disk matters here."""
        before = {*(self._files or ()), *(self._others or ())}
        had_files, had_others = self._files is not None, self._others is not None
        if any(is_within(one, self.root) for one in changes.folders) or any(
            os.path.basename(one) in ignoring.FILE_NAMES for one in changes.files
        ):
            self._listed = self._others = None
        self._files = None
        for path in changes.files:
            self._verdicts.pop(path, None)
        resolved = self._resolved
        if changes.folders:
            self._resolved, self._searched = {}, {}
        after = {*(self._on_disk() if had_files else ()), *(self.other_files() if had_others else ())}
        # Build products come and go, and the analyzer has never heard of them.
        come_or_gone = {
            one
            for one in before ^ after
            if one in self._verdicts or one in self._read or may_define_words(one)
        }
        touched = ((changes.files & self._read) - self._buffers.keys()) | come_or_gone
        for path in sorted(touched):
            self.changed(path)
        relinked = any(self.resolve(*key) != path for key, path in list(resolved.items()))
        if relinked:
            self.project.forget_includes()
        return bool(touched or relinked)

    # What the runtime is given.

    def readable(self, path: str) -> tuple[str, ...]:
        """The folders that an evaluation of this file may read. The settings file grants none."""
        workspace = self._workspace
        return evaluation_folders(
            workspace.place_of(path), workspace.roots, (*self._granted, *self._allowed, *self._library)
        )

    def refused_folders(self, path: str) -> list[str]:
        """The folders that loading this file needs, and that an evaluation may not read."""
        needed, included = self.project.load_plan(path), dict[str, set[str]]()
        for (_, including), found in self._resolved.items():
            included.setdefault(including, set()).update(filter(None, [found]))
        for one in needed:
            needed += sorted(included.pop(one, ()))
        readable = self.readable(path)
        outside = (one for one in needed if one != path and not any(is_within(one, it) for it in readable))
        folders = {
            next((named for named in self.settings.include if is_within(one, named)), os.path.dirname(one))
            for one in outside
        }
        return sorted(one for one in folders if not any(is_within(one, other) for other in folders - {one}))

    def job(self, path: str) -> Job:
        """What the runtime needs to load a file in its context."""
        readable = self.readable(path)
        buffers = {
            one: text
            for one, text in self._buffers.items()
            if one == path or any(is_within(one, folder) for folder in readable)
        }
        target, plan = self.project.analyze(path).target, tuple(self.project.load_plan(path))
        folders = tuple(self.search_folders(path))
        return Job(target, path, plan, buffers, folders, readable, self._limits, self.settings.checks)


class Workspace:
    def __init__(self, overrides: Mapping[str, Any], roots: Sequence[str] = ()) -> None:
        self.overrides = overrides
        self.disk = Disk([os.getcwd()])
        self.spellings = Spellings()
        self.roots: dict[str, str] = {}
        """The identity of each opened folder, with its spelling."""
        self.interrupted: Callable[[], bool] = lambda: False
        self.earlier_index: EarlierIndex = lambda path, dialect: None
        self.buffers: dict[str, str] = {}
        self.folders: dict[tuple[str, str | None], Folder] = {}
        self.version = 0
        """Counts the changes of any kind."""
        self.reloaded = 0
        """The version at which the settings or the opened folders last changed."""
        self._by_directory: dict[str, Folder] = {}
        self.open(roots)

    @property
    def checks_all(self) -> bool:
        """Whether the editor wants the diagnostics of files that are not open."""
        return bool(self.overrides.get("workspace_diagnostics", True))

    def admit(self, spelling: str) -> str:
        """The identity of a path that the user has named."""
        self.disk.shares.choose(spelling := os.path.abspath(spelling))
        path = self.disk.identity(spelling)
        if not self._is_inside(path):
            self.spellings.add(path, spelling)
        return path

    def found_link(self, link: str, target: str) -> None:
        if not self._is_inside(target) and not is_within(link, target):
            self.spellings.add(target, self.spellings.of(link))

    def _is_inside(self, path: str) -> bool:
        return any(is_within(path, root) for root in self.roots)

    def place_of(self, path: str) -> str:
        """Where a file lies in the workspace. Only for one that a link brings in is that not its identity."""
        if self._is_inside(path):
            return path
        if self._is_inside(spelling := self.spellings.of(path)):
            return spelling
        opened = ((name, root) for root, name in self.roots.items() if is_within(spelling, name))
        return next((moved(spelling, *pair) for pair in opened), path)

    def folder_of(self, path: str) -> Folder:
        place = self.place_of(self.disk.identity(path))
        directory = os.path.dirname(place)
        if directory not in self._by_directory:
            configured = self._home_of_settings(directory)
            opened = max((one for one in self.roots if is_within(place, one)), key=len, default=None)
            # Settings far above an opened folder apply to it, but do not make their folder its project.
            inside = configured and (not opened or is_within(configured, opened))
            root = (configured if inside else None) or opened or folder_with(".git", directory)
            key = self.disk.identity(root or directory), configured
            if key not in self.folders:
                self.folders[key] = Folder(
                    key[0], root is not None, read_settings(configured, self.disk), self
                )
            self._by_directory[directory] = self.folders[key]
        return self._by_directory[directory]

    def _home_of_settings(self, directory: str) -> str | None:
        """Asked of the disk, which then notices a settings file that appears."""
        disk = self.disk
        while not disk.kind(os.path.join(disk.identity(directory), FILE_NAME)):
            if directory == (directory := os.path.dirname(directory)):
                return None
        return directory

    def analyze(self, path: str) -> FileAnalysis:
        return self.folder_of(path).project.analyze(self.disk.identity(path))

    def set_buffer(self, path: str, text: str | None) -> None:
        path = self.admit(path)
        before = self.buffers.pop(path) if path in self.buffers else self.disk.read(path)
        if text is not None:
            self.buffers[path] = text
        if before != (self.disk.read(path) if text is None else text):
            self.version += 1
            for folder in self.folders.values():
                folder.changed(path)

    def override(self, overrides: Mapping[str, Any]) -> None:
        if overrides != self.overrides:
            self.overrides = overrides
            self._reload()

    def open(self, roots: Iterable[str]) -> None:
        self.roots = {}
        for spelling in map(os.path.abspath, roots):
            self.roots[root := self.admit(spelling)] = spelling
            self.spellings.add(root, spelling)
        self._reload()

    def paths(self) -> list[str]:
        """The Forth files of the opened folders, and the buffers."""
        folders = [self.folder_of(os.path.join(root, "_")) for root in self.roots]
        return list(
            dict.fromkeys([*self.buffers, *(path for one in folders for path in one.all_forth_files())])
        )

    def rescan(self) -> bool:
        """Notices what has changed on disk, in the sources or in a settings file."""
        changes = self.disk.rescan()
        if not any(changes):
            return False
        homes = {
            (self._home_of_settings(directory), folder) for directory, folder in self._by_directory.items()
        }
        if any(folder.settings != read_settings(home, self.disk) for home, folder in homes):
            self._reload()
            return True
        changed = sum(folder.notice(changes) for folder in self.folders.values()) > 0
        self.version += changed
        return changed

    def _reload(self) -> None:
        self.reloaded = self.version = self.version + 1
        self.folders.clear()
        self._by_directory.clear()
