"""Code that no path reaches."""

from collections.abc import Iterator

from analyzer.checks.per_form import each_form
from analyzer.checks.rule import Check
from analyzer.diagnostics.codes import Code
from analyzer.diagnostics.diagnostic import Diagnostic, Severity
from analyzer.language.effect import Effect
from analyzer.language.flow.graph import Block, Exit
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.dialects import Target
from analyzer.reader.form import Form

UNREACHABLE_CODE = Code(
    "unreachable-code",
    Severity.HINT,
    "No path reaches this code",
    "It follows `exit`, `leave`, `again` or a word such as `abort`, and no branch leads to it.",
    ": sign-of ( n -- n ) 0< if -1 exit cr then 1 ;",
    ": sign-of ( n -- n ) 0< if -1 exit then 1 ;",
)
_NOT_ONWARD = (Exit.JUMP, Exit.LEAVE, Exit.RETURN)
_ENDING = frozenset(["abort", "quit", "bye"])


def _unreached(blocks: list[Block[Token]]) -> Iterator[list[Token]]:
    ends: dict[int, int] = {}
    waiting = [0]
    while waiting:
        block = blocks[waiting.pop()]
        if block.index not in ends:
            end = next(
                (n for n, op in enumerate(block.ops, 1) if op.word and op.word.primitive in _ENDING), 0
            )
            ends[block.index] = end or len(block.ops)
            if not end:
                waiting += [block.target.index] if block.target else []
                waiting += [block.index + 1] if block.exit not in _NOT_ONWARD else []
    run: list[Token] = []
    for block in blocks:
        if block.index in ends and run:
            yield run
            run = []
        # `endcase` and the like compile steps that nobody wrote.
        rest = block.ops[ends.get(block.index, 0) :]
        run += [
            op
            for op in rest
            if op.op != Op.BEHAVIOUR and not (op.word and op.word.immediate and op.word.compile_only)
        ]
    if run:
        yield run


def _find(form: Form, target: Target) -> Iterator[Diagnostic]:
    for routine in form.routines:
        if routine.body and not (routine.opaque or routine.unreadable):
            blocks = routine.body.graph.blocks
            if any(block.exit in _NOT_ONWARD for block in blocks[:-1]) or not _returns(
                routine.verdict.effect
            ):
                for run in _unreached(blocks):
                    yield UNREACHABLE_CODE.at(run[0].start, run[-1].end, "no path reaches this code")


def _returns(effect: Effect | None) -> bool:
    return effect is None or bool(effect.outcomes)


CHECK = Check(
    name="unreachable",
    codes=[UNREACHABLE_CODE],
    find=each_form(_find),
    fires=[": f begin cr again cr ;", ": f abort cr ;", ": f 9 0 do leave cr loop ;"],
    passes=[
        ": f if exit else cr then cr ;",
        ": f case 1 of exit endof drop exit endcase ;",
        ": f 0 if cr then ;",
    ],
)
