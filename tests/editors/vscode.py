"""Drives real VS Code, with the packaged extension, by its keys and its mouse."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from tests.editors.browser import PATIENCE_MS
from tests.editors.waiting import eventually

PROJECT = Path(__file__).parents[2]
_ENTRY = PROJECT / "build/code-server/node_modules/code-server/out/node/entry.js"
_SETTINGS = {
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.tips.enabled": False,
    "window.commandCenter": False,
    # Without a GPU, the spinner of a running test keeps the browser busy.
    "workbench.reduceMotion": "on",
    "editor.minimap.enabled": False,
    "editor.experimental.asyncTokenization": False,
    "breadcrumbs.enabled": False,
    "telemetry.telemetryLevel": "off",
    "extensions.ignoreRecommendations": True,
    "security.workspace.trust.startupPrompt": "never",
    "terminal.integrated.gpuAcceleration": "off",
    # A busy machine must not cost a hover its values.
    "forth-lsp.limits": {"hover_seconds": 30},
    # So that a buffer can differ from its file.
    "files.autoSave": "off",
    "testing.saveBeforeTest": False,
}


class CodeServer:
    """Its PATH has a bare Python and no forth-lsp, so only the extension's own server can answer."""

    def __init__(self, home):
        self.home = home
        self.programs = home / "bin"
        self.programs.mkdir()
        for name in ("sh", "ps", "gforth"):
            (self.programs / name).symlink_to(shutil.which(name))
        self.python = self.programs / "python3"
        self.python.symlink_to(os.path.realpath(sys.executable))
        self._environment = {"HOME": str(home), "PATH": str(self.programs), "EXTENSIONS_GALLERY": "{}"}
        # Without this, VS Code takes the PATH of a login shell.
        self._environment["VSCODE_CLI"] = "1"
        self._command = [shutil.which("node"), _ENTRY, "--disable-telemetry", "--disable-update-check"]
        self._command += ["--config", home / "config.yaml", "--user-data-dir", home / "data"]
        self._command += ["--extensions-dir", home / "extensions"]
        (package,) = PROJECT.glob("dist/*.vsix")
        install = [*self._command, "--install-extension", package]
        subprocess.run(install, env=self._environment, check=True, timeout=120, stdout=subprocess.DEVNULL)

    @contextmanager
    def serving(self, trusted=True):
        """Gives the address."""
        flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"]
        flags += ["--disable-getting-started-override", *["--disable-workspace-trust"] * trusted]
        log = self.home / f"trusted-{trusted}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self._command, *flags],
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        try:
            address = eventually(lambda: re.search(r"listening on (http://[\d.:]+)", log.read_text()))
            yield address[1]
        finally:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def own_settings(self):
        """The user's, which no workspace can write."""
        return json.loads((self.home / "data/Machine/settings.json").read_text())

    def newest_server(self):
        """The process id of the language server that was last started from this installation."""
        return int(subprocess.check_output(["pgrep", "-nf", f"{self.home}/extensions/.*/launch.py"]))

    def latest_log(self):
        return max(self.home.glob("data/logs/**/Forth Language Server.log"), key=os.path.getmtime).read_text()

    @contextmanager
    def window(self, browser, address, folder, settings=None, size=(1280, 800), scale=1):
        # code-server is a remote, which takes the paths of programs only from the machine's settings.
        for owner, chosen in {"User": _SETTINGS, "Machine": settings or {}}.items():
            (self.home / "data" / owner).mkdir(parents=True, exist_ok=True)
            (self.home / "data" / owner / "settings.json").write_text(json.dumps(chosen))
        viewport = {"width": size[0], "height": size[1]}
        with browser.new_context(viewport=viewport, device_scale_factor=scale) as context:
            page = context.new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.goto(f"{address}/?folder={folder}")
            page.locator(".explorer-folders-view .monaco-list-row").first.wait_for()
            yield Window(page, folder)
            # Leaving the page ends its extension host, which a closed browser would leave waiting.
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto("about:blank")


