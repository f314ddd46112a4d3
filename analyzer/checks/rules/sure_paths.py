"""The author may know that a path is never taken. If the comment fits once it is left out, we trust them."""

from analyzer.checks.rule import Excuse
from analyzer.inference.findings import Finding
from analyzer.inference.judge import judge
from analyzer.inference.routine import Routine
from analyzer.inference.solution import Solution
from analyzer.language.flow.graph import Block, Exit
from analyzer.language.syntax.tokens import Op, Token
from analyzer.language.words.roles import Role


def _dropped_flags(solution: Solution) -> frozenset[Token]:
    """The calls of the user's words whose depth depends on a flag that is thrown away."""
    dropped = (
        items[-1]
        for token, _, items in solution.machine.calls
        if token.word and token.word.primitive in ("drop", "2drop")
    )
    sources = (item.token for item in dropped if item.token and item.truth is False)
    return frozenset(
        token
        for token in sources
        if (word := token.word) and not word.native and word.effect and word.effect.counts is None
    )


def _last_abort(block: Block[Token], exits: int) -> Token | None:
    ops = block.ops
    is_arm = (
        block.label is not None
        and block.label.op in (Role.IF, Role.ELSE)
        and block.exit in (Exit.FALL, Exit.JUMP)
    )
    if is_arm and ops and (ops[-1].op == Role.ABORT_QUOTE or [op.op for op in ops] == [Role.THROW]):
        return ops[-1]
    if block.exit is Exit.RETURN and exits > 1 and ops and ops[-1].op in (Role.THROW, Role.ABORT_QUOTE):
        return ops[-1]  # The earlier exits have dealt with every good case.
    # `endcase` drops the selector after the default.
    return ops[-2] if [op.op for op in ops[-2:]] == [Role.ABORT_QUOTE, Op.DROP] else None


def _fits_without_them(finding: Finding, routine: Routine) -> bool:
    solution = finding.solution
    succeeding = _dropped_flags(solution)
    blocks = solution.body.graph.blocks
    exits = sum(block.exit is Exit.RETURN for block in blocks)
    aborting = frozenset(filter(None, (_last_abort(block, exits) for block in blocks if solution.comment)))
    assumptions = solution.assumptions._replace(succeeding=succeeding, aborting=aborting)
    return bool(succeeding or aborting) and not judge(solution.assuming(assumptions)).findings


_HEAD = ": head ( a u -- c true | false ) if c@ true else drop false then ;\n"
SURE_PATHS = Excuse(
    name="sure-paths",
    of=Finding,
    applies=_fits_without_them,
    excuses=[
        _HEAD + ": first ( a u -- c ) head drop ;",
        _HEAD + ": first head drop ;",
        ": ?throw ( flag n -- ) swap if throw then drop ;",
        ": digit ( n -- c ) dup 10 < if 48 + exit then throw ;",
        ': a ( n -- ) dup 2 < if 0< abort" too small" then . ;',
        ': day ( n -- c-addr u ) case 1 of s" Mon" endof 2 of s" Tue" endof abort" no such day" endcase ;',
    ],
    keeps=[
        ': check ( -- ) key? if cr then abort" a key" ;',
        _HEAD + ": first ( a u -- ) head drop ;",
        ': a ( n -- ) dup 2 < if 0< abort" small" cr then . ;',
    ],
)
