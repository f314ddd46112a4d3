"""Who loads whom, found from the text of the includes alone."""

from __future__ import annotations

import os.path
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analyzer.model.project import Project

_INCLUDE = re.compile(
    r"""(?ix) \\\s.* | (?<!\S) (?: (?:include|require|needs) [ \t]+ (\S+)
    | s"[ ]([^"\n]+)" \s* (?:included|required)(?!\S) )"""
)


class Loaders:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._includes: dict[str, list[str]] = {}
        self._loaders: dict[str, list[str]] | None = None
        self._ancestry: dict[str, list[str]] = {}

    def forget(self, path: str | None = None) -> None:
        """What one file includes, or what all do."""
        for one in [path] if path else list(self._includes):
            self._includes.pop(one, None)
        self._loaders = None
        self._ancestry.clear()

    def includes_changed(self, path: str) -> bool:
        """Forgets what a file includes, unless that is as it was."""
        old = self._includes.pop(path, None)
        if old is not None and old == self._included_by(path):
            return False
        self.forget(path)
        return True

    def _included_by(self, path: str) -> list[str]:
        if path not in self._includes:
            text = self.project.text(path) or ""
            lower = text.lower()
            mentions = "include" in lower or "require" in lower or "needs" in lower
            names = [a or b for a, b in _INCLUDE.findall(text) if a or b] if mentions else []
            resolved = (self.project.sources.resolve(name.strip('"'), path) for name in names)
            self._includes[path] = [one for one in resolved if one and one != path]
        return self._includes[path]

    def ancestors(self, path: str) -> list[str]:
        """The files that include this one at any depth, the nearest first."""
        if path in self._ancestry:
            return self._ancestry[path]
        if self._loaders is None:
            self._loaders = {}
            for loader in self.project.sources.files():
                for included in self._included_by(loader):
                    self._loaders.setdefault(included, []).append(loader)
        found = {path: None}
        waiting = [path]
        for one in waiting:
            for loader in nearest_first(self._loaders.get(one, ()), one):
                if loader not in found:
                    found[loader] = None
                    waiting.append(loader)
        return self._ancestry.setdefault(path, waiting[1:])

    def roots_of(self, path: str) -> list[str]:
        ancestors = self.ancestors(path)
        assert self._loaders is not None
        return [one for one in ancestors if one not in self._loaders]


def nearest_first(paths: Sequence[str], origin: str) -> list[str]:
    parts = origin.split(os.sep)[:-1]
    above = [os.sep.join([*parts[:depth], ""]) for depth in range(1, len(parts) + 1)]
    return sorted(paths, key=lambda one: (-sum(map(one.startswith, above)), one.count(os.sep), one))
