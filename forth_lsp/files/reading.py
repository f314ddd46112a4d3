"""Reads a file without ever waiting on it."""

import errno
import os
import stat

from analyzer.language.limits import LARGEST_FILE
from analyzer.language.text import decode

_MOST_BYTES = 4 * LARGEST_FILE + 8
"""Enough to pass the limit in any encoding, so that a huge file is not read whole."""


def read_text(path: str) -> str:
    """Raises OSError for all but a regular file: a pipe or a device might never end."""
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file")
    with open(path, "rb") as file:
        # Python sets aside room for all that is asked for.
        start = file.read(wanted := min(status.st_size + 1, _MOST_BYTES))
        return decode(start + file.read(_MOST_BYTES - wanted) if len(start) == wanted else start)
