"""Lays a file out. Only the white space between tokens changes, and only where the code was understood."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from analyzer.assist.outline import BETWEEN, CLOSING, OPENING, control_roles
from analyzer.assist.style import BLANK_LINES, Style
from analyzer.diagnostics.diagnostic import Edit, edited
from analyzer.language.blocks import is_block_file
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.text import line_end_of
from analyzer.language.words.roles import Role
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from analyzer.reader.form import Form

_BREAK = re.compile(r"\r\n?|\n")
_READ_BY_A_WORD = (Op.STRING, Op.PARSED, Op.INACTIVE)
_STRUCTURES = dict.fromkeys(("begin-structure", "extend-structure", "struct"), "opens")
_STRUCTURES |= dict.fromkeys(("end-structure", "end-struct"), "closes")
_TAB = 8
_PASSES = 4


class _Piece(NamedTuple):
    """A token, with what the layout needs to know of it."""

    start: int
    end: int
    kind: str
    """colon, name, head (the stack comment), semicolon, paren, line, a control role, or empty."""
    depth: int | None
    """Of control structures; None outside a definition."""
    fixed: bool
    """Whether the white space before it must stay."""
    structure: str = ""
    """Whether it `opens` a structure, is a `field` in one, or `closes` it."""


def format_edits(project: Project, path: str, style: Style) -> list[Edit]:
    return format_together(project, [path], style).get(path, [])


def format_together(project: Project, paths: Iterable[str], style: Style) -> dict[str, list[Edit]]:
    """The edits of the files that can be laid out. One new reading of the project proves them all."""

    def gaps_in(analysis: FileAnalysis) -> list[Edit]:
        return list(_Layout(analysis.text, style).gaps(_pieces(analysis)))

    analyses = [project.analyze(path) for path in paths if style.enabled]
    originals = {one.path: one for one in analyses if not is_block_file(one.path, one.text)}
    written = {path: gaps_in(one) for path, one in originals.items()}
    waiting = {path: (originals[path].text, gaps) for path, gaps in written.items()}
    done: dict[str, list[Edit]] = {}
    # A moved comment can change what belongs to a definition, so a layout counts once it stays as it is.
    for _ in range(_PASSES):
        proposed = {}
        for path, (text, gaps) in waiting.items():
            if edits := _changing(text, gaps):
                proposed[path] = edited(text, edits)
            else:
                pairs = zip(written[path], gaps, strict=True)
                final = [Edit(start, end, new) for (start, end, _), (_, _, new) in pairs]
                done[path] = _changing(originals[path].text, final)
        with project.proposing(proposed):
            # A word of the user's may read its line in a way that we do not foresee.
            waiting = {
                one.path: (one.text, gaps_in(one))
                for one in map(project.analyze, proposed)
                if _essence(one) == _essence(originals[one.path])
            }
    # Such a file may have changed the reading of another.
    for path in originals.keys() - done.keys() if len(originals) > 1 else ():
        done[path] = format_edits(project, path, style)
    return done


def _changing(text: str, gaps: list[Edit]) -> list[Edit]:
    return [Edit(start, end, new) for start, end, new in gaps if new != text[start:end]]


def _essence(analysis: FileAnalysis) -> list[object]:
    words = [
        (token.op, form.text[token.start - form.origin : token.end - form.origin])
        for form in analysis.reading.forms
        for token in form.tokens
    ]
    return [words, [one.effect_text for one in analysis.definitions]]


def _pieces(analysis: FileAnalysis) -> Iterator[_Piece]:
    pieces = [
        piece._replace(start=piece.start + shift, end=piece.end + shift)
        for form, shift in analysis.reading.placed()
        for piece in _in_form(form)
    ]
    opener = None
    for place, piece in enumerate(pieces):
        if piece.structure == "closes" and opener is not None:
            pieces[opener + 1 : place] = [
                one._replace(structure="field") for one in pieces[opener + 1 : place]
            ]
        elif piece.structure == "closes":
            pieces[place] = piece._replace(structure="")
        opener = {"opens": place, "closes": None}.get(piece.structure, opener)
    return iter(pieces)


def _in_form(form: Form) -> Iterator[_Piece]:
    roles = control_roles(form)
    closers = {body.graph.blocks[-1].cause for body, _ in form.bodies}
    closers |= {token for token in form.steps if token.word and token.word.role == Role.SEMICOLON}
    unsafe = any(one.code.startswith(("unclosed", "unbalanced", "not-checked")) for one in form.diagnostics)
    unread = _unread_lines(form)
    depth: int | None = None
    previous, kind = None, ""
    for token in form.tokens:
        role = roles.get(token, "")
        kind = _kind(form, token, kind, token in closers and role != ";]", depth) or role
        if kind == "semicolon" and depth is None:
            kind = ""
        if depth is not None and role in CLOSING:
            depth = max(depth - 1, 0)
        read = token.op in _READ_BY_A_WORD or (previous is not None and previous.op == Op.INACTIVE)
        named = token.op in (Op.NAME, Op.MENTION) and kind != "name"
        fixed = unsafe or read or named or any(first <= token.start <= last for first, last in unread)
        runs = token.word and token.interpreted and token.op not in (Op.NAME, Op.MENTION)
        structure = _STRUCTURES.get(token.word.name.lower(), "") if token.word and runs else ""
        yield _Piece(token.start, token.end, kind, depth, fixed, structure)
        if kind == "colon" and closers:
            depth = 0
        elif depth is not None:
            depth = None if kind == "semicolon" else depth + (role in OPENING)
        previous = token


def _kind(form: Form, token: Token, previous: str, closes: bool, depth: int | None) -> str:
    role = token.word.role if token.word and token.op not in (Op.MENTION, Op.NAME) else ""
    if token.op == Op.COMMENT:
        paren = form.text[token.start - form.origin] == "("
        return "line" if not paren else "head" if previous in ("name", "head") else "paren"
    if role in (":", ":noname") and token.interpreted and depth is None:
        return "colon"
    if token.op == Op.NAME and previous == "colon":
        return "name"
    return "semicolon" if closes and role != "does>" else ""


def _unread_lines(form: Form) -> list[tuple[int, int]]:
    """An unknown word may read its line, or be part of a text that another has read."""
    unknown = [token for token in form.tokens if token.word is None and token.op == Op.CALL]
    starts = (token.start - form.origin for token in unknown)
    ends = ((start, form.text.find("\n", start)) for start in starts)
    return [(start + form.origin, (len(form.text) if end < 0 else end) + form.origin) for start, end in ends]


class _Layout:
    def __init__(self, text: str, style: Style) -> None:
        self.text = text
        self.style = style
        self.newline = line_end_of(text)
        self.margin = ""
        """The indentation of the line on which the definition starts."""
        self.structure_margin = ""
        self.drift = 0
        """How far the line has moved to the right."""

    def gaps(self, pieces: Iterator[_Piece]) -> Iterator[Edit]:
        """The white space before each piece, and at the end, whether it changes or not."""
        size = len(self.text)
        row = [_Piece(0, 0, "semicolon", None, False), *pieces, _Piece(size, size, "eof", None, False)]
        blank_before = self._first_of_definitions(row) if self.style.blank_line_between_definitions else set()
        code = row[0]
        for before, piece in pairwise(row):
            # In a file with CRLF, a comment to the end of the line has taken the CR.
            start = before.end - (self.text[before.end - 1 : before.end + 1] == "\r\n")
            old = self.text[start : piece.start]
            if piece.fixed or old.strip(" \t\r\n") or start > piece.start:
                new = old
            else:
                new = self._gap(before, piece, old, code, piece in blank_before)
            yield Edit(start, piece.start, new)
            old_lines, new_lines = _BREAK.split(old), _BREAK.split(new)
            if len(new_lines) > 1 or not before.end:
                self.drift = len(new_lines[-1].expandtabs(_TAB)) - len(old_lines[-1].expandtabs(_TAB))
                outside = piece.depth is None and piece.kind not in ("line", "paren")
                self.margin = new_lines[-1] if outside else self.margin
            else:
                self.drift += len(new) - len(old)
            if piece.structure == "opens":
                self.structure_margin = self.margin
            code = code if piece.kind in ("line", "paren") else piece

    def _first_of_definitions(self, row: list[_Piece]) -> set[_Piece]:
        """The colon of each definition, or the first of the comments above it."""
        found = set()
        for place, piece in enumerate(row):
            if piece.kind == "colon":
                while (
                    place > 1
                    and row[place - 1].kind in ("line", "paren")
                    and self._starts_line(row[place - 1])
                ):
                    place -= 1
                found.add(row[place])
        return found - {row[1]}

    def _starts_line(self, piece: _Piece) -> bool:
        style = self.style
        moves = (
            style.newline_before_line_comments
            if piece.kind == "line"
            else style.newline_before_paren_comments
        )
        return (moves and not piece.fixed) or self.text[max(piece.start - 200, 0) : piece.start].rstrip(
            " \t"
        )[-1:] in "\r\n"

    def _gap(self, before: _Piece, piece: _Piece, old: str, code: _Piece, blank: bool) -> str:
        breaks = _BREAK.findall(old)
        wanted = self._breaks(before, piece, len(breaks))
        if (most := BLANK_LINES[self.style.blank_lines]) is not None:
            wanted = min(wanted, (0 if piece.kind == "eof" else most) + bool(before.end))
        if blank and (breaks or before.kind == "semicolon"):
            wanted = max(wanted, 2)
        ends = "".join([*breaks, *[self.newline] * wanted][:wanted])
        if piece.kind == "eof":
            return ends
        if wanted or not before.end:
            own = _BREAK.split(old)[-1] if breaks or not before.end else self.margin
            if piece.kind == "line" and breaks and not own:
                return ends  # Code that is commented out.
            return ends + self._indent(piece, own, code)
        least = " " * max(self.style.word_spacing, 1)
        if not old or piece.kind == "name":
            return " " * bool(old or before.kind == "colon")
        if piece.kind == "line" and len(old) > 2 and not breaks and not old.strip(" "):
            return " " * max(len(old) - self.drift, 2)  # Remarks stay in their column.
        keeps = self.style.preserve_definition_newlines or piece.depth is None
        return old if keeps and not breaks and (len(old) > len(least) or "\t" in old) else least

    def _breaks(self, before: _Piece, piece: _Piece, written: int) -> int:
        style = self.style
        if before.kind == "line" or not before.end:
            return written
        if (
            piece.kind == "head"
            and before.kind == "name"
            and style.stack_comment_on_declaration_line is not None
        ):
            return int(not style.stack_comment_on_declaration_line)
        # A remark on the first line may be the stack comment, which it would not be on another.
        remark = piece.kind == "line" and before.kind not in ("name", "head")
        if (piece.kind == "paren" and style.newline_before_paren_comments) or (
            remark and style.newline_before_line_comments
        ):
            return max(written, 1)
        if (
            style.preserve_definition_newlines
            or piece.depth is None
            or piece.kind in ("line", "head", "name")
        ):
            return written
        control = OPENING | CLOSING | BETWEEN if style.indent_control_structures else frozenset()
        starts_body = before.kind in ("name", "head") and style.indent_control_structures
        return int(
            piece.kind != "semicolon" and (starts_body or piece.kind in control or before.kind in control)
        )

    def _indent(self, piece: _Piece, own: str, code: _Piece) -> str:
        unit = " " * self.style.indent_width if self.style.use_spaces else "\t"
        if piece.depth is None and piece.structure in ("field", "closes"):
            wanted = self.structure_margin + unit * (piece.structure == "field")
            # A remark may go on from the line above, in its column.
            return own if piece.kind in ("line", "paren") and len(own) > len(wanted) else wanted
        if piece.depth is None:
            # Elsewhere people indent to show a module or a conditional part.
            return self.margin if piece.kind == "colon" and code.kind == "semicolon" else own
        levels = piece.depth - (piece.kind in BETWEEN) if self.style.indent_control_structures else 0
        return self.margin + unit * (0 if piece.kind == "semicolon" else 1 + max(levels, 0))
