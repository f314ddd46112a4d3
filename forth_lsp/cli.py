"""Reads the command line and hands over to one command."""

import argparse
import enum
import gc
import importlib
import io
import os
import sys
from contextlib import suppress

from analyzer.language.words.dialects import DIALECTS
from forth_lsp import __version__

_SYSTEM = "a command line, such as gforth, or serial:PORT[@BAUD]"
_FORCE_EXCLUDE = "pass over named files as if found in a folder"


class CannotRun(Exception):
    """The job could not be done, for the reason in the message."""


def prepare_for_analysis() -> None:
    # An analysis makes many small objects that all stay alive.
    gc.set_threshold(100_000, 50, 100)
    sys.setrecursionlimit(10_000)
    # Python 3.11 alone has this hook, which it does not need. It makes `Role.IF` five times as slow.
    with suppress(AttributeError):
        delattr(enum.EnumType, "__getattr__")


def _seconds(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a number of seconds")
    return float(text)


def _options(default: object) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(add_help=False, argument_default=default)
    options.add_argument("--dialect", choices=sorted(DIALECTS), help="the Forth system (default: gforth)")
    options.add_argument("--cell-bits", type=int, choices=[16, 32, 64], help="the size of a cell")
    options.add_argument("--float-stack", choices=["separate", "unified"], help="where floats are kept")
    options.add_argument("-I", dest="include", action="append", metavar="DIR", help="a folder for includes")
    return options


def _parser() -> argparse.ArgumentParser:
    about = "A stack-effect checker for Forth. With no command, serves LSP on stdin and stdout."
    parser = argparse.ArgumentParser(prog="forth-lsp", description=about, parents=[_options(None)])
    parser.add_argument("--version", action="version", version=f"forth-lsp {__version__}")
    parser.add_argument("--stdio", action="store_true", help="serve LSP, as with no command")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    shared = [_options(argparse.SUPPRESS)]
    for name, job, formats in (
        ("check", "report faults", ["text", "json", "github", "sarif"]),
        ("effects", "show the stack effect of each definition", ["text", "json"]),
        ("test", "run T{ ... -> ... }T tests", ["text", "json", "junit"]),
    ):
        command = commands.add_parser(name, help=job, description=job, parents=shared)
        command.add_argument("paths", nargs="*", metavar="PATH", help="files or folders")
        command.add_argument("--format", choices=formats, default="text")
        command.add_argument("--force-exclude", action="store_true", help=_FORCE_EXCLUDE)
        if name == "test":
            about = "the longest that a word may run (default: 120, or 30 on another Forth; 0 for no limit)"
            command.add_argument("--timeout", type=_seconds, metavar="SECONDS", help=about)
            where = command.add_mutually_exclusive_group()
            where.add_argument("--on", metavar="SYSTEM", help=f"run them on another Forth: {_SYSTEM}")
            where.add_argument("--compare", metavar="SYSTEM", help="run them on both, and show what differs")
            command.add_argument("--coverage", metavar="FILE", help="also write what the tests ran, as LCOV")
            command.add_argument("--require-tests", action="store_true", help="fail when no test is found")
    fmt = commands.add_parser("fmt", help="lay files out in place", parents=shared)
    fmt.add_argument("paths", nargs="+", metavar="PATH", help="files or folders; - goes from stdin to stdout")
    fmt.add_argument("--check", action="store_true", help="only name the files that would change")
    fmt.add_argument("--force-exclude", action="store_true", help=_FORCE_EXCLUDE)
    run = commands.add_parser("run", help="load files and run code, or give a prompt", parents=shared)
    run.add_argument("files", nargs="*", metavar="FILE")
    run.add_argument("-e", dest="code", action="append", default=[], help="Forth to run after the files")
    link = argparse.ArgumentParser(add_help=False)
    link.add_argument("--on", required=True, metavar="SYSTEM", help=_SYSTEM)
    about = "the longest that a line may take (default: 30; 0 for no limit)"
    link.add_argument("--timeout", type=_seconds, metavar="SECONDS", help=about)
    send = commands.add_parser(
        "send", help="load files into another Forth or a board", parents=[*shared, link]
    )
    send.add_argument("paths", nargs="+", metavar="FILE", help="files, in any order; - is stdin")
    send.add_argument("--force", action="store_true", help="send them even if the checker finds faults")
    send.set_defaults(force_exclude=False)
    about = "tell the checker which words another Forth or a board has"
    words = commands.add_parser("words", help=about, parents=[*shared, link])
    words.add_argument(
        "--output", metavar="FILE", help="the word file (default: system-words.txt); - is stdout"
    )
    commands.add_parser("debug", help="serve the Debug Adapter Protocol on stdin and stdout", parents=shared)
    explain = commands.add_parser("explain", help="say what a diagnostic means")
    explain.add_argument("code", nargs="?", metavar="CODE", help="with none, list them all")
    explain.add_argument("--markdown", action="store_true", help="write them all as a page of the manual")
    return parser


def main() -> int:
    words, program = sys.argv[1:], []
    parser = _parser()
    if "--" in words:
        before, after = words[: words.index("--")], words[words.index("--") + 1 :]
        if "run" in before and parser.parse_known_args(before)[0].command == "run":
            words, program = before, after
    arguments, rest = parser.parse_known_args(words)
    # argparse stops gathering names at the first option.
    names = "files" if arguments.command == "run" else "paths"
    if rest and (not hasattr(arguments, names) or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        getattr(arguments, names).extend(rest)
    arguments.program = program
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if os.environ.get("FORTH_LSP_DEBUG"):
        importlib.import_module("logging").basicConfig()
    prepare_for_analysis()
    try:
        status: int = importlib.import_module(f"forth_lsp.commands.{arguments.command or 'serve'}").main(
            arguments
        )
        sys.stdout.flush()
    except CannotRun as error:
        print(f"forth-lsp: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("FORTH_LSP_DEBUG"):
            raise
        print(f"forth-lsp: internal error: {error!r}; FORTH_LSP_DEBUG=1 shows where", file=sys.stderr)
        return 2
    return status
