"""The pages that diagnostics link to: local files, which match this version and need no network."""

import shutil
import tempfile
from pathlib import Path

from analyzer.diagnostics.codes import CODES


class Explanations:
    def __init__(self) -> None:
        self._folder: Path | None = None

    def uri(self, code: str) -> str | None:
        try:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="forth-lsp-"))
            page = self._folder / f"{code}.md"
            if not page.exists():
                page.write_text(CODES[code].markdown("#"), encoding="utf-8")
        except OSError:
            return None
        return page.as_uri()

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
