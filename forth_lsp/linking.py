"""What the commands and the server prepare for the user's own Forth or board, and keep of its answers."""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Sequence

from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.text import Lines, decode, encode_like, line_end_of
from analyzer.language.words.dialects import DIALECTS
from analyzer.language.words.word import builtins
from analyzer.model.analysis import FileAnalysis
from forth_lsp.files.gforth import gforth_library
from forth_lsp.files.policy import is_within
from forth_lsp.saving import replace_contents
from forth_lsp.settings import FILE_NAME
from forth_lsp.word_files import listed_names
from forth_lsp.workspace import Folder
from runtime.link.program import Program, Sources
from runtime.link.script import Scanner
from runtime.link.sending import Parcel, Stopped

WORD_FILE = "system-words.txt"
_HARMLESS = (
    "unknown-words other-dialect non-portable missing-include missing-comment unchecked-definition".split()
)
"""Warnings that tell of what the checker cannot see, or of style."""


def sources(folder: Folder, path: str) -> Sources:
    return Sources(folder.job(path), folder.project.planner.resolver.resolve)


def parcel(folder: Folder, path: str, span: tuple[int, int] | None = None) -> Parcel:
    source, analysis = sources(folder, path), folder.project.analyze(path)
    if span:
        return Parcel(
            source, {}, (*Lines(analysis.text, path).position(span[0]), analysis.text[slice(*span)])
        )
    used = (token.word for form, _ in analysis.forms() for token in form.tokens if token.word)
    return Parcel(source, {word.path: word.name for word in used if word.path and word.path != path})


def in_load_order(parcels: Sequence[Parcel]) -> list[Parcel]:
    """Each comes after those that it needs, and before those that it includes, which it then sends itself."""
    if len(parcels) == 1:
        return list(parcels)
    by_path, ordered = {one.job.path: one for one in parcels}, dict[str, Parcel]()
    reaches = {path: Program(one.sources).reach([path]) for path, one in by_path.items()}
    outermost = [
        path
        for path in by_path
        if not any(path in reaches[one] and one not in reaches[path] for one in by_path)
    ]

    def add(path: str, waiting: frozenset[str]) -> None:
        earlier = Program(by_path[path].sources).reach(by_path[path].job.plan)
        for other in earlier[: earlier.index(path)] if path in earlier else earlier:
            if other in outermost and other not in ordered and other not in waiting:
                add(other, waiting | {path})
        ordered.setdefault(path, by_path[path])

    for path in outermost:
        add(path, frozenset())
    return list(ordered.values())


def faults_in(
    folder: Folder, sent: Parcel, span: tuple[int, int] | None = None
) -> Iterator[tuple[FileAnalysis, Diagnostic]]:
    """What the checker finds that could stop or crash a system: in the span, or in all that is sent."""
    program, job = Program(sent.sources), sent.job
    paths = (
        [job.path] if span else program.reach([*(one for one in sent.needs if os.path.isfile(one)), job.path])
    )
    for path in paths:
        if path == job.path or (
            not folder.excludes(path) and not any(is_within(path, one) for one in gforth_library())
        ):
            analysis = folder.project.analyze(path)
            for one in analysis.diagnostics:
                is_fault = one.severity in (Severity.ERROR, Severity.WARNING) and one.code not in _HARMLESS
                is_fault = is_fault and not any(test.start <= one.start < test.end for test in analysis.tests)
                if is_fault and (not span or span[0] <= one.start < span[1]):
                    yield analysis, one


def explained(stopped: Stopped) -> str:
    is_named = not stopped.word or f"`{stopped.word}`" in stopped.message
    return stopped.message if is_named else f"{stopped.message}, at `{stopped.word}`"


def save_words(
    folder: Folder, names: Sequence[str], dialect: str, path: str | None = None
) -> tuple[str, str]:
    """Writes a word file and names it in the settings. Gives its path, and what to tell the user.

    The project's own words may be on the board too. They are left out, as the checker knows more of them.
    """
    home = folder.settings.folder or folder.root
    path = path or os.path.join(home, WORD_FILE)
    known, texts = builtins(folder.target), (folder.read(one) or "" for one in folder.files() if one != path)
    own = {piece.defined for text in texts for piece in Scanner(folder.target).pieces(text)}
    kept = [name for name in names if name.lower() not in own or name.lower() in known]
    if listed_names("\n".join(kept), folder.target) is None:
        kept = [name for name in kept if name.lower() not in known]
    _save(path, "".join(f"{name}\n" for name in kept).encode())
    name = os.path.relpath(path, home).replace(os.sep, "/")
    told = f"wrote {len(kept)} words to {name}"
    if os.path.realpath(path) in map(os.path.realpath, folder.settings.word_files):
        return path, told
    if _name_in_settings(os.path.join(home, FILE_NAME), name, dialect):
        return path, f"{told}, and named it in {FILE_NAME}"
    return path, f"{told}; add it to `word_files` under [builtin] in {FILE_NAME}"


def _save(path: str, data: bytes) -> None:
    if not os.path.exists(path):
        with open(path, "xb"):
            pass
    replace_contents(path, data)


def _name_in_settings(path: str, name: str, dialect: str) -> bool:
    """Changes nothing else in the file, or leaves it alone."""
    quoted = json.dumps(name, ensure_ascii=False)
    if not os.path.exists(path):
        chosen = f'dialect = "{dialect}"\n\n' * (dialect in DIALECTS)
        _save(path, f"{chosen}[builtin]\nword_files = [{quoted}]\n".encode())
        return True
    with open(path, "rb") as file:
        data = file.read()
    old = decode(data)
    end, entry = line_end_of(old), f"word_files = [{quoted}]"
    for new in (
        old,
        re.sub(r"(?m)^\s*word_files\s*=\s*\[", lambda match: f"{match[0]}{quoted}, ", old, count=1),
        re.sub(r"(?m)^\[builtin\][^\r\n]*", lambda match: f"{match[0]}{end}{entry}", old, count=1),
        f"{old}{end}[builtin]{end}{entry}{end}",
    ):
        try:
            is_named = name in tomllib.loads(new)["builtin"]["word_files"]
        except (tomllib.TOMLDecodeError, KeyError, TypeError):
            continue
        if is_named:
            _save(path, encode_like(data, old, new))
            return True
    return False
