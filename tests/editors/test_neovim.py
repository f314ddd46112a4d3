import re
from contextlib import ExitStack

import pytest

from tests.editors.neovim import PROGRAMS, PROJECT, neovim
from tests.editors.samples import (
    ENDLESS,
    FIRST_FILE,
    FOR_GFORTH,
    LIBRARY,
    NEEDS_A_FOLDER,
    ON_A_BOARD,
    RECOGNITION,
)
from tests.editors.waiting import eventually

SETUP = 'require("forth-lsp").setup()'
WITH_PLUGIN, MODERN, OLDER = re.findall(r"(?s)```lua\n(.*?)```", (PROJECT / "docs/neovim.md").read_text())


@pytest.fixture
def start_in(tmp_path):
    with ExitStack() as stack:
        yield lambda version, *more, **named: stack.enter_context(
            neovim(PROGRAMS[version], tmp_path, *more, **named)
        )


@pytest.fixture(params=PROGRAMS)
def start(request, start_in):
    return lambda *more, **named: start_in(request.param, *more, **named)


@pytest.fixture
def editor(start):
    return start(SETUP)


def sees_the_fault_and_a_value(editor):
    editor.open_served("first.fs", FIRST_FILE)
    assert eventually(editor.diagnostics) == [(2, "undefined-word")]
    assert "square ( n -- n )" in editor.hover(4, 7)
    # On a busy machine, the first hover may come before the sandbox is ready.
    eventually(lambda: "( 25 )" in editor.hover(4, 7))


def test_from_a_fault_to_the_tests(start):
    editor = start(WITH_PLUGIN.replace("~/forth-lsp", str(PROJECT)), plugin=False)
    sees_the_fault_and_a_value(editor)
    editor.quick_fix(2, 24, "swap")
    eventually(lambda: editor.nvim.current.buffer[1] == ": flip ( a b -- b a ) swap ;")
    eventually(lambda: not editor.diagnostics())

    editor.command("ForthTest")
    assert editor.told() == "1 passed, 1 failed"
    assert editor.signs() == {4: "✓", 5: "✗"}
    assert editor.quickfix() == [("first.fs", 5, 1, "expected 10, got 9; prints: 9")]

    editor.command("5s/10/9/")
    editor.command("ForthTest")
    assert editor.told() == "2 passed, 0 failed"
    assert (editor.signs(), editor.quickfix(), len(editor.nvim.windows)) == ({4: "✓", 5: "✓"}, [], 1)
    assert (editor.folder / "first.fs").read_text() == FIRST_FILE


@pytest.mark.parametrize(("version", "init"), [("0.11", MODERN), ("system", OLDER)], ids=["modern", "older"])
def test_the_manuals_lines_are_enough_without_the_plugin(start_in, version, init):
    editor = start_in(version, init, plugin=False)
    sees_the_fault_and_a_value(editor)
    if init == OLDER:
        editor.lua("vim.lsp.codelens.refresh()")
    assert eventually(editor.lenses)[5] == "Run test"
    editor.lua("vim.fn.cursor(5, 1); vim.lsp.codelens.run()")
    assert editor.told() == "0 of 1 test passed"
    eventually(lambda: (5, "test-failed") in editor.diagnostics())


@pytest.mark.parametrize("also", ["", SETUP], ids=["alone", "with setup"])
def test_an_existing_entry_works_unchanged(start_in, also):
    entry = 'cmd = { "forth-lsp", "--stdio" }, filetypes = { "forth" }, root_markers = { "Cargo.toml" }'
    editor = start_in("0.11", f'vim.lsp.config.forth_lsp = {{ {entry} }} vim.lsp.enable("forth_lsp") {also}')
    sees_the_fault_and_a_value(editor)
    editor.command("4 | ForthTest cursor")
    assert editor.told() == "1 passed, 0 failed"
    commands = editor.lua(
        "return vim.tbl_map(function(one) return one.config.cmd end, vim.lsp.get_clients())"
    )
    assert commands == [["forth-lsp", "--stdio"]]


