"""`--hypothesis-profile=thorough` tries far more text."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.inference import readings
from analyzer.language.syntax.comments import read_comments
from analyzer.language.words.dialects import DIALECTS, Target
from forth_lsp.settings import FILE_NAME, read_settings
from tests import fuzzing

EXAMPLES = sorted(fuzzing.ROOT.glob("examples/*.fs"))


@given(fuzzing.sources(), st.lists(st.integers(0, 400), min_size=2, max_size=2), fuzzing.styles)
def test_generated_source(source, places, style):
    text, path, dialect = source
    project = fuzzing.project_of(text, path, dialect)
    fuzzing.check_reading(project, path)
    for place in places:
        offset = place % (len(text) + 1)
        fuzzing.check_features(project, path, offset, min(offset + place % 30, len(text)))
    fuzzing.check_formatting(text, path, dialect, style)


@given(fuzzing.comments, st.sampled_from([Target(), Target.of("mecrisp")]))
def test_a_comment_fits_the_effect_that_it_states(text, target):
    comment = read_comments((text,))
    effect = comment and readings.declared(comment, target)
    assert effect is None or effect.counts is None or readings.fit(comment, effect.counts, target)


@given(fuzzing.settings_files)
def test_generated_settings(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, FILE_NAME).write_text(text, encoding="utf-8", newline="")
        settings = read_settings(folder)
    assert settings.target({}).dialect in DIALECTS
    assert all(FILE_NAME in one for one in settings.problems)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_prefix_of_an_example(path):
    text = path.read_text()
    for end in range(len(text) + 1):
        fuzzing.check_reading(fuzzing.project_of(text[:end]), "a.fs")
        fuzzing.check_formatting(text[:end], "a.fs", "gforth", fuzzing.Style())


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_feature_at_every_position(path):
    project = fuzzing.project_of(text := path.read_text())
    for offset in range(len(text) + 1):
        fuzzing.check_features(project, "a.fs", offset, min(offset + 9, len(text)))
