"""Runs the examples that each check and each excuse carries."""

from functools import cache
from pathlib import Path

import pytest

from analyzer.checks import registry, rules
from analyzer.checks.rule import Check, Example, Excuse, FileExcuse
from analyzer.diagnostics.diagnostic import Severity
from analyzer.language.words.dialects import Target
from tests.support import analyze

CHECKS = registry.rules_of(Check)
EXCUSES = registry.rules_of(Excuse) + registry.rules_of(FileExcuse)


def examples(among, kind):
    return [
        pytest.param(rule, one, id=f"{rule.name}-{number}")
        for rule in among
        for number, one in enumerate(getattr(rule, kind))
    ]


def reported(example):
    text, dialect, strict, others = Example(example) if isinstance(example, str) else example
    target = Target.of(dialect)
    return analyze(text, others, target=target, dialect_chosen=bool(dialect), strict=strict).diagnostics


def alarms(example):
    return [one for one in reported(example) if one.severity in (Severity.ERROR, Severity.WARNING)]


def leave_out(rule, monkeypatch):
    others = [one for one in registry.defined() if one is not rule]
    monkeypatch.setattr(registry, "defined", lambda: others)


def code_names(rule):
    return {getattr(code, "name", code) for code in getattr(rule, "codes", registry.all_codes())}


def test_each_rule_has_a_name_of_its_own_known_codes_and_both_kinds_of_example():
    assert len({rule.name for rule in CHECKS + EXCUSES}) == len(CHECKS + EXCUSES)
    assert all(code_names(rule) <= registry.all_codes().keys() for rule in CHECKS + EXCUSES)
    assert all(check.fires and check.passes for check in CHECKS)
    assert all(excuse.excuses and excuse.keeps for excuse in EXCUSES)


@pytest.mark.parametrize(("check", "example"), examples(CHECKS, "fires"))
def test_a_check_fires(check, example, monkeypatch):
    found = reported(example)
    assert found and {one.code for one in found} <= code_names(check), found
    leave_out(check, monkeypatch)
    assert reported(example) != found


@pytest.mark.parametrize(("check", "example"), examples(CHECKS, "passes"))
def test_a_check_passes(check, example):
    assert reported(example) == []


@pytest.mark.parametrize(("excuse", "example"), examples(EXCUSES, "excuses"))
def test_an_excuse_excuses(excuse, example, monkeypatch):
    remaining = alarms(example)
    # Where an excuse reports one cause in place of many findings, that stays.
    assert len(remaining) == (excuse.name == "unknown-sizes")
    leave_out(excuse, monkeypatch)
    assert {one.code for one in alarms(example) if one not in remaining} & code_names(excuse)
    assert len(alarms(example)) > len(remaining)


@pytest.mark.parametrize(("excuse", "example"), examples(EXCUSES, "keeps"))
def test_an_excuse_keeps(excuse, example):
    assert {one.code for one in alarms(example)} & code_names(excuse)


def test_the_check_in_the_manual_needs_only_its_own_file(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "extending.md").read_text()
    (tmp_path / "idle_shuffle.py").write_text(manual.split("```python\n")[1].partition("```")[0])
    monkeypatch.setattr(rules, "__path__", [*rules.__path__, str(tmp_path)])
    monkeypatch.setattr(registry, "defined", cache(registry.defined.__wrapped__))
    (check,) = (one for one in registry.rules_of(Check) if one not in CHECKS)
    code = registry.all_codes.__wrapped__()["idle-shuffle"]
    assert all([one.code for one in reported(text)] == [code.name] for text in (*check.fires, code.wrong))
    assert not any(map(reported, (*check.passes, code.right)))