def test_a_change_in_one_buffer_reaches_another(editor):
    editor.open_served("lib.fth", "\n")
    editor.open_served("a.fth", "require lib.fth\n: f helper ;\n")
    assert eventually(editor.diagnostics) == [(2, "undefined-word")]
    editor.lua('vim.api.nvim_buf_set_lines(vim.fn.bufnr("lib.fth"), 0, 1, true, { ": helper ;" })')
    eventually(lambda: not editor.diagnostics())


def test_a_lens_gives_signs(editor):
    editor.open_served("a.fs", FIRST_FILE)
    assert eventually(editor.lenses)[5] == "Run test"
    editor.lua("vim.fn.cursor(5, 1); vim.lsp.codelens.run()")
    assert (editor.told(), editor.signs()) == ("0 passed, 1 failed", {5: "✗"})


def test_the_test_under_the_cursor(editor):
    editor.open_served("a.fth", "T{ 1 -> 2 }T\nT{ 1 2 +\n   -> 3 }T\n\\ the end\n")
    editor.command("ForthTest cursor")
    assert editor.told() == "0 passed, 1 failed"
    editor.command("3 | ForthTest cursor")
    assert (editor.told(), editor.signs()) == ("1 passed, 0 failed", {1: "✗", 2: "✓"})
    editor.command("4 | ForthTest cursor")
    assert editor.told() == "forth-lsp: there is no test under the cursor"


def test_a_fault_in_loading_is_listed_in_its_own_file(editor):
    (editor.folder / "lib.fth").write_text("\nnonesuch\n")
    editor.open_served("a.fth", "require lib.fth\nT{ -> }T\n")
    editor.command("ForthTest")
    assert (editor.told(), editor.signs()) == ("1 passed, 1 failed", {2: "✓"})
    ((name, line, _, text),) = editor.quickfix()
    assert (name, line) == ("lib.fth", 2) and text.startswith("loading failed: ") and "nonesuch" in text


def test_a_run_can_be_stopped(start):
    editor = start('require("forth-lsp").setup({ settings = { limits = { test_seconds = 6000 } } })')
    editor.open_served("a.fth", ENDLESS)
    editor.command("ForthTest")
    editor.command("ForthTest stop")
    assert editor.told() == "The tests were stopped"
    editor.open_served("b.fth", "T{ -> }T\n")
    editor.command("ForthTest")
    assert editor.told() == "1 passed, 0 failed"


def test_evaluation(editor):
    editor.open_served("a.fth", ': sq dup * ;\n3 sq\n( é😀 ) 4 sq 5 ." é" 6\n0 0 /\n')
    for keys, answer in {
        ":2ForthEval<CR>": "( ) → ( 9 )",
        "3G0f4vfq:ForthEval<CR>": "( 9 ) → ( 9 16 )",
        "2GVj:ForthEval<CR>": "( ) → ( 9 16 5 6 )  prints: é",
        "4G:ForthEval<CR>": "stops: division by zero",
    }.items():
        editor.keys(keys)
        assert editor.told() == answer


def test_an_evaluation_shows_its_note(editor):
    editor.open_served("a.fth", "9 ms\n")
    editor.keys(":ForthEval<CR>")
    assert editor.told() == "( ) → ( )  note: `ms` did not wait"


def test_file_types(start):
    editor, plain = start(""), start("", plugin=False)
    assert (editor.nvim.funcs.exists(":ForthTest"), plain.nvim.funcs.exists(":ForthTest")) == (2, 0)
    own = [(f"empty.{suffix}", "", "forth") for suffix in ("fth", "4th", "forth", "frt", "zf")]
    for number, (name, text, verdict) in enumerate([*RECOGNITION, *own]):
        # Each is a project of its own.
        (editor.folder / str(number) / ".git").mkdir(parents=True)
        editor.open(f"{number}/{name}", text)
        plain.open(f"{number}/{name}", text)
        assert editor.filetype == ("forth" if verdict == "forth" else plain.filetype), name


