"""Gives each file its settings and its project, over the disk and the editor's buffers."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from analyzer.language import includes
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from analyzer.programs.options import Options
from forth_lsp import files
from forth_lsp.settings import FILE_NAME, Settings, folder_with, read_settings
from forth_lsp.word_files import listed_names
from runtime.jobs import Job
from runtime.letter_case import in_any_case

_MOST_ENTRIES = 20_000


class Folder:
    """One project: a root folder with its settings. It is the analyzer's source of files."""

    def __init__(self, root: str, deep: bool, settings: Settings, workspace: "Workspace") -> None:
        self.root = root
        self.settings = settings
        self._deep = deep
        self._workspace = workspace
        self._buffers = workspace.buffers
        self._texts: dict[str, str | None] = {}
        self._stamps: dict[str, object] = {}
        self._resolved: dict[tuple[str, str], str | None] = {}
        self._files: list[str] | None = None
        overrides = workspace.overrides
        self.target = settings.target(overrides)
        self._limits = settings.evaluation_limits(overrides)
        self._dialect_chosen = bool(overrides.get("dialect") or settings.choices.get("dialect"))
        self._granted = [os.path.abspath(one) for one in overrides.get("include") or ()]
        self._library = list(files.gforth_library()) if self.target.dialect == "gforth" else []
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
        image = frozenset(
            one for one in files.gforth_image() if not one.startswith(os.path.join(self.root, ""))
        )
        chosen, severities = self._dialect_chosen, settings.severities
        return Options(
            self.target, entries, chosen, tuple(sources), words, image, severities, settings.strict
        )

    def read(self, path: str) -> str | None:
        if path in self._buffers:
            return self._buffers[path]
        if path not in self._texts:
            self._stamps[path] = _stamp(path)
            try:
                self._texts[path] = files.read_text(path) if os.path.isfile(path) else None
            except OSError:
                self._texts[path] = None
        return self._texts[path]

    def search_folders(self, path: str) -> list[str]:
        """A program may be started from any folder between its own and the root."""
        above, folder = [], os.path.dirname(path)
        while folder.startswith(os.path.join(self.root, "")):
            above.append(folder := os.path.dirname(folder))
        return [*self._granted, *self.settings.include, *above, self.root, os.getcwd(), *self._library]

    def resolve(self, name: str, including: str) -> str | None:
        key = name, os.path.dirname(including)
        if key not in self._resolved:
            tries = list(includes.candidates(name, including, self.search_folders(including)))
            # The path may be written from the folder above the one that was opened.
            if name.startswith(os.path.basename(self.root) + "/"):
                tries.append(os.path.normpath(os.path.join(self.root, os.pardir, name)))
            exact = (one for one in tries if one in self._buffers or os.path.isfile(one))
            loose = (one for one in map(in_any_case, tries) if one and os.path.isfile(one))
            self._resolved[key] = None if "\0" in name else next(exact, None) or next(loose, None)
        return self._resolved[key]

    def _on_disk(self) -> list[str]:
        if self._files is None:
            found = files.forth_files(self.root, _MOST_ENTRIES if self._deep else 1)
            kept = (one for one in found if not self.excludes(one))
            self._files = [one for one in kept if files.is_forth(one, self.read(one) or "")]
        return self._files

    def files(self) -> Sequence[str]:
        inside = os.path.join(self.root, "")
        unsaved = [one for one in self._buffers if one.startswith(inside) and not os.path.exists(one)]
        return [*self._on_disk(), *unsaved] if unsaved else self._on_disk()

    def interrupted(self) -> bool:
        return self._workspace.interrupted()

    def attends(self, path: str) -> bool:
        return path.startswith(os.path.join(self.root, ""))

    def excludes(self, path: str) -> bool:
        return files.is_excluded(path, self.settings.folder, self.settings.exclude)

    def changed(self, path: str) -> None:
        self._texts.pop(path, None)
        if path in self._word_lists:
            self._word_lists.clear()
            self.project = Project(self, self._options())
        self.project.changed(path)

    def rescan(self) -> bool:
        """Notices what has changed on disk, and tells whether anything has."""
        before, self._files = self._files, None
        resolved, self._resolved = self._resolved, {}
        touched = [path for path in self._texts if self._stamps[path] != _stamp(path)]
        for path in touched:
            self.changed(path)
        moved = set() if before is None else {*before} ^ {*self._on_disk()}
        for path in moved:
            self.project.changed(path)
        relinked = any(
            self.resolve(name, os.path.join(folder, "_")) != path for (name, folder), path in resolved.items()
        )
        if relinked:
            self.project.forget_includes()
        return bool(touched or moved or relinked)

    def job(self, path: str) -> Job:
        """What the runtime needs to load a file in its context. The settings file grants no reading."""
        readable = (self.root, *self._granted, *self._library)
        plan = tuple(self.project.load_plan(path))
        folders = tuple(self.search_folders(path))
        return Job(self.target, path, plan, dict(self._buffers), folders, readable, self._limits)


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Workspace:
    def __init__(self, overrides: Mapping[str, Any], roots: Sequence[str] = ()) -> None:
        self.overrides = overrides
        self.roots = list(roots)
        self.interrupted: Callable[[], bool] = lambda: False
        self.buffers: dict[str, str] = {}
        self.folders: dict[tuple[str, str | None], Folder] = {}
        self._by_directory: dict[str, Folder] = {}

    def folder_of(self, path: str) -> Folder:
        directory = os.path.dirname(path)
        if directory not in self._by_directory:
            configured = folder_with(FILE_NAME, directory)
            opened = max(
                (one for one in self.roots if path.startswith(os.path.join(one, ""))), key=len, default=None
            )
            # Settings far above an opened folder apply to it, but do not make their folder its project.
            inside = configured and (not opened or configured.startswith(opened))
            root = (configured if inside else None) or opened or folder_with(".git", directory)
            key = root or directory, configured
            if key not in self.folders:
                self.folders[key] = Folder(key[0], root is not None, read_settings(configured), self)
            self._by_directory[directory] = self.folders[key]
        return self._by_directory[directory]

    def analyze(self, path: str) -> FileAnalysis:
        return self.folder_of(path).project.analyze(path)

    def set_buffer(self, path: str, text: str | None) -> None:
        if text is None:
            self.buffers.pop(path, None)
        else:
            self.buffers[path] = text
        for folder in self.folders.values():
            folder.changed(path)

    def override(self, overrides: Mapping[str, Any]) -> None:
        self.overrides = overrides
        self._reload()

    def open(self, roots: Sequence[str]) -> None:
        self.roots = list(roots)
        self._reload()

    def paths(self) -> list[str]:
        """The Forth files of the opened folders, and the buffers."""
        found = (path for root in self.roots for path in self.folder_of(os.path.join(root, "_")).files())
        return list(dict.fromkeys([*self.buffers, *found]))

    def rescan(self) -> bool:
        """Notices what has changed on disk, in the sources or in a settings file."""
        homes = {
            (folder_with(FILE_NAME, directory), folder) for directory, folder in self._by_directory.items()
        }
        if any(folder.settings != read_settings(home) for home, folder in homes):
            self._reload()
            return True
        return sum(folder.rescan() for folder in self.folders.values()) > 0

    def _reload(self) -> None:
        self.folders.clear()
        self._by_directory.clear()
