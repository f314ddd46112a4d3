"""Coverage as LCOV, and as a short table."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from runtime.covered import CoveredFile

_MOST_LISTED = 20
_KINDS = ("lines", "words", "definitions", "branches")


def as_lcov(files: Mapping[str, CoveredFile]) -> str:
    return "".join(f"{line}\n" for path in sorted(files) for line in _record(path, files[path]))


def _record(path: str, file: CoveredFile) -> Iterator[str]:
    yield from ("TN:", f"SF:{path}")
    uses = Counter(span.text for span in file.definitions)
    # A name ends at a comma, and must be the only one of its file.
    names = {
        span: span.text.replace(",", "%2C") + f"@{span.line + 1}:{span.column + 1}" * (uses[span.text] > 1)
        for span in sorted(file.definitions)
    }
    yield from (f"FN:{span.line + 1},{name}" for span, name in names.items())
    yield from (f"FNDA:{file.definitions[span]},{name}" for span, name in names.items())
    yield from _totals("FN", file.definitions.values())
    blocks: Counter[int] = Counter()
    for branch in sorted(one for one in file.branches if not one.jumps):
        counts, line = (file.branches[branch], file.branches[branch._replace(jumps=True)]), branch.span.line
        yield from (
            f"BRDA:{line + 1},{blocks[line]},{way},{count if any(counts) else '-'}"
            for way, count in enumerate(counts)
        )
        blocks[line] += 1
    yield from _totals("BR", file.branches.values())
    lines = file.lines()
    yield from (f"DA:{line + 1},{count}" for line, count in lines.items())
    yield from _totals("L", lines.values())
    yield "end_of_record"


def _totals(kind: str, counts: Collection[int]) -> tuple[str, str]:
    return f"{kind}F:{len(counts)}", f"{kind}H:{sum(map(bool, counts))}"


def summary(files: Mapping[str, CoveredFile]) -> list[str]:
    """The files in which the most words never ran, and the total."""
    counts = {
        name: [[*one.values()] for one in (file.lines(), file.words, file.definitions, file.branches)]
        for name, file in files.items()
    }
    wanting = sorted(
        (name for name in counts if 0 in counts[name][1]), key=lambda name: -counts[name][1].count(0)
    )
    total = [[count for one in counts.values() for count in one[place]] for place in range(len(_KINDS))]
    rows = [
        ["coverage", *_KINDS],
        *([name, *map(_share, counts[name])] for name in sorted(wanting[:_MOST_LISTED])),
    ]
    rows.append([f"all {len(files)} files" if len(files) != 1 else "in all", *map(_share, total)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]


def _share(counts: list[int]) -> str:
    ran = sum(map(bool, counts))
    return f"{ran}/{len(counts)} {100 * ran // len(counts):3}%" if counts else "-"
