"""An error of ours costs one form: it is logged, and the user gets a note."""

import logging
import os.path
import traceback

from analyzer.language.flow.control import TooDeep

_log = logging.getLogger(__name__)
_log.addHandler(logging.NullHandler())


def described(error: Exception, path: str, text: str, offset: int) -> str:
    if isinstance(error, TooDeep | RecursionError):
        return str(TooDeep())
    line = text.count("\n", 0, offset) + 1
    _log.warning(
        "internal error in %s, in the form from line %d: %.500r", path, line, text[offset:], exc_info=error
    )
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"internal error {error!r} at {os.path.basename(frame.filename)}:{frame.lineno}; please report it"
