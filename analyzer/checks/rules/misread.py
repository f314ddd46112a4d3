"""Bodies whose steps, as we have them, may not be what runs."""

from analyzer.checks.rule import Excuse
from analyzer.checks.rules.return_stack_idioms import lacks_unloop
from analyzer.inference.findings import Finding, LeakingLoop, TakesTooMuch, UnevenPaths, WrongComment
from analyzer.inference.routine import Routine
from analyzer.language.facts import Cause
from analyzer.language.syntax.tokens import Op

# It is built from the system's internals, and is read as the standard word.
SUPPLIES_STANDARD_WORD = Excuse(
    name="supplies-a-standard-word",
    of=Finding,
    applies=lambda finding, routine: routine.stands_for_builtin,
    excuses=[": if here 0 , i ; immediate"],
    keeps=[": when here 0 , i ; immediate"],
)


def _may_be_misread(finding: Finding, routine: Routine) -> bool:
    """A word that is not defined may parse the next name, but it changes no arm or loop that it is not in."""
    if not routine.opaque:
        return False
    causes = {op.value.cause for op in routine.ops if op.op == Op.UNKNOWN}
    local = isinstance(finding, LeakingLoop | UnevenPaths | TakesTooMuch | WrongComment)
    return not (local or lacks_unloop(finding, routine)) or causes != {Cause.UNDEFINED_WORD}


COMPILES_UNSEEN = Excuse(
    name="compiles-unseen",
    of=Finding,
    applies=_may_be_misread,
    excuses=[": a ( n -- ) drop drop [ $90 c, ] ;"],
    keeps=[": a ( n -- ) drop drop ;"],
)
