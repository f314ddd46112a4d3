"""Code that works on the return stack on purpose."""

import re
from itertools import pairwise

from analyzer.checks.rule import Excuse
from analyzer.checks.whole_program.agreement import changes
from analyzer.inference.findings import (
    Finding,
    LeakingLoop,
    LeavesReturnCell,
    ReturnStackFinding,
    TakesCallersCell,
)
from analyzer.inference.machine import PARKING
from analyzer.inference.routine import Routine
from analyzer.inference.state import difference
from analyzer.language.facts import Cause
from analyzer.language.syntax.tokens import Op
from analyzer.language.words.roles import Role
from analyzer.language.words.word import Word

_OF_RETURN_STACK = re.compile(r"(?i)>r$|^\d?r>|rdrop")


def _says_so(finding: Finding, routine: Routine) -> bool:
    comment = finding.solution.comment
    return (comment is not None and comment.returns) or any(_says_so_too(op.word) for op in routine.ops)


def _says_so_too(callee: Word | None) -> bool:
    if callee is None or callee.native or callee.comment is None or not callee.comment.returns:
        return False
    return callee.effect is None or not callee.trusted


STATED = Excuse(
    name="return-stack-in-comment",
    of=ReturnStackFinding,
    applies=_says_so,
    excuses=[": park ( n -- ) ( R: -- n ) >r 1 . ;"],
    keeps=[": park ( n -- ) >r 1 . ;"],
)


def _moves_pointer(finding: Finding, routine: Routine) -> bool:
    by_count = (Role.N_TO_R, Role.N_R_FROM)
    return any(op.op in by_count or (op.word and op.word.name in ("rp!", "lp@")) for op in routine.ops)


BY_POINTER = Excuse(
    name="return-stack-by-pointer",
    of=ReturnStackFinding,
    applies=_moves_pointer,
    excuses=[": try-it ( n -- ) rp@ swap >r rp! ;"],
    keeps=[": try-it ( n -- ) here swap >r drop ;"],
)


def _parks_by_loop(finding: Finding, routine: Routine) -> bool:
    """One loop fills the return stack, and a later one has an `r>` to empty it."""
    filling = [leak for leaks in finding.solution.run.growth.values() for leak in leaks[:1]]
    ends = [leak.closer.start for leak in filling if difference(leak.before, leak.after)[2] > 0]
    later = [op.op for op in routine.ops if ends and op.start > min(ends)]
    return Role.BEGIN in later and Role.R_FROM in later[later.index(Role.BEGIN) :]


PARKED_BY_LOOP = Excuse[Finding](
    name="parked-by-loop",
    of=(ReturnStackFinding, LeakingLoop),
    applies=_parks_by_loop,
    excuses=[": a ( -- ) 0 >r begin key dup while >r repeat drop begin r> ?dup while emit repeat ;"],
    keeps=[": a ( -- ) 0 >r begin key dup while >r repeat drop r> emit ;"],
)


def _calls_address(finding: LeavesReturnCell, routine: Routine) -> bool:
    """`>r ;` is an old way to call an address."""
    before = [op for op in routine.ops if finding.exit.arm and op.start < finding.exit.arm.start]
    return len(finding.exit.returns) == 1 and bool(before) and before[-1].op == Role.TO_R


CALLS_ADDRESS = Excuse(
    name="calls-an-address",
    of=LeavesReturnCell,
    applies=_calls_address,
    excuses=[": call ( addr -- ) >r ;"],
    keeps=[": call ( addr -- ) >r cr ;"],
)


def lacks_unloop(finding: Finding, routine: Routine) -> bool:
    """A name that is not defined may be the system's `unloop` only if it stands just before the exit."""
    if not isinstance(finding, LeavesReturnCell) or not all(item.is_loop for item in finding.exit.returns):
        return False
    causes = {one.reason.cause for one in finding.solution.machine.unfollowed}
    before = [op for op in routine.ops if finding.exit.arm and op.start < finding.exit.arm.start]
    unseen = [op.op for op in before if op.op != Op.LITERAL][-1:] == [Op.UNKNOWN]
    return causes.isdisjoint([Cause.MACRO, Cause.MACHINE_CODE]) and not unseen


