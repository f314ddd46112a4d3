import json
import os
import re
import signal
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from forth_lsp import __version__
from tests.editors.browser import chromium
from tests.editors.samples import ENDLESS, FIRST_FILE, FOR_GFORTH, LIBRARY, NEEDS_A_FOLDER, ON_A_BOARD
from tests.editors.vscode import PROJECT, CodeServer
from tests.editors.waiting import eventually
from tests.support import COMMAND


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def code(tmp_path_factory):
    return CodeServer(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def address(code):
    with code.serving() as served:
        yield served


@pytest.fixture
def start(browser, code, address, tmp_path):
    """Opens a window on a folder with these files."""

    def window(files, settings=None, at=address):
        (folder := tmp_path / "project").mkdir()
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        return stack.enter_context(code.window(browser, at, folder, settings))

    with ExitStack() as stack:
        yield window


def test_from_a_fault_to_the_tests(start):
    decoy = "raise SystemExit('a decoy was imported')"
    window = start({"first.fs": FIRST_FILE, "json.py": decoy, "runtime/__init__.py": decoy})
    window.open_served("first.fs")
    expect(window.squiggles).to_have_count(1)
    expect(window.hover(2, 24)).to_contain_text(re.compile("sawp.*undefined-word", re.DOTALL))
    expect(window.hover(4, 7)).to_contain_text(
        re.compile(r"square \( n -- n \).*after\s+\( 25 \)", re.DOTALL)
    )

    window.quick_fix(2, 24, "swap")
    expect(window.text).to_contain_text(": flip ( a b -- b a ) swap ;")
    expect(window.squiggles).to_have_count(0)

    # The lens moves the lines when it comes.
    expect(window.editor.locator(".codelens-decoration")).to_contain_text("Run all 2 tests")
    expect(window.gutter()).to_have_count(2)
    window.gutter().first.click()
    expect(window.gutter("passed")).to_have_count(1)
    expect(window.gutter("failed")).to_have_count(0)
    window.gutter().last.click()
    expect(window.gutter("failed")).to_have_count(1)
    window.editor.locator(".test-error-content-widget", has_text="9 != 10").click()
    diff = window.page.locator(".monaco-diff-editor:visible").first
    expect(diff.locator(".original .view-lines").first).to_have_text("10")
    expect(diff.locator(".modified .view-lines").first).to_have_text("9")
    window.command("Test: Show Output")
    expect(window.terminal).to_contain_text(re.compile(r"-> 10 }T\s+prints: 9\s+expected 10, got 9"))


def test_failures_follow_the_unsaved_buffer(start):
    window = start({"first.fth": FIRST_FILE.replace("sawp", "swap")})
    window.open_served("first.fth")
    window.editor.locator(".codelens-decoration a", has_text="Run all 2 tests").click()
    expect(window.gutter("failed")).to_have_count(1)

    window.go_to(4)
    window.keys.insert_text("T{ 1 -> 1 }T\n")
    expect(window.gutter()).to_have_count(3)
    assert window.line_of(window.gutter("failed")) == 6
    window.go_to(1, 25)
    window.keys.press("Delete")
    window.keys.insert_text("+")
    window.command("Forth: Run This File's Tests")
    expect(window.gutter("failed")).to_have_count(2)
    expect(window.editor.locator(".test-error-content-widget")).to_contain_text(["10 != 25"])
    assert window.line_of(window.gutter("passed")) == 4
    assert "dup *" in (window.folder / "first.fth").read_text()


def test_the_explorer_finds_tests_without_running_them_and_cancels(start):
    grouped = (
        "T{ -> }T\nTESTING sums\nT{ 1 2 + -> 3 }T T{ 1 1 + -> 3 }T\nTESTING loading\nT{ 4 -> 4 }T\nnope\n"
    )
    files = {
        "a.fs": grouped,
        "slow/b.4th": ENDLESS,
        "c.fth": ": no-tests ;\n",
        "d.fs": "let t = 1 // T{ -> }T\n",
    }
    window = start(files, {"forth-lsp.limits": {"test_seconds": 6000}})
    rows = window.explorer()
    expect(rows).to_have_text([re.compile(r"^a\.fs"), re.compile(r"^b\.4th\s*slow")])
    window.expand(rows.first)
    labels = ["a.fs", "T{ -> }T", "sums", "T{ 1 2 + -> 3 }T", "T{ 1 1 + -> 3 }T", "loading", "T{ 4 -> 4 }T"]
    expect(rows).to_contain_text([*labels, "b.4th"])

    window.run(rows.last)
    expect(rows.last).to_have_attribute("aria-label", re.compile("Running"))
    window.page.locator(".sidebar").get_by_label("Cancel Test Run").first.click()
    expect(rows.last).not_to_have_attribute("aria-label", re.compile("Running|Queued"))

    window.run(rows.first)
    states = ["Errored", "Passed", "Failed", "Passed", "Failed", "Passed", "Passed"]
    for place, state in enumerate(states):
        expect(rows.nth(place)).to_have_attribute("aria-label", re.compile(state))
    window.command("Test: Show Output")
    expect(window.terminal).to_contain_text(re.compile(r"a\.fs:6\s.*nope"))

    (window.folder / "slow/b.4th").unlink()
    (window.folder / "c.fth").write_text("T{ -> }T\n")
    expect(rows).to_contain_text([*labels, "c.fth"])
    expect(rows).to_have_count(len(labels) + 1)


def test_commands(start, code):
    window = start({"my words.fth": ': sq dup * ;\n3 sq 4 sq ." hi"\n: peek 0 >r r> drop noop ;\n'})
    window.open_served("my words.fth")
    window.go_to(2)
    window.command("Forth: Evaluate the Selection")
    eventually(lambda: window.notes() == ["→ ( 9 16 ) prints: hi"])
    window.go_to(2)
    for _ in "3 sq":
        window.keys.press("Shift+ArrowRight")
    window.command("Forth: Evaluate the Selection")
    eventually(lambda: window.notes() == ["→ ( 9 )"])

    window.command("Forth: Run This File's Tests")
    expect(window.messages).to_contain_text(["This file has no tests"])

    window.dialect.click()
    window.pick("forth2012")
    expect(window.dialect).to_have_text("forth2012")
    expect(window.hover(3, 22)).to_contain_text("`noop` is not in Forth 2012")
    settings = window.folder / ".vscode/settings.json"
    assert json.loads(settings.read_text()) == {"forth-lsp.dialect": "forth2012"}

    window.command("Forth: Restart the Server")
    eventually(lambda: code.latest_log().count("The server is ready") == 2)
    expect(window.hover(2, 3)).to_contain_text(re.compile(r"after\s+\( 9 \)"))
    expect(window.dialect).to_have_text("forth2012")
    window.dialect.click()
    window.pick("As the project says")
    expect(window.dialect).to_have_text("gforth")
    assert json.loads(settings.read_text()) == {}

    for prompt, dialect, loaded in (
        ([], "forth2012", "hi.*`noop` is not defined"),
        (["gforth"], "pforth", "Gforth.*hi.*ok"),
    ):
        window.configure({"forth-lsp.prompt": prompt, "forth-lsp.dialect": dialect})
        # This shows that the settings have arrived.
        expect(window.dialect).to_have_text(dialect)
        window.go_to(1)
        window.command("Forth: Open a Prompt")
        expect(window.terminal).to_contain_text(re.compile(loaded))
        window.keys.type("12 sq .\n")
        expect(window.terminal).to_contain_text("144")
        window.keys.type("bye\n")
        expect(window.terminal).to_have_count(0)


def test_a_server_that_dies_comes_back_with_its_settings(start, code):
    window = start({"a.fth": "T{ -1 1 rshift -> 32767 }T\n"}, {"forth-lsp.cellBits": 16})
    window.open_served("a.fth")
    dead = code.newest_server()
    os.kill(dead, signal.SIGKILL)
    eventually(lambda: code.latest_log().count("The server is ready") == 2)
    window.command("Forth: Run This File's Tests")
    expect(window.gutter("passed")).to_have_count(1)
    assert code.newest_server() != dead


def test_the_extension_has_the_version_of_its_server():
    assert json.loads((PROJECT / "vscode-extension/package.json").read_text())["version"] == __version__


def test_words_snippets_and_indentation(start):
    window = start({"a.fth": '>r 2dup s" a"\n'})
    window.open_served("a.fth")
    window.go_to(1)
    for left in ('2dup s" a"', 's" a"', 'a"'):
        window.command("Add Selection To Next Find Match")
        window.keys.press("Delete")
        window.keys.press("Delete")
        expect(window.text).to_have_text(left)
    window.keys.press("Control+A")
    window.keys.press("Delete")
    window.command("Snippets: Insert Snippet")
    window.pick("A colon definition")
    window.keys.insert_text("clip")
    for _ in range(3):
        window.keys.press("Tab")
    window.type("dup 0< if\nnegate\nthen")
    window.keys.press("End")
    window.type("\nbye")
    window.keys.press("Control+S")
    wanted = ": clip ( n -- n )\n  dup 0< if\n    negate\n  then ;\nbye"
    eventually(lambda: (window.folder / "a.fth").read_text() == wanted)


def test_other_languages_keep_their_files(start):
    fsharp, forth = "module Shapes\nlet area w = w * w\n", ": area dup * ;\n"
    files = {
        "a.fs": fsharp,
        "b.f": "      PROGRAM A\n      END\n",
        "c.f": forth,
        "mine.fs": forth,
        "new.fs": "",
    }
    window = start(files, {"files.associations": {"mine.fs": "fsharp"}})
    # The extension is at work before the others are opened.
    window.open_served("c.f")
    for name in ("a.fs", "b.f", "mine.fs", "new.fs"):
        window.open(name)
    window.keys.insert_text(forth)
    window.keys.press("Control+S")
    expect(window.language).to_have_text("Forth")
    for name, language in {"a.fs": "F#", "b.f": "Plain Text", "mine.fs": "F#"}.items():
        window.open(name)
        expect(window.language).to_have_text(language)
        expect(window.dialect).to_be_hidden()
    window.open("b.f")
    window.configure({"forth-lsp.sharedSuffixes": "always"})
    expect(window.language).to_have_text("Forth")


def test_with_no_python_one_message_says_what_to_install(start, code):
    hidden = code.python.rename(code.home / "python")
    try:
        window = start({"a.fth": FIRST_FILE, "b.fth": FIRST_FILE})
        window.open("a.fth")
        window.open("b.fth")
        expect(window.dialect).to_have_text("No Forth server")
        expect(window.messages).to_have_text([re.compile("needs Python 3.11 or newer.*Install it")])
        window.configure({"forth-lsp.python": str(hidden)})
        expect(window.dialect).to_have_text("gforth")
        expect(window.squiggles).to_have_count(1)
    finally:
        hidden.rename(code.python)


def test_a_setting_names_another_server(start):
    window = start({"a.fth": ""}, {"forth-lsp.server": ["nonesuch"]})
    window.open("a.fth")
    expect(window.messages).to_have_text(["nonesuch, from the setting forth-lsp.server, was not found."])
    window.configure({"forth-lsp.server": [COMMAND, "--dialect", "pforth"]})
    expect(window.dialect).to_have_text("pforth")


def test_an_untrusted_workspace_is_checked_and_nothing_is_run(start, code, tmp_path):
    marker, program = tmp_path / "ran", tmp_path / "program"
    program.write_text(f"#!/bin/sh\n: >{marker}\n")
    program.chmod(0o755)
    wishes = {"python": str(program), "evaluate": True}
    own = json.dumps({f"forth-lsp.{name}": value for name, value in wishes.items()})
    with code.serving(trusted=False) as address:
        window = start({"a.fs": FIRST_FILE, ".vscode/settings.json": own}, at=address)
        window.open_served("a.fs")
        expect(window.squiggles).to_have_count(1)
        hover = window.hover(4, 7)
        expect(hover).to_contain_text(re.compile(r"square \( n -- n \).*No values.*not trusted", re.DOTALL))
        for title in ("Run This File's Tests", "Evaluate the Selection", "Open a Prompt", "Send the File"):
            window.command(f"Forth: {title}")
            expect(window.messages).to_have_text(["Forth code is not run in an untrusted workspace."])
            window.command("Notifications: Clear All Notifications")
            expect(window.messages).to_have_count(0)
        expect(window.terminal).to_have_count(0)
        expect(window.gutter("passed")).to_have_count(0)
        assert not marker.exists()

        window.command("Workspaces: Manage Workspace Trust")
        window.page.get_by_role("button", name=re.compile(r"^Trust")).first.click()
        eventually(marker.exists)


def test_faults_are_listed_before_any_file_is_opened(start):
    window = start({"a.fs": FIRST_FILE, "b.fs": ": b ;\n", "new.fs": ""})
    window.command("View: Focus Problems")
    expect(window.problems).to_contain_text(["a.fs", "sawp"])
    window.open("new.fs")
    expect(window.language).to_have_text("Forth")
    window.keys.insert_text(": sawp swap ;\nnope")
    expect(window.problems.filter(has_text="nope")).to_have_count(1)
    window.configure({"forth-lsp.workspaceDiagnostics": False})
    expect(window.problems).to_have_text([re.compile("^new.fs"), re.compile("nope")])


def test_the_status_bar_says_why_a_dialect_was_chosen(start):
    window = start({"a.fth": ON_A_BOARD})
    window.open("a.fth")
    expect(window.dialect).to_have_text("mecrisp")
    expect(window.dialect).to_have_attribute("aria-label", re.compile("Checked as mecrisp: .*compiletoflash"))


def test_one_click_allows_an_outside_library(start, code):
    window = start(NEEDS_A_FOLDER)
    window.open_served("a.fth")
    window.command("Forth: Run This File's Tests")
    expect(window.messages).to_contain_text([re.compile("must read .*lib, outside the workspace")])
    window.choose("Allow")
    eventually(
        lambda: code.own_settings() == {"forth-lsp.allowedFolders": [str(window.folder.parent / "lib")]}
    )
    window.command("Forth: Run This File's Tests")
    try:
        expect(window.gutter("passed")).to_have_count(1, timeout=15_000)
    except AssertionError:
        # VS Code writes the setting to its file before it tells the extension.
        window.command("Forth: Run This File's Tests")
        expect(window.gutter("passed")).to_have_count(1)


def test_values_at_the_line_ends(start):
    window = start(LIBRARY)
    window.open_served("lib.fth")
    window.command("Forth: Toggle Values")
    expect(window.text).to_contain_text(re.compile(r"then.*\(\s6\s\)"))
    window.command("Forth: Toggle Values")
    expect(window.text).not_to_contain_text("6")


def test_debugging_a_failing_test_and_seeing_its_coverage(start):
    window = start(LIBRARY)
    window.open_served("lib.fth")
    window.break_at(3)
    rows = window.explorer()
    window.expand(rows.first)
    expect(rows).to_have_count(3)
    window.debug_test(rows.last)
    expect(window.calls.first).to_contain_text(re.compile(r"clip.*3:3"))
    expect(window.variables.nth(1)).to_contain_text(re.compile(r"=\s*6"))
    window.debug_button("Run Back to Where")
    expect(window.calls.first).to_contain_text(re.compile(r"clip.*2:25"))
    expect(window.variables.nth(1)).to_contain_text(re.compile(r"=\s*5"))
    window.debug_button("Step Back")
    expect(window.calls.first).to_contain_text(re.compile(r"clip.*2:10"))
    window.debug_button("Stop")
    expect(window.page.locator(".debug-toolbar")).to_be_hidden()

    window.run_by(window.explorer().first, "Run Test with Coverage")
    expect(
        window.page.locator(".monaco-list-row:has(.test-coverage-bars)", has_text="lib.fth").first
    ).to_be_visible()
    window.open("lib.fth")
    window.command("Test: Toggle Inline Coverage")
    # `negate`, and the `else` after it.
    expect(window.never_ran).to_have_count(2)


def test_f5_needs_no_launch_file(start):
    window = start({"a.fth": ': greet ." hello " 6 7 * . ;\ngreet\n'})
    window.open_served("a.fth")
    window.keys.press("F5")
    expect(window.page.locator(".repl")).to_contain_text("hello 42")
    assert not (window.folder / ".vscode").exists()


def test_testing_on_gforth_and_sending_a_definition_to_it(start, code):
    own = json.dumps({"forth-lsp.system": "sh"})
    window = start({"a.fth": FOR_GFORTH, ".vscode/settings.json": own})
    window.open_served("a.fth")
    window.command("Forth: Test This File on My Forth")
    window.pick("gforth")
    expect(window.gutter("passed")).to_have_count(1)
    expect(window.editor.locator(".test-error-content-widget")).to_contain_text(["9 != 10"])
    assert code.own_settings() == {"forth-lsp.system": "gforth"}

    window.go_to(1, 22)
    window.command("Forth: Send the Definition")
    expect(window.page.locator(".single-terminal-tab")).to_contain_text("Forth: gforth")
    window.terminal.click(force=True)
    window.keys.type("12 square .\n")
    expect(window.terminal).to_contain_text("144")

    window.open("a.fth")
    window.go_to(1)
    window.keys.insert_text("nope\n")
    window.command("Forth: Send the File")
    window.choose("Send Anyway")
    # VS Code shows no toast for a message that follows several others closely, but it lists them all.
    window.command("Notifications: Show Notifications")
    expect(window.page.locator(".notifications-center")).to_contain_text("nope")
    window.keys.press("Escape")
    expect(window.hover(1, 2)).to_contain_text("system-error")
