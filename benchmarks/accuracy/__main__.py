"""Scores and diffs the checker over folders of Forth. docs/figures.md says what the figures mean.

A PROJECT is FOLDER, or FOLDER:DIALECT; @FILE stands for the projects that a file lists, one a line.
A CHECKER is a command such as .venv/bin/forth-lsp, or a .json file that `score --save` wrote.
"""

import argparse
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.accuracy import reports
from benchmarks.accuracy.runs import CannotMeasure, Run, load, measure, save
from benchmarks.accuracy.sources import MUTATIONS

OURS = shlex.quote(str(Path(sys.executable).with_name("forth-lsp")))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.accuracy",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        fromfile_prefix_chars="@",
    )
    jobs = parser.add_subparsers(dest="job", required=True)
    score = jobs.add_parser("score", help="the shares inferred, flagged and caught")
    score.add_argument("--checker", default=OURS, help="default: this checkout's")
    score.add_argument("--rounds", type=int, default=3, help="of mutants; each costs one check (default: 3)")
    score.add_argument("--mutants", choices=MUTATIONS, default="depth", help="which words to delete")
    score.add_argument("--causes", type=int, default=0, metavar="N", help="rank the N commonest causes")
    score.add_argument("--save", type=Path, metavar="FILE.json", help="keep the run, to diff or rank later")
    diff = jobs.add_parser("diff", help="the diagnostics and effects on which two checkers differ")
    diff.add_argument("before", metavar="CHECKER")
    diff.add_argument("after", metavar="CHECKER")
    diff.set_defaults(rounds=0, mutants="depth")
    for job in (score, diff):
        job.add_argument("projects", nargs="*", metavar="PROJECT")
    return parser


def _runs(checker: str, arguments: argparse.Namespace) -> Iterator[Run]:
    if checker.endswith(".json"):
        return iter(load(Path(checker)))
    if not (projects := list(filter(None, arguments.projects))):
        raise CannotMeasure("name at least one folder of Forth")
    return (measure(checker, project, arguments.rounds, arguments.mutants) for project in projects)


def _score(arguments: argparse.Namespace) -> Iterator[str]:
    runs = []
    for run in _runs(arguments.checker, arguments):
        runs.append(run)
        yield reports.figures(run.project, [run])
    if arguments.save:
        save(runs, arguments.save)
    yield reports.figures("all", runs)
    if arguments.causes:
        yield from reports.causes(runs, arguments.causes)


def _diff(arguments: argparse.Namespace) -> Iterator[str]:
    earlier = list(_runs(arguments.before, arguments))
    before, after = [], []
    for run in _runs(arguments.after, arguments):
        if match := next((one for one in earlier if one.project == run.project), None):
            earlier.remove(match)
            before.append(match)
            after.append(run)
            yield from reports.differences(match, run)
        else:
            yield f"{run.project} is not in the first run"
    yield reports.figures("before", before)
    yield reports.figures("after", after)


def main(words: list[str] | None = None) -> None:
    parser = _parser()
    arguments = parser.parse_args(words)
    try:
        for line in (_score if arguments.job == "score" else _diff)(arguments):
            print(line, flush=True)
    except (CannotMeasure, OSError) as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
