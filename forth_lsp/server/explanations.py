"""The pages that diagnostics link to: local files, which match this version and need no network."""

import shutil
import tempfile
from pathlib import Path

from analyzer.checks.registry import all_codes


class Explanations:
    def __init__(self) -> None:
        self._folder: Path | None = None

    def uri(self, code: str) -> str | None:
        try:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="forth-lsp-"))
            page = self._folder / f"{code}.md"
            if not page.exists():
                page.write_text(all_codes()[code].markdown("#"), encoding="utf-8")
        except OSError:
            return None
        return page.as_uri()

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
