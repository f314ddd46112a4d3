"""The manual's examples run, and what it lists is what there is."""

import re
import shlex
from pathlib import Path

import pytest

from analyzer.checks.registry import all_codes
from analyzer.language import limits
from analyzer.language.words.dialects import DIALECTS
from forth_lsp.settings import FILE_NAME, read_settings
from tests.support import command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DIAGNOSTICS = ROOT / "docs" / "diagnostics.md"


def blocks(language):
    """The examples of diagnostics.md are run where they are written, in analyzer/diagnostics/codes.py."""
    return [
        pytest.param(page, text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
        )
        if page != DIAGNOSTICS
    ]


@pytest.mark.parametrize(("page", "text"), blocks("forth"))
def test_forth_is_clean_and_its_tests_pass(page, text, tmp_path):
    (tmp_path / "a.fs").write_text(text)
    dialect = ["--dialect", page.stem] if page.stem in DIALECTS else []
    for verb in ("check", "test", "run"):
        done = command(verb, *dialect, "a.fs", cwd=tmp_path)
        assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(("page", "text"), blocks("console"))
def test_a_command_prints_what_is_shown(page, text):
    for example in text.split("$ forth-lsp ")[1:]:
        line, _, shown = example.partition("\n")
        done = command(*shlex.split(line), cwd=ROOT)
        assert shown.strip() and shown.strip() in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("page", "text"), [one for one in blocks("toml") if "[[language" not in one.values[1]]
)
def test_settings_are_taken(page, text, tmp_path):
    for name in re.findall(r'"([\w.]+)"', text):
        (tmp_path / name).touch()
    (tmp_path / FILE_NAME).write_text(text)
    assert read_settings(str(tmp_path)).problems == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in [
                one.lower().replace(" ", "-") for one in re.findall(r"^#+ (.*)", target.read_text(), re.M)
            ]


def test_the_page_of_diagnostics_is_current():
    assert DIAGNOSTICS.read_text() == command("explain", "--markdown").stdout, "run: make docs"
    assert DIAGNOSTICS.read_text().count("\n## ") == len(all_codes())


def test_every_dialect_limit_and_page_is_listed():
    assert all(f"`{name}`" in (ROOT / "docs" / "dialects.md").read_text() for name in DIALECTS)
    stated = (ROOT / "docs" / "checker.md").read_text()
    assert all(f"| {value:,} |" in stated for name, value in vars(limits).items() if name.isupper())
    assert all(f"docs/{page.name}" in PAGES[0].read_text() for page in PAGES[1:])
