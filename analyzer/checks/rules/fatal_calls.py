"""A word such as `?error` does not return when it is given a true flag, so nothing after that counts."""

from analyzer.checks.rule import Excuse
from analyzer.inference.findings import DepthFinding, Finding
from analyzer.inference.judge import judge
from analyzer.inference.routine import Colon, Routine
from analyzer.inference.specialising import never_returns
from analyzer.language.syntax.tokens import Token


def _sound_without_them(finding: Finding, routine: Routine) -> bool:
    solution, fatal = finding.solution, dict[Token, bool]()
    for token, _, items in solution.machine.calls:
        body = token.word.routine.body if isinstance(token.word, Colon) and token.word.routine else None
        values = tuple(item.value for item in items)
        given = any(isinstance(value, int) for value in values)
        ends = bool(body and given and never_returns(body, solution.target, values))
        fatal[token] = fatal.get(token, True) and ends
    aborting = frozenset(token for token, always in fatal.items() if always)
    assumptions = solution.assumptions._replace(aborting=aborting)
    return bool(aborting) and judge(solution.assuming(assumptions)).balanced


_STOP = ": ?stop ( flag -- ) if bye then ;\n"
FATAL_CALLS = Excuse(
    name="fatal-calls",
    of=DepthFinding,
    applies=_sound_without_them,
    excuses=[_STOP + ": digit key? if key else true ?stop then ;"],
    keeps=[_STOP + ": digit key? if key else false ?stop then ;"],
)