def test_a_new_file_is_recognised_when_it_is_written(editor):
    editor.command("edit new.f")
    assert editor.filetype == "fortran"
    editor.keys("i: f >r 2dup nope ;<Esc>:write<CR>")
    assert editor.filetype == "forth"
    assert (1, "undefined-word") in eventually(editor.diagnostics)
    editor.keys("0f>")
    assert editor.nvim.funcs.expand("<cword>") == ">r"


def test_one_setting_settles_a_suffix(start):
    editor = start('vim.g.filetype_f = "forth"; vim.g.filetype_fs = "fsharp"')
    editor.open("a.f", "")
    assert editor.filetype == "forth"
    editor.open("a.fs", ": a ;\n")
    assert editor.filetype == "fsharp"


def health(editor):
    editor.command("checkhealth forth-lsp")
    return "\n".join(editor.nvim.current.buffer[:])


def test_health(editor):
    editor.open_served("a.fth", "")
    report = health(editor)
    assert re.search(r"OK:? forth-lsp \d", report) and re.search(
        "OK:? The server is attached to a.fth", report
    )
    assert not re.search("ERROR|WARNING", report)


def test_a_missing_server_is_named(start):
    editor = start('require("forth-lsp").setup({ cmd = { "nonesuch" } })')
    editor.open("a.fth", "")
    assert editor.told() == "forth-lsp: `nonesuch` was not found; see :checkhealth forth-lsp"
    editor.command("ForthTest")
    assert "no server is attached" in editor.told()
    report = health(editor)
    assert re.search("ERROR:? `nonesuch` was not found", report) and "pipx install" in report


def test_bad_input_is_named(start):
    editor = start("""
        require("forth-lsp").setup({ cmd = "forth-lsp" })
        require("forth-lsp").setup({ settings = { evaluate = false } })""")
    assert editor.told() == "forth-lsp: the option `cmd` must be a table"
    editor.open_served("a.fth", "T{ -> }T\n")
    editor.command("ForthTest everything")
    assert editor.told() == "forth-lsp: :ForthTest takes file, cursor or stop, not everything"
    editor.command("ForthTest")
    assert "the `evaluate` setting is off" in editor.told()


def test_a_new_file_in_a_forth_project_is_forth(editor):
    editor.write({".git/HEAD": "", "board/a.fs": FIRST_FILE, "tool/a.fs": "module Tool\n"})
    (editor.folder / "board/new").mkdir()
    for name, is_forth in (("board/new/b.fs", True), ("tool/b.fs", False)):
        editor.command(f"edit {name}")
        assert (editor.filetype == "forth") == is_forth


def test_a_home_folder_in_git_is_not_a_workspace(editor):
    editor.write({".git/HEAD": "", "Downloads/x.fth": ""})
    editor.lua("vim.env.HOME = ...", str(editor.folder))
    editor.open_served("Downloads/x.fth", "")
    root = editor.lua("return require('forth-lsp.server').of(vim.fn.bufnr()).config.root_dir")
    assert root == str(editor.folder / "Downloads")


def test_faults_of_unopened_files_are_diagnostics_too(editor):
    editor.write({"b.fth": "nope\n"})
    editor.open_served("a.fth", "")
    found = eventually(lambda: editor.lua("return vim.diagnostic.get()"))
    assert [editor.nvim.funcs.bufname(one["bufnr"])[-5:] for one in found] == ["b.fth"]


def test_the_status_line_says_why_a_dialect_was_chosen(editor):
    editor.open_served("a.fth", ON_A_BOARD)
    drawn = "return vim.api.nvim_eval_statusline(vim.api.nvim_eval('&statusline'), { maxwidth = 300 }).str"
    assert "compiletoflash" in eventually(lambda: editor.lua("return require('forth-lsp').status()"))
    assert "mecrisp (" in editor.lua(drawn)


