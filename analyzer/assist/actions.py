"""Changes that can be offered at a place: comments, the right word for a kind, includes and ignoring."""

import os.path
import re
from collections.abc import Iterator

from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix, replacing
from analyzer.inference import corrections, readings
from analyzer.inference.wrong_stack import FOR_FLOATS
from analyzer.language.effect import Effect, Kind
from analyzer.language.facts import Basis, Definition
from analyzer.language.syntax.comments import read_comments
from analyzer.language.syntax.tokens import Op
from analyzer.language.text import line_end_of
from analyzer.model.analysis import FileAnalysis
from analyzer.model.project import Project
from analyzer.types.widths import FOR_DOUBLES

_PROSE = re.compile(r"\s[=,]\s[^)]*?(?=\s*\)$)")
_IGNORING = re.compile(r"forth-lsp:\s*ignore\[[^\]]*")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")


def write_comment(analysis: FileAnalysis, offset: int) -> Fix | None:
    one = analysis.definition_at(offset)
    if one is None or one.word.category != "colon" or one.basis is not Basis.INFERRED or one.comment:
        return None
    return Fix(
        f"Write the stack comment {one.effect_text}",
        (Edit(one.name_end, one.name_end, f" {one.effect_text}"),),
    )


def correct_comment(analysis: FileAnalysis, fault: Diagnostic) -> Fix | None:
    one = analysis.definition_at(fault.start)
    old = analysis.text[fault.start : fault.end].rstrip()
    if fault.code != "comment-mismatch" or not one or not one.effect or " ".join(old.split()) != one.comment:
        return None
    if one.basis is not Basis.INFERRED:
        return None
    effect = _in_own_names(analysis, one, one.effect)
    new = str(effect)
    if old.startswith("{"):
        # The inputs are locals, so only the results can change.
        results = new.partition(" )")[0].partition("--")[2]
        new = f"{old.partition(' --')[0]} --{results} {old.split()[-1]}"
    elif prose := _PROSE.search(old):
        new = new.replace(" )", f"{prose[0]} )", 1)
    return Fix(f"Correct the stack comment to {new}", (Edit(fault.start, fault.start + len(old), new),))


def _in_own_names(analysis: FileAnalysis, one: Definition, effect: Effect) -> Effect:
    """Unless a name would then be read as wider or narrower than it is."""
    comment, counts = read_comments((one.comment,)), effect.counts
    if comment is None or not comment.diagrams or counts is None:
        return effect
    named = corrections.in_own_names(effect, corrections.nearest(comment, counts, analysis.target))
    again = read_comments((str(named).replace(") ( F:", "; F:"),))
    return named if again and readings.fit(again, counts, analysis.target) else effect


def other_kinds(project: Project, analysis: FileAnalysis, offset: int) -> Iterator[Fix]:
    """`1.5` as a float, and `+` for the floats or doubles that are on top."""
    token, _, shift = analysis.token_at(offset)
    if token is None:
        return
    start, end = token.start + shift, token.end + shift
    text = analysis.text[start:end]
    if token.op == Op.LITERAL and _DECIMAL.fullmatch(text) and "float" in analysis.target.system.tables:
        yield replacing(start, end, f"{text}e")
    name = token.word.primitive if token.word and token.op != Op.MENTION else ""
    if name in FOR_FLOATS or name in FOR_DOUBLES:
        cursor = project.cursor(analysis.path, start)
        top = cursor.stacks.cells[-1].kind if cursor.stacks.cells else None
        twins = (
            FOR_FLOATS
            if cursor.float_on_top or top is Kind.FLOAT
            else FOR_DOUBLES
            if top is Kind.DOUBLE
            else {}
        )
        if twins.get(name) in cursor.words:
            yield replacing(start, end, twins[name].upper() if text.isupper() else twins[name])


def add_require(project: Project, analysis: FileAnalysis, offset: int) -> Iterator[Fix]:
    """For a word that is undefined here, or that works only because another file lends it."""
    token, form, shift = analysis.token_at(offset)
    name = analysis.text[token.start + shift : token.end + shift].lower() if token else ""
    if token is None or name not in form.imported:
        return
    homes = [token.word.path] if token.word and token.word.path else project.definers(name, analysis.path)
    position, word = (
        _place_for_include(analysis, offset),
        "require" if analysis.target.dialect == "gforth" else "include",
    )
    for home in homes[:3]:
        relative = os.path.relpath(home, os.path.dirname(analysis.path)).replace(os.sep, "/")
        line = f's" {relative}" {word.removesuffix("e")}ed' if " " in relative else f"{word} {relative}"
        line = f"INCLUDE {relative}" if analysis.target.system.typed else line
        yield Fix(f"Add `{line}`", (Edit(position, position, line + line_end_of(analysis.text)),))


def _place_for_include(analysis: FileAnalysis, before: int) -> int:
    """After the last include above the use, else after a heading that stands apart from the code."""
    placed = [(form, form.origin + shift) for form, shift in analysis.reading.placed()]
    ends = [
        start + len(form.text) for form, start in placed if form.links and start + len(form.text) <= before
    ]
    heading = re.match(r"(?:#!.*\n)?(?:(?:\\(?:[ \t].*)?\r?\n)+(?:[ \t]*\r?\n))?", analysis.text)
    return ends[-1] if ends else heading.end() if heading else 0


def ignore(analysis: FileAnalysis, fault: Diagnostic) -> Fix | None:
    lines = analysis.lines
    number = lines.position(fault.start)[0]
    start, line = lines.starts[number], lines.line(number)
    end, title = start + len(line.rstrip()), f"Ignore this {fault.code}"
    if listed := _IGNORING.search(line):
        return Fix(title, (Edit(start + listed.end(), start + listed.end(), f", {fault.code}"),))
    form, shift = analysis.form_at(end - 1)
    last = next((t for t in form.tokens if t.start + shift < end <= t.end + shift), None)
    # Text that runs on past the end of the line would swallow the comment.
    if fault.code.startswith(("unclosed-s", "unclosed-c")) or (
        last and last.end + shift > start + len(line) + 1
    ):
        return None
    return Fix(title, (Edit(end, end, f" \\ forth-lsp: ignore[{fault.code}]"),))