def _unseen(finding: LeavesReturnCell | TakesCallersCell, routine: Routine) -> bool:
    """Unlike a word that is called, one that compiles may put an `r>` or a `>r` in its place."""
    if lacks_unloop(finding, routine):
        return False
    causes = {one.reason.cause for one in finding.solution.machine.unfollowed}
    return finding.exit.lost and not causes.isdisjoint(
        [Cause.UNDEFINED_WORD, Cause.MACRO, Cause.MACHINE_CODE]
    )


COMPILED_UNSEEN = Excuse[LeavesReturnCell | TakesCallersCell](
    name="return-stack-unseen",
    of=(LeavesReturnCell, TakesCallersCell),
    applies=_unseen,
    excuses=["variable xt  : take xt @ compile, ; immediate\n: a ( n -- ) >r take cr ;"],
    keeps=["variable xt  : take xt @ execute ;\n: a ( n -- ) >r take cr ;"],
)


def _named_for_it(finding: Finding, routine: Routine) -> bool:
    """Such as `dup>r` and `droprdrop`, which a system has in machine code."""
    unfollowed = (op.word for op in routine.ops if op.word and not (op.word.native or op.word.effect))
    return any(_OF_RETURN_STACK.search(word.name) for word in unfollowed)


BY_NAME = Excuse(
    name="return-stack-in-name",
    of=ReturnStackFinding,
    applies=_named_for_it,
    excuses=["code dup>r end-code\n: bis! ( x addr -- ) dup>r @ or r> ! ;"],
    keeps=["code twice end-code\n: bis! ( x addr -- ) twice @ or r> ! ;"],
)


def _uses_return_address(finding: TakesCallersCell, routine: Routine) -> bool:
    """Words read data from after their call, or leave their caller. A `>r` that was forgotten also leaves
    an item too many, so a data stack that is as the comment says shows that none was."""
    solution, names = finding.solution, [op.word.primitive if op.word else "" for op in routine.ops]
    if not solution.claim.binding:
        return True
    drops = ("rdrop" in names or ("r>", "drop") in pairwise(names)) and "r@" not in names
    parks = any(op.op in PARKING for op in routine.ops)
    # With no `>r` at all, an `r>` after `r@`, or in a loop, can only be a mistake.
    if not parks and ("r@" in names or (solution.run.growth and not drops)):
        return False
    if finding.exit.lost:
        return drops or bool(solution.run.growth)
    leaves_on_one_arm = drops and not parks and any(not exit.returns_taken for exit in solution.exits)
    if leaves_on_one_arm or finding.against_comment:
        return leaves_on_one_arm
    # A far-fetched reading of the comment may fit by chance.
    return (drops and not parks) or not solution.stated or finding.exit.shape[:2] in changes(solution.stated)


USES_RETURN_ADDRESS = Excuse(
    name="uses-return-address",
    of=TakesCallersCell,
    applies=_uses_return_address,
    excuses=[": out ( -- ) r> drop ;", ": ?stop ( n -- n ) dup 0= if drop r> drop then ;"],
    keeps=[
        ": a ( addr -- ) 1 . r> drop ;",
        ": a ( d addr -- ) 1 r@ 2! r> ! ;",
        ": dor ( d1 d2 -- d ) rot or or r> ;",
    ],
)


def _walks_return_stack(finding: LeakingLoop, routine: Routine) -> bool:
    """A word that first takes its own return address, and then more in a loop, as a backtrace does."""
    takes = difference(finding.leak.before, finding.leak.after)[2] < 0
    return takes and routine.ops[0].op == Role.R_FROM and not finding.solution.claim.comment


BACKTRACE = Excuse(
    name="walks-the-return-stack",
    of=LeakingLoop,
    applies=_walks_return_stack,
    excuses=[": unwind r> begin r> dup while . repeat drop >r ;"],
    keeps=[": unwind 1 >r begin r> dup while . repeat drop ;"],
)
