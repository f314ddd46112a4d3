"""Finds the file that an include names, also where the system's own search would happen elsewhere."""

import os.path
import re

from analyzer.language.includes import SUFFIXES, UPLOAD_FOLDERS
from analyzer.programs.sources import Sources, nearest_first, shared_folders

_ELSEWHERE = re.compile(r"[/\\~@]|\w+:|[^/\\]*[%$]")
"""The start of a path on a device, on the author's machine or in a variable."""
_RIVALS = 3


class Resolver:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._found: dict[tuple[str, str, bool], str | None] = {}
        self._by_name: dict[str, list[str]] | None = None

    def resolve(self, name: str, including: str, uploaded: bool = False) -> str | None:
        key = name, os.path.dirname(including), uploaded
        if key not in self._found:
            self._found[key] = self._search(name, including, uploaded)
        return self._found[key]

    def _search(self, name: str, including: str, uploaded: bool) -> str | None:
        tries = [name, *(f"{folder}/{name}" for folder in UPLOAD_FOLDERS if uploaded)]
        if found := next(filter(None, (self._sources.resolve(one, including) for one in tries)), None):
            return found
        if not (uploaded or _ELSEWHERE.match(name)):
            return None
        alike = self._by_ending(name, including, whole=False)
        nearness = [shared_folders(one, including) for one in alike[:_RIVALS]]
        # Each of many projects may have a `main.fs`, and the wrong one would bring its whole program.
        is_guess = not uploaded and len(nearness) == _RIVALS and nearness[0] == nearness[-1]
        beside = alike and including.startswith(os.path.dirname(alike[0]) + os.sep)
        return alike[0] if alike and (beside or not is_guess) else None

    def namesake(self, name: str, including: str) -> str | None:
        """The way to a file of this name that the search for an include does not reach."""
        found = self._by_ending(name, including, whole=True)
        return os.path.relpath(found[0], os.path.dirname(including)) if found else None

    def _by_ending(self, name: str, including: str, whole: bool) -> list[str]:
        """The files of the workspace whose paths end most like this name, the nearest first."""
        if self._by_name is None:
            self._by_name = {}
            for path in (*self._sources.files(), *self._sources.other_files()):
                self._by_name.setdefault(os.path.basename(path).lower(), []).append(path)
        *folders, last = re.split(r"[/\\:@]", name.lower())
        found = [path for end in ("", *SUFFIXES) for path in self._by_name.get(last + end, ())]
        found = [path for path in found if path != including]
        for depth, folder in enumerate(reversed(folders), 2):
            closer = [path for path in found if path.lower().split(os.sep)[-depth:][0] == folder]
            if not closer and not whole:
                break
            found = closer
        return nearest_first(found, including)
