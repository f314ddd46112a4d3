"""Reads `.forth-lsp.toml`. A bad line gets a message, and the rest still applies."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analyzer.codes import CODES
from analyzer.facts import Severity
from analyzer.text import decode
from analyzer.words.dialects import DIALECTS, Target

FILE_NAME = ".forth-lsp.toml"
_CHOICES: dict[str, list[object]] = {
    "dialect": sorted(DIALECTS),  # type: ignore[dict-item]
    "cell_bits": [16, 32, 64],
    "float_stack": ["separate", "unified"],
}


@dataclass
class Settings:
    folder: str | None = None
    """Where the file is, if there is one."""
    choices: dict[str, Any] = field(default_factory=dict)
    include: list[str] = field(default_factory=list)
    entry: list[str] = field(default_factory=list)
    exclude: list[str] = field(default_factory=list)
    word_files: list[str] = field(default_factory=list)
    words: list[tuple[str, str, str]] = field(default_factory=list)
    severities: dict[str, Severity | None] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def target(self, overrides: Mapping[str, Any]) -> Target:
        """Flags and editor settings win over the file."""
        chosen = self.choices | {k: overrides[k] for k in _CHOICES if overrides.get(k) in _CHOICES[k]}
        unified = chosen["float_stack"] == "unified" if "float_stack" in chosen else None
        return Target.of(chosen.get("dialect"), chosen.get("cell_bits"), unified)


def folder_with(name: str, start: str) -> str | None:
    """The nearest folder, from this one up, that holds the name."""
    while not os.path.exists(os.path.join(start, name)):
        if start == (start := os.path.dirname(start)):
            return None
    return start


def read_settings(folder: str | None) -> Settings:
    settings = Settings(folder)
    if folder is None:
        return settings
    path = os.path.join(folder, FILE_NAME)
    try:
        with open(path, "rb") as file:
            text = decode(file.read())
    except OSError as error:
        settings.problems.append(f"{path}: {error.strerror}")
        return settings
    _Reader(settings, folder, path, text).read()
    return settings


class _Reader:
    def __init__(self, settings: Settings, folder: str, path: str, text: str) -> None:
        self.settings = settings
        self.folder = folder
        self.path = path
        self.lines = text.split("\n")

    def complain(self, key: str, message: str) -> None:
        holds = re.compile(rf"[^#]*(?<![\w-]){re.escape(key)}(?![\w-])")
        line = next((n for n, text in enumerate(self.lines, 1) if holds.match(text)), 1)
        self.settings.problems.append(f"{self.path}:{line}: {message}")

    def parsed(self) -> dict[str, Any]:
        """Drops each line that is not TOML."""
        lines = self.lines[:]
        for _ in range(20):
            try:
                return tomllib.loads("\n".join(lines))
            except tomllib.TOMLDecodeError as error:
                place = re.search(r"line (\d+)", str(error))
                line = int(place[1]) if place else max(n for n, text in enumerate(lines, 1) if text.strip())
                self.settings.problems.append(f"{self.path}:{line}: {str(error).partition(' (at')[0]}")
                lines[line - 1] = ""
        return {}

    def read(self) -> None:
        settings = self.settings
        for key, value in self.parsed().items():
            if key in _CHOICES and value in _CHOICES[key] and not isinstance(value, float):
                settings.choices[key] = value
            elif key in _CHOICES:
                self.complain(key, f"`{key}` must be one of {', '.join(map(str, _CHOICES[key]))}")
            elif key in ("include", "entry"):
                setattr(settings, key, self.paths(key, value))
            elif key == "exclude":
                settings.exclude = self.strings(key, value)
            elif key in ("diagnostics", "builtin", "format") and not isinstance(value, dict):
                self.complain(key, f"`{key}` must be a table")
            elif key == "diagnostics":
                self.diagnostics(value)
            elif key == "builtin":
                self.builtin(value)
            elif key != "format":
                self.complain(key, f"unknown key `{key}`")

    def strings(self, key: str, value: object) -> list[str]:
        if isinstance(value, list) and all(isinstance(one, str) for one in value):
            return value
        self.complain(key, f"`{key}` must be a list of strings")
        return []

    def paths(self, key: str, value: object) -> list[str]:
        found = []
        for name in self.strings(key, value):
            path = os.path.normpath(os.path.join(self.folder, os.path.expanduser(name)))
            if os.path.exists(path):
                found.append(path)
            else:
                self.complain(key, f"`{name}` in `{key}` does not exist")
        return found

    def diagnostics(self, table: dict[str, Any]) -> None:
        for code, level in table.items():
            if code not in CODES:
                self.complain(code, f"unknown diagnostic `{code}`; `forth-lsp explain` lists them")
            elif level == "off" or level in list(Severity):
                self.settings.severities[code] = None if level == "off" else Severity(level)
            else:
                self.complain(code, f"`{code}` must be one of off, {', '.join(Severity)}")

    def builtin(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if key == "word_files":
                self.settings.word_files = self.paths(key, value)
            elif key != "words" or not isinstance(value, list):
                self.complain(key, f"unknown key `{key}` in [builtin]")
            else:
                for row in value:
                    if isinstance(row, dict) and len(str(row.get("word", "")).split()) == 1:
                        word, stack, about = (str(row.get(k, "")) for k in ("word", "stack", "description"))
                        self.settings.words.append((word, stack, about))
                    else:
                        self.complain(key, "each of [[builtin.words]] needs a `word`")
