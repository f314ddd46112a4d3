"""Generated text for the readers, and what must hold of any text."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from hypothesis import strategies as st

from analyzer.assist import actions, colours, completion, extraction, hints, navigation, outline, renaming
from analyzer.assist.formatting import format_edits
from analyzer.assist.style import Style
from analyzer.diagnostics.diagnostic import edited
from analyzer.language.words.dialects import DIALECTS, Target
from analyzer.language.words.table import rows
from analyzer.model.project import Project
from analyzer.programs.options import Options
from forth_lsp.formats.text import diagnostic_lines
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


@cache
def _pieces(dialect):
    special = [row.name for row in rows(dialect).values() if row.behaviour or row.model]
    common = st.sampled_from(COMMON)
    return st.one_of(
        common, st.sampled_from(special or COMMON), common.map(str.upper), st.sampled_from(ODD + COMMON)
    )


@st.composite
def _damaged_samples(draw, dialect):
    sample = draw(st.sampled_from(SAMPLES))
    start = draw(st.integers(0, len(sample) - 1))
    words = sample[start : start + 250].split(" ")
    for place, piece in draw(
        st.lists(st.tuples(st.integers(0, len(words) - 1), _pieces(dialect)), max_size=3)
    ):
        words[place] = piece
    return " ".join(words)


@st.composite
def sources(draw):
    """A text, its path and its dialect."""
    dialect = draw(st.just("gforth") | st.sampled_from(list(DIALECTS)))
    text = draw(st.lists(_pieces(dialect), min_size=4, max_size=40).map(" ".join) | _damaged_samples(dialect))
    width = draw(st.sampled_from([0] * 18 + [64, 1024]))
    return (
        "".join(line.ljust(width) for line in text.split("\n")) if width else text,
        "a.fb" if width else "a.fs",
        dialect,
    )


_SWITCHES = [
    name for name, usual in Style._field_defaults.items() if isinstance(usual, bool) and name != "enabled"
]
styles = st.fixed_dictionaries(
    {"word_spacing": st.integers(1, 2)}, optional=dict.fromkeys(_SWITCHES, st.booleans())
).map(lambda chosen: Style(**chosen))
comments = st.builds(
    lambda opener, blank, words: f"{opener} {blank.join(words)} )",
    st.sampled_from("(\\"),
    st.sampled_from([" ", " ", ""]),
    st.lists(st.sampled_from(IN_COMMENTS + ODD[5:]), max_size=12),
)
_assignments = st.builds("{} = {}".format, st.sampled_from(IN_SETTINGS), st.sampled_from(VALUES))
settings_files = st.lists(_assignments | st.sampled_from(TABLES + ODD), max_size=8).map("\n".join)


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