def test_lenses_use_no_deprecated_call_where_neovim_refreshes_them(start_in):
    newer = """
        vim.lsp.codelens.enable = function() vim.notify("enabled") end
        vim.lsp.codelens.refresh = function() vim.notify("deprecated") end"""
    editor = start_in("0.11", f"{newer}\n{SETUP}")
    editor.open_served("a.fth", FIRST_FILE)
    assert editor.told() == "enabled"


def test_an_outside_library_can_be_allowed(editor):
    editor.write({f"project/{name}": text for name, text in NEEDS_A_FOLDER.items()})
    editor.open_served("project/a.fth", NEEDS_A_FOLDER["a.fth"])
    editor.will_choose("Allow")
    editor.command("ForthTest")
    assert editor.told().startswith("0 passed")
    assert editor.told() == f"Evaluation may now read {editor.folder / 'lib'}"
    editor.command("ForthTest")
    assert editor.told() == "1 passed, 0 failed"


def test_values_at_the_line_ends(start_in):
    editor = start_in("0.11", SETUP)
    editor.write(LIBRARY)
    editor.open_served("lib.fth", LIBRARY["lib.fth"])
    editor.command("ForthValues")
    eventually(lambda: "( 6 )" in str(editor.lua("return vim.lsp.inlay_hint.get({ bufnr = 0 })")))


def test_coverage_marks_the_words_that_never_ran(editor):
    editor.write({"lib.fth": LIBRARY["lib.fth"].replace("dup", "( é😀 ) dup")})
    editor.open_served("test.fth", LIBRARY["test.fth"])
    editor.command("ForthCoverage")
    assert re.fullmatch(r"1 passed, 1 failed; \d+ of \d+ words ran \(\d+%\)", editor.told())
    editor.command("edit lib.fth")
    assert editor.marked("coverage")[0] == "negate"
    editor.command("ForthCoverage clear")
    assert editor.marked("coverage") == []


def test_the_debugger_is_registered_where_nvim_dap_is_installed(start):
    stand_in = "package.loaded.dap = { adapters = {}, configurations = {}, run = vim.notify }"
    editor = start(f'{stand_in}\nrequire("forth-lsp").setup({{ settings = {{ cell_bits = 32 }} }})')
    editor.open_served("a.fth", FOR_GFORTH)
    editor.lua("require('dap').adapters.forth(vim.notify)")
    adapter = editor.told()
    assert [adapter["command"], *adapter["args"][:2]] == ["forth-lsp", "debug", "--cell-bits=32"]
    editor.command("3 | ForthDebug cursor")
    assert editor.told()["testLine"] == 3
    editor.lua("package.loaded.dap = nil")
    editor.command("ForthDebug")
    assert editor.told() == "forth-lsp: debugging needs the nvim-dap plugin"


def test_testing_on_gforth_and_sending_a_definition_to_it(editor):
    editor.open_served("a.fth", FOR_GFORTH)
    editor.will_choose("gforth")
    editor.command("ForthTestOn")
    assert (editor.told(), editor.signs()) == ("1 passed, 1 failed", {2: "✓", 3: "✗"})
    editor.command("1 | ForthSend definition")
    assert "gforth" in editor.told()
    editor.command("ForthTerminal")
    eventually(lambda: editor.nvim.api.get_mode()["mode"] == "t")
    editor.nvim.input("12 square .<CR>")
    eventually(lambda: "144" in "".join(editor.nvim.current.buffer[:]))

    editor.nvim.input("<C-\\><C-n><C-w>tggOnope<Esc>:ForthSend<CR>")
    assert editor.told().endswith(":ForthSend! sends it anyway")
    editor.command("ForthSend!")
    assert "nope" in editor.told()
    assert [one[:3] for one in editor.quickfix()] == [("a.fth", 1, 1)]
    eventually(lambda: (1, "system-error") in editor.diagnostics())
