"""What may be read. The user chooses that, by opening or naming things; a workspace's files never do."""

import os
import re
from collections.abc import Iterable

_NETWORK = re.compile(
    r"[\\/](?:[\\/]|\?\?[\\/])(?:[?.][\\/])?(?:UNC[\\/])?([^\\/]+[\\/]*[^\\/]*)", re.IGNORECASE
)


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder if folder.endswith(os.sep) else folder + os.sep)


def _share(path: str) -> str | None:
    match = _NETWORK.match(path)
    return match and match[1].replace("\\", "/").lower()


class Shares:
    """Checking may look at any local path. On Windows, a look at a network path logs in to that machine."""

    def __init__(self, chosen: Iterable[str] = ()) -> None:
        self._chosen: set[str | None] = {None, *map(_share, chosen)}

    def choose(self, path: str) -> None:
        """The user has named this path."""
        self._chosen.add(_share(path))

    def allow(self, path: str) -> bool:
        return _share(path) in self._chosen


def evaluation_folders(place: str, roots: Iterable[str], granted: Iterable[str]) -> tuple[str, ...]:
    """All that code may read when the editor runs a file. `place` is where the user found the file."""
    own = [root for root in roots if is_within(place, root)]
    return (*(own or [os.path.dirname(place)]), *granted)
