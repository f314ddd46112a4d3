"""The return stack is left as it was found, and counted loops find their cells on it."""

from analyzer.checks.findings import each_finding, label
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import diagnostic
from analyzer.diagnostics.diagnostic import Diagnostic, Edit, Fix
from analyzer.inference.display import plural
from analyzer.inference.findings import LeavesReturnCell, LoopCollision, TakesCallersCell
from analyzer.inference.machine import FETCHING, LOOPS_OUT, PARKING, Misuse
from analyzer.inference.state import parked_by
from analyzer.language.words.roles import Role

_MISUSES = {
    Misuse.NO_LOOP_TO_END: ("return-stack", "{word} has no loop to end"),
    Misuse.LOOP_HAS_ENDED: ("return-stack", "the loop has already ended at {word}"),
    Misuse.PARKED_AT_LOOP_END: ("return-stack", "a value is still on the return stack at {word}"),
    Misuse.INDEX_TAKEN: ("return-stack", "the loop's index was taken off the return stack before {word}"),
    Misuse.FETCHES_INDEX: (
        "loop-index",
        "`r@` gives the loop's index here, not the value that was parked before the loop",
    ),
    Misuse.INDEX_COVERED: (
        "loop-index",
        "{word} does not give the loop's index while a value is parked above it",
    ),
    Misuse.NO_LOOP_FOR_INDEX: ("loop-index", "{word} needs {loops} around it"),
}


def _collision(finding: LoopCollision) -> Diagnostic:
    misuse, token, parker = finding.collision
    code, message = _MISUSES[misuse]
    loops = ("a loop", "two loops", "three loops")[LOOPS_OUT.get(token.op, 0)]
    labels = (label(parker, ""),) if parker and parker.start != token.start else ()
    help = "take it back with `r>` first" if misuse is Misuse.PARKED_AT_LOOP_END else ""
    return diagnostic(
        code, token.start, token.end, message.format(word=token.quoted, loops=loops), labels, help
    )


LOOP_CELLS = Check(
    name="loop-cells",
    codes=["return-stack", "loop-index"],
    find=each_finding(LoopCollision, _collision),
    fires=[": row ( n -- n ) 3 0 do >r i . r> loop ;", ": a i . ;", ": a 3 0 do 1 >r loop ;", ": a unloop ;"],
    passes=[": row ( n -- n ) 3 0 do >r r> i . loop ;", ": a 3 0 do r> dup . >r i . loop ;"],
)


def _left(finding: LeavesReturnCell) -> Diagnostic:
    state = finding.exit
    exit, top = state.arm, state.returns[-1]
    assert exit is not None
    source = parked_by(top) or exit
    if top.is_loop:
        message = f"{exit.quoted} leaves the loop's cells on the return stack"
        labels = (label(source, "in this loop"),)
        found = diagnostic("missing-unloop", exit.start, exit.end, message, labels, "put `unloop` before it")
        fix = Fix("Put `unloop` before it", (Edit(exit.start, exit.start, "unloop "),))
        return found._replace(fix=fix if exit.word and exit.word.role == Role.EXIT else None)
    message = f"the return stack still holds {plural(state.shape[2], 'cell')} at {exit.quoted}"
    help = "take it back with `r>`, or drop it"
    return diagnostic("return-stack", exit.start, exit.end, message, (label(source, "put there here"),), help)


LEFT_ON_RETURN_STACK = Check(
    name="left-on-return-stack",
    codes=["return-stack", "missing-unloop"],
    find=each_finding(LeavesReturnCell, _left),
    fires=[": later ( n -- ) >r 1 . ;", ": four ( -- n ) 9 0 do i 4 = if i exit then loop 0 ;"],
    passes=[": later ( n -- ) >r 1 . r> . ;", ": four ( -- n ) 9 0 do i 4 = if i unloop exit then loop 0 ;"],
)


def _unmatched(finding: TakesCallersCell) -> Diagnostic:
    ops = finding.solution.body.ops
    depth, blamed = 0, finding.exit.arm or ops[-1]
    for op in ops:
        depth += PARKING.get(op.op, 0)
        if fetch := FETCHING.get(op.op):
            blamed = op
            if depth < fetch.cells:
                break
            depth -= fetch.cells * fetch.removes
    message = f"{blamed.quoted} reads a cell that this definition did not put on the return stack"
    return diagnostic("return-stack", blamed.start, blamed.end, message, help="is a `>r` missing?")


NEVER_PARKED = Check(
    name="never-parked",
    codes=["return-stack"],
    find=each_finding(TakesCallersCell, _unmatched),
    fires=[": a ( n -- n ) 1+ r> ;"],
    passes=[": a ( n -- n ) >r 1 . r> ;"],
)
