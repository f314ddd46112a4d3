"""Runs a checker over a project and its mutants, and saves what it said."""

import json
import random
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.accuracy.sources import Definition, Span, definitions, read

Row = dict[str, Any]
MUTANTS_A_ROUND = 20
"""So that no project outweighs the others."""


class CannotMeasure(Exception):
    """For the reason in the message."""


class Mutant(NamedTuple):
    definition: Definition
    deleted: str
    caught: bool


@dataclass
class Run:
    """What one checker said of one project."""

    project: str
    definitions: list[Definition]
    diagnostics: list[Row]
    """Rows of `check`, each with the `text` that it marks."""
    effects: list[Row]
    mutants: list[Mutant] = field(default_factory=list)

    @property
    def alarms(self) -> list[Row]:
        return _alarms(self.diagnostics)

    @property
    def flagged(self) -> list[Definition]:
        return _marked(self.definitions, self.alarms)

    @property
    def not_inferred(self) -> dict[Definition, Row | None]:
        """Each with its row of `effects`, if the checker saw it at all."""
        rows = {(row["path"], row["line"]): row for row in reversed(self.effects)}
        inferred = {(row["path"], row["line"]) for row in self.effects if row["basis"] == "inferred"}
        return {
            one: rows.get((one.path, one.line))
            for one in self.definitions
            if (one.path, one.line) not in inferred
        }


def measure(command: str, project: str, rounds: int, mutation: str) -> Run:
    """`project` is FOLDER or FOLDER:DIALECT. The checker sees a copy, and so nothing around the folder."""
    folder, _, dialect = (project, "", "") if Path(project).is_dir() else project.rpartition(":")
    if not folder or not Path(folder).is_dir():
        raise CannotMeasure(f"{folder or project} is not a folder")
    source = Path(folder).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch).resolve() / source.name
        shutil.copytree(source, root, symlinks=True, ignore=shutil.ignore_patterns(".git"))
        checker = _Checker(command, root, dialect)
        places = definitions(root, mutation)
        run = Run(source.name, list(places), _with_text(checker.rows("check"), root), checker.rows("effects"))
        for one in run.flagged:
            del places[one]
        run.mutants += _mutants(checker, places, rounds)
        return run


def save(runs: list[Run], path: Path) -> None:
    path.write_text(json.dumps([asdict(run) for run in runs]), encoding="utf-8")


def load(path: Path) -> list[Run]:
    try:
        runs = [Run(**saved) for saved in json.loads(path.read_text(encoding="utf-8"))]
        for run in runs:
            run.definitions = [Definition(*one) for one in run.definitions]
            run.mutants = [Mutant(Definition(*one), deleted, caught) for one, deleted, caught in run.mutants]
    except (ValueError, TypeError) as error:
        raise CannotMeasure(f"{path} is not a run that `score --save` wrote") from error
    return runs


class _Checker(NamedTuple):
    command: str
    root: Path
    dialect: str

    def rows(self, verb: str) -> list[Row]:
        name, *words = shlex.split(self.command) or [""]
        program = shutil.which(name)
        if not program:
            raise CannotMeasure(f"`{name}` is neither a command nor a saved run")
        words += [verb, "--format", "json", *(["--dialect", self.dialect] if self.dialect else []), "."]
        done = subprocess.run(
            [Path(program).absolute(), *words], cwd=self.root, stdin=subprocess.DEVNULL, capture_output=True
        )
        try:
            return [{**row, "path": Path(row["path"]).as_posix()} for row in json.loads(done.stdout)]
        except ValueError:
            said = done.stderr.decode(errors="replace").strip()[-300:]
            raise CannotMeasure(f"`{verb}` of {self.root.name} gave no JSON: {said}") from None


def _mutants(checker: _Checker, places: dict[Definition, list[Span]], rounds: int) -> Iterator[Mutant]:
    chance = random.Random(1)
    waiting = [one for one, spans in places.items() if spans]
    chance.shuffle(waiting)
    for _ in range(rounds if waiting else 0):
        # One in a file, so that none hides another.
        chosen = list({one.path: one for one in waiting}.values())[:MUTANTS_A_ROUND]
        originals = {one: read(checker.root / one.path) for one in chosen}
        deleted = {}
        for one, text in originals.items():
            start, end = chance.choice(places[one])
            deleted[one] = text[start:end]
            _replace(checker.root / one.path, text[:start] + " " * (end - start) + text[end:])
        caught = _marked(chosen, _alarms(checker.rows("check")))
        yield from (Mutant(one, deleted[one], one in caught) for one in chosen)
        for one, text in originals.items():
            _replace(checker.root / one.path, text)
        if not (waiting := [one for one in waiting if one not in originals]):
            return


def _replace(path: Path, text: str) -> None:
    path.unlink()  # A link may lead out of the copy, to the original.
    path.write_bytes(text.encode("latin-1"))


def _alarms(diagnostics: list[Row]) -> list[Row]:
    return [row for row in diagnostics if row["severity"] in ("error", "warning")]


def _marked(among: Iterable[Definition], alarms: list[Row]) -> list[Definition]:
    lines = {(row["path"], row["line"]) for row in alarms}
    return [one for one in among if any((one.path, n) in lines for n in range(one.line, one.last_line + 1))]


def _with_text(diagnostics: list[Row], root: Path) -> list[Row]:
    files = {path: root / path for path in {row["path"] for row in diagnostics}}
    lines = {path: file.read_bytes().splitlines() for path, file in files.items() if file.is_file()}
    for row in diagnostics:
        line = b"".join(lines.get(row["path"], [])[row["line"] - 1 : row["line"]]).decode(errors="replace")
        end = row["end_column"] - 1 if row["end_line"] == row["line"] else None
        row["text"] = line[row["column"] - 1 : end]
    return diagnostics
