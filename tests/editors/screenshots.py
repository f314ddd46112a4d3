"""Photographs both editors at work on the examples, into the folder that is named."""

import io
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect
from rich.console import Console
from rich.text import Text

from tests.editors.browser import chromium
from tests.editors.neovim import PROGRAMS, command_line
from tests.editors.vscode import PROJECT, CodeServer
from tests.editors.waiting import eventually

_WIDTH, _HEIGHT = 900, 620
_SETTINGS = {
    "editor.lightbulb.enabled": "off",
    "editor.occurrencesHighlight": "off",
    "editor.hover.above": False,
    "editor.cursorBlinking": "solid",
    "editor.stickyScroll.enabled": False,
    "testing.automaticallyOpenTestResults": "neverOpen",
}
_WRONG_TEST = "T{ 12 18 gcd -> 6 }T", "T{ 12 18 gcd -> 6 }T\nT{ 21 14 gcd -> 3 }T"
_NEOVIM = """
vim.o.termguicolors, vim.o.number, vim.o.signcolumn = true, true, "yes"
vim.o.winborder = "single"
require("forth-lsp").setup()
"""
_COLUMNS = 90


def _down_to(window, lowest, path, top):
    box = lowest.bounding_box()
    clip = {"x": 0, "y": top, "width": _WIDTH, "height": box["y"] + box["height"] + 14 - top}
    window.page.screenshot(path=path, clip=clip, animations="disabled")


def vscode(browser, home, examples, images):
    code = CodeServer(home)
    with (
        code.serving() as address,
        code.window(browser, address, examples, _SETTINGS, (_WIDTH, _HEIGHT), scale=1.5) as window,
    ):
        tabs = window.page.locator(".part.editor").bounding_box()["y"]
        window.command("View: Toggle Primary Side Bar Visibility")
        window.open_served("faults.fs")
        expect(window.squiggles).to_have_count(4)
        expect(hover := window.hover(5, 27)).to_contain_text("Stack here")
        _down_to(window, hover, images / "diagnostic.png", tabs)

        window.open_served("shapes.fs")
        expect(window.text).to_contain_text(re.compile(r"gcd\s*\("))
        _down_to(window, window.hover_with_values(13, 30), images / "hover.png", tabs)

        window.keys.press("Escape")
        rows = window.explorer()
        window.expand(rows.first)
        window.run(rows.first)
        expect(window.gutter("failed")).to_have_count(1)
        window.editor.locator(".test-error-content-widget").click()
        expect(window.page.locator(".monaco-diff-editor:visible .modified").first).to_contain_text("7")
        window.page.mouse.move(0, 0)
        _down_to(window, window.editor.locator(".zone-widget"), images / "tests.png", tabs)

        window.keys.press("Escape")
        window.break_at(13, 29)
        window.run_by(rows.filter(has_text="21 14 gcd"), "Debug Test")
        expect(window.calls.first).to_contain_text("gcd")
        expect(window.variables.nth(1)).to_contain_text("14")
        window.page.mouse.move(0, 0)
        window.page.screenshot(path=images / "debugger.png", animations="disabled")


def neovim(browser, home, examples, images):
    """Neovim runs in tmux, and the browser draws what is on that screen."""

    def tmux(*words):
        command = ["tmux", "-u", "-f", "/dev/null", "-S", home / "tmux", *words]
        return subprocess.run(command, check=True, capture_output=True, text=True, timeout=60).stdout

    editor = shlex.join([*command_line(PROGRAMS["0.11"], home, _NEOVIM), "shapes.fs"])
    tmux("new-session", "-d", "-x", str(_COLUMNS), "-y", "28", "-c", examples, editor)
    try:
        eventually(lambda: "Run all" in tmux("capture-pane", "-p"))
        tmux("send-keys", ":ForthTest", "Enter")
        eventually(lambda: "1 failed" in tmux("capture-pane", "-p"))
        tmux("send-keys", "3G", "$", "K")
        eventually(lambda: "value" in tmux("capture-pane", "-p"))
        screen = tmux("capture-pane", "-p", "-e", "-N")
    finally:
        tmux("kill-session")
    console = Console(record=True, width=_COLUMNS, file=io.StringIO())
    console.print(Text.from_ansi(screen.rstrip("\n")), no_wrap=True, end="")
    style = "display: inline-block; font: 15px/17px 'DejaVu Sans Mono', monospace; background: #14161b"
    page = browser.new_page(device_scale_factor=1.5)
    page.set_content(
        console.export_html(inline_styles=True, code_format=f'<pre style="{style}">{{code}}</pre>')
    )
    page.locator("pre").screenshot(path=images / "neovim.png")


def main(images):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, chromium() as browser:
        examples = shutil.copytree(PROJECT / "examples", Path(scratch, "examples"))
        shapes = examples / "shapes.fs"
        shapes.write_text(shapes.read_text().replace(*_WRONG_TEST))
        for photographer in (vscode, neovim):
            (home := Path(scratch, photographer.__name__)).mkdir()
            photographer(browser, home, examples, images)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
