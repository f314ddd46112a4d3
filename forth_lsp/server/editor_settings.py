"""Checks the settings that an editor sends. A bad one gets a message, and the rest still apply."""

import os
from typing import Any

from forth_lsp.settings import CHOICES, choice_problem, limit_problem

SECTION = "forth-lsp"
_SWITCHES = ("evaluate", "effect_hints", "stack_hints", "value_hints", "workspace_diagnostics", "trusted")
_FOLDERS = ("include", "allowed_folders")
_KEYS = (*CHOICES, *_SWITCHES, *_FOLDERS, "limits", "system", "system_timeout")


def has_our_settings(sent: object) -> bool:
    """Many editors send null, to say only that something has changed."""
    return isinstance(sent, dict) and (sent.get(SECTION) is not None or any(key in sent for key in _KEYS))


def read_editor_settings(sent: object, root: str) -> tuple[dict[str, Any], list[str]]:
    """The valid settings and the problems. Relative folders start from the root."""
    if not isinstance(sent, dict):
        return {}, []
    # Outside our section, other keys may be meant for other servers.
    section = sent.get(SECTION, {key: sent[key] for key in _KEYS if key in sent})
    given = section.items() if isinstance(section, dict) else ()
    valid: dict[str, Any] = {}
    problems = []
    for key, value in given:
        if value is None:
            continue
        if problem := _problem(key, value):
            problems.append(f"editor settings: {problem}")
        elif key in _FOLDERS:
            valid[key] = [os.path.join(root, os.path.expanduser(name)) for name in value]
        elif key == "limits":
            faults = {name: limit_problem(name, limit) for name, limit in value.items()}
            problems += [f"editor settings: {fault}" for fault in faults.values() if fault]
            valid[key] = {name: limit for name, limit in value.items() if not faults[name]}
        else:
            valid[key] = value
    return valid, problems


def _problem(key: str, value: object) -> str | None:
    if key in CHOICES:
        return choice_problem(key, value)
    if key in _SWITCHES:
        return None if isinstance(value, bool) else f"`{key}` must be true or false"
    if key == "system":
        return None if isinstance(value, str) else "`system` must be a command line, or serial:PORT[@BAUD]"
    if key == "system_timeout":
        fine = isinstance(value, int | float) and not isinstance(value, bool) and value > 0
        return None if fine else "`system_timeout` must be a number of seconds above 0"
    if key == "limits":
        return None if isinstance(value, dict) else "`limits` must be a table"
    if key in _FOLDERS:
        fine = isinstance(value, list) and all(isinstance(name, str) for name in value)
        return None if fine else f"`{key}` must be a list of strings"
    return f"unknown key `{key}`"
