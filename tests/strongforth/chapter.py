"""Holds the dialect to the chapter of StrongForth's manual on floating-point numbers.

Usage: python -m tests.strongforth.chapter PATH-OF-THE-CHAPTER
"""

import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from analyzer.strongforth.words import builtins
from runtime.errors import Throw
from tests.strongforth.support import Session, checked

MISPRINT = "ELSE ELSE"
WORDS = [word for newest in builtins().values() for word in newest.family()]
HARDWARE = {word.name for word in WORDS if "hardware" in word.tags}
INTERNALS = {word.name for word in WORDS if "internal" in word.tags}

REALS = ["0.3E0", "-0.72E0", "0.015E0"]
PRINTABLE = ["0E0", "1E0", "-2.5E0", "0.00421E0", "98765.4321E0", "7E20", "-3.25E-9", "1E0 0E0 /", "1000E0"]
TEXTS = ["", "1", "-2.5", ".25d2", "7-2", "+3.E+1", "4E", "1.5E-3", "2e2", "E5", ".", "1x", "1E2x", "-", "9+"]
MARKERS = ["d-3", "e+", "D7", "E-", "F1"]
# For each definition: calls of it, each with what prints the results.
PROBES = {
    **{
        name: [f"{x} {name} ." for x in REALS]
        for name in ("EXP", "TAN", "SINH", "COSH", "TANH", "ATAN", "ASIN", "ACOS", "ATANH", "ASINH")
    },
    "ACOSH": ["1.5E0 ACOSH .", "20E0 ACOSH ."],
    "~": [
        f"1E0 {b} {c} ~ ." for b in ("1E0", "1.05E0", "3E0") for c in ("0E0", "0.1E0", "-0.1E0", "-0.001E0")
    ],
    "NULL": ["NULL FLOAT .S .", "NULL SIGNED-DOUBLE .S .", "NULL FLAG .S ."],
    "FLOATS": ["3 FLOATS .", "-2 FLOATS ."],
    "?NEGATE": ["2E0 -1 ?NEGATE .", "2E0 +0 ?NEGATE ."],
    "NOT-DECIMAL?": ["NOT-DECIMAL? .", "HEX NOT-DECIMAL? DECIMAL ."],
    "?DECIMAL": ["?DECIMAL", "HEX ?DECIMAL"],
    **{name: [f'" {text}" {name} DUP . [IF] . [THEN]' for text in TEXTS] for name in (">FLOAT", ">FLOAT'")},
    **{name: [f"1.25E0 {n} {name} S." for n in ("+0", "+7", "-12")] for name in ("*10^N", "/10^N")},
    **{
        name: [f'" {text}" {name} . TYPE' for text in TEXTS + MARKERS]
        for name in (">PERIOD", ">SIGN", ">E-CHAR", ">MARKER", ">MARKER'")
    },
    **{
        name: [f'3E0 " {text}" {name} . TYPE SPACE .' for text in TEXTS]
        for name in (">DIGITS", ">SIGNIFICAND", ">SIGNIFICAND'")
    },
    ">CHAR": [f'" {text}" CHAR 1 >CHAR . TYPE' for text in TEXTS],
    ">EXP": [f'" 12x" {sign} >EXP . . TYPE' for sign in ("-1", "+0", "+1")],
    "REP-VALID": [f"PAD 7 {x} REP-VALID . PAD 7 TYPE" for x in REALS],
    "REP-INVALID": [f"PAD 9 {bits} REP-INVALID PAD 9 TYPE" for bits in (0, 0x100, 0x500, 0x4400, 0x4100)],
    "REPRESENT": [f"{x} PAD 9 REPRESENT . . . PAD 9 TYPE" for x in PRINTABLE],
    **{name: [f"12 SET-PRECISION {x} {name}" for x in PRINTABLE] for name in (".", "S.", "E.")},
    "(SE.)": ["8 SET-PRECISION 54321E0 +2 (SE.)"],
    "SET-PRECISION": ["5 SET-PRECISION PRECISION .", "40 SET-PRECISION PRECISION ."],
    "PERIOD": ["PERIOD"],
    "ZERO": ["ZERO"],
    "ZEROS": ["3 ZEROS", "-1 ZEROS"],
    "-TRAILINGZEROS": [f'" {text}" -TRAILINGZEROS TYPE' for text in ("10200", "000", "7")],
    ".SIGN": ["TRUE .SIGN", "FALSE .SIGN"],
    ".SIGN+": ["TRUE .SIGN+", "FALSE .SIGN+"],
    ".EXPONENT": ["+7 .EXPONENT", "-45 .EXPONENT", "+2000 .EXPONENT"],
}
# These have no built-in twin, so the same result is reached another way.
EQUIVALENTS = {
    "+": ("0.5E0 3000000000. + .", "0.5E0 3000000000. D>F + ."),
    "FOO": ("+2. 0.5E0 FOO .", "16.5E0 . CHAR % DUP . ."),
}


class Exchange(NamedTuple):
    typed: str
    printed: str


class Listing(NamedTuple):
    name: str
    text: str

    @property
    def uses(self) -> list[str]:
        return self.text.split()[2:]

    @property
    def is_internal(self) -> bool:
        return any(name in INTERNALS or name.endswith(")CAST") for name in self.uses)


def transcripts(chapter: str) -> Iterator[list[Exchange]]:
    for paragraph in re.split(r"\n\s*\n", chapter):
        pairs = re.findall(r"(?s)(: .*?;|[^\n]+)\n(.*?) OK(?:\n|$)", paragraph)
        if pairs and paragraph.endswith(" OK"):
            yield [Exchange(*pair) for pair in pairs]


