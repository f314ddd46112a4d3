"""Replaces a source file so that a full disk or a kill never loses it."""

import contextlib
import errno
import os
import shutil
import tempfile


def replace_contents(path: str, data: bytes) -> None:
    path = os.path.realpath(path)
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    status = os.stat(path)
    handle, spare = tempfile.mkstemp(prefix=f".{os.path.basename(path)[:100]}.", dir=os.path.dirname(path))
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        shutil.copystat(path, spare)
        os.utime(spare)
        with contextlib.suppress(OSError, AttributeError):
            os.chown(spare, status.st_uid, status.st_gid)
        if status.st_nlink == 1:
            os.replace(spare, path)
            return
    except BaseException:
        os.unlink(spare)
        raise
    _overwrite(path, data, spare)


def _overwrite(path: str, data: bytes, spare: str) -> None:
    """A new file would part from the other hard links. The spare keeps the whole text meanwhile."""
    try:
        with open(path, "r+b") as file:
            file.write(data)
            file.truncate()
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, f"{error.strerror}; its whole text is in {spare}") from error
    os.unlink(spare)
