import io
import json
import shutil
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest import mock

import pytest

from forth_lsp.cli import main

needs_pforth = pytest.mark.skipif(not shutil.which("pforth"), reason="needs pforth")


class Done(NamedTuple):
    status: int
    stdout: str
    stderr: str

    @property
    def rows(self):
        return json.loads(self.stdout)

    @property
    def statuses(self):
        return [(row["line"], row["status"]) for row in self.rows]


def run(folder, *arguments, **files):
    """Runs a command in this process. Each keyword is a file, named without its `.fs`."""
    for name, text in files.items():
        (folder / f"{name}.fs").write_text(text)
    stdout, stderr = io.StringIO(), io.StringIO()
    with (
        chdir(folder),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        mock.patch.object(sys, "argv", ["forth-lsp", *arguments]),
    ):
        status = main()
    return Done(status, stdout.getvalue(), stderr.getvalue())


def run_tests(folder, *flags, **files):
    return run(folder, "test", "--format", "json", *flags, **files)
