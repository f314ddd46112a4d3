"""Each pass of a loop leaves the stacks as deep as it found them."""

from analyzer.checks.findings import each_finding, label
from analyzer.checks.rule import Check, Excuse
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic
from analyzer.inference.display import more_or_fewer
from analyzer.inference.findings import LeakingLoop
from analyzer.inference.routine import Routine
from analyzer.inference.state import difference
from analyzer.language.syntax.tokens import Op

_SHORTEST_LIST = 6
_TRANSFERS = (",", "c,", "i !", "i c!", "i @", "i c@")
_STEPS = ("cell", "cells", "chars", "negate")


def _describe(finding: LeakingLoop) -> Diagnostic:
    leak, display = finding.leak, finding.solution.display
    change = difference(leak.before, leak.after)
    before, after = display.pair(leak.before, leak.after)
    if not change[2]:
        before, after = before._replace(returns=()), after._replace(returns=())
    message = f"each pass of the loop leaves {more_or_fewer(change)}: {before} becomes {after}"
    labels = (label(leak.opener, before),) if leak.opener else ()
    help = "if that is meant, say so with `...` or `i*x` in the stack comment"
    code = "return-stack" if change[2] else "loop-leak"
    return diagnostic(code, leak.closer.start, leak.closer.end, message, labels, "" if change[2] else help)


LOOP_LEAK = Check(
    name="loop-leak",
    codes=["loop-leak", "return-stack"],
    find=each_finding(LeakingLoop, _describe),
    fires=[": count-up ( n -- ) 0 ?do i dup . loop ;", ": a ( xt n -- ) >r execute r> 0 ?do i loop ;"],
    passes=[
        ": three ( -- a b c ) 3 0 do i loop ;",
        ": upto ( n -- ... ) 0 ?do i loop ;",
        ": print-all ( xt -- ) execute 0 ?do . loop ;",
    ],
)


def _taken_back(finding: LeakingLoop, routine: Routine) -> bool:
    """One loop may take back what another has left."""
    passes = (leak for growth in finding.solution.run.growth.values() for leak in growth)
    return len({difference(leak.before, leak.after) > (0, 0, 0) for leak in passes}) > 1


LOOPS_CANCEL = Excuse(
    name="loops-cancel",
    of=LeakingLoop,
    applies=_taken_back,
    excuses=[": reverse { n -- } n 0 ?do key loop n 0 ?do emit loop ;"],
    keeps=[": reverse { n -- } n 0 ?do key loop n 0 ?do key loop ;"],
)


def _only_drops(finding: LeakingLoop, routine: Routine) -> bool:
    """Such a loop can have no other purpose."""
    opener, closer = finding.leak[:2]
    inside = [op for op in routine.ops if (opener.start if opener else 0) < op.start < closer.start]
    return bool(inside) and all(op.word and op.word.primitive in ("drop", "2drop", "fdrop") for op in inside)


ONLY_DROPS = Excuse(
    name="loop-only-drops",
    of=LeakingLoop,
    applies=_only_drops,
    excuses=[": drops ( n -- ) 0 ?do drop loop ;"],
    keeps=[": dots ( n -- ) 0 ?do i . drop loop ;"],
)


def _only_transfers(finding: LeakingLoop, routine: Routine) -> bool:
    """A loop that only moves a row of items between the stack and memory, where no comment denies it."""
    opener, closer = finding.leak[:2]
    inside = (op for op in routine.ops if opener and opener.start < op.start < closer.start)
    names = [op.word.primitive for op in inside if op.word and op.op != Op.LITERAL]
    while names and names[-1] in _STEPS:
        names.pop()
    return not finding.solution.claim.comment and " ".join(names) in _TRANSFERS


ONLY_TRANSFERS = Excuse(
    name="loop-only-transfers",
    of=LeakingLoop,
    applies=_only_transfers,
    excuses=[": lay 0 ?do , loop ;", ": unpack cells bounds ?do i @ cell +loop ;"],
    keeps=[": lay ( n -- ) 0 ?do , loop ;", ": show cells bounds ?do i @ dup . cell +loop ;"],
)


def _works_through_a_list(finding: LeakingLoop, routine: Routine) -> bool:
    """The loop takes from a row of numbers that the definition has just laid out for it."""
    before, after = finding.leak[2:]
    literals = sum(item.value is not None for item in before.cells)
    return difference(before, after)[0] < 0 and literals >= _SHORTEST_LIST


ROW_OF_NUMBERS = Excuse(
    name="row-of-numbers",
    of=LeakingLoop,
    applies=_works_through_a_list,
    excuses=[": show ( -- ) 0 9 7 5 4 2 1 begin . key? until ;"],
    keeps=[": show ( -- ) 1 begin . key? until ;"],
)


def _compiles(finding: LeakingLoop, routine: Routine) -> bool:
    """What compiles or defines often keeps a row of things on the stack, and its comment is about others."""
    return finding.solution.claim.lenient and not _only_skips_text(finding, routine)


def _only_skips_text(finding: LeakingLoop, routine: Routine) -> bool:
    """A comment word such as `(*` is immediate, but compiles nothing, so its ( -- ) is about itself."""
    claim, words = finding.solution.claim, [op.word for op in routine.ops if op.word]
    comment = claim.comment.value if claim.comment else None
    empty = comment is not None and not any(one.inputs or any(one.outputs) for one in comment.diagrams)
    reads = any(word.parses for word in words) and all(word.native and not word.defines for word in words)
    return empty and reads and not claim.state_smart


WHILE_COMPILING = Excuse(
    name="loop-while-compiling",
    of=LeakingLoop,
    applies=_compiles,
    excuses=[": lay ( n -- ) 0 ?do , loop ; immediate"],
    keeps=[
        ": lay ( n -- ) 0 ?do , loop ;",
        ': (* ( -- ) begin parse-name 2dup s" *)" compare 0= until ; immediate',
    ],
)
