"""Programs from systems that ignore the case of file names."""

import os


def in_any_case(path: str) -> str | None:
    """The file that a path names on a system that ignores case."""
    parent, name = os.path.split(path)
    if os.path.exists(path) or not name:
        return path
    found = in_any_case(parent)
    try:
        names = sorted(os.listdir(found)) if found else []
    except OSError:
        return None
    return next((os.path.join(found or "", one) for one in names if one.lower() == name.lower()), None)
