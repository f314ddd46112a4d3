"""What runs add up to: figures, causes and differences, as lines of text."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from benchmarks.accuracy.runs import Row, Run

_QUOTED = re.compile(r"`(\S+?)`(?=[\s,;:.]|$)")
_UNKNOWN_NAME_CODES = ("undefined-word", "unknown-words")


def figures(title: str, runs: list[Run]) -> str:
    total = sum(len(run.definitions) for run in runs)
    inferred = total - sum(len(run.not_inferred) for run in runs)
    flagged = sum(len(run.flagged) for run in runs)
    mutants = [mutant for run in runs for mutant in run.mutants]
    caught = sum(mutant.caught for mutant in mutants)
    return (
        f"{title}: {total} definitions, inferred {inferred / (total or 1):.1%}, "
        f"flagged {flagged / (total or 1):.1%} ({sum(len(run.alarms) for run in runs)} alarms), "
        + (f"mutants caught {caught / len(mutants):.1%} of {len(mutants)}" if mutants else "no mutants")
    )


def causes(runs: list[Run], most: int) -> Iterator[str]:
    """What keeps definitions from being inferred, and what the alarms are about, commonest first."""
    reasons, blamed, alarms, unknown, missed = [], [], [], [], []
    for run in runs:
        not_inferred = run.not_inferred
        for one, row in not_inferred.items():
            place = f"{run.project}/{one.path}:{one.line}"
            reason = row.get("reason", row["basis"]) if row else "it is not seen as a definition"
            reasons.append((_QUOTED.sub("X", reason), place))
            if _QUOTED.search(reason):
                blamed.append((reason, place))
        for row in run.alarms:
            alarms.append((row["code"], _place(run, row)))
            if row["code"] in _UNKNOWN_NAME_CODES:
                unknown.append((row["text"].lower(), _place(run, row)))
        for one, deleted, caught in run.mutants:
            if not caught:
                body = "is not inferred" if one in not_inferred else "is inferred"
                missed.append((f"`{deleted}` in a body that {body}", f"{run.project}/{one.path}:{one.line}"))
    yield from _ranking("why definitions are not inferred", reasons, most)
    yield from _ranking("the same, by the word that is the cause", blamed, most)
    yield from _ranking("alarms", alarms, most)
    yield from _ranking("names reported as unknown", unknown, most)
    yield from _ranking("mutants that were missed", missed, most)


def differences(before: Run, after: Run) -> Iterator[str]:
    """The diagnostics and effects that only one run has. Other wording alone is no difference."""
    yield from _changed(before, after, lambda run: run.diagnostics, ("severity", "code"), _diagnostic)
    counts = ("name", "basis", "cells_in", "cells_out", "floats_in", "floats_out")
    yield from _changed(before, after, lambda run: run.effects, counts, _effect)


def _changed(
    before: Run,
    after: Run,
    rows_of: Callable[[Run], list[Row]],
    fields: tuple[str, ...],
    shown: Callable[[Row], str],
) -> Iterator[str]:
    def key(row: Row) -> tuple[object, ...]:
        return tuple(row[name] for name in ("path", "line", *fields))

    changes = []
    for sign, run, other in (("-", before, after), ("+", after, before)):
        unmatched = Counter(map(key, rows_of(other)))
        for row in rows_of(run):
            unmatched[key(row)] -= 1
            if unmatched[key(row)] < 0:
                changes.append((row, f"{sign} {_place(run, row)}: {shown(row)}"))
    return (line for _, line in sorted(changes, key=lambda change: (change[0]["path"], change[0]["line"])))


def _diagnostic(row: Row) -> str:
    return f"{row['severity']}[{row['code']}]: {row['message']}"


def _effect(row: Row) -> str:
    return f"{row['name']} {row['effect']} {row['basis']}" + (f": {row['reason']}" if "reason" in row else "")


def _place(run: Run, row: Row) -> str:
    return f"{run.project}/{row['path']}:{row['line']}"


def _ranking(title: str, found: Iterable[tuple[str, str]], most: int) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for cause, place in found:
        places.setdefault(cause, []).append(place)
    if places:
        yield f"\n{title} ({sum(map(len, places.values()))}):"
    for cause in sorted(places, key=lambda cause: -len(places[cause]))[:most]:
        yield f"{len(places[cause]):7}  {cause}  [{places[cause][0]}]"
