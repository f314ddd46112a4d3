"""Each limit, just within it and just past it."""

import pytest

from analyzer.inference import routine
from analyzer.language import limits
from analyzer.model.project import Project
from analyzer.programs.options import Options
from benchmarks.shapes import SHAPES
from tests.support import Texts, analyze


def included(depth):
    return "include 1.fs", {f"{n}.fs": f"include {n + 1}.fs" * (n < depth - 1) for n in range(1, depth)}


def macros(depth):
    return ": m1 postpone 1+ ; immediate\n" + "".join(
        f": m{n + 1} postpone m{n} ; immediate\n" for n in range(1, depth)
    ) + f": a m{depth} ;", {}


def counted_macro(steps):
    return f": m {'1 drop ' * (steps // 2 - 1)} {'postpone 1+ ' * (1 + steps % 2)} ; immediate : a m ;", {}


CASES = {
    limits.LARGEST_FILE: [lambda n: ("\\ " + "x" * (n - 2), {})],
    limits.DEEPEST_NESTING: [
        lambda n: (f": a {'dup if ' * n}{'then ' * n};", {}),
        lambda n: (f": a {'[: ' * n}{';] ' * n};", {}),
        lambda n: ("include b.fs\n" * n, {"b.fs": ""}),
    ],
    limits.DEEPEST_INCLUDE: [included, macros],
    limits.MOST_MACRO_STEPS: [counted_macro],
    limits.DEEPEST_STACK: [lambda n: (f": a {'1 ' * n};", {}), lambda n: (f": a {'drop ' * n};", {})],
    limits.MOST_ALTERNATIVES: [lambda n: (f": a ( -- ... ) {'key ?dup ' * (n - 1)};", {})],
}


def notes(text, others):
    project = Project(Texts({"a.fs": text, **others}), Options())
    found = (one for path in ("a.fs", *others) for one in project.analyze(path).diagnostics)
    return [one.message for one in found]


@pytest.mark.parametrize(
    ("limit", "make"), [(limit, make) for limit, makers in CASES.items() for make in makers]
)
def test_a_limit_is_named_only_past_it(limit, make, deep_recursion):
    assert notes(*make(limit)) == []
    (message,) = notes(*make(limit + 1))
    assert f"{limit:,}" in message


def test_a_flood_is_capped_with_a_count():
    found = analyze(": a ( -- ) 1 ;\n" * (limits.MOST_DIAGNOSTICS + 3)).diagnostics
    assert len(found) == limits.MOST_DIAGNOSTICS + 1 and found[-1].message.startswith("3 more")


@pytest.mark.parametrize("shape", SHAPES)
def test_an_awkward_shape_costs_only_itself(shape):
    found = analyze(SHAPES[shape](400) + "\n: last ( -- ) 1 ;").diagnostics
    assert "`last`" in found[-1].message and not any("internal" in one.message for one in found)


def test_an_internal_error_costs_one_definition_and_is_logged(monkeypatch, caplog):
    judge = routine.judge
    monkeypatch.setattr(routine, "judge", lambda one: 1 / 0 if one.claim.name == "b" else judge(one))
    found = analyze(": a ;\n: b 1 ;\n: c b ;\n: d ( -- ) 1 ;").diagnostics
    assert [one.code for one in found] == ["not-checked", "comment-mismatch"]
    assert "ZeroDivisionError" in found[0].message and "a.fs" in caplog.text and ": b 1 ;" in caplog.text
