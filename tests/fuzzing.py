"""Generated text for the readers, and what must hold of any text.

The tests run a few seeds. `python -m tests.fuzzing FIRST LAST` runs more.
"""

import random
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path

from analyzer.assist import actions, colours, completion, extraction, hints, navigation, outline, renaming
from analyzer.assist.formatting import format_edits
from analyzer.assist.style import Style
from analyzer.diagnostics.diagnostic import edited
from analyzer.inference import readings
from analyzer.language.syntax.comments import read_comments
from analyzer.language.words.dialects import DIALECTS, Target
from analyzer.language.words.table import rows
from analyzer.model.project import Project
from analyzer.programs.options import Options
from forth_lsp.formats.text import diagnostic_lines
from forth_lsp.settings import FILE_NAME, read_settings
from tests.support import Texts

ROOT = Path(__file__).parents[1]
SAMPLES = [
    path.read_text() for path in sorted([*ROOT.glob("examples/*.fs"), *ROOT.glob("tests/analyzer/*.fs")])
]
COMMON = """
    : : : a a b b c ; ; ; if else then do loop begin until ( -- ) \\ 1 0 -1 2. 1e dup drop >r r> [ ]
    immediate postpone { } x create does> T{ -> }T s" " [if] [else] [then] [: ;] a.fs b.fs
""".split()
ODD = [*"\n\n\n\r\t\f\0\x1a\u00a0\u2028😀İ\ufeff", "\r\n", "9" * 50]
IN_COMMENTS = """
    -- -- - --- -> n d r F: R: S: | ; [ ] { } ... i*x "a" <b> ( ) = , / a/b [x] ? D: : " ' f: + or
""".split()
IN_SETTINGS = """
    dialect cell_bits float_stack include entry exclude evaluate word_files word stack indent_width
    use_spaces hover_seconds loop-leak
""".split()
VALUES = """
    "gforth" 16 -1 1.5 true [] ["a"] [1] {} "off" "\\u0000" ["\\u0000"] [ " nan
""".split()
TABLES = """
    [format] [builtin] [[builtin.words]] [diagnostics] [limits] [[format]] [x.y] [
""".split()


def forth_text(chance, dialect):
    special = [row.name for row in rows(dialect).values() if row.behaviour or row.model]

    def piece():
        return chance.choice(chance.choices([COMMON, special, ODD], [6, 3, 2])[0])

    if chance.random() < 0.5:
        return " ".join(piece() for _ in range(chance.randrange(40)))
    sample = chance.choice(SAMPLES)
    start = chance.randrange(len(sample))
    words = sample[start : start + 250].split(" ")
    for _ in range(chance.randrange(4)):
        words[chance.randrange(len(words))] = piece()
    return " ".join(words)


def project_of(text, path="a.fs", dialect="gforth"):
    return Project(Texts({path: text, "b.fs": ": c 1 ;"}), Options(Target.of(dialect)))


def check_reading(project, path):
    analysis = project.analyze(path)
    size = len(analysis.text)
    for one in analysis.diagnostics:
        assert "internal error" not in one.message, one.message
        assert 0 <= one.start <= one.end <= size and diagnostic_lines(path, analysis.lines, one)
        for fix in filter(
            None, [one.fix, actions.correct_comment(analysis, one), actions.ignore(analysis, one)]
        ):
            assert all(0 <= start <= end <= size for start, end, _ in fix.edits)
    found = [*colours.colours(analysis, 0, size), *outline.spans(analysis)]
    assert all(0 <= one.start <= one.end <= size for one in found)
    assert all(
        0 <= one.offset <= size for kind in (hints.effects, hints.stacks) for one in kind(analysis, 0, size)
    )


def check_formatting(text, path, dialect, style):
    def once(text):
        return edited(text, format_edits(project_of(text, path, dialect), path, style))

    result = once(text)
    assert result.split() == text.split() and once(result) == result


def check_features(project, path, offset, end):
    analysis = project.analyze(path)
    use = analysis.use_at(offset)
    assert use is None or use.start <= offset <= use.end
    analysis.step_at(offset)
    for place, _ in navigation.occurrences(project, analysis, offset):
        assert 0 <= place.start <= place.end <= len(project.text(place.path))
    assert all(span.start <= offset <= span.end for span in outline.around(analysis, offset))
    navigation.callees(project, analysis, offset)
    completion.wants_path(project, path, offset)
    completion.offers(project, path, offset)
    actions.write_comment(analysis, offset)
    list(actions.other_kinds(project, analysis, offset))
    list(actions.add_require(project, analysis, offset))
    with suppress(renaming.Refused):
        extraction.extract(project, analysis, offset, end)
    with suppress(renaming.Refused):
        renaming.rename(project, analysis, offset, "b")


def fuzz_forth(chance):
    dialect = chance.choice(["gforth"] * 6 + list(DIALECTS))
    text, path = forth_text(chance, dialect), "a.fb" if chance.random() < 0.1 else "a.fs"
    if path == "a.fb":
        text = "".join(line.ljust(chance.choice([64, 1024])) for line in text.split("\n"))
    try:
        project = project_of(text, path, dialect)
        check_reading(project, path)
        for _ in range(2):
            offset = chance.randint(0, len(text))
            check_features(project, path, offset, min(offset + chance.randrange(30), len(text)))
        switches = (
            {key: chance.random() < 0.5 for key in Style._fields[4:10]} if chance.random() < 0.5 else {}
        )
        check_formatting(text, path, dialect, Style(word_spacing=chance.randint(1, 2), **switches))
    except Exception as error:
        error.add_note(f"{dialect} {path} {text.rstrip()!r:.600}")
        raise


def fuzz_comment(chance):
    text = chance.choice(["( ", "\\ "]) + chance.choice([" ", " ", ""]).join(
        chance.choices(IN_COMMENTS + ODD[5:], k=chance.randrange(12))
    )
    comment = read_comments((text + " )",))
    for target in (Target(), Target.of("mecrisp")) if comment else ():
        effect = readings.declared(comment, target)
        assert effect is None or effect.counts is None or readings.fit(comment, effect.counts, target), text


def fuzz_settings(chance):
    lines = [
        chance.choice(TABLES + ODD)
        if chance.random() < 0.3
        else f"{chance.choice(IN_SETTINGS)} = {chance.choice(VALUES)}"
        for _ in range(chance.randrange(8))
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, FILE_NAME).write_text("\n".join(lines), encoding="utf-8", newline="")
        settings = read_settings(folder)
    assert settings.target({}).dialect in DIALECTS and all(FILE_NAME in one for one in settings.problems), (
        lines
    )


FUZZERS = (fuzz_forth, fuzz_comment, fuzz_settings)


def main(first, last):
    seen = set()
    for seed in range(first, last):
        for fuzzer in FUZZERS:
            try:
                fuzzer(random.Random(seed))
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                kind = frame.filename, frame.lineno, str(error)[-40:] if "internal" in str(error) else ""
                if kind not in seen:
                    seen.add(kind)
                    print(
                        seed,
                        Path(frame.filename).name,
                        frame.lineno,
                        repr(error)[:200],
                        *getattr(error, "__notes__", ()),
                        flush=True,
                    )
    print(f"{last - first} seeds, {len(seen)} kinds of failure")
    return bool(seen)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
