"""Finds a project's colon definitions without the checker's help, and the words that a mutant may lack."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# These are fixed here, and not taken from the product, so that no change to it can move the measure.
_SUFFIXES = (".fs", ".fth", ".4th", ".f", ".frt", ".fr", ".forth")
_TAKES_A_NAME = ("postpone", "[compile]", "compile", "[']", "'", "[char]", "char")
MUTATIONS = {
    "depth": "dup drop over nip tuck 2dup 2drop 2over fdup fdrop fover >r r> unloop".split(),
    "order": ["swap", "rot", "-rot"],
    "fetch": ["@"],
}
"""The words to delete: for `depth` only under a plain comment, and for `fetch` only after a variable."""

_COLON = re.compile(r"^[ \t]*:[ \t]+(\S+)", re.M)
_PLAIN_COMMENT = re.compile(r"\s+\( [\w\s+-]*--[\w\s+-]*(?:[=,][^)]*)?\)")
_VARIABLE = re.compile(r"(?<!\S)variable[ \t]+(\S+)", re.I)
_SWITCHED_OFF = re.compile(r"^[ \t]*(?:0|false)[ \t]+\[if\].*?\[(?:then|else|endif)\]", re.I | re.M | re.S)
_TOKEN = re.compile(
    r"""  \\ (?: \s [^\n]* | $ )
        | \( \s [^)]* \)
        | (?: [.sc] | s\\ | abort ) " \s [^"\n]* "
        | \S+""",
    re.I | re.M | re.X,
)


class Definition(NamedTuple):
    path: str
    name: str
    line: int
    last_line: int


Span = tuple[int, int]


def read(path: Path) -> str:
    """One character for each byte, so that a mutant differs from its original in one word only."""
    return path.read_bytes().decode("latin-1")


def definitions(root: Path, mutation: str) -> dict[Definition, list[Span]]:
    """Those that start a line, each with the places where the mutation applies."""
    paths = sorted(path for path in root.rglob("*") if path.suffix.lower() in _SUFFIXES and path.is_file())
    texts = {path.relative_to(root).as_posix(): read(path) for path in paths}
    variables = {name.lower() for text in texts.values() for name in _VARIABLE.findall(text)}
    found = {}
    for path, whole in texts.items():
        text = _SWITCHED_OFF.sub(lambda part: re.sub(r"[^\n]", " ", part[0]), whole)
        line, counted = 1, 0
        for colon in _COLON.finditer(text):
            line, counted = line + text.count("\n", counted, colon.start()), colon.start()
            body = list(_body(text, colon.end()))
            if not body or body[-1][1] != ";":
                continue
            plain = mutation != "depth" or _PLAIN_COMMENT.match(text, colon.end())
            last_line = line + text.count("\n", counted, body[-1][2][1])
            found[Definition(path, colon[1], line, last_line)] = [
                span
                for before, word, span in body
                if plain and word in MUTATIONS[mutation] and (mutation != "fetch" or before in variables)
            ]
    return found


def _body(text: str, start: int) -> Iterator[tuple[str, str, Span]]:
    """Each word after the one before it, up to a `;` or the next `:`."""
    before = ""
    for token in _TOKEN.finditer(text, start):
        word = token[0].lower()
        if before not in _TAKES_A_NAME:
            yield before, word, token.span()
            if word in (":", ";"):
                return
        before = word
