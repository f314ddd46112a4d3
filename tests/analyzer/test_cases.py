import re
from pathlib import Path

import pytest

from analyzer.checks.registry import all_codes
from analyzer.language.words.dialects import Target
from tests.support import analyze, codes, gforth_library

CASES = [
    pytest.param(case.partition("\n")[2], id=case.partition("\n")[0])
    for path in sorted(Path(__file__).parent.glob("*.fs"))
    for case in re.split(r"^\\ === ", path.read_text(), flags=re.M)[1:]
]


def library_files(source):
    """Those of gforth's that a case requires."""
    names = re.findall(r"^require (\S+)", source, re.M)
    if names and not gforth_library():
        pytest.skip("needs gforth")
    paths = (path for name in names for folder in gforth_library() if (path := Path(folder, name)).exists())
    return {path.name: path.read_text("latin-1") for path in paths}


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    source = re.sub(r" *\\ want .*", "", case)
    dialect = re.match(r"\\ dialect (\w+)", case)
    target = Target.of(dialect and dialect[1])
    analysis = analyze(source, library_files(source), target=target, dialect_chosen=bool(dialect))
    wanted = {
        (number, code)
        for number, line in enumerate(case.split("\n"))
        for codes in re.findall(r"\\ want (?:fault|information)(.*)", line)
        for code in codes.split() or ["the code that it wants"]
    }
    assert {(source.count("\n", 0, one.start), one.code) for one in analysis.diagnostics} == wanted
    effects = {one.word.name.lower(): one.effect for one in analysis.definitions}
    for name, counts in re.findall(r"\\ want (\S+) (\d+ \d+ \d+ \d+)", case):
        assert effects[name].counts == tuple(map(int, counts.split())), name


@pytest.mark.parametrize("code", all_codes().values(), ids=list(all_codes()))
def test_examples_of_each_code(code):
    options = {"target": Target.of(code.dialect), "dialect_chosen": bool(code.dialect), "strict": code.strict}
    assert codes(code.wrong, **options) == [code.name]
    assert codes(code.right, **options) == []


def test_stacks_that_differ_are_never_shown_alike():
    (fault,) = analyze(": a ( -- ) key? if 1 else 2drop 1 then ;").diagnostics
    assert fault.message.endswith("( x x 1 ) and ( 1 )")
