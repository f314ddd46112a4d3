"""Reads `.forth-lsp.toml`. A bad line gets a message, and the rest still applies."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyzer.assist.style import BLANK_LINES, Style
from analyzer.diagnostics.diagnostic import Diagnostic, Severity, edited
from analyzer.diagnostics.look_alikes import look_alike
from analyzer.language.text import Lines
from analyzer.language.words.dialects import DIALECTS, Target
from forth_lsp.files.disk import Disk
from runtime.jobs import CheckWords, Limits

FILE_NAME = ".forth-lsp.toml"
CHOICES: dict[str, Sequence[object]] = {
    "dialect": sorted(DIALECTS),
    "cell_bits": [16, 32, 64],
    "float_stack": ["separate", "unified"],
}
_MOST_BAD_LINES = 200
_WIDEST_SPACING = 64
_HIGHEST_LIMIT = 1_000_000
_SWITCHES = ("evaluate", "strict")
_WORD_KEYS = ("word", "stack", "description")


def choice_problem(key: str, value: object) -> str | None:
    if value in CHOICES[key] and not isinstance(value, float):
        return None
    return f"`{key}` must be one of {', '.join(map(str, CHOICES[key]))}"


def limit_problem(key: str, value: object) -> str | None:
    if key not in Limits._fields:
        return f"unknown limit `{key}`; the limits are {', '.join(Limits._fields)}"
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= _HIGHEST_LIMIT:
        return f"`{key}` must be a number above 0, and at most {_HIGHEST_LIMIT}"
    return None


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
    evaluate: bool = True
    strict: bool = False
    limits: dict[str, float] = field(default_factory=dict)
    checks: CheckWords = field(default_factory=CheckWords)
    style: Style = field(default_factory=Style)
    problems: list[str] = field(default_factory=list)

    def target(self, overrides: Mapping[str, Any]) -> Target:
        """Flags and editor settings win over the file."""
        chosen = self.choices | {k: overrides[k] for k in CHOICES if overrides.get(k) is not None}
        unified = chosen["float_stack"] == "unified" if "float_stack" in chosen else None
        return Target.of(chosen.get("dialect"), chosen.get("cell_bits"), unified)

    def evaluation_limits(self, overrides: Mapping[str, Any]) -> Limits:
        """The editor sets them. A workspace is not trusted, so its file can only lower them."""
        limits = Limits(**overrides.get("limits", {}))
        return limits._replace(
            **{key: min(value, getattr(limits, key)) for key, value in self.limits.items()}
        )


def folder_with(name: str, start: str) -> str | None:
    """The nearest folder, from this one up, that holds the name."""
    while not os.path.lexists(os.path.join(start, name)):
        if start == (start := os.path.dirname(start)):
            return None
    return start


def read_settings(folder: str | None, disk: Disk | None = None) -> Settings:
    if folder is None:
        return Settings()
    disk = disk or Disk([folder])
    settings = Settings(folder := disk.identity(folder))
    path = os.path.join(folder, FILE_NAME)
    if (text := disk.read(identity := disk.identity(path))) is None:
        settings.problems.append(f"{path}: {disk.errors[identity]}")
    else:
        _Reader(settings, disk, folder, path, text).read()
    return settings


def _named(line: str, fault: Diagnostic) -> str:
    char = line[fault.start]
    name = f"U+{ord(char):04X} ({unicodedata.name(char, 'next line').lower()})"
    meant = _plain(char)
    like = (
        f"only looks like `{meant}`"
        if meant.strip()
        else "only looks like a blank"
        if meant
        else "is invisible"
    )
    return f"column {fault.start + 1} has {name}, which {like}"


def _plain(line: str) -> str:
    while (fault := look_alike(line, 0)) and fault.fix:
        line = edited(line, fault.fix.edits)
    return line


class _Reader:
    def __init__(self, settings: Settings, disk: Disk, folder: str, path: str, text: str) -> None:
        self.settings = settings
        self.disk = disk
        self.folder = folder
        self.path = path
        lines = Lines(text)
        self.lines = [lines.line(number) for number in range(len(lines.starts))]

    def complain(self, key: str, message: str, occurrence: int = 0) -> None:
        """tomllib keeps no positions, so the line is found again by its key."""
        holds = re.compile(rf"""(?:[^#]*[\[{{,.])?\s*["']?{re.escape(key)}["']?\s*(?:[=.]|\]+\s*(?:#|$))""")
        quoted = re.compile(r"""(?<==)\s*(?:\[[^{]*|"[^"]*")""")
        found = [n for n, text in enumerate(self.lines, 1) if holds.match(quoted.sub("", text))] or [1]
        line = found[min(occurrence, len(found) - 1)]
        if fault := look_alike(self.lines[line - 1].partition("#")[0], 0):
            message += f"; {_named(self.lines[line - 1], fault)}"
        self.settings.problems.append(f"{self.path}:{line}: {message}")

    def parsed(self) -> dict[str, Any]:
        """Reads a look-alike as what it looks like, and drops any other line that is not TOML."""
        lines = self.lines
        for _ in range(_MOST_BAD_LINES):
            try:
                return tomllib.loads("\n".join(lines))
            except tomllib.TOMLDecodeError as error:
                place = re.search(r"line (\d+)", str(error))
                line = int(place[1]) if place else max(n for n, text in enumerate(lines, 1) if text.strip())
                message, mended = str(error).partition(" (at")[0], ""
                if fault := look_alike(lines[line - 1], 0):
                    message, mended = _named(lines[line - 1], fault), _plain(lines[line - 1])
                self.settings.problems.append(f"{self.path}:{line}: {message}")
                lines[line - 1] = mended
        self.settings.problems.append(f"{self.path}: this is not TOML, so none of it applies")
        return {}

    def read(self) -> None:
        settings = self.settings
        for key, value in self.parsed().items():
            if key in CHOICES and (problem := choice_problem(key, value)):
                self.complain(key, problem)
            elif key in CHOICES:
                settings.choices[key] = value
            elif key in ("include", "entry"):
                setattr(settings, key, self.paths(key, value))
            elif key == "exclude":
                settings.exclude = self.strings(key, value)
            elif key in ("diagnostics", "builtin", "format", "limits", "tests") and not isinstance(
                value, dict
            ):
                self.complain(key, f"`{key}` must be a table")
            elif key in _SWITCHES and not isinstance(value, bool):
                self.complain(key, f"`{key}` must be true or false")
            elif key in _SWITCHES:
                setattr(settings, key, value)
            elif key == "limits":
                self.limits(value)
            elif key == "tests":
                self.tests(value)
            elif key == "diagnostics":
                self.diagnostics(value)
            elif key == "builtin":
                self.builtin(value)
            elif key == "format":
                self.format(value)
            else:
                self.complain(key, f"unknown key `{key}`")

    def strings(self, key: str, value: object) -> list[str]:
        if isinstance(value, list) and all(isinstance(one, str) for one in value):
            return value
        self.complain(key, f"`{key}` must be a list of strings")
        return []

    def paths(self, key: str, value: object) -> list[str]:
        found = []
        for name in self.strings(key, value):
            path = self.disk.identity(os.path.join(self.folder, os.path.expanduser(name)))
            if not self.disk.shares.allow(path):
                self.complain(
                    key, f"`{name}` in `{key}` is a network path; only a flag or the editor may name one"
                )
            elif self.disk.kind(path):
                found.append(path)
            else:
                self.complain(key, f"`{name}` in `{key}` does not exist")
        return found

    def limits(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if problem := limit_problem(key, value):
                self.complain(key, problem)
            else:
                self.settings.limits[key] = value

    def tests(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if key == "words":
                words = tuple(word.lower() for word in self.strings(key, value) if word)
                self.settings.checks = self.settings.checks._replace(words=words)
            elif key not in CheckWords._fields:
                self.complain(key, f"unknown key `{key}` in [tests]")
            elif not isinstance(value, str):
                self.complain(key, f"`{key}` must be a string")
            elif key == "prints":
                self.settings.checks = self.settings.checks._replace(prints=value)
            else:
                self.settings.checks = self.settings.checks._replace(counts=value)

    def diagnostics(self, table: dict[str, Any]) -> None:
        from analyzer.checks.registry import all_codes  # `run` does not wait for the checker.

        for code, level in table.items():
            if code not in all_codes():
                self.complain(code, f"unknown diagnostic `{code}`; `forth-lsp explain` lists them")
            elif level == "off" or level in list(Severity):
                self.settings.severities[code] = None if level == "off" else Severity(level)
            else:
                self.complain(code, f"`{code}` must be one of off, {', '.join(Severity)}")

    def builtin(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if key == "word_files":
                self.settings.word_files = self.paths(key, value)
            elif key != "words":
                self.complain(key, f"unknown key `{key}` in [builtin]")
            elif not isinstance(value, list):
                self.complain(key, "`words` must be a list of tables")
            else:
                for place, row in enumerate(value):
                    self.word(place, row)

    def word(self, place: int, row: object) -> None:
        if not isinstance(row, dict) or len(str(row.get("word", "")).split()) != 1:
            self.complain("words", "each of [[builtin.words]] needs a `word`", place)
            return
        for key in (key for key in row if key not in _WORD_KEYS):
            self.complain(key, f"unknown key `{key}` in [[builtin.words]]")
        word, stack, about = (str(row.get(key, "")) for key in _WORD_KEYS)
        self.settings.words.append((word, stack, about))

    def format(self, table: dict[str, Any]) -> None:
        for key, value in table.items():
            if key not in Style._fields:
                self.complain(key, f"unknown key `{key}` in [format]")
            elif key == "blank_lines" and (not isinstance(value, str) or value not in BLANK_LINES):
                self.complain(key, f"`{key}` must be one of {', '.join(BLANK_LINES)}")
            elif type(Style._field_defaults[key]) not in (int, str) and not isinstance(value, bool):
                self.complain(key, f"`{key}` must be true or false")
            elif type(Style._field_defaults[key]) is int and (
                type(value) is not int or not 0 <= value <= _WIDEST_SPACING
            ):
                self.complain(key, f"`{key}` must be a whole number, at most {_WIDEST_SPACING}")
            else:
                self.settings.style = self.settings.style._replace(**{key: value})
