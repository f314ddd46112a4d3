"""`forth-lsp send`."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout

from analyzer.inference.display import plural
from analyzer.language.text import Lines
from forth_lsp import linking
from forth_lsp.cli import CannotRun
from forth_lsp.commands.inputs import Inputs
from forth_lsp.commands.link_options import choose_dialect, connected, status_after
from forth_lsp.formats import text
from runtime.link.loader import Place
from runtime.link.sending import Parcel, Stopped, send


def main(arguments: Namespace) -> int:
    choose_dialect(arguments, arguments.on)
    inputs = Inputs(arguments)
    if inputs.incomplete or not inputs.paths:
        raise CannotRun(
            "nothing was sent" + ("" if inputs.incomplete else ": there are no Forth files there")
        )
    parcels = linking.in_load_order(
        [linking.parcel(inputs.workspace.folder_of(one), one) for one in inputs.paths]
    )
    if not arguments.force and (faults := _report_faults(inputs, parcels)):
        print(
            f"forth-lsp: nothing was sent, for {plural(faults, 'fault')}; --force sends it anyway",
            file=sys.stderr,
        )
        return 1
    started, files, last_output = time.monotonic(), dict[str, None](), "\n"
    with connected(arguments, arguments.on, parcels[0].job.target) as carrier, _progress_bar() as show:

        def progress(place: Place, share: float) -> None:
            files[place.path] = None
            show(f"{inputs.shown(place.path)}:{place.line}", share)

        def hear(output: str) -> None:
            nonlocal last_output
            sys.stdout.write("\n".join(map(text.printable, (last_output := output).split("\n"))))

        stopped = send(carrier, parcels, hear, progress)
    if sys.stdout.isatty() and not last_output.endswith("\n"):
        print()
    sys.stdout.flush()
    if stopped:
        _report(inputs, stopped)
        return status_after(stopped.fault)
    names = ", ".join(map(inputs.shown, files)) if 0 < len(files) < 4 else plural(len(files), "file")
    print(f"sent {names} to {carrier.connection.name} in {time.monotonic() - started:.1f} s", file=sys.stderr)
    return 0


def _report_faults(inputs: Inputs, parcels: Sequence[Parcel]) -> int:
    found = {
        (analysis.path, one.start, one.code): text.diagnostic_lines(
            inputs.shown(analysis.path), analysis.lines, one
        )
        for parcel in parcels
        for analysis, one in linking.faults_in(inputs.workspace.folder_of(parcel.job.path), parcel)
    }
    text.write([line for lines in found.values() for line in lines])
    sys.stdout.flush()
    if any(code == "undefined-word" for _, _, code in found):
        print(
            "forth-lsp: if the system has these words, `forth-lsp words --on SYSTEM` tells the checker",
            file=sys.stderr,
        )
    return len(found)


def _report(inputs: Inputs, stopped: Stopped) -> None:
    path, line, column = stopped.place
    lines = Lines(inputs.workspace.folder_of(path).read(path) or "", path)
    source = text.clipped(lines.line(min(line, len(lines.starts)) - 1))[0]
    heading = [(f"{inputs.shown(path)}:{line}:{column}: ", "bold"), ("error", "bold red")]
    with redirect_stdout(sys.stderr):
        text.write(
            [[*heading, (f": {linking.explained(stopped)}", "")], [(f"  {line} | ", "blue"), (source, "")]]
        )


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None]]:
    if not sys.stderr.isatty():
        yield lambda label, share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("Sending", total=1)
        yield lambda label, share: bar.update(task, description=escape(label), completed=share)
