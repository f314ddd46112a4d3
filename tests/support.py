"""Helpers that the test folders share."""

import io
import os
import shutil
import subprocess
import sys
from contextlib import chdir, closing, redirect_stdout
from pathlib import Path
from unittest import mock

import pytest

from analyzer.language.words.dialects import Target
from analyzer.model.project import Project
from analyzer.programs.options import Options
from forth_lsp.cli import main
from forth_lsp.files import ALL_SUFFIXES, gforth_library
from runtime.host import Captured
from runtime.system import new_forth

COMMAND = os.environ.get("FORTH_LSP") or str(Path(sys.executable).with_name("forth-lsp"))
needs_gforth = pytest.mark.skipif(not (shutil.which("gforth") and gforth_library()), reason="needs gforth")


class Texts(dict):
    """Files in memory, by name."""

    read = dict.get

    def resolve(self, name, including):
        return name if name in self else None

    def earlier_index(self, path, dialect):
        return None

    def interrupted(self):
        return False

    def attends(self, path):
        return True

    def files(self):
        return sorted(name for name in self if name.endswith(ALL_SUFFIXES))

    def other_files(self):
        return sorted(name for name in self if not name.endswith(ALL_SUFFIXES))


def analyze(text, others=None, **options):
    return Project(Texts({"a.fs": text, **(others or {})}), Options(**options)).analyze("a.fs")


def codes(text, others=None, **options):
    return [one.code for one in analyze(text, others, **options).diagnostics]


def printed(code, optimising=True, **target):
    host = Captured([], {})
    with closing(new_forth(Target(**target), host, optimising)) as forth:
        forth.interpreter.load("", code.encode())
    return host.output.decode()


def command(*arguments, cwd=None, stdin=""):
    return subprocess.run(
        [COMMAND, *map(str, arguments)], cwd=cwd, input=stdin, capture_output=True, text=True, timeout=300
    )


def in_process(*arguments, cwd):
    """What a command prints, without the cost of starting Python."""
    output = io.StringIO()
    with chdir(cwd), redirect_stdout(output), mock.patch.object(sys, "argv", ["forth-lsp", *arguments]):
        main()
    return output.getvalue()
