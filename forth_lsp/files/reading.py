"""Reads a file without ever waiting on it."""

import errno
import os
import stat

from analyzer.language.limits import LARGEST_FILE
from analyzer.language.text import decode


def read_text(path: str) -> str:
    """Raises OSError for all but a regular file: a pipe or a device might never end."""
    if not stat.S_ISREG(os.stat(path).st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file")
    with open(path, "rb") as file:
        # Enough to pass the limit in any encoding, so that a huge file is not read whole.
        return decode(file.read(4 * LARGEST_FILE + 8))
