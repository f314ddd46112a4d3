import random

import pytest

from tests import fuzzing

EXAMPLES = sorted(fuzzing.ROOT.glob("examples/*.fs"))


@pytest.mark.parametrize("fuzzer", fuzzing.FUZZERS)
def test_generated_text(fuzzer):
    for seed in range(150):
        fuzzer(random.Random(seed))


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
