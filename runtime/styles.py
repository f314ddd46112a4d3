"""The ways in which people write tests, for the built-in Forth and for the link to another."""

import re
from collections.abc import Sequence

from runtime.display import stacks
from runtime.jobs import CheckWords, TestResult
from runtime.machine import Machine

OPENERS = {"t{": "}t", "{": "}", "<{": "}>"}
"""Each with its closer."""
HEADINGS = ("describe#{", "it#{")
ASSERTIONS = ("assert(", "assert0(", "assert1(", "assert2(", "assert3(")
COUNTER = re.compile(r"(?i)error|fail")
"""In the name of the variable in which a tester without `->` counts its errors."""
NO_COUNTER = "this tester has neither `->` nor a variable that counts its errors"
_MOST_QUOTED = 300
_MOST_PRINTED = 10_000
_TEST = re.compile(r"(?im)^[ \t]*t\{\s.*\}t|(?<!\S)<\{\s[^{}]*\s->\s[^{}]*\}>")
_COMMENT = re.compile(r"(?<!\S)(\\\s.*|\(\s[^)]*\))")


def seems_to_have_tests(text: str, checks: CheckWords) -> bool:
    return has_braces(text) or has_checks(text, checks)


def has_braces(text: str) -> bool:
    """From the text alone, so that it also holds under an `[if]` whose flag is known only by running."""
    return bool(_TEST.search(text))


def has_checks(text: str, checks: CheckWords) -> bool:
    """Whether it has an assertion, or calls a check word."""
    names = "|".join(map(re.escape, (*ASSERTIONS, *checks.words)))
    call = re.compile(rf"(?i)(?<!\S)(?<!: )(?<!postpone )({names})(?!\S)")
    return bool(call.search(text) and call.search(_COMMENT.sub("", text)))


def printed(output: str) -> str:
    """The end of what a test printed, as its row keeps it."""
    return "..." * (len(output) > _MOST_PRINTED) + output[-_MOST_PRINTED:]


def complaint(output: str) -> str:
    """The message for a test that has made its own check and failed."""
    return " ".join(output[-_MOST_QUOTED:].split()) or "the tester counted an error"


def has_failed(checks: CheckWords, output: str, counted: bool) -> bool:
    return counted or bool(checks.prints and checks.prints in output)


def status_of_throw(checks: CheckWords) -> str:
    """A check word with no other sign of failure fails by throwing."""
    return "error" if checks.prints or checks.counts else "failed"


def sides(forth: Machine, check: str, cells: Sequence[int], floats: Sequence[float]) -> tuple[str, str]:
    """What a check expected and what it got: the upper and the lower half of what it took."""
    if len(cells) + len(floats) == 1:
        return check.lstrip("?"), stacks(forth, cells, floats)
    middle, float_middle = len(cells) // 2, len(floats) // 2
    expected = stacks(forth, cells[middle:], floats[float_middle:])
    return expected, stacks(forth, cells[:middle], floats[:float_middle])


def asserted(site: TestResult, holds: bool) -> TestResult:
    if holds:
        return site._replace(status="passed", expected="true", actual="true")
    return site._replace(status="failed", expected="true", actual="0", message="the assertion is false")