def listings(chapter: str) -> Iterator[Listing]:
    for match in re.finditer(r"(?ms)^(?:: (\S+)|:NONAME) \(.*? ;(?: IMMEDIATE| IS (\S+))?$", chapter):
        yield Listing(match[1] or match[2], match[0])


def declarations(chapter: str) -> list[str]:
    return re.findall(
        r"(?m)^(?:(?:' \S+ +|\(.*\)' \S+\n)ALIAS .*|DT \S+ PROCREATES .*|\d+ VALUE .*)$", chapter
    )


def in_order_of_use(wanted: list[Listing]) -> list[Listing]:
    """The chapter explains some words before those that they use."""
    ordered: list[Listing] = []
    seen: set[Listing] = set()

    def add(listing: Listing) -> None:
        if listing not in seen:
            seen.add(listing)
            # Printing a character is not a use of the `.` for floats.
            for other in (one for one in wanted if one.name in listing.uses and one.name != "."):
                add(other)
            ordered.append(listing)

    for listing in wanted:
        add(listing)
    return ordered


def outcome(session: Session, code: str) -> str:
    try:
        return session.printed(code)
    except Throw as error:
        return f"throws {error.code}"


def agree(ours: str, theirs: str, name: str) -> bool:
    """Text must be the same. A function's value may differ in its last digits, by the route taken."""
    if ours == theirs or name in (".", "S.", "E.", "(SE.)", "REPRESENT"):
        return ours == theirs
    pairs = list(zip(ours.split(), theirs.split(), strict=False))
    return len(pairs) == len(ours.split()) == len(theirs.split()) and all(
        a == b or ("." in a and "." in b and math.isclose(float(a), float(b), rel_tol=1e-13))
        for a, b in pairs
    )


def check_transcripts(chapter: str) -> Iterator[str]:
    count = left_out = 0
    for transcript in transcripts(chapter):
        session, unrunnable = Session(), {*HARDWARE, "HERE"}
        for typed, printed in transcript:
            names = typed.split()
            if unrunnable.intersection(names) and names[0] != ":":
                left_out += 1
                continue
            unrunnable |= {names[1]} if unrunnable.intersection(names) else set()
            count += 1
            if (ours := outcome(session, typed)) != printed:
                yield f"`{typed}` prints {ours!r}, not {printed!r}"
    print(f"transcripts: {count} inputs run; {left_out} that show the hardware or an address left out")
    if not count:
        yield "no transcript was found"


def faults_of(text: str) -> list[str]:
    return [one.message for one in checked(text).diagnostics if one.code != "not-run"]


def check_definitions(chapter: str) -> Iterator[str]:
    everything, declared = list(listings(chapter)), declarations(chapter)
    plain = in_order_of_use([one for one in everything if not one.is_internal])
    internal = [one for one in everything if one.is_internal]
    program = "\n".join([*declared, *(one.text for one in plain)]) + "\n"
    yield from faults_of(program)
    analysis = checked(program)
    proved = {one.word.name for one in analysis.definitions if one.basis == "inferred"}
    yield from (f"`{one.name}` was not type-checked" for one in plain if one.name not in proved)
    print(f"type-checked: {len(plain)} definitions and {len(declared)} declarations")
    print(f"using the compiler's internals: {' '.join(one.name for one in internal)}")
    for one in internal:
        faults = faults_of(one.text)
        if MISPRINT in one.text and faults:
            print(f"misprint in {one.name}: {faults[0]}")
        elif MISPRINT in one.text or faults:
            yield f"`{one.name}`: {faults or 'its misprint was not reported'}"
    yield from check_runs(program, plain)


def check_runs(program: str, plain: list[Listing]) -> Iterator[str]:
    calls = [(name, probe, probe) for name, probes in PROBES.items() for probe in probes]
    calls += [(name, *pair) for name, pair in EQUIVALENTS.items()]
    theirs = Session()
    theirs.printed(program)
    for name, probe, equivalent in calls:
        results = outcome(Session(), equivalent), outcome(theirs, probe)
        theirs.forth.interpreter.recover()
        theirs.printed("DECIMAL 16 SET-PRECISION")
        if not agree(*results, name) or results[0] in ("throws -12", "throws -13"):
            yield f"`{probe}` prints {results[1]!r} by the chapter's `{name}`, but {results[0]!r} by ours"
    # Only a definition whose own overload is reached from a probe has been run.
    analysis = checked(program + "".join(f": PROBE ;\n{probe} DECIMAL\n" for _, probe, _ in calls))
    uses = [(token.start + shift, token) for form, shift in analysis.forms() for token in form.tokens]
    reached = {token.word for start, token in uses if start >= len(program)}
    for one in reversed(analysis.definitions):
        if one.word in reached:
            reached |= {token.word for start, token in uses if one.name_end < start < one.end}
    run = {word.name for word in reached if word and word.path}
    hardware = [one.name for one in plain if HARDWARE.intersection(one.uses)]
    yield from (f"`{one.name}` was not run" for one in plain if one.name not in {*run, *hardware})
    print(
        f"run: {len(plain) - len(hardware)} definitions in {len(calls)} calls; not run: {' '.join(hardware)}"
    )


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or not Path(arguments[0]).is_file():
        print(__doc__, file=sys.stderr)
        return 2
    chapter = Path(arguments[0]).read_text(encoding="utf-8")
    failures = [*check_transcripts(chapter), *check_definitions(chapter)]
    print(*(f"FAILED: {one}" for one in failures), f"{len(failures)} failed", sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