class Window:
    def __init__(self, page, folder):
        self.page = page
        self.folder = folder
        self.keys = page.keyboard
        self.editor = page.locator(".editor-instance > .monaco-editor")
        self.text = self.editor.locator(".view-lines").first
        self.language = page.locator("[id='status.editor.mode']")
        self.dialect = page.locator("[id='forth-lsp.forth-lsp.dialect']")
        self.messages = page.locator(".notifications-toasts .notification-list-item-message")
        self.squiggles = self.editor.locator(".squiggly-error, .squiggly-warning")
        self.terminal = page.locator(".xterm-rows:visible")
        self.variables = page.locator(".debug-variables .monaco-list-row")
        self.calls = page.locator(".debug-call-stack .monaco-list-row")
        self.never_ran = self.editor.locator(".coverage-deco-inline.coverage-deco-miss")
        self.problems = page.locator(".markers-panel .monaco-list-row")

    def pick(self, text):
        """From the list that is open."""
        self.page.locator(".quick-input-list .monaco-list-row", has_text=text).first.click()

    def command(self, title):
        self.keys.press("F1")
        self.page.locator(".quick-input-box input").fill(f">{title}")
        self.pick(title)

    def open(self, name):
        self.keys.press("F1")
        self.page.locator(".quick-input-box input").fill(str(self.folder / name))
        self.pick(Path(name).name)
        expect(self.page.locator(".tab.active")).to_contain_text(Path(name).name)
        self.text.wait_for()

    def open_served(self, name):
        self.open(name)
        expect(self.dialect).to_have_text("gforth")

    def configure(self, settings):
        """Replaces the workspace's settings, in the editor."""
        self.command("Preferences: Open Workspace Settings (JSON)")
        tab = self.page.locator(".tab.active", has_text="settings.json")
        tab.wait_for()
        self.text.click()
        self.keys.press("Control+A")
        self.keys.insert_text(json.dumps(settings))
        expect(tab).to_have_class(re.compile("dirty"))
        self.keys.press("Control+S")
        expect(tab).not_to_have_class(re.compile("dirty"))
        self.command("View: Close Editor")
        expect(tab).to_have_count(0)

    def go_to(self, line, column=1):
        self.keys.press("F1")
        self.page.locator(".quick-input-box input").fill(f":{line}:{column}")
        self.pick(f"Go to line {line}")

    def type(self, text):
        """VS Code indents only text that it has coloured, which it does when it is idle."""
        for character in text:
            self.page.evaluate("() => new Promise(resolve => requestIdleCallback(resolve))")
            self.keys.type(character)

    def hover(self, line, column):
        self.go_to(line, column)
        self.keys.press("Control+K")
        self.keys.press("Control+I")
        return self.editor.locator(".monaco-hover:visible")

    def hover_with_values(self, line, column):
        """The first may come while the run is still under way."""

        def look():
            self.keys.press("Escape")
            expect(hover := self.hover(line, column)).to_contain_text(re.compile("after|Still running"))
            return "Still running" not in hover.inner_text() and hover

        return eventually(look)

    def quick_fix(self, line, column, title):
        self.go_to(line, column)
        bulb = self.editor.locator(".lightBulbWidget:visible, .codicon-gutter-lightbulb")
        bulb.first.wait_for()
        self.keys.press("Control+.")
        expect(self.page.locator(".action-widget .monaco-list-row.focused")).to_contain_text(title)
        self.keys.press("Enter")
        # The gutter reuses its elements: when the bulb goes, each test's button becomes that of the next.
        expect(bulb).to_have_count(0)

    def gutter(self, state=""):
        """The buttons of the tests, or of those that have `passed` or `failed`."""
        return self.editor.locator(".testing-run-glyph" + (state and f".codicon-testing-{state}-icon"))

    def explorer(self):
        """The rows of the Test Explorer."""
        self.page.locator(".activitybar [aria-label^='Testing']").first.click()
        return self.page.locator(".test-explorer .monaco-list-row")

    def expand(self, row):
        row.locator(".monaco-tl-twistie.collapsed").click(modifiers=["Alt"])

    def run(self, row):
        row.hover()
        row.get_by_label("Run Test").first.click()

    def run_by(self, row, button):
        """`Debug Test`, or `Run Test with Coverage`."""
        row.hover()
        row.get_by_label(button, exact=True).first.click()

    def debug_test(self, row):
        """The Explorer draws its rows anew as they resolve, which can swallow a click."""
        toolbar = self.page.locator(".debug-toolbar")
        for _ in range(4):
            if row.is_visible():
                self.run_by(row, "Debug Test")
            with suppress(BrowserTimeout):
                return toolbar.wait_for(timeout=PATIENCE_MS / 5)
        return toolbar.wait_for()

    def choose(self, button):
        """Of the message that is shown."""
        self.page.locator(".notifications-toasts").get_by_role("button", name=button).click()

    def break_at(self, line, column=None):
        """On a line, or on one word of it."""
        self.go_to(line, column or 1)
        self.command("Debug: Inline Breakpoint" if column else "Debug: Toggle Breakpoint")
        self.editor.locator("[class*='codicon-debug-breakpoint']").first.wait_for()

    def debug_button(self, label):
        self.page.locator(".debug-toolbar").get_by_label(label).first.click()

    def line_of(self, mark):
        """The number of the line that a mark in the gutter stands on."""
        box = mark.bounding_box()
        numbers = self.editor.locator(".line-numbers").all()
        return int(min(numbers, key=lambda one: abs(one.bounding_box()["y"] - box["y"])).inner_text())

    def notes(self):
        """The texts that are drawn after the ends of lines."""
        drawn = "spans => spans.map(span => getComputedStyle(span, '::after').content)"
        contents = self.text.locator("span").evaluate_all(drawn)
        return [" ".join(text.strip('"').split()) for text in contents if text != "none"]
